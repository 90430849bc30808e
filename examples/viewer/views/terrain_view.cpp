// Terrain. The vertex shader reads the resident form in place, or the texture that a stream is being rebuilt in.
#include <imgui.h>

#include <glm/gtc/matrix_transform.hpp>

#include "heights.hpp"
#include "patches.hpp"
#include "support/failure.hpp"
#include "viewer/sampled_texels.hpp"

namespace viewer {
namespace {

constexpr const char* terrain_vertex_shader = R"(
uniform mat4 projection;
uniform vec3 eye, scale;  // the scale takes samples and heights to the world, where the longer side is 1
uniform vec2 relief;      // the lowest height, and the span
out vec2 uv;
out vec3 normal, from_eye;
out float altitude, solid;

void main() {
    heights_open();
    ivec2 at = patch_sample();
    // The vertex, and then the four beside it for the normal. One call in a loop compiles far sooner than five.
    vec2 here, rise = vec2(0.0), run = vec2(1e-9);
    for (int i = 0; i < 5; ++i) {
        ivec2 step = clamp(at + patch_stride * ivec2(int(i == 1) - int(i == 2), int(i == 3) - int(i == 4)), ivec2(0), last_sample) - at;
        vec2 found = height_at(at + step);
        if (i == 0) here = found;
        rise += found.y * sign(vec2(step)) * (found.x - here.x);
        run += found.y * abs(vec2(step));
    }
    solid = here.y;
    altitude = here.y * (here.x - relief.x) / relief.y;
    uv = (vec2(at) + 0.5) / vec2(last_sample + 1);
    normal = vec3(-rise * scale.z / (run * scale.xy), 1.0);
    from_eye = vec3(at, altitude * relief.y) * scale - eye;
    gl_Position = projection * vec4(from_eye, 1.0);
})";

constexpr const char* terrain_fragment_shader = R"(
uniform bool draped;
uniform vec2 drape_extent;
in vec2 uv;
in vec3 normal, from_eye;
in float altitude, solid;
out vec4 color;

void main() {
    vec3 ground = altitude_color(altitude);
    float relief_strength = 1.0;
#ifdef HAS_DRAPE
    drape_open();
    // The geometric mean of the two footprints, which keeps distant ground sharper than the longer one would.
    vec2 ddx = dFdx(uv), ddy = dFdy(uv);
    float lod = 0.5 * log2(length(ddx * drape_extent) * length(ddy * drape_extent));
    if (draped) {
        vec4 texel = drape_in_white(drape_filtered(uv, ddx, ddy, lod));
        ground = mix(ground, texel.rgb, texel.a);
        relief_strength = 0.6;
    }
#endif
    if (solid < 0.999) discard;
    float sun = max(dot(normalize(normal), normalize(vec3(-0.6, 0.45, 0.66))), 0.0);
    vec3 lit = ground * mix(1.0, 0.3 + 0.95 * sun, relief_strength);
    color = vec4(mix(lit, vec3(0.70, 0.79, 0.88), 1.0 - exp(-0.16 * dot(from_eye, from_eye))), 1.0);
})";

class TerrainView : public View {
public:
    void load(const Document& document) override {
        const furl::height::Info info = support::height_info(document.words()).value();
        extent_ = glm::ivec2(info.shape.extent);
        start_ = shader_start(document);
        relief_ = {info.lowest, info.highest > info.lowest ? info.highest - info.lowest : 1};
        const glm::vec2 spacing = sample_spacing(document, relief_.y), size = spacing * glm::vec2(extent_);
        // Rows run south, and the world's y north.
        scale_ = glm::vec3(spacing.x, -spacing.y, 1) / std::max(size.x, size.y);
        if (exaggeration_ == 0) {
            exaggeration_ = std::clamp(std::round(0.05F / (relief_.y * scale_.z)), 1.0F, 50.0F);
            eye_ = {scale_.x * static_cast<float>(extent_.x) / 2, scale_.y * static_cast<float>(extent_.y) - 0.14F,
                    0.34F + top() / 2};
        }
        stream_ = info.codec == furl::Codec::height ? document.stored.blob : furl::Blob();
        if (is_stream()) start_refining();
        if (!is_stream())
            resident_ = support::must(furl::gl::upload(support::current_gl(), document.words()), document.name);
        if (document.source)
            plain_ = PlainTexture(support::heights_with_nans(*document.source, document.metadata),
                                  {furl::ColorSpace::data}, 1);
        if (document.drape && !drape_) {
            drape_.emplace().load(*document.drape, "drape", 1);
            drape_start_ = shader_start(*document.drape) + "#define HAS_DRAPE\n";
            drape_info_ = document.drape->info;
        }
    }

