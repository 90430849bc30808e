// A camera that flies over a terrain. In its world the terrain's longer side is 1, and the lowest ground at 0.
#pragma once

#include <glm/gtc/matrix_transform.hpp>

#include "patches.hpp"
#include "viewer/view.hpp"

namespace viewer {

class Flight {
public:
    static constexpr float field_of_view = 0.85F;

    float exaggeration = 1;  // of the heights

    /// Starts south of the terrain. `spacing` and `relief` are in the units of the stored heights.
    Flight(glm::ivec2 extent, glm::vec2 spacing, float relief) : relief_(relief) {
        const glm::vec2 size = spacing * glm::vec2(extent);
        // Rows run south, and the world's y north.
        scale_ = glm::vec3(spacing.x, -spacing.y, 1) / std::max(size.x, size.y);
        exaggeration = std::clamp(std::round(0.05F / (relief * scale_.z)), 1.0F, 50.0F);
        eye_ = {scale_.x * static_cast<float>(extent.x) / 2, scale_.y * static_cast<float>(extent.y) - 0.14F,
                0.34F + top() / 2};
    }

    void update(const Input& input) {
        look_ -= 0.003F * input.drag;
        look_.y = std::clamp(look_.y, 0.0F, 2.4F);
        const glm::vec3 travel = 1.2F * input.seconds * input.travel + glm::vec3(0, 0, 0.12F * input.scroll);
        const double pace = std::max(eye_.z - top() / 2, std::min(0.02, 20.0 * scale_.x));
        eye_ +=
            pace * glm::dvec3(glm::mat3(orientation()) * glm::vec3(travel.x, 0, -travel.z) + glm::vec3(0, 0, travel.y));
    }

    /// From samples and heights to the world.
    glm::vec3 scale() const { return scale_ * glm::vec3(1, 1, exaggeration); }

    /// Shaders count from this sample, so that floats stay precise near the eye.
    glm::ivec2 sample_below() const { return glm::clamp(glm::dvec2(eye_) / glm::dvec2(scale_), -0x1p26, 0x1p26); }
    glm::vec3 eye_from_sample() const { return eye_ - glm::dvec3(sample_below(), 0) * glm::dvec3(scale_); }

    /// In samples, with its height above the highest ground last.
    glm::vec3 eye_in_samples() const {
        return glm::dvec3(eye_.x, eye_.y, std::max(eye_.z - top(), 0.0)) / glm::dvec3(scale_.x, scale_.y, scale_.x);
    }

    /// Of positions from the eye.
    glm::mat4 projection(glm::vec2 size) const {
        const float nearest = std::min(0.001F, std::max(0.1F * eye_in_samples().z, 1.0F) * scale_.x);
        return glm::perspective(field_of_view, size.x / size.y, nearest, 20.0F) * glm::transpose(orientation());
    }

    /// False if all of a patch, at any height, lies beyond one side of the view.
    bool sees(const Patches::Patch& patch, const glm::mat4& projection) const {
        glm::bvec4 beyond(true);
        for (int corner = 0; corner < 8; ++corner) {
            const glm::vec2 at(patch.origin + glm::ivec2(corner & 1, corner >> 1 & 1) * patch.side() - sample_below());
            const glm::vec4 p =
                projection * glm::vec4(glm::vec3(at, corner < 4 ? 0 : relief_) * scale() - eye_from_sample(), 1);
            beyond = beyond && glm::greaterThan(glm::vec4(p.x, -p.x, p.y, -p.y), glm::vec4(p.w));
        }
        return !glm::any(beyond);
    }

private:
    float top() const { return relief_ * scale_.z * exaggeration; }
    glm::mat4 orientation() const {
        return glm::rotate(glm::rotate(glm::mat4(1), look_.x, {0, 0, 1}), look_.y, {1, 0, 0});
    }

    float relief_;
    glm::vec3 scale_{1};
    glm::dvec3 eye_{0};
    glm::vec2 look_{0, 1.06F};  // the heading, and the angle up from straight down
};

}  // namespace viewer
