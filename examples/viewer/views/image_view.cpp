// Images of rle, adaptive, vq and codebook: pan, zoom, and compare with the source.
#include <imgui.h>

#include <furl/furl.hpp>
#include "pan_and_zoom.hpp"
#include "support/failure.hpp"
#include "viewer/sampled_texels.hpp"

namespace viewer {
namespace {

constexpr const char* image_shader = R"(
uniform vec2 corner, span;  // of the viewport, in texture coordinates
uniform vec2 window;        // the values that are black and white
uniform float lod, wipe, gain;
uniform int filtering, mode;
uniform bool structure, plain;
in vec2 screen;
out vec4 color;

vec4 compressed_at(vec2 uv, int level) {
#ifdef FURL_RLE_GLSL
    if (filtering == 2) return furl_rle_pseudo_linear(image_words, image, uv, level);
#endif
    vec2 pixel = exp2(lod) / vec2(image.grid.extent.xy);
    return filtering == 0 ? image_nearest(uv, level) : image_filtered(uv, vec2(pixel.x, 0.0), vec2(0.0, pixel.y), lod);
}

void main() {
    image_open();
    vec2 uv = corner + screen * span;
    int level = int(lod + 0.5);
    vec4 texel = compressed_at(uv, level);
#ifdef HAS_SOURCE
    vec4 original = filtering == 0 ? source_nearest(uv, level) : source_linear(uv, lod);
    if (plain || (mode == 1 && screen.x < wipe)) texel = original;
    vec4 miss = image_in_white(abs(texel - original));
#endif
    texel = image_in_white(texel);
#ifdef HAS_SOURCE
    if (mode == 2) texel = vec4(window.x + gain * max(miss.rgb, miss.a), 1.0);
#endif
    texel.rgb = clamp((texel.rgb - window.x) / (window.y - window.x), 0.0, 1.0);
    float checks = 0.35 + 0.12 * float((int(gl_FragCoord.x) >> 3 ^ int(gl_FragCoord.y) >> 3) & 1);
    color = vec4(mix(vec3(checks), texel.rgb, texel.a), 1.0);
    if (structure) {
        vec4 mark = image_structure(uv, level);
        color.rgb = mix(vec3(dot(color.rgb, vec3(0.3, 0.5, 0.2))), mark.rgb, mark.a);
    }
    if (uv != clamp(uv, 0.0, 1.0)) color.rgb = backdrop;
    if (mode == 1 && abs(screen.x - wipe) < fwidth(screen.x)) color.rgb = vec3(1.0, 0.85, 0.2);
})";

class ImageView : public View {
public:
    void load(const Document& document) override {
        info_ = document.info;
        image_.load(document, "image", 0);
        if (document.source && !source_) source_ = Texels::plain(document, "source", 2);
        start_ = shader_start(document) + (source_ ? "#define HAS_SOURCE\n" + source_->glsl() : "");
        window_ = visible_range(document);
        is_filtered_plainly_ = !document.has_voids() && !document.meaning().labels;
        filter_ %= filters();
        level_ = std::min(level_, info_.levels - 1);
    }

    bool update(const Input& input) override {
        camera_.update(input, glm::vec2(info_.shape.extent));
        if (input.second_drag != glm::vec2(0)) wipe_ = input.cursor.x / input.size.x;
        if (input.key == 'f') filter_ = (filter_ + 1) % filters();
        if (input.key == 'l') level_ = (level_ + 2) % (info_.levels + 1) - 1;
        if (input.key == 'm' && source_) mode_ = (mode_ + 1) % 3;
        if (input.key == 'o') structure_ = !structure_;
        if (input.key == 'e') error_map_ = !error_map_;
        image_.update(input);
        return false;
    }

    bool is_noisy() const override { return filter_ == 1 && image_.is_noisy(); }

    void draw(glm::vec2 size, bool plain) override {
        const support::Program& program = program_.get(start_ + image_.glsl() + image_shader);
        image_.bind(program);
        if (source_) source_->bind(program);
        const glm::vec2 extent(info_.shape.extent);
        program.set("corner", glm::vec2(camera_.corner(size)) / extent);
        program.set("span", size / camera_.zoom() / extent);
        program.set("window", window_);
        program.set("lod", level_ >= 0
                               ? static_cast<float>(level_)
                               : std::clamp(-std::log2(camera_.zoom()), 0.0F, static_cast<float>(info_.levels - 1)));
        program.set("wipe", wipe_);
        program.set("gain", gain_);
        program.set("filtering", filter_);
        program.set("mode", mode_);
        program.set("structure", structure_);
        program.set("plain", plain);
        program.set("image_without_error_map", !error_map_);
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }

    void controls() override {
        constexpr std::array filter_names{"nearest", "linear", "pseudo-linear"};
        ImGui::Text("Zoom %.0f%%", 100 * camera_.zoom());
        ImGui::Combo("filter", &filter_, filter_names.data(), filters());
        if (filter_ == 1) image_.controls();
        if (info_.levels > 1)
            ImGui::SliderInt("level", &level_, -1, info_.levels - 1, level_ < 0 ? "by zoom" : "%d",
                             ImGuiSliderFlags_AlwaysClamp);
        if (source_) ImGui::Combo("show", &mode_, "compressed\0source | compressed\0difference\0");
        if (mode_ == 1) ImGui::SliderFloat("wipe", &wipe_, 0, 1, "");
        if (mode_ == 2) ImGui::SliderFloat("gain", &gain_, 1, 64, "x %.0f", ImGuiSliderFlags_Logarithmic);
        if (info_.codec == furl::Codec::codebook) ImGui::Checkbox("error map", &error_map_);
        ImGui::Checkbox("structure", &structure_);
        if (structure_) ImGui::TextWrapped("%s", structure_legend(info_));
    }

    Keys keys() const override {
        Keys all{
            {"drag, wheel", "pan, zoom"}, {"0, 1", "fit, actual size"}, {"f, l", "filter, level"}, {"o", "structure"}};
        if (source_) all.insert(all.end(), {{"m", "wipe, difference"}, {"right drag", "move the wipe"}});
        if (info_.codec == furl::Codec::codebook) all.emplace_back("e", "error map");
        image_.add_keys(all);
        return all;
    }

private:
    int filters() const { return info_.codec == furl::Codec::rle && is_filtered_plainly_ ? 3 : 2; }

    bool is_filtered_plainly_ = true;
    furl::BlobInfo info_;
    SampledTexels image_;
    std::optional<Texels> source_;
    std::string start_;
    LazyProgram program_;
    PanAndZoom camera_;
    glm::vec2 window_{0, 1};
    int filter_ = 1;
    int level_ = -1;
    int mode_ = 0;
    float wipe_ = 0.5F;
    float gain_ = 8;
    bool structure_ = false;
    bool error_map_ = true;
};

}  // namespace

std::unique_ptr<View> make_image_view() {
    return std::make_unique<ImageView>();
}

}  // namespace viewer
