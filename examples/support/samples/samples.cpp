#include "samples.hpp"

#include <glm/geometric.hpp>

#include "noise.hpp"
#include "support/bytes.hpp"
#include "support/positions.hpp"

namespace support {
namespace {

/// Sharp crests, with more detail high up than in the valleys.
float ridges(glm::vec2 at) {
    float sum = 0;
    float amplitude = 0.55F;
    float roughness = 1;
    for (int octave = 0; octave < 7; ++octave, amplitude *= 0.42F) {
        const float noise = glm::simplex(at);
        const float crest = 1.05F - std::sqrt(noise * noise + 0.004F);
        sum += amplitude * roughness * crest * crest;
        roughness = glm::clamp(1.5F * sum, 0.0F, 1.0F);
        at = glm::vec2(1.7F * at.x + 1.1F * at.y, 1.7F * at.y - 1.1F * at.x) + 3.1F;
    }
    return sum;
}

float height_at(glm::vec2 uv) {
    const glm::vec2 warped = uv + 0.05F * glm::vec2(fractal(2.5F * uv + 11.0F, 3), fractal(2.5F * uv - 5.0F, 3));
    const float inland = glm::smoothstep(-0.15F, 1.0F, 0.75F * warped.x + 0.55F * (1 - warped.y) - 0.12F);
    return 1350 * inland * ridges(1.35F * warped + 4.2F) + 330 * inland - 170 + 55 * fractal(4.0F * uv, 6);
}

glm::vec2 uv_of(glm::ivec2 at, glm::ivec2 extent) {
    return (glm::vec2(at) + 0.5F) / static_cast<float>(std::max(extent.x, extent.y));
}

/// How much of a texel a line covers, in eighths, as a map renderer's antialiasing would give.
float coverage(float distance, float width) {
    return std::round(glm::clamp(0.5F * width + 0.5F - std::abs(distance), 0.0F, 1.0F) * 8) / 8;
}

float distance_to_multiple(float value, float interval) {
    return value - interval * std::round(value / interval);
}

float patchiness(glm::vec2 uv) {
    return fractal(9.0F * uv + 20.0F, 4);
}

glm::vec3 ground_color(float patchy, float height, glm::vec2 slope) {
    if (height < 0)
        return height < -60 ? glm::vec3(176, 212, 234)
                            : (height < -20 ? glm::vec3(196, 225, 241) : glm::vec3(216, 237, 248));
    glm::vec3 color(250, 247, 232);
    if (height > 60 + 260 * patchy && height < 520 + 420 * patchy) color = {205, 227, 180};
    if (height > 820 + 200 * patchy) color = {236, 230, 224};
    if (height > 1180 + 250 * patchy) color = {247, 251, 255};
    const float shade = std::round(glm::clamp(-0.9F * (slope.x + slope.y), 0.0F, 1.0F) * 6) / 6;
    return color * glm::mix(glm::vec3(1), glm::vec3(0.80F, 0.82F, 0.87F), shade);
}

/// `rise` is in metres for each texel.
glm::u8vec3 map_texel(glm::ivec2 at, float height, glm::vec2 rise, float patchy, float metres_per_texel) {
    const float interval = metres_per_texel > 9 ? 40 : (metres_per_texel > 3 ? 20 : 10);
    const float steepness = std::max(glm::length(rise), 1e-4F);
    const glm::vec3 water_ink(40, 122, 190);
    const glm::vec3 ink = height < 1 ? water_ink : glm::vec3(168, 108, 56);

    glm::vec3 color = ground_color(patchy, height, rise / metres_per_texel);
    // Most texels lie on no line.
    if (std::abs(distance_to_multiple(height, interval)) < 1.3F * steepness) {
        color = glm::mix(color, ink, 0.6F * coverage(distance_to_multiple(height, interval) / steepness, 0.7F));
        color = glm::mix(color, ink, coverage(distance_to_multiple(height, 5 * interval) / steepness, 1.2F));
        color = glm::mix(color, water_ink, coverage(height / steepness, 1.6F));
    }
    const int grid_step = std::max(static_cast<int>(2000 / metres_per_texel), 8);
    if ((at.x + grid_step / 2) % grid_step == 0 || (at.y + grid_step / 2) % grid_step == 0)
        color = glm::mix(color, glm::vec3(60, 80, 110), 0.45F);
    return {color + 0.5F};
}

}  // namespace

furl::AnyGrid sample_terrain(glm::ivec2 extent) {
    furl::AnyGrid terrain({furl::texel_format_of<float>, 2, {extent, 1, 1}});
    const auto view = terrain.mutable_view();
    for (const glm::ivec4 at : Positions(terrain.shape().extent)) {
        put(view.at(at), height_at(uv_of(glm::ivec2(at), extent)));
    }
    return terrain;
}

float terrain_height(const furl::AnyGrid& terrain, glm::ivec2 at) {
    at = glm::clamp(at, glm::ivec2(0), glm::ivec2(terrain.shape().extent) - 1);
    return *reinterpret_cast<const float*>(terrain.view().at({at, 0, 0}));
}

glm::vec2 terrain_rise(const furl::AnyGrid& terrain, glm::ivec2 at) {
    const auto along = [&](glm::ivec2 step) {
        return terrain_height(terrain, at + step) - terrain_height(terrain, at - step);
    };
    return 0.5F * glm::vec2(along({1, 0}), along({0, 1}));
}

furl::AnyGrid sample_map(glm::ivec2 extent) {
    const furl::AnyGrid terrain = sample_terrain(extent);
    const float metres_per_texel = sample_metres_across / static_cast<float>(std::max(extent.x, extent.y));
    furl::AnyGrid map({furl::texel_format_of<glm::u8vec3>, 2, {extent, 1, 1}});
    const auto view = map.mutable_view();
    for (const glm::ivec4 position : Positions(map.shape().extent)) {
        const glm::ivec2 at(position);
        put(view.at(position), map_texel(at, terrain_height(terrain, at), terrain_rise(terrain, at),
                                         patchiness(uv_of(at, extent)), metres_per_texel));
    }
    return map;
}

SampleWorld::SampleWorld() {
    const glm::ivec2 extent(cells + 1);
    const furl::AnyGrid terrain = sample_terrain(extent);
    for (const glm::ivec4 position : Positions(extent)) {
        const glm::ivec2 at(position);
        ground_.emplace_back(terrain_height(terrain, at), terrain_rise(terrain, at), patchiness(uv_of(at, extent)));
    }
}

template <class Texel>
furl::TileSource SampleWorld::source(int side, const std::function<Texel(glm::ivec2, glm::vec4)>& texel) const {
    const auto read = [this, side, texel](const furl::Window& window, const furl::MutableAnyView& to) {
        const float step = float{cells} / static_cast<float>(side - 1);
        std::vector<glm::vec4> row(cells + 1);
        const auto cell_at = [&](int at) {
            return std::min(static_cast<int>(static_cast<float>(at) * step), cells - 1);
        };
        for (int y = 0; y < window.extent.y; ++y) {
            const int top = cell_at(window.origin.y + y);
            const float down = static_cast<float>(window.origin.y + y) * step - static_cast<float>(top);
            for (int x = cell_at(window.origin.x); x <= cell_at(window.origin.x + window.extent.x) + 1; ++x)
                row[x] = glm::mix(ground_[top * (cells + 1) + x], ground_[(top + 1) * (cells + 1) + x], down);
            for (int x = 0; x < window.extent.x; ++x) {
                const glm::ivec2 at = window.origin + glm::ivec2(x, y);
                const int left = cell_at(at.x);
                const float across = static_cast<float>(at.x) * step - static_cast<float>(left);
                put(to.at({x, y, 0, 0}),
                    texel(at, glm::mix(row[left], row[left + 1], across) * glm::vec4(1, step, step, 1)));
            }
        }
        return furl::Result<void>();
    };
    return {{furl::texel_format_of<Texel>, 2, {side, side, 1, 1}}, read};
}

furl::TileSource SampleWorld::terrain(int side) const {
    return source<float>(side, [](glm::ivec2 /*at*/, glm::vec4 ground) { return ground.x; });
}

furl::TileSource SampleWorld::map(int side) const {
    return source<glm::u8vec3>(side, [side](glm::ivec2 at, glm::vec4 ground) {
        return map_texel(at, ground.x, {ground.y, ground.z}, ground.w, sample_metres_across / static_cast<float>(side));
    });
}

}  // namespace support
