// Runs of equal texels, for maps and other drawings.
#include "codecs.hpp"
#include "support/failure.hpp"

namespace support {
namespace {

constexpr const char* rle_fetch_glsl = R"(
uniform usampler2D @_words;
FurlRle @;
void @_open() { @ = furl_rle_open(@_words, 0u); }
uvec4 @_fetch(ivec$ at, int level) { return furl_rle_fetch(@_words, @, at, level); })";

constexpr const char* rle_view_glsl = R"(
vec4 @_linear(vec$ uv, float lod) { return furl_rle_texture_lod(@_words, @, uv, lod); }
vec4 @_nearest(vec$ uv, int level) { return furl_rle_nearest(@_words, @, uv, level); }
vec4 @_stochastic(vec$ uv, vec$ ddx, vec$ ddy, vec4 noise) { return furl_rle_stochastic(@_words, @, uv, ddx, ddy, noise); }
FurlValidSample @_valid(vec$ uv, float lod) { return furl_rle_valid(@_words, @, uv, lod); }
vec4 @_structure(vec$ uv, int level) {
    ivec3 at = furl_nearest_texel(@.grid, widen(uv), level);
    FurlRleRun run = furl_rle_run(@_words, @, at, level);
    if ($ == 3) return vec4(false_color(float(run.form) / 7.0), 0.8);
    return vec4(false_color(fract(0.618 * float(run.number + 3 * (at.x / 8) + 5 * (at.y / 8)))), run.form == 0 ? 0.0 : 0.85);
})";

int rle_suitability(const furl::Shape& shape) {
    if (shape.dimensions == 4 || shape.format.scalar == furl::Scalar::f64) return 0;
    return shape.dimensions == 2 ? 5 : 1;
}

}  // namespace

CodecRow rle_row() {
    return {.codec = furl::Codec::rle,
            .advice = "rle needs runs of equal texels: try --bpp or --colors, or codebook for photographs",
            .suitability = rle_suitability,
            .usual_share = 0.25F,
            .fetch_glsl = rle_fetch_glsl,
            .view_glsl = rle_view_glsl,
            .legends = {"Each run has a colour. Blocks of one run are grey.",
                        "Blocks: blue is one run, and red has no runs at all."}};
}

}  // namespace support
