// Light fields: a synthetic camera that blends the views within its aperture, shifted so that one plane is sharp.
#include <imgui.h>

#include <glm/matrix.hpp>

#include <furl/furl.hpp>
#include "support/failure.hpp"
#include "viewer/view.hpp"

namespace viewer {
namespace {

constexpr const char* light_field_shader = R"(
#ifdef FURL_COMMON_GLSL
uniform vec2 views;
#endif
uniform vec2 viewpoint;  // in columns and rows of views
uniform vec2 across;     // the shift of the focal plane from one column of views to the next
uniform vec2 down;       // and from one row to the next
uniform float aperture;  // a radius, in views
in vec2 screen;
out vec4 color;

void main() {
    field_open();
    vec2 first = max(floor(viewpoint - aperture) + 1.0, 0.0);
    vec2 last = min(ceil(viewpoint + aperture) - 1.0, views - 1.0);
    vec4 sum = vec4(0.0);
    for (float row = first.y; row <= last.y; ++row) {
        for (float column = first.x; column <= last.x; ++column) {
            vec2 away = vec2(column, row) - viewpoint;
            vec2 tent = 1.0 - abs(away) / aperture;
            vec4 seen = field_linear(vec4(screen + mat2(across, down) * away, (vec2(column, row) + 0.5) / views), 0.0);
            sum += tent.x * tent.y * vec4(seen.rgb * seen.a, 1.0);
        }
    }
    color = vec4(sum.rgb / sum.a, 1.0);
})";

class LightFieldView : public View {
public:
    void load(const Document& document) override {
        extent_ = document.info.shape.extent;
        start_ = shader_start(document);
        fields_[0] = Texels::compressed(document, "field", 0);
        if (document.source) fields_[1] = Texels::plain(document, "field", 2);
        parallax_ = {.across = {1, 0}, .down = {0, 1}, .disparities = {-12, 12}};
        if (document.info.codec == furl::Codec::lightfield)
            parallax_ = support::must(furl::lightfield::inspect(document.words()));
    }

    bool update(const Input& input) override {
        const glm::vec2 moved =
            2.0F * input.drag / input.size + input.seconds * glm::vec2(input.travel.x, -input.travel.z);
        viewpoint_ = glm::clamp(viewpoint_ + moved, 0.0F, 1.0F);
        focus_ += 0.25F * input.scroll;
        if (input.key == 'b') aperture_ = aperture_ < 4 ? std::floor(aperture_) + 1 : 1;
        if (input.key == 'r') rows_reversed_ = !rows_reversed_;
        return false;
    }

    void draw(glm::vec2 size, bool plain) override {
        const Texels& field = fields_[plain ? 1 : 0];
        const std::string start = plain ? shader_start() : start_;
        const support::Program& program = programs_[plain ? 1 : 0].get(start + field.glsl() + light_field_shader);
        field.bind(program);
        const glm::vec2 picture(extent_), views(extent_.z, extent_.w);
        const float order = rows_reversed_ ? -1 : 1;
        program.set("views", views);
        const glm::mat2 axes(parallax_.across, parallax_.down * order);
        const glm::vec2 eye = glm::clamp(0.5F + glm::transpose(axes) * (viewpoint_ - 0.5F), 0.0F, 1.0F);
        program.set("viewpoint", eye * (views - 1.0F));
        program.set("across", focus_ * axes[0] / picture);
        program.set("down", focus_ * axes[1] / picture);
        program.set("aperture", aperture_);
        draw_enlarged(program, glm::round(picture * std::min(size.x / picture.x, size.y / picture.y)));
    }

    void controls() override {
        ImGui::SliderFloat2("viewpoint", &viewpoint_.x, 0, 1, "%.2f", ImGuiSliderFlags_AlwaysClamp);
        ImGui::SliderFloat("focus", &focus_, parallax_.disparities.x, parallax_.disparities.y, "%.2f texels a view");
        ImGui::SliderFloat("aperture", &aperture_, 1, 4, "%.1f views", ImGuiSliderFlags_AlwaysClamp);
        ImGui::Checkbox("rows run the other way", &rows_reversed_);
    }

    Keys keys() const override {
        return {{"drag", "viewpoint"}, {"wheel", "focal plane"}, {"b", "aperture"}, {"r", "reverse the rows"}};
    }

private:
    /// Each pixel reads up to hundreds of texels, so the picture is drawn no larger than a view, and then enlarged.
    void draw_enlarged(const support::Program& program, glm::ivec2 shown) {
        GLint screen = 0;
        glm::ivec4 viewport(0);
        glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &screen);
        glGetIntegerv(GL_VIEWPORT, &viewport.x);
        const glm::ivec2 drawn = glm::clamp(shown, glm::ivec2(1), glm::ivec2(extent_));
        if (std::exchange(drawn_, drawn) != drawn) picture_.emplace(drawn, GL_RGBA8);
        picture_->draw(program);

        const glm::ivec2 start = glm::ivec2(viewport) + (glm::ivec2(viewport.z, viewport.w) - shown) / 2;
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, screen);
        constexpr std::array backdrop{0.09F, 0.10F, 0.12F, 1.0F};
        glClearBufferfv(GL_COLOR, 0, backdrop.data());
        glBlitFramebuffer(0, 0, drawn.x, drawn.y, start.x, start.y, start.x + shown.x, start.y + shown.y,
                          GL_COLOR_BUFFER_BIT, GL_LINEAR);
        glBindFramebuffer(GL_FRAMEBUFFER, screen);
        glViewport(viewport.x, viewport.y, viewport.z, viewport.w);
    }

    std::optional<support::Target> picture_;
    glm::ivec2 drawn_{0};
    glm::ivec4 extent_{1};
    furl::lightfield::Info parallax_;  // adaptive does not know it, and gets the usual one
    std::string start_;
    std::array<Texels, 2> fields_;  // compressed, and plain
    std::array<LazyProgram, 2> programs_;
    glm::vec2 viewpoint_{0.5F};
    float focus_ = 0;
    float aperture_ = 2;
    bool rows_reversed_ = false;
};

}  // namespace

std::unique_ptr<View> make_light_field_view() {
    return std::make_unique<LightFieldView>();
}

}  // namespace viewer
