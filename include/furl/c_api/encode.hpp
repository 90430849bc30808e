// The C API's one encoder, over the library's.
#pragma once

#include "blobs.hpp"

namespace furl::c_api::detail {

/// A caller's struct may be shorter than ours, or longer with nothing set in the rest.
inline Result<furl_options> read_options(const furl_options* given) {
    furl_options options{};
    if (given == nullptr) return options;
    if (given->size < sizeof given->size) return invalid("the options' size must be set to sizeof(furl_options)");
    const std::span bytes(reinterpret_cast<const std::byte*>(given), given->size);
    const std::size_t known = std::min(bytes.size(), offsetof(furl_options, reserved));
    if (std::ranges::any_of(bytes.subspan(known), [](std::byte byte) { return byte != std::byte{0}; }))
        return Error{ErrorCode::unsupported, "the options set a field that this release of Furl does not know"};
    std::memcpy(&options, given, known);
    if (options.color_space < FURL_COLOR_USUAL || options.color_space > FURL_COLOR_SRGB)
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

}  // namespace furl::c_api::detail

// NOLINTNEXTLINE(misc-definitions-in-headers): one file includes this.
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
