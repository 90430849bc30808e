// Terrain. The vertex shader reads the resident form in place, as one blob or as tiles, or the texture that a stream is
// being rebuilt in.
#include <imgui.h>

#include "flight.hpp"
#include "heights.hpp"
#include "support/failure.hpp"
#include "viewer/paged.hpp"
#include "viewer/sampled_texels.hpp"

namespace viewer {
namespace {

constexpr const char* terrain_vertex_shader = R"(
uniform mat4 projection;
uniform vec3 eye, scale;  // the scale takes samples and heights to the world, where the longer side is 1
uniform vec2 relief;      // the lowest height, and the span
uniform ivec2 below;      // the sample that `eye` and `uv` count from
uniform vec2 uv_below;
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
    uv = uv_below + (vec2(at - below) + 0.5) / vec2(last_sample + 1);
    normal = vec3(-rise * scale.z / (run * scale.xy), 1.0);
    from_eye = vec3(at - below, altitude * relief.y) * scale - eye;
    gl_Position = projection * vec4(from_eye, 1.0);
})";

constexpr const char* terrain_fragment_shader = R"(
uniform bool draped;
uniform int patch_stride;
uniform float tint;  // by the overview of the heights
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
#ifdef FURL_TILES_GLSL
        ground = drape_marked(ground, uv, ddx, ddy);
#endif
    }
#endif
    ground = mix(ground, false_color(fract(0.19 * log2(float(patch_stride)))), tint);
    if (solid < 0.999) discard;
    float sun = max(dot(normalize(normal), normalize(vec3(-0.6, 0.45, 0.66))), 0.0);
    vec3 lit = ground * mix(1.0, 0.3 + 0.95 * sun, relief_strength);
    color = vec4(mix(lit, vec3(0.70, 0.79, 0.88), 1.0 - exp(-0.16 * dot(from_eye, from_eye))), 1.0);
})";

/// The lowest height, and the span. A coarse tile's own range may lack the peaks.
glm::vec2 relief_of(const Document& document) {
    const furl::height::Info info = support::height_info(document.words()).value();
    furl::TileBounds range{info.lowest, info.highest};
    if (document.tiles) {
        const auto all = document.tiles->file().bounds({document.tiles->tiling().overviews() - 1});
        if (all && all->lowest <= all->highest) range = *all;
    }
    return {range.lowest, range.highest > range.lowest ? range.highest - range.lowest : 1};
}

class TerrainView : public View {
public:
    void load(const Document& document) override {
        extent_ = glm::ivec2(document.info.shape.extent);
        relief_ = relief_of(document);
        if (!flight_) flight_.emplace(extent_, sample_spacing(document, relief_.y), relief_.y);
        if (document.tiles) paged_.emplace(document, false);
        start_ = paged_ ? paged_->shader_start() : shader_start(document);
        stream_ = !paged_ && document.info.codec == furl::Codec::height ? document.stored.blob : furl::Blob();
        if (is_stream()) start_refining();
        if (!is_stream() && !paged_)
            resident_ = support::must(furl::gl::upload(support::current_gl(), document.words()), document.name);
        if (document.source)
            plain_ = PlainTexture(support::heights_with_nans(*document.source, document.metadata),
                                  {furl::ColorSpace::data}, 1);
        if (!document.drape || has_drape()) return;
        drape_extent_ = glm::ivec2(document.drape->info.shape.extent);
        if (document.drape->tiles) return void(paged_drape_.emplace(*document.drape, "drape", 1));
        drape_.emplace().load(*document.drape, "drape", 1);
        drape_start_ = shader_start(*document.drape);
    }

    bool update(const Input& input) override {
        flight_->update(input);
        if (input.key == 'i') draped_ = !draped_;
        if (drape_) drape_->update(input);
        if (paged_drape_) paged_drape_->update(input);
        if (input.key == 'v') shows_residency_ = !shows_residency_;
        if (input.key == 'o') wireframe_ = !wireframe_;
        if (input.key == 'r' && is_stream()) start_refining();
        const bool is_loading = page(input.size);

        if (!is_stream() || refiner_->level() == 0) return is_loading;
        if ((waited_ += input.seconds) > 0.35F) {
            support::must(refiner_->refine(stream_.words()));
            waited_ = 0;
        }
        return true;
    }

