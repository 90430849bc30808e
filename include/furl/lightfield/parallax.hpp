// Which way points move from view to view, and how far: found by following corners of the picture.
#pragma once

#include <optional>

#include "source.hpp"

namespace furl::lightfield::detail {

/// A point of disparity d moves by d times `direction` texels: xy to the next column of views, and zw to the next row.
struct Parallax {
    glm::vec4 direction{1, 0, 0, 1};  // its largest component is 1
    float lowest = 0;
    float highest = 0;
};

/// In texels from one view to the next. Views that differ by more are hardly predictable.
inline constexpr float most_motion = 48;

/// How far a search looks, in texels from one view to the next.
inline int reach_in(const Shape& field) {
    return std::clamp(std::max(field.extent.x, field.extent.y) / 10, 12, static_cast<int>(most_motion));
}

/// How well a block can be followed in the direction that it has least detail in: Shi and Tomasi, "Good Features to
/// Track", 1994.
inline float corner_strength(const SourceBlock& block) {
    const int right = block.channels(), below = block_side * right;
    const auto& texels = block.texels();
    glm::vec3 sums(0);
    for (int row = 0; row < (block_side - 1) * below; row += below) {
        for (int i = row; i < row + below - right; ++i) {
            const int x = (texels[i + right] - texels[i]) & block.matters()[i];
            const int y = (texels[i + below] - texels[i]) & block.matters()[i];
            sums += glm::vec3(x * x, x * y, y * y);
        }
    }
    return (sums.x + sums.z) / 2 - glm::length(glm::vec2((sums.x - sums.z) / 2, sums.y));
}

/// Follows one block into other views.
class Tracker {
public:
    Tracker(const Source& source, glm::ivec4 block)
        : field_(source.field), block_(source, block), origin_(origin_of(block)), view_(block.z, block.w) {}

    /// Its motion from one view to the next along an axis of the grid, or nothing if it is not found there.
    std::optional<glm::vec2> motion(int axis) const {
        const int views = field_.shape.extent[2 + axis];
        if (views == 1) return glm::vec2(0);
        const int sign = 2 * view_[axis] < views - 1 ? 1 : -1;
        const int room = sign > 0 ? views - 1 - view_[axis] : view_[axis];
        KeyShift found{view_, {}};
        found.key[axis] += sign;
        found.shift = 8 * nearest_whole_shift(found.key);
        if (settle(found) > most_error_share * contrast()) return std::nullopt;

        // Views further away tell the motion more exactly, until something comes between.
        int distance = 1;
        for (; 2 * distance <= std::min(room, farthest_view); distance *= 2) {
            KeyShift further{2 * found.key - view_, 2 * found.shift};
            if (settle(further) > most_error_share * contrast()) break;
            found = further;
        }
        return glm::vec2(found.shift) / static_cast<float>(8 * sign * distance);
    }

private:
    static constexpr float most_error_share = 0.2F;  // of the block's variance; unrelated texels seldom come so near
    static constexpr int farthest_view = 4;

    glm::ivec2 nearest_whole_shift(glm::ivec2 view) const {
        const int reach = reach_in(field_.shape);
        glm::ivec2 best(0);
        int least = INT32_MAX;
        for (int y = -reach; y <= reach; ++y) {
            for (int x = -reach; x <= reach; ++x) {
                // In a pattern that repeats, the nearest match is the likeliest.
                const int cost = distance_to(block_, field_, {origin_.x + x, origin_.y + y, view.x, view.y}) *
                                 (16 + std::abs(x) + std::abs(y));
                if (const int tied = cost + std::abs(x) + std::abs(y); tied < least) least = tied, best = {x, y};
            }
        }
        return best;
    }

