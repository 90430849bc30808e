// The checks that a tile passes before it enters the pool.
#pragma once

#include "pool.hpp"

#if !defined(FURL_NO_HEIGHT_RESIDENT) && !defined(FURL_C_NO_ENCODERS)
#include "../height_resident.hpp"
#define FURL_DETAIL_PAGES_STREAMS 1
#else
#define FURL_DETAIL_PAGES_STREAMS 0
#endif

namespace furl::detail {

inline Error without_streams() {
    return {ErrorCode::unsupported, "this program was built without the encoder that makes height streams resident"};
}

/// The same heights in the form that shaders read. No more is lost, so the stream's bound still holds, except that
/// doubles become the nearest floats.
inline Result<Blob> made_resident([[maybe_unused]] Words stream) {
#if FURL_DETAIL_PAGES_STREAMS
    const auto view = height::detail::Stream::open(stream);
    const auto heights = view ? decode_to_grid(*view, 0, {.threads = 1}) : view.error();
    if (!heights) return heights.error();
    const Shape& shape = heights->shape();
    if (shape.format.scalar != Scalar::f64)
        return height::resident::encode(heights->view(),
                                        {.no_data = view->info().no_data, .execution = {.threads = 1}});

    constexpr std::uint32_t nan_bits = 0x7FC00000;
    const Voids voids(shape.format, view->info().no_data);
    AnyGrid floats({{Scalar::f32}, 2, shape.extent});
    for (std::size_t i = 0; i < shape.texels(); ++i) {
        const auto height = load_unaligned<double>(heights->data() + 8 * i);
        const auto nearest = static_cast<float>(std::clamp<double>(height, -FLT_MAX, FLT_MAX));
        store_unaligned(floats.data() + 4 * i,
                        voids.contains(height) ? nan_bits : std::bit_cast<std::uint32_t>(nearest));
    }
    return height::resident::encode(floats.view(), {.execution = {.threads = 1}});
#else
    return without_streams();
#endif
}

/// Cheap, and before any work whose size the blob decides.
inline Result<void> check_tile_header(const TileSet& set, const TileId& tile, Words blob) {
    const auto info = inspect(blob);
    if (!info) return info.error();
    const Shape shape{set.format, 2, {set.tiling.window(tile).extent, 1, 1}};
    const auto text = [](Codec codec, const Shape& of, ColorSpace space) {
        return to_string(codec) + " of " + to_string(of) + ", " + to_string(space);
    };
    if (info->codec == set.codec && info->shape == shape && info->color_space == set.color_space) return {};
    return Error{ErrorCode::invalid_argument, "it holds " + text(info->codec, info->shape, info->color_space) +
                                                  ", and its place takes " + text(set.codec, shape, set.color_space)};
}

/// Checks the whole blob, and that the tiles' shader reads it. Gives its public codebook in the pool, if it has one.
inline Result<Words> check_tile(const Pool& pool, const Kind& shader, Words blob) {
    const auto check_with = [&](Words codebook) {
        return with_open_blob<Words>(blob, codebook, [&](auto row, const auto& view) -> Result<Words> {
            const Kind kind = kind_of(row, view);
            for (std::size_t i = 0; i < kind.traits.size(); ++i) {
                if (!kind.traits[i].is_met_by(shader.traits[i].value))
                    return Error{ErrorCode::unsupported,
                                 "it needs " + kind.traits[i].meaning +
                                     ", which the tiles' description, and so their shader, lacks"};
            }
            return codebook;
        });
    };
    // A blob knows its codebook by a checksum, so each is tried until one is not refused as the wrong argument.
    auto checked = check_with({});
    for (int number = 0; number < pool.set.public_codebooks; ++number) {
        if (!checked && checked.error().code == ErrorCode::invalid_argument)
            checked = check_with(pool.codebook(number));
    }
    return checked;
}

}  // namespace furl::detail
