// Tiled files: only the tiles in view are read, from the overview that suits the zoom. Heights are shaded as a map.
#include <imgui.h>

#include "heights.hpp"
#include "pan_and_zoom.hpp"
#include "support/positions.hpp"
#include "support/stopwatch.hpp"
#include "tile_cache.hpp"

namespace viewer {
namespace {

constexpr const char* tile_vertex_shader = R"(#version 410 core
uniform vec2 low, high;      // the tile's corners in the viewport, from 0 to 1
uniform vec2 before, after;  // how far it reaches over its neighbours, in texture coordinates
out vec2 uv;
void main() {
    uv = mix(-before, 1.0 + after, vec2(gl_VertexID & 1, gl_VertexID >> 1));
    gl_Position = vec4((2.0 * mix(low, high, uv) - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
})";

constexpr const char* image_tile = R"(
vec3 tile_color(vec2 uv) {
    tile_open();
    vec4 texel = tile_in_white(tile_linear(uv, 0.0));
    return mix(vec3(0.4), texel.rgb, texel.a);
})";

constexpr const char* height_tile = R"(
uniform vec2 quads, run, relief;
vec3 tile_color(vec2 uv) {
    heights_open();
    vec2 corner = min(floor(uv * quads), max(quads - 1.0, 0.0)), t = uv * quads - corner;
    vec4 h = vec4(0.0);
    float solid = 1.0;
    for (int i = 0; i < 4; ++i) {
        vec2 found = height_at(ivec2(min(corner + vec2(i & 1, i >> 1), quads)));
        h = vec4(h.yzw, found.x);
        solid *= found.y;
    }
    vec2 rise = vec2(mix(h.y - h.x, h.w - h.z, t.y), mix(h.z - h.x, h.w - h.y, t.x));
    float sun = max(dot(normalize(vec3(-rise / run, 1.0)), vec3(-0.55, -0.5, 0.67)), 0.0);
    vec3 ground = altitude_color((mix(mix(h.x, h.y, t.x), mix(h.z, h.w, t.x), t.y) - relief.x) / relief.y);
    return solid > 0.0 ? ground * (0.3 + 0.95 * sun) : backdrop;
})";

constexpr const char* tile_fragment_shader = R"(
uniform bool borders;
uniform vec2 before;
in vec2 uv;
out vec4 color;
void main() {
    vec2 inside = min(uv, 1.0 - uv) / fwidth(uv);
    // Tiles overlap by a texel, over which each fades in. That is the blend that a filter across the edge would give.
    vec2 fade = mix(vec2(1.0), min(0.5 + uv / max(2.0 * before, 1e-9), 1.0), sign(before));
    color = vec4(borders && min(inside.x, inside.y) < 1.0 ? vec3(1.0, 0.85, 0.2) : tile_color(uv), fade.x * fade.y);
})";

class TilesView : public View {
public:
    void load(const Document& document) override {
        file_ = document.tiles;
        const furl::Codec codec = document.info.codec;
        const ResidentTile& top = cache_.load(*file_, {tiling().overviews() - 1}, 0);
        if (const auto heights = support::height_info(document.words())) {
            relief_ = {heights->lowest, heights->highest > heights->lowest ? heights->highest - heights->lowest : 1};
            spacing_ = sample_spacing(document, relief_.y);
            text_ = std::string(codec == furl::Codec::height ? texture_heights : resident_heights) + height_tile;
        } else {
            text_ = top.image.glsl() + image_tile;
        }
    }

    bool update(const Input& input) override {
        camera_.update(input, tiling().extent - edge());
        if (input.key == 'o') borders_ = !borders_;
        overview_ =
            std::clamp(static_cast<int>(std::floor(0.3F - std::log2(camera_.zoom()))), 0, tiling().overviews() - 1);
        // Tiny tiles could be more than the cache holds.
        while ((wanted_ = tiles_in_view(input.size)).size() > TileCache::most_tiles / 2) ++overview_;

        std::vector<furl::TileId> missing;
        std::copy_if(wanted_.begin(), wanted_.end(), std::back_inserter(missing),
                     [&](const furl::TileId& id) { return cache_.find(id) == nullptr; });
        const support::Stopwatch stopwatch;
        for (; !missing.empty() && stopwatch.seconds() < 0.03; missing.pop_back())
            cache_.load(*file_, missing.back(), wanted_.size());
        return !missing.empty();
    }

