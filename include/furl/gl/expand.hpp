// Expands a blob, or its coarser levels, into an ordinary texture that the hardware filters.
#pragma once

#include "expander.hpp"

namespace furl::gl {

/// What `expand` makes of a blob.
struct ExpandOptions {
    /// Makes an 8-bit sRGB image a GL_SRGB8_ALPHA8 texture, which is sampled as linear light.
    bool srgb = false;

    /// The finest level to expand, which becomes level 0 of the texture. For a window, the level that it lies in.
    int first_level = 0;

    /// That of a codebook image, if it has one.
    Words public_codebook{};
};

namespace detail {

/// One level as the CPU decodes it. A template, so that only its callers pay to compile the decoders.
template <class Grid>
Result<Grid> decode_texture(Words words, Words public_codebook, int level) {
    return with_texture_view<Grid>(words, public_codebook, [&](auto /*row*/, const auto& view) {
        return decode_to_grid(view, level, {.threads = 1});
    });
}

/// What Expansion::draw does, by uploads, which no conditional render holds back. Needs an UploadState.
inline void upload_window(const Api& api, const AnyView& texels, const Window& window, const Surface& target,
                          glm::ivec2 origin, bool spread_grey) {
    const TexelFormat format = texels.shape.format;
    const auto unit = static_cast<float>(format.unit());
    std::vector<std::array<float, 4>> row(window.extent.x);
    api.BindTexture(target.slice ? texture_3d : texture_2d, target.texture);
    for (int y = 0; y < window.extent.y; ++y) {
        for (int x = 0; x < window.extent.x; ++x) {
            std::array<float, 4>& color = row[x] = {0, 0, 0, unit};
            load_scalars(format.scalar, texels.at({window.origin + glm::ivec2(x, y), target.slice.value_or(0), 0}),
                         format.channels, color.data());
            if (spread_grey && format.channels <= 2)
                color = {color[0], color[0], color[0], format.channels == 2 ? color[1] : unit};
            for (float& channel : color) channel /= unit;
        }
        if (target.slice) {
            api.TexSubImage3D(texture_3d, target.level, origin.x, origin.y + y, *target.slice, window.extent.x, 1, 1,
                              rgba, type_float, row.data());
        } else {
            api.TexSubImage2D(texture_2d, target.level, origin.x, origin.y + y, window.extent.x, 1, rgba, type_float,
                              row.data());
        }
    }
}

/// Fills a window in all slices of a level, with the shader unless the host's state discards draws.
template <class Grid>
Result<void> fill_window(const Expansion& expansion, Words words, Words public_codebook, bool discarded, int level,
                         const Window& window, const Destination& to, bool spread_grey) {
    const Shape shape = expansion.info().shape.at_level(level);
    const auto texels = discarded ? decode_texture<Grid>(words, public_codebook, level) : Grid();
    if (!texels) return texels.error();
    spread_grey = spread_grey && expansion.info().color_space != ColorSpace::data;
    for (int slice = 0; slice < shape.extent.z; ++slice) {
        const Surface target{to.texture, to.level, shape.dimensions == 3 ? std::optional(slice) : std::nullopt};
        if (discarded) {
            upload_window(Access::api(expansion.device()), texels->view(), window, target, to.origin, spread_grey);
        } else if (auto drawn = expansion.draw(level, window, target, to.origin, spread_grey); !drawn) {
            return drawn;
        }
    }
    return {};
}

}  // namespace detail

/// The levels of an rle, adaptive, vq or codebook blob from `first_level` on, as a 2D or 3D texture with a trilinear
/// filter. The texels are the blob's, decoded by its shader; GL's filters do not weight them by alpha. Waits once for
/// the GPU. A template, so that only its callers pay to compile it.
template <std::same_as<AnyGrid> Grid = AnyGrid>
Result<Texture> expand(const Device& device, Words words, const ExpandOptions& options = {}) {
    using namespace detail;
    const auto expansion = Expansion::open(device, words, options.public_codebook);
    if (!expansion) return expansion.error();
    const BlobInfo& info = expansion->info();
    const TexelFormat format = info.shape.format;
    if (auto exists = check_level(info, options.first_level); !exists) return exists.error();
    if (options.srgb && (format.scalar != Scalar::u8 || info.color_space != ColorSpace::srgb)) {
        return Error{ErrorCode::invalid_argument, "an sRGB texture needs a blob of 8-bit sRGB colours"};
    }

    const Api& api = Access::api(device);
    const UploadState upload_state(api);
    const DrawState draw_state(api);
    const auto discarded = draws_are_discarded(device);
    if (!discarded) return discarded.error();
    auto target = allocate(device, info.shape.at_level(options.first_level), info.levels - options.first_level,
                           options.srgb ? srgb8_alpha8 : expanded_format(format));
    if (!target) return target;
    if (info.color_space != ColorSpace::data && format.channels <= 2 && !options.srgb) {
        const std::array<int, 4> grey{red, red, red, format.channels == 2 ? static_cast<int>(green) : 1};
        for (unsigned c = 0; c < grey.size(); ++c) api.TexParameteri(target->target(), texture_swizzle_r + c, grey[c]);
    }

    for (int level = options.first_level; level < info.levels; ++level) {
        const Window whole{{0, 0}, glm::ivec2(level_extent(info.shape.extent, level))};
        const auto filled = fill_window<Grid>(*expansion, words, options.public_codebook, *discarded, level, whole,
                                              {target->name(), {0, 0}, level - options.first_level}, options.srgb);
        if (!filled) return filled.error();
    }
    return target;
}

/// One window of an image's level `first_level` into a place in the host's own texture, as Expander::expand. This
/// uploads the whole blob and waits for the GPU, so keep an Expander where there are many windows.
template <std::same_as<AnyGrid> Grid = AnyGrid>
Result<void> expand(const Device& device, Words words, const Window& window, const Destination& to,
                    const ExpandOptions& options = {}) {
    using namespace detail;
    const auto expansion = Expansion::open(device, words, options.public_codebook);
    if (!expansion) return expansion.error();
    const UploadState upload_state(Access::api(device));
    const auto has_rgb = expansion->check(options.first_level, window, to);
    if (!has_rgb) return has_rgb.error();
    const DrawState draw_state(Access::api(device));
    const auto discarded = draws_are_discarded(device);
    if (!discarded) return discarded.error();
    return fill_window<Grid>(*expansion, words, options.public_codebook, *discarded, options.first_level, window, to,
                             *has_rgb);
}

}  // namespace furl::gl
