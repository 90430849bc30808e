// The Gray Split Rotate descriptor: Hua, Wang, Zeng, Tang, Wang and Bao, "Compressing Repeated Content within
// Large-Scale Remote Sensing Images", 2012, section 4.1.
#pragma once

#include <cmath>
#include <glm/geometric.hpp>

#include "blocks.hpp"

namespace furl::codebook::detail {

inline constexpr int grid_side = 4, descriptor_size = grid_side * grid_side;

using Descriptor = std::array<float, descriptor_size>;

/// Bilinear, and clamped to the picture.
inline float sample_grey(const float* picture, glm::ivec2 extent, glm::vec2 at) {
    constexpr float inset = 0.001F;  // so that the next texel always exists
    at = glm::clamp(at, glm::vec2(0), glm::vec2(extent - 1) - inset);
    const glm::ivec2 below(at);
    const glm::vec2 t = at - glm::vec2(below);
    const float* top = picture + below.y * extent.x + below.x;
    const float* bottom = top + extent.x;
    return glm::mix(glm::mix(top[0], top[1], t.x), glm::mix(bottom[0], bottom[1], t.x), t.y);
}

/// Grey is the colour's length along (1, 1, 1), so that its squared errors count as those of RGB do.
inline float grey_of(glm::vec3 color) {
    constexpr float inverse_root_of_3 = 0.57735F;
    return (color.x + color.y + color.z) * inverse_root_of_3;
}

/// The grey of a block, or of a window of that size, less its mean.
class Patch {
public:
    /// `grey(at)` is asked for every texel.
    template <class Grey>
    Patch(int side, Grey&& grey) : side_(side) {
        float sum = 0;
        for (int y = 0; y < side; ++y) {
            for (int x = 0; x < side; ++x) sum += values_[y * side + x] = grey(glm::ivec2(x, y));
        }
        const float mean = sum / static_cast<float>(texels());
        for_lanes(texels(), [&](std::size_t i) { values_[i] -= mean; });
    }

    Patch(const Blocks& blocks, std::size_t block)
        : Patch(blocks.side(),
                [&](glm::ivec2 at) { return grey_of(blocks.color(block, at.y * blocks.side() + at.x)); }) {}

    int side() const { return side_; }
    std::size_t texels() const { return static_cast<std::size_t>(side_) * side_; }
    const float* data() const { return values_.data(); }
    float at(int x, int y) const { return values_[std::clamp(y, 0, side_ - 1) * side_ + std::clamp(x, 0, side_ - 1)]; }
    float energy() const { return std::inner_product(data(), data() + texels(), data(), 0.0F); }

    Patch blurred() const {
        const Patch across(side_,
                           [&](glm::ivec2 p) { return (at(p.x - 1, p.y) + at(p.x + 1, p.y)) / 4 + at(p.x, p.y) / 2; });
        return {side_, [&](glm::ivec2 p) {
                    return (across.at(p.x, p.y - 1) + across.at(p.x, p.y + 1)) / 4 + across.at(p.x, p.y) / 2;
                }};
    }

    /// The gradients added up, under a round window so that the sum turns with the content. Summing by parts moves
    /// the derivative onto the window.
    glm::vec2 main_direction() const {
        constexpr float window_share = 0.3F;  // its squared radius, in squared sides: it ends just beyond the edges
        const float middle = static_cast<float>(side_ - 1) / 2, reach = static_cast<float>(texels()) * window_share;
        glm::vec2 sum(0);
        for (int y = 0; y < side_; ++y) {
            for (int x = 0; x < side_; ++x) {
                const glm::vec2 out = glm::vec2(x, y) - middle;
                sum += out * (values_[y * side_ + x] * std::max(reach - glm::dot(out, out), 0.0F));
            }
        }
        return glm::dot(sum, sum) > 1e-6F ? glm::normalize(sum) : glm::vec2(1, 0);
    }

private:
    int side_;
    std::array<float, max_block_texels> values_;
};

/// A descriptor, and the direction that its grid is turned to.
struct Turned {
    Descriptor grid;
    glm::vec2 direction;
};

/// For matches at any angle. The grid is drawn in, so that its corners stay inside the patch however it turns.
inline Turned describe_turned(const Patch& sharp) {
    const Patch patch = sharp.blurred();
    Turned turned{{}, patch.main_direction()};
    const glm::vec2 across = turned.direction * (static_cast<float>(patch.side()) / 5), down(-across.y, across.x);
    for (int i = 0; i < descriptor_size; ++i) {
        const glm::vec2 node = glm::vec2(i % grid_side, i / grid_side) - 1.5F;
        turned.grid[i] = sample_grey(patch.data(), glm::ivec2(patch.side()),
                                     static_cast<float>(patch.side() - 1) / 2 + across * node.x + down * node.y);
    }
    const float mean = std::accumulate(turned.grid.begin(), turned.grid.end(), 0.0F) / descriptor_size;
    for (float& value : turned.grid) value -= mean;
    return turned;
}

/// For matches by flips and quarter turns: the orientation whose main direction lies in the first octant.
inline int upright_orientation(const Patch& patch) {
    const glm::vec2 direction = patch.main_direction();
    return (direction.x < 0 ? 1 : 0) | (direction.y < 0 ? 2 : 0) |
           (std::abs(direction.y) > std::abs(direction.x) ? 4 : 0);
}

/// The descriptor of a patch that is already upright, where the blur is the mean of each square of the grid. It has
/// unit length, since a block may scale what it matches.
template <class Value>
Descriptor describe_upright(const Value* values, int side) {
    Descriptor grid{};
    const int shift = bits_for(side / grid_side - 1);
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x)
            grid[(y >> shift) * grid_side + (x >> shift)] += static_cast<float>(values[y * side + x]);
    }
    const float scale = 1 / std::sqrt(std::inner_product(grid.begin(), grid.end(), grid.begin(), 1e-6F));
    for (float& value : grid) value *= scale;
    return grid;
}

}  // namespace furl::codebook::detail
