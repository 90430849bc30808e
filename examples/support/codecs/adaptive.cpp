// Cells of their own resolution in an atlas, for sparse volumes and smooth images.
#include "codecs.hpp"
#include "support/failure.hpp"

namespace support {
namespace {

constexpr const char* adaptive_fetch_glsl = R"(
uniform usampler2D @_words;
#if $ == 2
uniform sampler2D @_second;
#else
uniform sampler3D @_second;
#endif
FurlAdaptive @;
void @_open() { @ = furl_adaptive_open(@_words, 0u); }
uvec4 @_fetch(ivec$ at, int level) { return furl_adaptive_fetch(@_words, @_second, @, at, level); })";

constexpr const char* adaptive_view_glsl = R"(
#if $ == 3
vec4 @_linear(vec3 uv, float lod) { return furl_adaptive_clamped(@_words, @_second, @, uv, int(lod)); }
vec4 @_nearest(vec3 uv, int level) {
    vec3 centre = (vec3(furl_nearest_texel(@.grid, uv, level)) + 0.5) / vec3(furl_extent(@.grid, level));
    return @_linear(centre, float(level));
}
#else
vec4 @_linear(vec$ uv, float lod) { return furl_adaptive_texture_lod(@_words, @_second, @, uv, lod); }
#endif
#if $ == 2
vec4 @_nearest(vec2 uv, int level) { return furl_adaptive_nearest(@_words, @_second, @, uv, level); }
#endif
#if $ < 4
FurlValidSample @_valid(vec$ uv, float lod) { return furl_adaptive_valid(@_words, @_second, @, uv, lod); }
vec4 @_structure(vec$ uv, int level) {
    FurlAdaptiveCell cell = furl_adaptive_cell(@_words, @, widen(uv), level);
    vec3 margin = min(widen(uv) - cell.lower, cell.upper - widen(uv)) * vec3(furl_extent(@.grid, level));
    float nearest_wall = min(min(margin.x, margin.y), $ == 2 ? 1.0 : margin.z);
    vec3 color = cell.empty ? vec3(0.2) : false_color(1.0 - float(cell.scale) / 4.0);
    return vec4(color * (nearest_wall < 0.3 ? 0.55 : 1.0), 0.65);
}
#endif)";

int adaptive_suitability(const furl::Shape& shape) {
    return shape.format.scalar == furl::Scalar::f64 ? 0 : 3;
}

furl::Result<CodecTextures> upload_with_atlas(const furl::gl::Device& device, furl::Words words,
                                              furl::Words /*public_codebook*/) {
    auto textures = furl::gl::upload_adaptive(device, words);
    if (!textures) return textures.error();
    return CodecTextures{std::move(textures->index), std::move(textures->atlas)};
}

}  // namespace

CodecRow adaptive_row() {
    const std::string legend = "Cells: red is full resolution, and each step towards blue halves it. Grey is empty.";
    return {.codec = furl::Codec::adaptive,
            .advice =
                "adaptive needs empty or smooth regions: try --max-error, --bpp or --empty, vq for dense data, or "
                "lightfield for views",
            .suitability = adaptive_suitability,
            .upload = upload_with_atlas,
            .fetch_glsl = adaptive_fetch_glsl,
            .view_glsl = adaptive_view_glsl,
            .legends = {legend, legend}};
}

}  // namespace support