    /// Moves a shift to the best eighth of a texel near it, and returns its error.
    float settle(KeyShift& found) const {
        const auto error_at = [&](glm::ivec2 shift) {
            Block<std::int16_t> errors;
            errors_of(block_, field_, origin_, {found.key, shift}, errors);
            return product_of(errors, errors, block_.channels());
        };
        float least = error_at(found.shift);
        for (int step = 4; step > 0; step /= 2) {
            const glm::ivec2 centre = found.shift;
            for (int i = 0; i < 9; ++i) {
                const glm::ivec2 shift = centre + step * glm::ivec2(i % 3 - 1, i / 3 - 1);
                if (const float error = error_at(shift); error < least) least = error, found.shift = shift;
            }
        }
        return least;
    }

    float contrast() const {
        BlockColors colors = block_.to_planes(block_.filled());
        remove_mean(colors);
        return Spread<4>(colors).energy();
    }

    AnyView field_;
    SourceBlock block_;
    glm::ivec2 origin_;
    glm::ivec2 view_;
};

/// The motions of corners from all over the field.
inline std::vector<glm::vec4> track_corners(const Source& source, glm::ivec4 blocks, Workers& workers) {
    // Each track starts at the best of a few blocks, and draws more while they are blank, as around a lone object.
    constexpr std::size_t least_draws = 4, most_draws = 64;
    constexpr float blank = 200;
    std::vector<std::optional<glm::vec4>> tracks(std::clamp<std::size_t>(count_of(blocks) / 512, 48, 256));
    workers.for_each(tracks.size(), [&](std::size_t track) {
        glm::ivec4 best(0);
        float strongest = 0;
        for (std::size_t draw = 0; draw < (strongest > blank ? least_draws : most_draws); ++draw) {
            const glm::ivec4 block = scattered_block(draw * tracks.size() + track, blocks);
            if (const float strength = corner_strength(SourceBlock(source, block)); strength > strongest)
                strongest = strength, best = block;
        }
        if (strongest <= 0) return;
        with_simd(workers.simd(), [&](auto /*path*/) {
            const Tracker tracker(source, best);
            std::array<std::optional<glm::vec2>, 2> motions;
            for (int axis = 0; axis < 2; ++axis) motions[axis] = tracker.motion(axis);
            if (motions[0] && motions[1]) tracks[track] = glm::vec4(*motions[0], *motions[1]);
        });
    });
    std::vector<glm::vec4> motions;
    for (const auto& track : tracks) {
        if (track) motions.push_back(*track);
    }
    return motions;
}

/// All true motions are multiples of one direction. This takes the one that most of them agree with.
inline Parallax fit_parallax(const std::vector<glm::vec4>& motions) {
    // In texels. Even a still point is tracked only so well, and the miss grows with the motion.
    constexpr float still_tolerance = 0.08F, tolerance_per_texel = 0.12F;
    // 1 or more for a motion that is too far from the line to be a true one.
    const auto misfit = [](glm::vec4 motion, glm::vec4 unit) {
        const float tolerance = still_tolerance + tolerance_per_texel * glm::length(motion);
        return glm::length(motion - unit * glm::dot(motion, unit)) / tolerance;
    };
    glm::vec4 unit = glm::normalize(Parallax().direction);
    auto least = static_cast<float>(motions.size());
    for (const glm::vec4 candidate : motions) {
        if (candidate == glm::vec4(0)) continue;
        float cost = 0;
        for (const glm::vec4 motion : motions) cost += std::min(misfit(motion, glm::normalize(candidate)), 1.0F);
        if (cost < least) least = cost, unit = glm::normalize(candidate);
    }
    glm::vec4 sum = unit / 1024.0F;  // so that still points leave it as it is
    for (const glm::vec4 motion : motions)
        sum += misfit(motion, unit) < 1 ? motion * glm::dot(motion, unit) : glm::vec4(0);
    unit = glm::normalize(sum);

    // Of the direction's two signs, the one in which points move right or down from column to column.
    constexpr float least_lead = 0.1F;  // less motion between columns may be noise, and then the rows decide
    const glm::vec4 sizes = glm::abs(unit);
    const glm::vec2 leading = sizes.x + sizes.y > least_lead ? glm::vec2(unit) : glm::vec2(unit.z, unit.w);
    const float scale = std::copysign(std::max({sizes.x, sizes.y, sizes.z, sizes.w}), leading.x + leading.y);
    std::vector<float> disparities;
    for (const glm::vec4 motion : motions) {
        if (misfit(motion, unit) < 1)
            disparities.push_back(std::clamp(glm::dot(motion, unit) * scale, -most_motion, most_motion));
    }
    if (disparities.empty()) return {};
    std::ranges::sort(disparities);

    // The tracks include a few false ones, and miss the very nearest and farthest things.
    constexpr float margin_share = 0.15F, least_margin = 0.1F;  // the second is for a scene of one depth
    const std::size_t dropped = disparities.size() / 64;
    const float lowest = disparities[dropped], highest = disparities[disparities.size() - 1 - dropped];
    const float margin = margin_share * (highest - lowest) + least_margin;
    return {unit / scale, lowest - margin, highest + margin};
}

/// A disparity outside the range that matches this block in its neighbours far better than any within, or else 0.
inline float disparity_beyond(const Source& source, const Parallax& parallax, glm::ivec4 at) {
    const SourceBlock block(source, at);
    const glm::ivec2 origin(origin_of(at)), view(at.z, at.w),
        views(source.field.shape.extent.z, source.field.shape.extent.w);
    const auto distance_at = [&](int disparity) {
        int sum = 0;
        for (int axis = 0; axis < 2; ++axis) {
            glm::ivec2 step(0);
            step[axis] = view[axis] > 0 ? -1 : std::min(views[axis] - 1, 1);
            const glm::vec2 motion(parallax.direction[2 * axis], parallax.direction[2 * axis + 1]);
            const glm::ivec2 shift(glm::round(motion * static_cast<float>(disparity * step[axis])));
            sum += distance_to(block, source.field, {origin + shift, view + step});
        }
        return sum;
    };
    const auto lowest = static_cast<int>(std::lround(parallax.lowest)),
               highest = static_cast<int>(std::lround(parallax.highest));
    int within = INT32_MAX, best = 0;
    for (int disparity = lowest; disparity <= highest; ++disparity) within = std::min(within, distance_at(disparity));
    // It must halve the distance, and by more than noise would.
    int least = within / 2 - static_cast<int>(block.size());
    for (int beyond = 1; least > 0 && beyond <= reach_in(source.field.shape); ++beyond) {
        for (const int disparity : {lowest - beyond, highest + beyond}) {
            if (const int distance = distance_at(disparity); distance < least) least = distance, best = disparity;
        }
    }
    return static_cast<float>(best);
}

/// Things without corners, and small ones, are missed by the tracks. Once the direction is known, any edge shows them.
inline Parallax find_parallax(const Source& source, Workers& workers) {
    const glm::ivec4 blocks = Layout{source.field.shape.extent}.blocks();
    Parallax parallax = fit_parallax(track_corners(source, blocks, workers));
    std::vector<float> found(std::clamp<std::size_t>(count_of(blocks) / 16, 256, 4096));
    workers.for_ranges(found.size(), 64, [&](std::size_t begin, std::size_t end) {
        with_simd(workers.simd(), [&](auto /*path*/) {
            for (std::size_t i = begin; i < end; ++i)
                found[i] = disparity_beyond(source, parallax, scattered_block(i, blocks));
        });
    });
    std::erase(found, 0.0F);
    std::ranges::sort(found);
    // The most extreme may be chance matches at occlusions.
    const std::size_t dropped = 1 + found.size() / 8;
    if (found.size() <= 2 * dropped) return parallax;
    parallax.lowest = std::min(parallax.lowest, std::max(found[dropped], -most_motion) - 0.5F);
    parallax.highest = std::max(parallax.highest, std::min(found[found.size() - 1 - dropped], most_motion) + 0.5F);
    return parallax;
}

}  // namespace furl::lightfield::detail