    void draw(glm::vec2 size, bool /*plain*/) override {
        const support::Program& program =
            program_.get(shader_start(cache_.shader()) + text_ + tile_fragment_shader, tile_vertex_shader);
        program.set("borders", borders_);
        program.set("relief", relief_);
        glClearColor(0.09F, 0.10F, 0.12F, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        // A tile that has not arrived shows its nearest ancestor that has. Coarser ones go underneath.
        std::map<std::array<int, 3>, const ResidentTile*> shown;
        for (furl::TileId id : wanted_) {
            while (tiling().has(id) && cache_.find(id) == nullptr) id = id.parent();
            if (tiling().has(id)) shown[{-id.overview, id.at.y, id.at.x}] = cache_.find(id);
        }
        glEnable(GL_BLEND);
        glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
        for (const auto& [order, tile] : shown) draw_tile(program, *tile, size);
        glDisable(GL_BLEND);
    }

    void controls() override {
        ImGui::Text("Zoom %.3g%%, from overview %d", 100 * camera_.zoom(), overview_);
        ImGui::TextWrapped("Video memory: %.1f MiB of at most %zu, in %zu tiles",
                           static_cast<double>(cache_.bytes()) / (1 << 20), TileCache::most_bytes >> 20, cache_.size());
        ImGui::Checkbox("tile borders", &borders_);
    }

    Keys keys() const override {
        return {{"drag, wheel", "pan, zoom"}, {"0, 1", "fit, actual size"}, {"o", "tile borders"}};
    }

private:
    const furl::Tiling& tiling() const { return file_->tiling(); }
    int edge() const { return tiling().shared_edges && std::min(tiling().extent.x, tiling().extent.y) > 1 ? 1 : 0; }

    std::vector<furl::TileId> tiles_in_view(glm::vec2 size) const {
        const auto tile_at = [&](glm::dvec2 texel) {
            return tiling()
                .tile_at(overview_,
                         glm::ivec2(glm::clamp(texel, glm::dvec2(0), glm::dvec2(tiling().extent))) >> overview_)
                .at;
        };
        const glm::ivec2 first = tile_at(camera_.corner(size)),
                         last = tile_at(camera_.corner(size) + glm::dvec2(size / camera_.zoom()));
        std::vector<furl::TileId> tiles;
        for (const glm::ivec4 at : support::Positions(last - first + 1)) {
            tiles.push_back({overview_, first + glm::ivec2(at)});
        }
        return tiles;
    }

    void draw_tile(const support::Program& program, const ResidentTile& tile, glm::vec2 size) const {
        const furl::Window window = tiling().window(tile.id);
        const double scale = std::exp2(tile.id.overview);
        const auto in_viewport = [&](glm::ivec2 texel) {
            return glm::vec2((glm::dvec2(texel) * scale - camera_.corner(size)) * double{camera_.zoom()}) / size;
        };
        program.set("low", in_viewport(window.origin));
        program.set("high", in_viewport(window.origin + window.extent - edge()));
        program.set("quads", glm::vec2(window.extent - 1));
        // Heights need no overlap: both tiles have the edge, and each quad is shaded from its own corners.
        const glm::vec2 half_texel = (tiling().shared_edges ? 0.0F : 0.5F) / glm::vec2(window.extent);
        program.set("before", half_texel * glm::vec2(glm::greaterThan(tile.id.at, glm::ivec2(0))));
        program.set("after", half_texel * glm::vec2(glm::lessThan(tile.id.at + 1, tiling().counts(tile.id.overview))));
        program.set("run", spacing_ * static_cast<float>(scale) / 2.0F);
        if (support::holds_heights(file_->info().codec)) {
            program.bind("heights", 0, tile.rebuilt_heights ? tile.rebuilt_heights->texture() : tile.resident_heights);
        } else {
            tile.image.bind(program);
        }
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    }

    std::shared_ptr<const support::Tiles> file_;
    TileCache cache_;
    std::string text_;
    LazyProgram program_;
    PanAndZoom camera_;
    std::vector<furl::TileId> wanted_;
    glm::vec2 relief_{0, 1};
    glm::vec2 spacing_{1};
    int overview_ = 0;
    bool borders_ = false;
};

}  // namespace

std::unique_ptr<View> make_tiles_view() {
    return std::make_unique<TilesView>();
}

}  // namespace viewer