    bool update(const Input& input) override {
        look_ -= 0.003F * input.drag;
        look_.y = std::clamp(look_.y, 0.0F, 2.4F);
        const glm::vec3 travel = 1.2F * input.seconds * input.travel + glm::vec3(0, 0, 0.12F * input.scroll);
        const float pace = std::max(eye_.z - top() / 2, 0.02F);
        eye_ += pace * (glm::mat3(orientation()) * glm::vec3(travel.x, 0, -travel.z) + glm::vec3(0, 0, travel.y));
        if (input.key == 'i') draped_ = !draped_;
        if (drape_) drape_->update(input);
        if (input.key == 'o') wireframe_ = !wireframe_;
        if (input.key == 'r' && is_stream()) start_refining();

        if (!is_stream() || refiner_->level() == 0) return false;
        if ((waited_ += input.seconds) > 0.35F) {
            support::must(refiner_->refine(stream_.words()));
            waited_ = 0;
        }
        return true;
    }

    void draw(glm::vec2 size, bool plain) override {
        const bool resident = !plain && !is_stream();
        const support::Program& program = programs_[resident ? 0 : 1].get(
            (drape_ ? drape_start_ + drape_->glsl() : shader_start()) + terrain_fragment_shader,
            start_ + (resident ? resident_heights : texture_heights) + Patches::glsl + terrain_vertex_shader);
        plain ? program.bind("heights", 0, plain_)
              : program.bind("heights", 0, resident ? resident_ : refiner_->texture());
        program.set("level", plain || resident ? 0 : refiner_->level().value_or(0));
        if (drape_) drape_->bind(program);
        program.set("draped", draped_);
        program.set("drape_extent", glm::vec2(drape_info_.shape.extent));
        program.set("projection",
                    glm::perspective(field_of_view, size.x / size.y, 0.001F, 20.0F) * glm::transpose(orientation()));
        program.set("eye", eye_);
        program.set("scale", scale_ * glm::vec3(1, 1, exaggeration_));
        program.set("relief", relief_);

        glClearColor(0.70F, 0.79F, 0.88F, 1);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glEnable(GL_DEPTH_TEST);
        glPolygonMode(GL_FRONT_AND_BACK, wireframe_ ? GL_LINE : GL_FILL);
        const glm::vec3 eye(glm::vec2(eye_) / glm::vec2(scale_), std::max(eye_.z - top(), 0.0F) / scale_.x);
        patches_.draw(program, extent_, eye, (wireframe_ ? 16.0F : 4.0F) * field_of_view / size.y);
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
        glDisable(GL_DEPTH_TEST);
    }

    bool is_noisy() const override { return drape_ && draped_ && drape_->is_noisy(); }

    void controls() override {
        if (is_stream()) ImGui::Text("Rebuilt on the GPU to level %d", refiner_->level().value_or(0));
        if (is_stream() && ImGui::Button("Refine again")) start_refining();
        ImGui::SliderFloat("relief", &exaggeration_, 0.2F, 50, "x %.1f",
                           ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
        if (drape_) ImGui::Checkbox("drape", &draped_);
        if (drape_ && draped_) drape_->controls();
        ImGui::Checkbox("mesh", &wireframe_);
    }

    Keys keys() const override {
        Keys all{{"w a s d, wheel", "fly"}, {"q, e", "down, up"}, {"drag", "look"}, {"o", "mesh"}};
        if (drape_) all.emplace_back("i", "drape");
        if (drape_) drape_->add_keys(all);
        if (is_stream()) all.emplace_back("r", "refine again");
        return all;
    }

private:
    static constexpr float field_of_view = 0.85F;

    bool is_stream() const { return !stream_.words().empty(); }
    float top() const { return relief_.y * scale_.z * exaggeration_; }
    glm::mat4 orientation() const {
        return glm::rotate(glm::rotate(glm::mat4(1), look_.x, {0, 0, 1}), look_.y, {1, 0, 0});
    }

    /// The first few levels are too coarse to show anything.
    void start_refining() {
        refiner_.emplace(support::current_gl(), furl::gl::HeightOutput::heights, void_height);
        do support::must(refiner_->refine(stream_.words()));
        while (refiner_->level() > 0 && std::max(extent_.x, extent_.y) >> refiner_->level().value_or(0) < 16);
    }

    glm::ivec2 extent_{1};
    glm::vec2 relief_{0, 1};
    glm::vec3 scale_{1};
    furl::gl::Texture resident_;
    PlainTexture plain_;
    furl::Blob stream_;
    std::optional<furl::gl::HeightRefiner> refiner_;
    float waited_ = 0;
    std::string start_;
    std::string drape_start_;
    std::optional<SampledTexels> drape_;
    furl::BlobInfo drape_info_;
    Patches patches_;
    std::array<LazyProgram, 2> programs_;
    glm::vec3 eye_{0};
    glm::vec2 look_{0, 1.06F};  // the heading, and the angle up from straight down
    float exaggeration_ = 0;
    bool draped_ = true;
    bool wireframe_ = false;
};

}  // namespace

std::unique_ptr<View> make_terrain_view() {
    return std::make_unique<TerrainView>();
}

}  // namespace viewer