    void draw(glm::vec2 size, bool plain) override {
        const bool resident = !plain && !is_stream();
        const std::string drape =
            paged_drape_ ? paged_drape_->glsl() : (drape_ ? drape_start_ + drape_->glsl() : shader_start());
        const char* heights = paged_ ? paged_heights : (resident ? resident_heights : texture_heights);
        const support::Program& program = programs_[resident ? 0 : 1].get(
            drape + (has_drape() ? "#define HAS_DRAPE\n" : "") + terrain_fragment_shader,
            start_ + heights + Patches::glsl + terrain_vertex_shader);
        plain ? program.bind("heights", 0, plain_)
              : program.bind("heights", 0,
                             paged_ ? paged_->textures().words() : (resident ? resident_ : refiner_->texture()));
        program.set("level", plain || resident ? 0 : refiner_->level().value_or(0));

        const glm::ivec2 below = flight_->sample_below();
        const glm::dvec2 uv_below = glm::dvec2(below) / glm::dvec2(extent_);
        const glm::dvec2 origin =
            paged_drape_ ? glm::floor(glm::clamp(uv_below, 0.0, 1.0) * glm::dvec2(drape_extent_)) : glm::dvec2(0);
        if (drape_) drape_->bind(program);
        if (paged_drape_) paged_drape_->bind(program, origin);
        program.set("draped", draped_);
        program.set("drape_extent", glm::vec2(drape_extent_));
        glUniform2i(program.uniform("below"), below.x, below.y);
        program.set("uv_below", glm::vec2(uv_below - origin / glm::dvec2(drape_extent_)));
        program.set("projection", flight_->projection(size));
        program.set("eye", flight_->eye_from_sample());
        program.set("scale", flight_->scale());
        program.set("relief", relief_);
        program.set("tint", shows_heights_residency() && shows_residency_ ? 0.4F : 0.0F);

        glClearColor(0.70F, 0.79F, 0.88F, 1);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glEnable(GL_DEPTH_TEST);
        glPolygonMode(GL_FRONT_AND_BACK, wireframe_ ? GL_LINE : GL_FILL);
        patches_.draw(program, resident_patches(size));
        glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
        glDisable(GL_DEPTH_TEST);
    }

    bool is_noisy() const override { return drape_ && draped_ && drape_->is_noisy(); }

