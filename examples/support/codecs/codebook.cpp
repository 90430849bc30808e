// Blocks from shared and private codebooks, for photographs and aerial imagery.
#include "codecs.hpp"
#include "support/failure.hpp"

namespace support {
namespace {

constexpr const char* codebook_fetch_glsl = R"(
uniform usampler2D @_words, @_second;
uniform bool @_without_error_map;
FurlCodebook @;
void @_open() {
    @ = furl_codebook_open(@_words, 0u, 0u);
    @.error_map = !@_without_error_map;
}
uvec4 @_fetch(ivec2 at, int level) { return furl_codebook_fetch(@_words, @_second, @, at, level); })";

constexpr const char* codebook_view_glsl = R"(
vec4 @_linear(vec2 uv, float lod) { return furl_codebook_texture_lod(@_words, @_second, @, uv, lod); }
vec4 @_nearest(vec2 uv, int level) { return furl_codebook_nearest(@_words, @_second, @, uv, level); }
vec4 @_stochastic(vec2 uv, vec2 ddx, vec2 ddy, vec4 noise) { return furl_codebook_stochastic(@_words, @_second, @, uv, ddx, ddy, noise); }
FurlValidSample @_valid(vec$ uv, float lod) { return furl_codebook_valid(@_words, @_second, @, uv, lod); }
vec4 @_structure(vec2 uv, int level) {
    FurlCodebookBlock block = furl_codebook_block(@_words, @, furl_nearest_texel(@.grid, widen(uv), level).xy, level);
    vec3 color = block.is_affine ? vec3(1.0, 0.2, 0.8) : (block.is_public ? vec3(0.2, 0.55, 1.0) : vec3(1.0, 0.6, 0.1));
    return vec4(color, block.is_flat ? 0.0 : 0.5);
})";

Details codebook_details(const Stored& stored) {
    const furl::codebook::Info info =
        must(furl::codebook::inspect(stored.blob.words(), stored.public_codebook.words()));
    const auto percent = [&](std::size_t blocks) {
        return fixed(100.0 * static_cast<double>(blocks) / static_cast<double>(info.blocks), 1) + "% ";
    };
    return {"blocks of " + std::to_string(info.block) + ": " + percent(info.public_blocks) + "public, " +
                percent(info.private_blocks) + "private, " + percent(info.affine_blocks) + "affine; " +
                (info.error_map ? "with an error map" : "no error map"),
            {{"block", static_cast<std::size_t>(info.block)},
             {"error_map", info.error_map},
             {"blocks", info.blocks},
             {"public_blocks", info.public_blocks},
             {"private_blocks", info.private_blocks},
             {"affine_blocks", info.affine_blocks}}};
}

}  // namespace

CodecRow codebook_row() {
    return {.codec = furl::Codec::codebook,
            .fit = Fit::imagery,
            .advice = "try a smaller --bpp",
            .suitability = [](const furl::Shape& shape) { return furl::codebook::check_image_shape(shape) ? 4 : 0; },
            .usual_share = 0.1F,
            .details = codebook_details,
            .fetch_glsl = codebook_fetch_glsl,
            .view_glsl = codebook_view_glsl,
            .legends = {"Blocks: blue is public, orange private, pink affine and grey flat."}};
}

}  // namespace support
