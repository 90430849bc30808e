// Expands a blob into an ordinary texture on the GPU, for hosts that want anisotropic filtering.
#pragma once

#include <furl/glsl.hpp>

#include "../rle/view.hpp"
#include "pass.hpp"

namespace furl::gl {

struct ExpandOptions {
    /// Makes an 8-bit sRGB image a GL_SRGB8_ALPHA8 texture, which is sampled as linear light.
    bool srgb = false;
};

namespace detail {

/// RGB gets a fourth channel, since devices need not draw into three.
inline Enum expanded_format(TexelFormat format) {
    constexpr std::array<std::array<Enum, 3>, 5> formats{{{r8, rg8, rgba8},
                                                          {r8_snorm, rg8_snorm, rgba8_snorm},
                                                          {r16, rg16, rgba16},
                                                          {r16_snorm, rg16_snorm, rgba16_snorm},
                                                          {r32f, rg32f, rgba32f}}};
    return formats[std::min(static_cast<std::size_t>(format.scalar), formats.size() - 1)]
                  [std::min(format.channels, 3) - 1];
}

/// `at` is the position that the codec's fetch takes. With `as_stored`, grey is not spread over RGB.
inline std::string expanding_shader(int width, const char* at, bool as_stored) {
    return "#define FURL_TEXTURE_WIDTH " + std::to_string(width) + "\n" + std::string(glsl::common) +
           std::string(glsl::rle) + R"(
        uniform usampler2D words;
        uniform int level, slice;
        out vec4 color;
        void main() {
            FurlRle t = furl_rle_open(words, 0u);
            uvec4 texel = furl_rle_fetch(words, t, )" +
           at + ", level);" + (as_stored ? "t.grid.format &= ~0xF00u;" : "") +
           "color = furl_normalize(t.grid, texel); }";
}

}  // namespace detail

/// All levels of an rle blob, decoded by its shader. The texels are the blob's; GL's filters do not weight by alpha.
inline Result<Texture> expand(const Device& device, Words words, const ExpandOptions& options = {}) {
    using namespace detail;
    const auto view = rle::detail::View::open(words);
    if (!view) return view.error();
    const BlobInfo& info = view->info();
    const TexelFormat format = info.shape.format;
    if (options.srgb && (format.scalar != Scalar::u8 || info.color_space != ColorSpace::srgb)) {
        return Error{ErrorCode::invalid_argument, "an sRGB texture needs a blob of 8-bit sRGB colours"};
    }
    const int width = std::min(device.limits.texture_2d, 2 * default_texture_width);  // enough for the largest blob
    const auto source = upload(device, words.first(info.size_bytes / 4), width);
    if (!source) return source.error();
    const auto program = pass_program(
        device,
        expanding_shader(width, info.shape.dimensions == 2 ? "ivec2(gl_FragCoord.xy)" : "ivec3(gl_FragCoord.xy, slice)",
                         !options.srgb));
    if (!program) return program.error();

    const Api& api = Access::api(device);
    const UploadState upload_state(api);
    const DrawState draw_state(api);
    auto target = allocate(device, info.shape, info.levels, options.srgb ? srgb8_alpha8 : expanded_format(format));
    if (!target) return target;
    if (info.color_space != ColorSpace::data && format.channels <= 2 && !options.srgb) {
        const std::array<int, 4> grey{red, red, red, format.channels == 2 ? static_cast<int>(green) : 1};
        for (unsigned c = 0; c < grey.size(); ++c) api.TexParameteri(target->target(), texture_swizzle_r + c, grey[c]);
    }

    api.UseProgram(*program);
    bind_texture(api, *program, "words", 0, *source);
    for (int level = 0; level < info.levels; ++level) {
        const glm::ivec4 extent = level_extent(info.shape.extent, level);
        set_uniform(api, *program, "level", level);
        for (int slice = 0; slice < extent.z; ++slice) {
            set_uniform(api, *program, "slice", slice);
            if (auto drawn = draw_into(api, *target, level, slice, glm::ivec2(extent)); !drawn) return drawn.error();
        }
    }
    return target;
}

}  // namespace furl::gl
