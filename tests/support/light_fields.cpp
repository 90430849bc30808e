#include "light_fields.hpp"

#include "grids.hpp"
#include "imagery.hpp"

namespace test {

furl::AnyGrid light_field(const FieldScene& scene) {
    const glm::vec2 size(scene.extent), middle = (glm::vec2(scene.extent.z, scene.extent.w) - 1.0F) / 2.0F;
    const bool has_alpha = scene.channels % 2 == 0;
    return make_grid({{furl::Scalar::u8, scene.channels}, 4, scene.extent}, [&](glm::ivec4 at, int channel) {
        const glm::vec2 motion = scene.parallax * (glm::vec2(at.z, at.w) - middle);
        const glm::vec2 near = glm::vec2(at) - 1.3F * motion - size / 2.0F, far = glm::vec2(at) + 0.6F * motion;
        const double cover = std::clamp(0.3 * std::max(size.x, size.y) - glm::length(near), 0.0, 1.0);
        const auto pattern = [channel](glm::dvec2 p) {
            return 128 +
                   55 * std::sin(p.x * 0.7 + 3 * std::sin(p.y * 0.23)) * std::cos(p.y * 0.6 + std::sin(p.x * 0.31)) +
                   45 * std::sin(p.x * 0.11 + p.y * 0.07 + 2 * channel);
        };
        if (!has_alpha) return cover * pattern(near) + (1 - cover) * pattern(far);
        if (channel == scene.channels - 1) return 255 * cover;
        return channel == 1 ? (255 * cover < 0.5 ? 255.0 : 0.0) : pattern(near);
    });
}

furl::AnyGrid unrelated_views(int across) {
    const std::vector<furl::AnyGrid> tiles = imagery_tiles(64, across);
    return make_grid({tiles[0].shape().format, 4, {64, 64, across, across}}, [&](glm::ivec4 at, int channel) {
        return std::to_integer<int>(tiles[at.w * across + at.z].view().at({at.x, at.y, 0, 0})[channel]);
    });
}

}  // namespace test
