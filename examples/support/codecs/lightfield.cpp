// Key views and parallax, for light fields.
#include "codecs.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"

namespace support {
namespace {

constexpr const char* lightfield_fetch_glsl = R"(
uniform usampler2D @_words;
FurlLightfield @;
void @_open() { @ = furl_lightfield_open(@_words, 0u); }
uvec4 @_fetch(ivec4 at, int level) { return furl_lightfield_fetch(@_words, @, at, level); })";

constexpr const char* lightfield_view_glsl = R"(
vec4 @_linear(vec4 uv, float lod) {
    return furl_lightfield_view(@_words, @, uv.xy, ivec2(uv.zw * vec2(@.grid.extent.z, @.rows)));
})";

int lightfield_suitability(const furl::Shape& shape) {
    return shape.dimensions == 4 && shape.format.scalar == furl::Scalar::u8 ? 4 : 0;
}

Details lightfield_details(const Stored& stored) {
    const furl::lightfield::Info info = must(furl::lightfield::inspect(stored.blob.words()));
    const glm::uvec2 keys(info.keys);
    const double share = static_cast<double>(info.key_bytes) / static_cast<double>(stored.blob.size_bytes());
    return {std::to_string(keys.x) + " x " + std::to_string(keys.y) + " keys in " + fixed(100 * share, 0) +
                "% of the bytes; disparities from " + fixed(info.disparities.x, 2) + " to " +
                fixed(info.disparities.y, 2) + " texels a view",
            {{"key_columns", std::size_t{keys.x}},
             {"key_rows", std::size_t{keys.y}},
             {"key_bytes", info.key_bytes},
             {"lowest_disparity", double{info.disparities.x}},
             {"highest_disparity", double{info.disparities.y}}}};
}

}  // namespace

CodecRow lightfield_row() {
    return {.codec = furl::Codec::lightfield,
            .advice = "the views are too small or too noisy for their headers: try --bpp",
            .suitability = lightfield_suitability,
            .details = lightfield_details,
            .fetch_glsl = lightfield_fetch_glsl,
            .view_glsl = lightfield_view_glsl};
}

}  // namespace support
