// Reading a tiled .furl file. save_tiles.hpp writes one, and pager.hpp draws it.
#pragma once

#include "core/macros_push.hpp"

#include "codec_table.hpp"
#include "file.hpp"
#include "height/stream/decode.hpp"

namespace furl {

/// Reads the bytes of the tile that is asked for, and no others. Copies share the file. Threads can share it if they
/// can share the function that reads it.
class TiledFile {
public:
    /// Opens a file on disk, and reads at most 32 KiB of it, whatever its size. A tile then takes at most two more
    /// reads than its own. A file of version 1 has its whole directory read. Fails if the file is not tiled, or if what
    /// it read is damaged.
    static Result<TiledFile> open(const std::filesystem::path& path) {
        return open(FileReader::open_head(detail::ByteSource::of(path)));
    }

    /// The same through the engine's own file system. If `read_at` fails, so does the call that needed the bytes, and
    /// it can be made again: that is how a host whose reads are asynchronous brings the directory in piece by piece.
    static Result<TiledFile> open(std::uint64_t size_bytes, FileReader::ReadAt read_at) {
        return open(FileReader::open_head(detail::ByteSource{size_bytes, std::move(read_at)}));
    }

    /// The same for a whole file in memory, which must outlive it.
    static Result<TiledFile> open(std::span<const std::byte> file) {
        return open(FileReader::open_head(detail::ByteSource::of(file)));
    }

    /// Takes a FileReader, or what its `open` gave, whose error it passes on. Fails if the file is not tiled.
    static Result<TiledFile> open(Result<FileReader> file) {
        const auto tiling = file ? Tiling::from_metadata(file->directory().metadata) : file.error();
        if (!tiling) return tiling.error();
        return TiledFile(std::move(*file), *tiling);
    }

    /// How the grid is cut, and so which tiles exist.
    const Tiling& tiling() const { return tiling_; }

    /// The file itself, for its public codebooks. Unless a FileReader was given to `open`, its directory may lack the
    /// tiles, and metadata that was too long for the first read.
    const FileReader& file() const { return file_; }

    /// All that the file says of itself. Only if that is long does it take a read, which can fail.
    Result<Metadata> metadata() const {
        auto all = file_.tiles_ ? file_.tiles_->long_metadata(file_.read_at_) : Metadata();
        if (all) all->insert(file_.directory().metadata.begin(), file_.directory().metadata.end());
        return all;
    }

    /// What the tiles have in common, for `shader_for` and a pager. Version 1 does not say, so there it reads the
    /// coarsest tile, and allows for every choice of the encoder's.
    Result<TileSet> tile_set() const {
        if (file_.tiles_) return file_.tiles_->head().set;
        const auto coarsest = read({tiling_.overviews() - 1});
        const auto info = coarsest ? inspect(coarsest->words()) : coarsest.error();
        if (!info) return info.error();
        TileSet set{tiling_, info->codec, info->shape.format, info->color_space};
        while (file_.find(detail::public_codebook_name(set.public_codebooks)) != nullptr) ++set.public_codebooks;
        return set;
    }

    /// A tile's place and metadata, which for a codebook tile names its public codebook. Fails if the tiling has no
    /// such tile, or if the file lacks it.
    Result<DirectoryEntry> entry(const TileId& tile) const {
        if (file_.tiles_ && tiling_.has(tile)) {
            const auto found = record(tile);
            return found ? Result(file_.tiles_->entry_of(tile, *found)) : found.error();
        }
        const bool may_exist = tiling_.has(tile) || tile.overview == TileId::public_codebook;
        if (const DirectoryEntry* found = may_exist ? file_.find(detail::name_of(tile)) : nullptr) return *found;
        return lacks(tile);
    }

    /// The range of a tile's values, and the error of its heights, without reading it. Fails as `entry` does, and with
    /// `unsupported` for texels of several channels or a file of version 1.
    Result<TileBounds> bounds(const TileId& tile) const {
        if (!file_.tiles_ || file_.tiles_->head().set.format.channels != 1)
            return Error{ErrorCode::unsupported, "only tiles of one channel, in a file of version 2, have bounds"};
        const auto found = record(tile);
        return found ? Result(found->bounds) : found.error();
    }

    /// Reads a tile's blob. Fails as `entry` does, if the blob is damaged, or if its extent is not that of its window.
    Result<Blob> read(const TileId& tile) const {
        const auto place = entry(tile);
        auto blob = place ? file_.read(*place) : place.error();
        if (place && !blob) return detail::about(detail::name_of(tile), blob.error());
        return tile.overview == TileId::public_codebook ? std::move(blob) : checked(tile, std::move(blob));
    }

    /// Reads only the start of a tile that is a height stream, enough to decode `level` and the coarser ones. A
    /// deflated tile comes whole. Fails as `read` does, for any other codec, or if there is no such level.
    Result<Blob> read_coarse_levels(const TileId& tile, int level) const {
        const auto place = entry(tile);
        if (!place) return place.error();
        auto header = place->deflated ? read(tile) : file_.read_start(*place, height::max_header_bytes);
        const auto stream = header ? height::detail::Stream::open(header->words()) : header.error();
        if (!stream) return stream.error();
        if (auto exists = detail::check_level(stream->info(), level); !exists) return exists.error();
        if (place->deflated) return header;
        auto start = checked(tile, file_.read_start(*place, 4 * stream->end_of(level)));
        const auto arrived = start ? height::detail::Stream::open(start->words()) : start.error();
        if (auto present = arrived ? arrived->check_present(level) : arrived.error(); !present) return present.error();
        return start;
    }

