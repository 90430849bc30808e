#include "texels.hpp"

#include <furl/furl.hpp>
#include "support/failure.hpp"
#include "support/formats/color_table.hpp"

namespace viewer {
namespace {

using support::must;

// A light field's views lie one after another along z, and are sampled only at their own places.
constexpr const char* plain_glsl = R"(
#if $ == 2
uniform sampler2D @_plain;
#else
uniform sampler3D @_plain;
#endif
uniform vec2 views;
void @_open() {}
#if $ == 4
vec4 @_linear(vec4 uv, float lod) {
    vec2 view = floor(uv.zw * views);
    return textureLod(@_plain, vec3(uv.xy, (view.y * views.x + view.x + 0.5) / (views.x * views.y)), 0.0);
}
#else
vec4 @_linear(vec$ uv, float lod) { return textureLod(@_plain, uv, lod); }
vec4 @_nearest(vec$ uv, int level) {
    ivec$ size = textureSize(@_plain, level);
    return texelFetch(@_plain, clamp(ivec$(uv * vec$(size)), ivec$(0), size - 1), level);
}
vec4 @_filtered(vec$ uv, vec$ ddx, vec$ ddy, float lod) { return @_linear(uv, lod); }
vec4 @_structure(vec$ uv, int level) { return vec4(0.0); }
#endif)";

// With % for the codec's prefix.
constexpr const char* paged_glsl = R"(
uniform usampler2D @_words;
uniform ivec2 @_origin;
FurlTiles @;
void @_open() {
    @ = furl_tiles_open(@_words, 0u);
    @.origin = @_origin;
}
vec4 @_linear(vec2 uv, float lod) { return %_texture_lod(@_words, @, uv, lod); }
vec4 @_nearest(vec2 uv, int level) { return %_nearest(@_words, @, uv, level); })";

constexpr const char* paged_voids_glsl = R"(
vec4 @_around_voids(vec2 uv, float lod) {
    FurlValidSample valid = %_valid(@_words, @, uv, lod);
    return valid.color * vec4(1.0, 1.0, 1.0, valid.coverage);
}
vec4 @_nearest_valid(vec2 uv, int level) {
    level = furl_tiles_overview(@_words, @, uv, level);
    return %_fill(@_words, @, @.origin + ivec2(floor(uv * vec2(@.grid.extent.xy))) >> level, level, 0);
}
#define @_linear @_around_voids
#define @_nearest @_nearest_valid)";

// Each of these wraps the functions before it, and takes over their names.

constexpr const char* voids_glsl = R"(
vec4 @_around_voids(vec$ uv, float lod) {
    FurlValidSample valid = @_valid(uv, lod);
    return valid.color * vec4(1.0, 1.0, 1.0, valid.coverage);
}
vec4 @_nearest_valid(vec$ uv, int level) {
    vec3 centre = (vec3(furl_nearest_texel(@.grid, widen(uv), level)) + 0.5) / vec3(furl_extent(@.grid, level));
    return @_around_voids(vec$(centre), float(level));
}
#define @_linear @_around_voids
#define @_nearest @_nearest_valid)";

constexpr const char* color_table_glsl = R"(
uniform sampler2D @_table;
uniform float @_unit;
vec4 @_looked_up(vec2 uv, int level) {
    vec4 label = @_nearest(uv, level);
    int code = int(label.r * @_unit + 0.5);
    return texelFetch(@_table, ivec2(code & 255, min(code >> 8, textureSize(@_table, 0).y - 1)), 0) * vec4(1.0, 1.0, 1.0, label.a);
}
#undef @_nearest
#define @_nearest @_looked_up)";

constexpr const char* labels_glsl = R"(
vec4 @_unfiltered(vec$ uv, float lod) { return @_nearest(uv, int(lod + 0.5)); }
#undef @_linear
#define @_linear @_unfiltered)";

}  // namespace

void Texels::show_white(const Document& document) {
    const furl::TexelFormat format = document.info.shape.format;
    const std::string gain = std::to_string(format.unit() / furl::detail::white_of(format, document.meaning()));
    glsl_ += "vec4 " + name_ + "_in_white(vec4 texel) { return texel * vec4(vec3(" + gain + "), " +
             (format.channels % 2 == 0 ? gain : "1.0") + "); }\n";
}