    void controls() override {
        if (is_stream()) ImGui::Text("Rebuilt on the GPU to level %d", refiner_->level().value_or(0));
        if (is_stream() && ImGui::Button("Refine again")) start_refining();
        if (paged_) paged_->show_figures("The terrain's pool");
        ImGui::SliderFloat("relief", &flight_->exaggeration, 0.2F, 50, "x %.1f",
                           ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
        if (has_drape()) ImGui::Checkbox("drape", &draped_);
        if (drape_ && draped_) drape_->controls();
        if (paged_drape_ && draped_) paged_drape_->controls();
        if (shows_heights_residency()) ImGui::Checkbox("overviews in use", &shows_residency_);
        ImGui::Checkbox("mesh", &wireframe_);
    }

    Keys keys() const override {
        Keys all{{"w a s d, wheel", "fly"}, {"q, e", "down, up"}, {"drag", "look"}, {"o", "mesh"}};
        if (has_drape()) all.emplace_back("i", "drape");
        if (drape_) drape_->add_keys(all);
        if (paged_drape_) paged_drape_->add_keys(all);
        if (paged_ && !paged_drape_) all.emplace_back("v", "overviews in use");
        if (is_stream()) all.emplace_back("r", "refine again");
        return all;
    }

private:
    using Patch = Patches::Patch;

    bool is_stream() const { return !stream_.words().empty(); }
    bool has_drape() const { return drape_ || paged_drape_; }
    bool shows_heights_residency() const { return paged_ && !(paged_drape_ && draped_); }
    static int overview_of(const Patch& patch) { return std::countr_zero(static_cast<unsigned>(patch.stride)); }

    /// Those whose quads span a few pixels, or one sample.
    Patches::Choice wanted_patches(glm::vec2 size) const {
        const float angle = (wireframe_ ? 16.0F : 4.0F) * Flight::field_of_view / size.y;
        return {extent_,
                [this, projection = flight_->projection(size)](const Patch& patch) {
                    return flight_->sees(patch, projection);
                },
                [angle, eye = flight_->eye_in_samples()](const Patch& patch) {
                    return static_cast<float>(patch.stride) >= angle * patch.distance_from(eye);
                }};
    }

    /// The same, but none finer than the tile that shows there, whose samples would be steps.
    Patches::Choice resident_patches(glm::vec2 size) const {
        Patches::Choice choice = wanted_patches(size);
        if (!paged_) return choice;
        choice.is_too_coarse = [this, wants_finer = choice.is_too_coarse](const Patch& patch) {
            const glm::dvec2 centre = glm::dvec2(patch.origin + patch.side() / 2) / glm::dvec2(extent_);
            const int finer = std::min(overview_of(patch), paged_->pager().tile_set().tiling.overviews()) - 1;
            return wants_finer(patch) && paged_->pager().overview_at(centre, finer) == finer;
        };
        return choice;
    }

    /// Asks for the tiles under the patches in view. True while more may come.
    bool page(glm::vec2 size) {
        if (!paged_ && !paged_drape_) return false;
        const auto want = [](furl::Pager& pager, int overview, glm::ivec2 first, glm::ivec2 last) {
            overview = std::clamp(overview, 0, pager.tile_set().tiling.overviews() - 1);
            pager.want(overview, {first >> overview, (last >> overview) - (first >> overview) + 1});
        };
        const glm::dvec2 texels = glm::dvec2(drape_extent_) / glm::dvec2(extent_);  // of the drape, for each sample
        for (const Patch& patch : Patches::choose(wanted_patches(size))) {
            const glm::ivec2 last = glm::min(patch.origin + patch.side(), extent_);
            if (paged_) want(paged_->pager(), overview_of(patch), patch.origin, last);
            if (!paged_drape_ || !draped_) continue;
            const double pixel = patch.distance_from(flight_->eye_in_samples()) * Flight::field_of_view / size.y;
            want(paged_drape_->paged().pager(),
                 static_cast<int>(std::log2(std::max(pixel * std::min(texels.x, texels.y), 1.0))),
                 glm::dvec2(patch.origin) * texels, glm::dvec2(last) * texels);
        }
        const bool loads_heights = paged_ && paged_->load();
        return (paged_drape_ && paged_drape_->paged().load()) || loads_heights;
    }

    /// The first few levels are too coarse to show anything.
    void start_refining() {
        refiner_.emplace(support::current_gl(), furl::gl::HeightOutput::heights, void_height);
        do support::must(refiner_->refine(stream_.words()));
        while (refiner_->level() > 0 && std::max(extent_.x, extent_.y) >> refiner_->level().value_or(0) < 16);
    }

    glm::ivec2 extent_{1};
    glm::vec2 relief_{0, 1};
    furl::gl::Texture resident_;
    std::optional<Paged> paged_;
    PlainTexture plain_;
    furl::Blob stream_;
    std::optional<furl::gl::HeightRefiner> refiner_;
    float waited_ = 0;
    std::string start_;
    std::string drape_start_;
    std::optional<SampledTexels> drape_;
    std::optional<PagedTexels> paged_drape_;
    glm::ivec2 drape_extent_{1};
    Patches patches_;
    std::array<LazyProgram, 2> programs_;
    std::optional<Flight> flight_;
    bool draped_ = true;
    bool shows_residency_ = false;
    bool wireframe_ = false;
};

}  // namespace

std::unique_ptr<View> make_terrain_view() {
    return std::make_unique<TerrainView>();
}

}  // namespace viewer
