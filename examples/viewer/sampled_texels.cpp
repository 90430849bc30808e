#include "sampled_texels.hpp"

#include <imgui.h>

#include <furl/furl.hpp>
#include "support/failure.hpp"

namespace viewer {
namespace {

constexpr const char* linear_glsl = R"(
vec4 @_compressed(vec$ uv, vec$ ddx, vec$ ddy, float lod) { return @_linear(uv, lod); })";

// Each pixel walks Roberts's R4 sequence from a start of its own.
constexpr const char* stochastic_glsl = R"(
uniform int frame;
vec4 @_compressed(vec$ uv, vec$ ddx, vec$ ddy, float lod) {
    uint hash = (uint(gl_FragCoord.x) + 4099u * uint(gl_FragCoord.y)) * 0x9E3779B9u;
    hash = (hash ^ hash >> 15) * 0x85EBCA6Bu;
    vec4 noise = fract(unpackUnorm4x8(hash ^ hash >> 13) + float(frame) * vec4(0.85667488, 0.73389186, 0.62870672, 0.53859726));
    return @_stochastic(uv, ddx, ddy, noise);
})";

constexpr const char* compressed_glsl = R"(
vec4 @_filtered(vec$ uv, vec$ ddx, vec$ ddy, float lod) { return @_compressed(uv, ddx, ddy, lod); })";

// Over the last compressed level, the picture fades to the ordinary texture.
constexpr const char* mixed_glsl = R"(
uniform sampler2D @_coarse;
uniform float @_last_compressed;
vec4 @_filtered(vec2 uv, vec2 ddx, vec2 ddy, float lod) {
    float native = clamp(lod - @_last_compressed, 0.0, 1.0);
    vec4 color = textureGrad(@_coarse, uv, ddx, ddy);
    if (native < 1.0) color = mix(@_compressed(uv, ddx, ddy, min(lod, @_last_compressed)), color, native);
    return color;
})";

/// The filter is an extension before GL 4.6.
void use_anisotropic_filter(const furl::gl::Texture& texture) {
    constexpr GLenum max_anisotropy = 0x84FE;
    GLint count = 0;
    glGetIntegerv(GL_NUM_EXTENSIONS, &count);
    glBindTexture(texture.target(), texture.name());
    for (GLint i = 0; i < count; ++i) {
        const std::string_view name = reinterpret_cast<const char*>(glGetStringi(GL_EXTENSIONS, i));
        if (name == "GL_EXT_texture_filter_anisotropic") glTexParameterf(texture.target(), max_anisotropy, 16);
    }
}

}  // namespace

void SampledTexels::load(const Document& document, const std::string& name, int first_unit) {
    name_ = name;
    info_ = document.info;
    is_plain_ = !document.has_voids() && !document.meaning().labels;
    stored_ = offers_native() ? document.stored : support::Stored();
    texels_ = Texels::compressed(document, name, first_unit);
    coarse_ = {};
    stochastic_ = stochastic_ && offers_stochastic();
    native_ = native_ && offers_native();
}

std::string SampledTexels::glsl() const {
    return texels_.glsl() + support::fill_in(std::string(stochastic_ ? stochastic_glsl : linear_glsl) +
                                                 (native_ ? mixed_glsl : compressed_glsl),
                                             name_, info_.shape.dimensions);
}

void SampledTexels::bind(const support::Program& program) {
    constexpr int coarse_unit = 4;
    constexpr int period = 1024;  // of the noise, before floats lose its fractions
    texels_.bind(program);
    program.set("frame", frame_ = (frame_ + 1) % period);
    if (!native_) return;
    if (coarse_.name() == 0) {
        coarse_ = support::must(furl::gl::expand(
            support::current_gl(), stored_.blob.words(),
            {.first_level = first_native_level(), .public_codebook = stored_.public_codebook.words()}));
        glActiveTexture(GL_TEXTURE0 + coarse_unit);
        use_anisotropic_filter(coarse_);
    }
    program.bind((name_ + "_coarse").c_str(), coarse_unit, coarse_);
    program.set((name_ + "_last_compressed").c_str(), static_cast<float>(first_native_level() - 1));
}

void SampledTexels::update(const Input& input) {
    if (input.key == 'x' && offers_stochastic()) stochastic_ = !stochastic_;
    if (input.key == 'g' && offers_native()) native_ = !native_;
}

void SampledTexels::controls() {
    if (offers_stochastic()) ImGui::Checkbox("one stochastic tap", &stochastic_);
    if (offers_native())
        ImGui::Checkbox(("native from level " + std::to_string(first_native_level())).c_str(), &native_);
}

void SampledTexels::add_keys(Keys& keys) const {
    if (offers_stochastic()) keys.emplace_back("x", "stochastic filter");
    if (offers_native()) keys.emplace_back("g", "native coarse levels");
}

}  // namespace viewer
