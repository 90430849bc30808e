// The C API's encoders, over the library's.
#pragma once

#include "../save_tiles.hpp"
#include "tiles.hpp"

namespace furl::c_api::detail {

inline Result<furl_options> read_options(const furl_options* given) {
    auto options = read_sized(given, "furl_options", offsetof(furl_options, reserved));
    if (options && (options->color_space < FURL_COLOR_USUAL || options->color_space > FURL_COLOR_SRGB))
        return invalid("the colour space is unknown");
    return options;
}

inline Result<AnyView> read_grid(const furl_grid& grid) {
    if (grid.scalar < FURL_UINT8 || grid.scalar > FURL_FLOAT64) return invalid("the grid's scalar is unknown");
    Shape shape{{static_cast<Scalar>(grid.scalar), grid.channels}, grid.dimensions, glm::ivec4(1)};
    for (int axis = 0; axis < std::min(grid.dimensions, 4); ++axis) shape.extent[axis] = grid.extent[axis];
    if (auto valid = check_shape(shape); !valid) return valid.error();
    if (auto fits = check_addressable(shape); !fits) return fits.error();
    return AnyView(grid.texels, shape, {grid.pitches[0], grid.pitches[1], grid.pitches[2]});
}

/// The fields that are set.
inline Settings settings_of(const furl_options& given, int channels) {
    Settings settings{{"max_error", given.max_error},   {"bpp", given.bpp},
                      {"coarse_bpp", given.coarse_bpp}, {"alpha_test", given.alpha_test},
                      {"mips", given.mips != 0},        {"colors", given.colors},
                      {"labels", given.labels != 0},    {"shared_edges", given.shared_edges != 0},
                      {"layout", given.layout}};
    std::erase_if(settings, [](const auto& named) { return named.second.numbers[0] == 0; });
    if (given.no_data != nullptr) settings["no_data"] = std::vector<double>(given.no_data, given.no_data + channels);
    if (given.color_space != FURL_COLOR_USUAL)
        settings["color_space"] = to_string(static_cast<ColorSpace>(given.color_space - FURL_COLOR_DATA));
    return settings;
}

/// It borrows the caller's struct.
inline Result<TileSource> source_of(const furl_tile_source& given) {
    if (given.read == nullptr) return invalid("the source has no function to read it with");
    if (given.scalar < FURL_UINT8 || given.scalar > FURL_FLOAT64) return invalid("the source's scalar is unknown");
    const Shape shape{{static_cast<Scalar>(given.scalar), given.channels},
                      given.dimensions,
                      {given.extent[0], given.extent[1], given.dimensions > 2 ? given.extent[2] : 1, 1}};
    return TileSource{shape, [&given](const Window& window, const MutableAnyView& texels) -> Result<void> {
                          const furl_window asked = to_c(window);
                          AnyGrid packed(texels.shape);
                          if (given.read(given.user, &asked, packed.data()) != 0)
                              return Error{ErrorCode::io, "cannot read the source at " +
                                                              std::to_string(window.origin.x) + ", " +
                                                              std::to_string(window.origin.y)};
                          copy_texels(packed.view(), texels);
                          return {};
                      }};
}

}  // namespace furl::c_api::detail

// NOLINTBEGIN(misc-definitions-in-headers): one file includes this.

furl_status furl_encode(int32_t codec, const furl_grid* grid, const furl_options* options, furl_blob** blob,
                        furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {grid}, blob, [&]() -> OwnedBlob {
        const auto known = codec_of(codec);
        const auto view = known ? read_grid(*grid) : known.error();
        const auto given = view ? read_options(options) : view.error();
        auto encoded =
            given ? furl::encode(*known, *view, settings_of(*given, grid->channels), {.threads = given->threads})
                  : given.error();
        return encoded ? open_blob(std::move(*encoded), nullptr) : encoded.error();
    });
}

furl_status furl_tiles_save(const char* path, int32_t codec, const furl_tile_source* source,
                            const furl_options* options, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {path, source}, [&]() -> furl::Result<void> {
        const auto known = codec_of(codec);
        const auto wanted = known ? read_options(options) : known.error();
        const auto given = wanted ? read_sized(source, "furl_tile_source") : wanted.error();
        const auto metadata = given ? read_pairs(given->metadata) : given.error();
        const auto grid = metadata ? source_of(*given) : metadata.error();
        if (auto valid = grid ? furl::check_shape({grid->shape.format, 2, glm::ivec4(1)}) : grid.error(); !valid)
            return valid;
        furl::TileOptions how{.metadata = *metadata, .deflate = given->deflate != 0, .execution = {wanted->threads}};
        if (given->side != 0) how.side = given->side;
        return furl::save_tiles(path_of(path), *grid, *known, settings_of(*wanted, given->channels), how);
    });
}

// NOLINTEND(misc-definitions-in-headers)
