// A tiled image: only the tiles in view are read, from the overview that suits the zoom.
#include <imgui.h>

#include "pan_and_zoom.hpp"
#include "viewer/paged.hpp"

namespace viewer {
namespace {

constexpr const char* tiles_shader = R"(
uniform vec2 corner, pixel;  // of the viewport, in texture coordinates from the origin
uniform vec2 size;
uniform vec2 window;  // the values that are black and white
uniform float lod;
in vec2 screen;
out vec4 color;

void main() {
    image_open();
    vec2 uv = corner + screen * size * pixel, ddx = vec2(pixel.x, 0.0), ddy = vec2(0.0, pixel.y);
    vec4 texel = image_in_white(image_filtered(uv, ddx, ddy, lod));
    texel.rgb = clamp((texel.rgb - window.x) / (window.y - window.x), 0.0, 1.0);
    color = vec4(image_marked(mix(vec3(0.4), texel.rgb, texel.a), uv, ddx, ddy), 1.0);
    vec2 at = uv * vec2(image.grid.extent.xy);
    if (at != clamp(at, vec2(-image.origin), vec2(image.grid.extent.xy - image.origin))) color.rgb = backdrop;
})";

class TilesView : public View {
public:
    void load(const Document& document) override {
        tiling_ = document.tiles->tiling();
        window_ = visible_range(document);
        image_.emplace(document, "image", 0);
    }

    bool update(const Input& input) override {
        camera_.update(input, tiling_.extent);
        image_->update(input.key == 'o' ? Input{.key = 'v'} : input);
        const auto overview = static_cast<int>(lod());
        const auto texel_at = [&](glm::vec2 pixel) {
            const glm::dvec2 texel = camera_.corner(input.size) + glm::dvec2(pixel / camera_.zoom());
            return glm::ivec2(glm::clamp(texel, glm::dvec2(0), glm::dvec2(tiling_.extent))) >> overview;
        };
        image_->paged().pager().want(overview, {texel_at({0, 0}), texel_at(input.size) + 1 - texel_at({0, 0})});
        return image_->paged().load();
    }

    void draw(glm::vec2 size, bool /*plain*/) override {
        const support::Program& program = program_.get(image_->glsl() + tiles_shader);
        const glm::dvec2 corner = camera_.corner(size), extent(tiling_.extent);
        const glm::dvec2 origin = glm::clamp(glm::floor(corner), glm::dvec2(0), extent);
        image_->bind(program, origin);
        program.set("corner", glm::vec2((corner - origin) / extent));
        program.set("pixel", glm::vec2(1.0 / extent) / camera_.zoom());
        program.set("size", size);
        program.set("window", window_);
        program.set("lod", lod());
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }

    void controls() override {
        ImGui::Text("Zoom %.3g%%, from overview %d", 100 * camera_.zoom(), static_cast<int>(lod()));
        image_->controls();
    }

    Keys keys() const override {
        Keys all{{"drag, wheel", "pan, zoom"}, {"0, 1", "fit, actual size"}};
        image_->add_keys(all);
        return all;
    }

private:
    float lod() const {
        return std::clamp(-std::log2(camera_.zoom()), 0.0F, static_cast<float>(tiling_.overviews() - 1));
    }

    furl::Tiling tiling_;
    glm::vec2 window_{0, 1};
    std::optional<PagedTexels> image_;
    LazyProgram program_;
    PanAndZoom camera_;
};

}  // namespace

std::unique_ptr<View> make_tiles_view() {
    return std::make_unique<TilesView>();
}

}  // namespace viewer