    /// The texels of a window of an overview, from as many tiles as it crosses. It reads them on the calling thread.
    /// Fails as `read` does, if the window does not lie in the overview, or if cancelled.
    template <std::same_as<AnyGrid> Grid = AnyGrid>
    Result<Grid> decode(int overview, const Window& window, const Execution& execution = {}) const;

private:
    TiledFile(FileReader file, const Tiling& tiling) : file_(std::move(file)), tiling_(tiling) {}

    Error lacks(const TileId& tile) const {
        if (!tiling_.has(tile)) return {ErrorCode::invalid_argument, "there is no tile " + tile.name()};
        return {ErrorCode::truncated, "the file lacks " + tile.name() + ": if it is one part of several, merge them"};
    }

    Result<detail::TileRecord> record(const TileId& tile) const {
        if (!tiling_.has(tile)) return lacks(tile);
        const auto found = file_.tiles_->find(tile, file_.read_at_);
        if (!found) return found.error();
        if (!*found) return lacks(tile);
        return **found;
    }

    Result<Blob> checked(const TileId& tile, Result<Blob> blob) const {
        const auto info = blob ? inspect(blob->words()) : blob.error();
        if (!info) return info.error();
        if (info->shape.dimensions != 2 || glm::ivec2(info->shape.extent) != tiling_.window(tile).extent)
            return detail::corrupt_file(tile.name() + " does not fit its place");
        return blob;
    }

    FileReader file_;
    Tiling tiling_;
};

namespace detail {

using DecodeTile = std::function<Result<AnyGrid>(Words blob, Words public_codebook)>;

/// TiledFile::decode, with any way to decode a tile.
template <class Grid>
Result<Grid> decode_window(const TiledFile& file, int overview, const Window& window, const Execution& execution,
                           const DecodeTile& decode) {
    const Tiling& tiling = file.tiling();
    if (!tiling.has({overview}))
        return Error{ErrorCode::invalid_argument, "there is no overview " + std::to_string(overview) +
                                                      ": they end at " + std::to_string(tiling.overviews() - 1)};
    const glm::ivec2 whole = tiling.extent_of(overview);
    if (window.origin != glm::clamp(window.origin, glm::ivec2(0), whole - 1) ||
        window.extent != glm::clamp(window.extent, glm::ivec2(1), whole - window.origin))
        return Error{ErrorCode::invalid_argument, "the window does not lie within the overview's " +
                                                      std::to_string(whole.x) + " x " + std::to_string(whole.y)};
    const auto set = file.tile_set();
    const Shape shape{set ? set->format : TexelFormat(), 2, {window.extent, 1, 1}};
    if (auto valid = set ? check_shape(shape) : set.error(); !valid) return valid.error();

    const glm::ivec2 end = window.origin + window.extent, last = tiling.tile_at(overview, end - 1).at;
    std::vector<TileId> tiles;
    for_each_tile(overview, tiling.tile_at(overview, window.origin).at, last, [&](TileId t) { tiles.push_back(t); });
    Grid grid(shape);
    std::map<Metadata, Blob> codebooks;  // by the metadata that names them
    Workers workers(execution);
    const std::size_t batch = 8 * workers.threads();  // so that a slow tile leaves the other threads something to do
    for (std::size_t first = 0; first < tiles.size(); first += batch) {
        std::vector<std::pair<Blob, Words>> read;
        for (const TileId& tile : std::span(tiles).subspan(first, std::min(batch, tiles.size() - first))) {
            const auto entry = file.entry(tile);
            auto blob = entry ? file.read(tile) : entry.error();
            if (!blob) return blob.error();
            if (const auto info = inspect(blob->words());
                info->codec != set->codec || info->shape.format != set->format)
                return corrupt_file(tile.name() + " is of another kind than the other tiles");
            if (!codebooks.contains(entry->metadata)) {
                auto codebook = codebook::read_public_codebook(file.file(), *entry);
                if (!codebook) return codebook.error();
                codebooks[entry->metadata] = std::move(*codebook);
            }
            read.emplace_back(std::move(*blob), codebooks[entry->metadata].words());
        }
        std::vector<Result<void>> outcomes(read.size());
        workers.next_reaches(static_cast<float>(first + read.size()) / static_cast<float>(tiles.size()));
        workers.for_each(read.size(), [&](std::size_t i) {
            const TileId& tile = tiles[first + i];
            const auto texels = decode(read[i].first.words(), read[i].second);
            if (!texels) return void(outcomes[i] = texels.error());
            // A shared edge comes from the later tile, so that no two threads write it.
            const glm::ivec2 corner = tiling.window(tile).origin, origin = glm::max(corner, window.origin);
            const glm::ivec2 extent = glm::mix(corner + tiling.side, end, glm::equal(tile.at, last)) - origin;
            copy_texels(part_of(texels->view(), {origin - corner, extent}),
                        part_of(grid.mutable_view(), {origin - window.origin, extent}));
        });
        if (workers.cancelled()) return Workers::cancellation();
        for (const Result<void>& outcome : outcomes) {
            if (!outcome) return outcome.error();
        }
    }
    return grid;
}

}  // namespace detail

template <std::same_as<AnyGrid> Grid>
Result<Grid> TiledFile::decode(int overview, const Window& window, const Execution& execution) const {
    return detail::decode_window<Grid>(*this, overview, window, execution, [&](Words blob, Words public_codebook) {
        return detail::with_open_blob<Grid>(blob, public_codebook, [&](auto /*row*/, const auto& view) {
            return detail::decode_to_grid(view, 0, {.threads = 1, .simd = execution.simd});
        });
    });
}

}  // namespace furl

#include "core/macros_pop.hpp"
