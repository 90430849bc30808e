// What the views of heights share.
#pragma once

#include <glm/trigonometric.hpp>
#include <limits>

#include "viewer/document.hpp"

namespace viewer {

/// What a rebuilt stream has at its voids, since GL does not promise to keep a NaN that a shader makes.
inline constexpr float void_height = std::numeric_limits<float>::lowest();

// Each gives a height, and 0 beside it at a void.
inline constexpr const char* resident_heights = R"(
uniform usampler2D heights;
FurlHeightResident terrain;
void heights_open() { terrain = furl_height_resident_open(heights, 0u); }
vec2 height_at(ivec2 at) {
    FurlHeightSample found = furl_height_resident_at(heights, terrain, at, 0);
    return vec2(found.height, found.coverage);
})";

// Always from the finest tile that is resident, so that patches agree on the samples that they share.
inline constexpr const char* paged_heights = R"(
uniform usampler2D heights;
FurlTiles terrain;
void heights_open() { terrain = furl_tiles_open(heights, 0u); }
vec2 height_at(ivec2 at) {
    FurlHeightSample found = furl_height_resident_tiles_at(heights, terrain, at, 0);
    return vec2(found.height, found.coverage);
})";

inline constexpr const char* texture_heights = R"(
uniform sampler2D heights;
uniform int level;  // the texture's base level
void heights_open() {}
vec2 height_at(ivec2 at) {
    float height = texelFetch(heights, min(at >> level, textureSize(heights, 0) - 1), 0).x;
    return isnan(height) || height < -3e38 ? vec2(0.0) : vec2(height, 1.0);
})";

/// The ground distance between samples, in the units of the stored heights. Without one, the relief looks hilly.
inline glm::vec2 sample_spacing(const Document& document, double relief) {
    const glm::dvec2 extent(document.info.shape.extent);
    const auto spacing = support::numbers_in(document.metadata, "spacing"),
               transform = support::numbers_in(document.metadata, "geotransform");
    glm::dvec2 step = spacing.size() >= 2 ? glm::dvec2(spacing[0], spacing[1]) : glm::dvec2(0);
    if (transform.size() == 6) {
        step = {std::hypot(transform[1], transform[4]), std::hypot(transform[2], transform[5])};
        const bool degrees = step.x < 0.1 && std::abs(transform[0]) <= 360 && std::abs(transform[3]) <= 91;
        if (degrees)
            step *= 111000.0 * glm::dvec2(std::cos(glm::radians(transform[3] + transform[5] * extent.y / 2)), 1);
    }
    step /= support::height_unit(document.metadata);
    return std::isfinite(step.x * step.y) && step.x > 0 && step.y > 0
               ? step
               : glm::dvec2(14 * relief / std::max(extent.x, extent.y));
}

}  // namespace viewer
