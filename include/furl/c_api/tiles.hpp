// The C API's tiled files, and the description of their tiles.
#pragma once

#include "../tiles.hpp"
#include "files.hpp"

struct furl_tiles {
    explicit furl_tiles(furl::TiledFile opened) : file(std::move(opened)), blobs(file.file()) {}

    furl::TiledFile file;
    furl_file blobs;  // for its public codebooks, and its mutex

    // Read when it is first asked for, since it can take another request.
    mutable furl::Metadata metadata;
    mutable std::vector<const char*> pairs;
};

namespace furl::c_api::detail {

inline Result<std::unique_ptr<furl_tiles>> open_tiles(Result<TiledFile> file) {
    if (!file) return file.error();
    return std::make_unique<furl_tiles>(std::move(*file));
}

inline furl_window to_c(const Window& window) {
    return {{window.origin.x, window.origin.y, 0}, {window.extent.x, window.extent.y, 1}};
}

inline Result<Window> from_c(const furl_window& window) {
    if (window.origin[2] != 0 || window.extent[2] != 1)
        return invalid("the third part of a window's origin must be 0, and that of its extent 1");
    return Window{{window.origin[0], window.origin[1]}, {window.extent[0], window.extent[1]}};
}

inline Result<TileId> from_c(const furl_tile& tile) {
    if (tile.at[2] != 0) return invalid("the third part of a tile's position must be 0");
    return TileId{tile.overview, {tile.at[0], tile.at[1]}};
}

inline furl_tile_set to_c(const TileSet& set) {
    const Tiling& tiling = set.tiling;
    furl_tile_set all{sizeof all,
                      static_cast<std::int32_t>(set.codec),
                      static_cast<std::int32_t>(set.format.scalar),
                      set.format.channels,
                      2,
                      static_cast<std::int32_t>(set.color_space) + FURL_COLOR_DATA,
                      {tiling.extent.x, tiling.extent.y, 1},
                      tiling.side,
                      tiling.shared_edges ? 1 : 0,
                      tiling.overviews(),
                      set.public_codebooks,
                      {}};
    std::ranges::fill(all.choices, Trait::any);
    std::ranges::copy(set.choices, all.choices);
    return all;
}

inline Result<TileSet> from_c(const furl_tile_set* described) {
    if (described == nullptr) return invalid("a tile set is null");
    const auto given = read_sized(described, "furl_tile_set");
    const auto codec = given ? codec_of(given->codec) : given.error();
    if (!codec) return codec.error();
    if (given->size < sizeof(furl_tile_set)) return invalid("the size must be set to sizeof(furl_tile_set)");
    if (given->dimensions != 2 || given->scalar < FURL_UINT8 || given->scalar > FURL_FLOAT64 ||
        given->color_space < FURL_COLOR_DATA || given->color_space > FURL_COLOR_SRGB)
        return invalid("the description of the tiles makes no sense");
    return TileSet{{{given->extent[0], given->extent[1]}, given->side, given->shared_edges != 0},
                   *codec,
                   {static_cast<Scalar>(given->scalar), given->channels},
                   static_cast<ColorSpace>(given->color_space - FURL_COLOR_DATA),
                   given->public_codebooks,
                   {std::begin(given->choices), std::end(given->choices)}};
}

}  // namespace furl::c_api::detail

// NOLINTBEGIN(misc-definitions-in-headers): one file includes this.

furl_status furl_tiles_open(const char* path, furl_tiles** tiles, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {path}, tiles, [&] { return open_tiles(furl::TiledFile::open(path_of(path))); });
}

furl_status furl_tiles_open_with(uint64_t size, furl_read_function read, void* user, furl_tiles** tiles,
                                 furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {}, tiles, [&] {
        const auto read_at = read_at_of(read, user);
        return open_tiles(read_at ? furl::TiledFile::open(size, *read_at) : read_at.error());
    });
}

void furl_tiles_close(furl_tiles* tiles) {
    delete tiles;
}

furl_status furl_tiles_describe(const furl_tiles* tiles, furl_tile_set* set, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {tiles, set}, [&]() -> furl::Result<void> {
        if (set->size < sizeof(furl_tile_set)) return invalid("the size must be set to sizeof(furl_tile_set)");
        const auto found = tiles->file.tile_set();
        if (!found) return found.error();
        *set = to_c(*found);
        return {};
    });
}

furl_status furl_tiles_metadata(const furl_tiles* tiles, const char* const** metadata, furl_error* error) {
    using namespace furl::c_api::detail;
    if (metadata != nullptr) *metadata = nullptr;
    return guarded(error, {tiles, metadata}, [&]() -> furl::Result<void> {
        const std::lock_guard lock(tiles->blobs.mutex);
        if (tiles->pairs.empty()) {
            auto all = tiles->file.metadata();
            if (!all) return all.error();
            tiles->metadata = std::move(*all);
            std::vector<const char*> pairs;
            for (const auto& [key, value] : tiles->metadata) pairs.insert(pairs.end(), {key.c_str(), value.c_str()});
            pairs.push_back(nullptr);
            tiles->pairs = std::move(pairs);
        }
        *metadata = tiles->pairs.data();
        return {};
    });
}

furl_status furl_tiles_read(const furl_tiles* tiles, furl_tile tile, furl_blob** blob, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {tiles}, blob, [&]() -> OwnedBlob {
        const auto id = from_c(tile);
        const auto entry = id ? tiles->file.entry(*id) : id.error();
        const auto book = entry ? public_codebook_of(tiles->blobs, *entry) : entry.error();
        auto words = book ? tiles->file.read(*id) : book.error();
        return words ? open_blob(std::move(*words), *book) : words.error();
    });
}

furl_status furl_tiles_bounds(const furl_tiles* tiles, furl_tile tile, double* bounds, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {tiles, bounds}, [&]() -> furl::Result<void> {
        const auto id = from_c(tile);
        const auto found = id ? tiles->file.bounds(*id) : id.error();
        if (!found) return found.error();
        std::ranges::copy(std::array{found->lowest, found->highest, found->error}, bounds);
        return {};
    });
}

furl_status furl_tiles_decode(const furl_tiles* tiles, int32_t overview, furl_window window, void* texels, size_t size,
                              int32_t threads, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {tiles, texels}, [&]() -> furl::Result<void> {
        const auto wanted = from_c(window);
        const auto set = wanted ? tiles->file.tile_set() : wanted.error();
        if (!set) return set.error();
        const furl::Shape shape{set->format, 2, {glm::max(wanted->extent, 0), 1, 1}};
        if (auto fits = check_addressable(shape); !fits) return fits;
        if (auto fits = check_room(shape, size, "the window"); !fits) return fits;
        const auto grid = tiles->file.decode(overview, *wanted, {.threads = threads});
        if (!grid) return grid.error();
        std::memcpy(texels, grid->data(), shape.bytes());
        return {};
    });
}

furl_status furl_shader_for_tiles(const furl_tile_set* const* sets, size_t count, char** text, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {sets}, text, [&]() -> furl::Result<std::unique_ptr<char[]>> {
        furl::ShaderText shader;
        for (const furl_tile_set* given : std::span(sets, count)) {
            const auto set = from_c(given);
            if (auto added = set ? shader.add(*set) : set.error(); !added) return added.error();
        }
        return copy_text(shader.text());
    });
}

furl_status furl_shader_check_tiles(const char* text, const furl_tile_set* set, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {text, set}, [&] {
        const auto tiles = from_c(set);
        return tiles ? furl::check_shader(text, *tiles) : tiles.error();
    });
}

// NOLINTEND(misc-definitions-in-headers)