void Texels::show_labels(const Document& document) {
    const furl::Shape& shape = document.info.shape;
    if (!document.metadata.contains("labels")) return;
    if (support::ColorTable colors = support::color_table_of(document.metadata);
        !colors.empty() && shape.dimensions == 2) {
        constexpr int row = 256;
        colors.resize((colors.size() + row - 1) / row * row, {0, 0, 0, 255});
        const furl::GridView<glm::u8vec4, 2> table(colors.data(), {row, colors.size() / row});
        table_ = PlainTexture(furl::AnyGrid::copy_of(table), {furl::ColorSpace::data}, 1);
        unit_ = static_cast<float>(shape.format.unit());
        glsl_ += support::fill_in(color_table_glsl, name_, 2);
    }
    glsl_ += support::fill_in(labels_glsl, name_, shape.dimensions);
}

Texels Texels::compressed(const Document& document, std::string name, int first_unit) {
    const support::CodecRow& row = support::codec_row(document.info.codec);
    Texels texels;
    texels.glsl_ = support::fill_in(row.fetch_glsl + row.view_glsl, name, document.info.shape.dimensions);
    texels.name_ = std::move(name);
    texels.first_unit_ = first_unit;
    texels.compressed_ = must(
        row.upload(support::current_gl(), document.words(), document.stored.public_codebook.words()), document.name);
    if (document.has_voids())
        texels.glsl_ += support::fill_in(voids_glsl, texels.name_, document.info.shape.dimensions);
    texels.show_labels(document);
    texels.show_white(document);
    return texels;
}

Texels Texels::paged(const Document& document, std::string name, int first_unit) {
    Texels texels;
    for (const char letter :
         support::fill_in(std::string(paged_glsl) + (document.has_voids() ? paged_voids_glsl : ""), name, 2))
        texels.glsl_ += letter == '%' ? "furl_" + to_string(document.info.codec) + "_tiles" : std::string(1, letter);
    texels.name_ = std::move(name);
    texels.first_unit_ = first_unit;
    texels.show_labels(document);
    texels.show_white(document);
    return texels;
}

Texels Texels::plain(const Document& document, std::string name, int unit) {
    const furl::AnyGrid& grid = *document.source;
    Texels texels;
    texels.glsl_ = support::fill_in(plain_glsl, name, grid.shape().dimensions);
    texels.name_ = std::move(name);
    texels.first_unit_ = unit;
    texels.plain_ = PlainTexture(grid, document.meaning(), grid.shape().dimensions == 2 ? document.info.levels : 1);
    texels.show_labels(document);
    return texels;
}

void Texels::bind(const support::Program& program) const {
    if (plain_.name() != 0) program.bind((name_ + "_plain").c_str(), first_unit_, plain_);
    if (compressed_.words.name() != 0) compressed_.bind(program, name_, first_unit_);
    if (table_.name() == 0) return;
    program.bind((name_ + "_table").c_str(), first_unit_ + 1, table_);
    program.set((name_ + "_unit").c_str(), unit_);
}

const char* structure_legend(const furl::BlobInfo& info) {
    return support::codec_row(info.codec).legends[info.shape.dimensions == 2 ? 0 : 1].c_str();
}

std::string shader_start(const Document& document) {
    return shader_start(must(furl::shader_for(document.words()), document.name));
}

std::string shader_start(const std::string& decoders) {
    return "#version 410 core\n" + decoders + R"(
        vec3 widen(vec2 uv) { return vec3(uv, 0.0); }
        vec3 widen(vec3 uv) { return uv; }
        // From blue through green and yellow to red.
        vec3 false_color(float t) { return 0.15 + 0.8 * clamp(1.5 - abs(3.4 * t - vec3(2.8, 1.7, 0.5)), 0.0, 1.0); }
        vec3 altitude_color(float t) {
            vec3 low = mix(vec3(0.33, 0.52, 0.30), vec3(0.72, 0.64, 0.44), smoothstep(0.0, 0.5, t));
            return mix(low, vec3(0.96), smoothstep(0.55, 1.0, t));
        }
        const vec3 backdrop = vec3(0.09, 0.10, 0.12);
    )";
}

}  // namespace viewer
