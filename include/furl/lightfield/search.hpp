// Choosing a block's disparity and its two keys.
#pragma once

#include <span>

#include "source.hpp"

namespace furl::lightfield::detail {

/// Whether blocks choose between keys along an axis of the grid.
inline bool has_two_sides(const Layout& layout, int axis) {
    return layout.keys[axis] > 1 && layout.spacing[axis] > 1;
}

/// The search for one block's predictor. It keeps the best of all that it has tried.
class Search {
public:
    Search(const Layout& layout, const AnyView& keys, const SourceBlock& source, glm::ivec4 block)
        : layout_(layout), keys_(keys), source_(source), origin_(origin_of(block)) {
        const glm::ivec2 view(block.z, block.w);
        for (int y = 0; y <= static_cast<int>(has_two_sides(layout, 1)); ++y) {
            for (int x = 0; x <= static_cast<int>(has_two_sides(layout, 0)); ++x) {
                const glm::ivec2 key = layout.key_beside(view, {x, y});
                corners_[count_++] = {{x, y}, key, layout.motion_to(key, view)};
            }
        }
    }

    /// Starts from the disparities of `hints`. A `wide` search also scans the whole range.
    std::uint16_t run(std::span<const int> hints, bool wide) {
        for (const int hint : hints) consider(hint);
        for (int corner = 0; wide && corner < count_ && error_ > worth_a_scan; ++corner)
            consider(scan(corners_[corner]));
        for (int step = wide ? 2 : 1; step > 0; step /= 2) {
            const int centre = layout_.disparity_of(best_);
            for (const int disparity : {centre - step, centre + step}) consider(disparity);
        }
        return best_;
    }

private:
    // Squared errors of a block, below which no other predictor could do visibly better.
    static constexpr float good_enough = 32, worth_a_scan = 256;

    struct Corner {
        glm::ivec2 side;
        glm::ivec2 key;
        glm::uvec2 motion;
    };

    /// The disparity that suits one key best, to the nearest texel. At an occlusion the keys disagree.
    int scan(const Corner& corner) const {
        const glm::ivec2 speed = glm::abs(glm::ivec2(corner.motion));
        const int stride = std::max(motion_texel / std::max({speed.x, speed.y, 1}), 1);
        int best = -1, least = INT32_MAX;
        // Zero is among them, since fields are often aligned on their subject.
        for (int disparity = (-layout_.lowest_disparity % stride + stride) % stride;
             disparity < 1 << layout_.disparity_bits; disparity += stride) {
            const glm::ivec2 at = origin_ + ((layout_.shift_of(corner.motion, disparity) + 4) >> 3);
            if (const int distance = distance_to(source_, keys_, {at, corner.key}); distance < least)
                least = distance, best = disparity;
        }
        return best;
    }

    /// The products of the keys' errors give the error of every blend of them.
    void consider(int disparity) {
        if (disparity < 0 || disparity >= 1 << layout_.disparity_bits || error_ < good_enough) return;
        std::uint64_t& tried = tried_[disparity / 64];
        if ((tried >> disparity % 64 & 1) != 0) return;
        tried |= std::uint64_t{1} << disparity % 64;

        constexpr float major = first_key_share / 16.0F, minor = 1 - major;
        std::array<Block<std::int16_t>, 4> errors;
        std::array<float, 4> alone{};
        for (int a = 0; a < count_; ++a) {
            errors_of(source_, keys_, origin_, {corners_[a].key, layout_.shift_of(corners_[a].motion, disparity)},
                      errors[a]);
            for (int b = a; b >= 0; --b) {
                const float shared = product_of(errors[a], errors[b], source_.channels());
                if (b == a) alone[a] = shared;
                const int first = alone[a] < alone[b] ? a : b, second = a + b - first;
                const float error =
                    major * major * alone[first] + minor * minor * alone[second] + 2 * major * minor * shared;
                if (error >= error_) continue;
                error_ = error;
                best_ = layout_.predictor_of(disparity, corners_[first].side, corners_[second].side);
            }
        }
    }

    const Layout& layout_;
    const AnyView& keys_;
    const SourceBlock& source_;
    glm::ivec2 origin_;
    std::array<Corner, 4> corners_{};
    int count_ = 0;
    std::array<std::uint64_t, (1 << most_disparity_bits) / 64> tried_{};
    std::uint16_t best_ = 0;
    float error_ = std::numeric_limits<float>::max();
};

/// The disparity to start from where nothing is known: zero, or the nearest to it.
inline int resting_disparity(const Layout& layout) {
    return std::clamp(-layout.lowest_disparity, 0, (1 << layout.disparity_bits) - 1);
}

/// Improves the predictor of every block, starting from its own and its neighbours'.
inline void search_predictors(const Source& source, const Layout& layout, const AnyView& keys, bool wide,
                              Workers& workers, std::vector<std::uint16_t>& predictors) {
    // A task takes hints only from its own rows, so the result does not depend on the order of tasks.
    constexpr std::size_t task_rows = 16;
    const glm::ivec4 blocks = layout.blocks();
    const std::size_t row = blocks.x;
    workers.for_ranges(predictors.size(), task_rows * row, [&](std::size_t begin, std::size_t end) {
        with_simd(workers.simd(), [&](auto /*path*/) {
            for (std::size_t i = begin; i < end; ++i) {
                const auto hint = [&](std::size_t other) {
                    return layout.disparity_of(predictors[other >= begin && other < end ? other : i]);
                };
                const glm::ivec4 block = position_of(i, blocks);
                const SourceBlock texels(source, block);
                const std::array hints{hint(i), hint(i - 1), hint(i - row), hint(i + 1), hint(i + row)};
                predictors[i] = Search(layout, keys, texels, block).run(hints, wide);
            }
        });
    });
}

}  // namespace furl::lightfield::detail
