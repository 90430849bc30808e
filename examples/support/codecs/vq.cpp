// Small blocks from a codebook, for dense volumes.
#include "codecs.hpp"
#include "support/failure.hpp"

namespace support {
namespace {

constexpr const char* vq_fetch_glsl = R"(
uniform usampler2D @_words;
FurlVq @;
void @_open() { @ = furl_vq_open(@_words, 0u); }
uvec4 @_fetch(ivec$ at, int level) { return furl_vq_fetch(@_words, @, at, level); })";

constexpr const char* vq_view_glsl = R"(
vec4 @_linear(vec$ uv, float lod) { return furl_vq_texture_lod(@_words, @, uv, lod); }
vec4 @_nearest(vec$ uv, int level) { return furl_vq_nearest(@_words, @, uv, level); }
vec4 @_stochastic(vec$ uv, vec$ ddx, vec$ ddy, vec4 noise) { return furl_vq_stochastic(@_words, @, uv, ddx, ddy, noise); }
FurlValidSample @_valid(vec$ uv, float lod) { return furl_vq_valid(@_words, @, uv, lod); }
vec4 @_structure(vec$ uv, int level) {
    ivec3 block = furl_nearest_texel(@.grid, widen(uv), level) >> (ivec3(@.blocks) >> ivec3(0, 4, 8) & 15);
    ivec3 cluster = block >> ($ == 2 ? 3 : 2);
    vec3 color = false_color(fract(0.618 * float(cluster.x + 3 * cluster.y + 7 * cluster.z)));
    return vec4(color * (((block.x + block.y + block.z) & 1) == 0 ? 1.0 : 0.7), 0.55);
})";

int vq_suitability(const furl::Shape& shape) {
    return shape.dimensions == 4 || shape.format.scalar == furl::Scalar::f64 ? 0 : 2;
}

}  // namespace

CodecRow vq_row() {
    const std::string legend = "Each check is a block, and each colour a cluster.";
    return {.codec = furl::Codec::vq,
            .advice = "the codebook outweighs the texels: try --bpp, or fewer --codewords",
            .suitability = vq_suitability,
            .usual_share = 0.125F,
            .fetch_glsl = vq_fetch_glsl,
            .view_glsl = vq_view_glsl,
            .legends = {legend, legend}};
}

}  // namespace support
