// Keys that predict all views as well as possible, rather than equal one of them. Least squares makes them sharper, to
// undo the blur of a shift, and averages the views' noise out of them.
#pragma once

#include "source.hpp"

namespace furl::lightfield::detail {

/// The pull of all blocks on some rows of one key: the transpose of their prediction, applied to their errors.
class KeyBand {
public:
    /// Bands of more rows share fewer blocks with their neighbours, but are fewer tasks.
    static constexpr int most_rows = 32;

    KeyBand(const Source& source, const Layout& layout, glm::ivec2 key, int top)
        : source_(source),
          layout_(layout),
          key_(key),
          top_(top),
          rows_(std::min(most_rows, layout.extent.y - top)),
          pitch_(layout.extent.x + 2 * lanes),
          sums_(pitch_ * rows_ * (source.channels() + 1)) {}

    void gather(const AnyView& keys, const std::vector<std::uint16_t>& predictors) {
        const glm::ivec2 centre = layout_.first + key_ * layout_.spacing, blocks(layout_.blocks());
        // The views beyond the outer keys use two keys as well, so they are up to two spacings away.
        const glm::ivec2 from = glm::max(centre - 2 * layout_.spacing, 0);
        const glm::ivec2 to = glm::min(centre + 2 * layout_.spacing + 1, layout_.views());
        for_each_position({to - from, 1, 1}, [&](glm::ivec4 offset) {
            const glm::ivec2 view = from + glm::ivec2(offset);
            const glm::ivec2 before = layout_.key_beside(view, {0, 0}), after = layout_.key_beside(view, {1, 1});
            if ((key_.x != before.x && key_.x != after.x) || (key_.y != before.y && key_.y != after.y)) return;
            const glm::uvec2 motion = layout_.motion_to(key_, view);
            const auto [least, most] =
                std::minmax({layout_.shift_of(motion, 0).y >> 3,
                             layout_.shift_of(motion, (1 << layout_.disparity_bits) - 1).y >> 3});
            const int end = std::min(((top_ + rows_ - least) >> 3) + 1, blocks.y);
            for (int y = std::max((top_ - most - 1) >> 3, 0); y < end; ++y) {
                for (glm::ivec4 block(0, y, view); block.x < blocks.x; ++block.x) {
                    const std::uint16_t predictor = predictors[index_of(block, layout_.blocks())];
                    const glm::ivec2 sides = glm::ivec2(predictor, predictor >> 2) >> layout_.disparity_bits;
                    const auto uses = [&](int which) {
                        return (((sides.x >> which & 1) != 0 ? after : before).x == key_.x) &&
                               (((sides.y >> which & 1) != 0 ? after : before).y == key_.y);
                    };
                    const int share = (uses(0) ? first_key_share : 0) + (uses(1) ? 16 - first_key_share : 0);
                    if (share > 0)
                        add(keys, block, predictor, layout_.shift_of(motion, layout_.disparity_of(predictor)), share);
                }
            }
        });
    }

    /// The band's rows after one step towards the least error, tightly packed.
    std::vector<std::byte> improved(const AnyView& keys) const {
        constexpr float overshoot = 1.4F;  // the step is too short for fine detail, and stable up to twice its length
        constexpr float inertia = 0.05F;   // holds texels that hardly any block sees
        const int channels = source_.channels();
        std::vector<std::byte> texels(static_cast<std::size_t>(layout_.extent.x) * rows_ * channels);
        std::byte* to = texels.data();
        for (int y = 0; y < rows_; ++y) {
            const std::byte* from = keys.at({0, top_ + y, key_});
            for (int x = 0; x < layout_.extent.x; ++x) {
                const float rate = overshoot / (sums_[place(channels, x, y)] + inertia);
                for (int c = 0; c < channels; ++c) {
                    const float value = std::to_integer<std::uint8_t>(*from++);
                    *to++ = static_cast<std::byte>(nearest_code(value + rate * sums_[place(c, x, y)], 255));
                }
            }
        }
        return texels;
    }

    /// For each of the band's blocks, how much of its squared error reaches the views.
    void write_importance(std::vector<float>& importance) const {
        constexpr float kept_by_shifts = 0.6F;  // a bilinear filter smooths the rest away
        for (int y = 0; y < rows_; ++y) {
            float* row = &importance[index_of({0, (top_ + y) / block_side, key_}, layout_.key_blocks())];
            if (y % block_side == 0) std::fill_n(row, layout_.blocks().x, 0.0F);
            for (int x = 0; x < layout_.extent.x; ++x)
                row[x / block_side] += kept_by_shifts / block_texels * sums_[place(source_.channels(), x, y)];
        }
    }

private:
    static constexpr int lanes = 16;  // a shifted block touches 9 columns, and this many vectorize

    /// The plane after the last channel sums the squares of the weights.
    std::size_t place(int plane, int x, int y) const { return (plane * rows_ + y) * pitch_ + (x + lanes); }

    void add(const AnyView& keys, glm::ivec4 block, std::uint16_t predictor, glm::ivec2 shift, int sixteenths) {
        const glm::ivec2 corner = glm::ivec2(origin_of(block)) + (shift >> 3) - glm::ivec2(0, top_);
        if (corner.y >= rows_ || corner.y < -block_side || corner.x >= layout_.extent.x || corner.x < -block_side)
            return;
        Block<std::uint8_t> predicted;
        predict(layout_, keys, block, predictor, predicted);
        const BlockColors errors = SourceBlock(source_, block).less(predicted);

        const float share = static_cast<float>(sixteenths) / 16;
        const std::array<int, 4> taps = tap_weights(shift);
        const glm::vec4 weights = glm::vec4(taps[0], taps[1], taps[2], taps[3]) * (share / 64);
        Plane<block_texels> shares;
        shares.fill(share);
        for (int c = 0; c <= source_.channels(); ++c)
            spread(c < source_.channels() ? errors[c] : shares, weights, c, corner);
    }

    void spread(const Plane<block_texels>& values, glm::vec4 weights, int plane, glm::ivec2 corner) {
        // A frame of zeros, so that each texel of the key takes from the four around it.
        std::array<Plane<lanes + 1>, block_side + 2> framed{};
        for (int y = 0; y < block_side; ++y)
            std::copy_n(&values[y * std::size_t{block_side}], block_side, &framed[y + 1][1]);
        const float a = weights.x, b = weights.y, c = weights.z, d = weights.w;
        for (int y = std::max(-corner.y, 0); y < std::min(block_side + 1, rows_ - corner.y); ++y) {
            float* to = &sums_[place(plane, corner.x, corner.y + y)];
            const auto &above = framed[y], &level = framed[y + 1];
            for_lanes(lanes, [&](std::size_t x) {
                to[x] += (a * level[x + 1] + b * level[x]) + (c * above[x + 1] + d * above[x]);
            });
        }
    }

    const Source& source_;
    const Layout& layout_;
    glm::ivec2 key_;
    int top_;
    int rows_;
    std::size_t pitch_;
    std::vector<float> sums_;
};

/// One step for every key. It also measures the `importance` of each of their blocks.
inline void refine_keys(const Source& source, const Layout& layout, const std::vector<std::uint16_t>& predictors,
                        const MutableAnyView& keys, Workers& workers, std::vector<float>& importance) {
    // No block blends two keys whose column and row are both an even distance apart, so those can change together.
    for (const glm::ivec2 parity : {glm::ivec2(0, 0), glm::ivec2(1, 1), glm::ivec2(1, 0), glm::ivec2(0, 1)}) {
        const glm::ivec4 bands(1, ceil_div(layout.extent.y, KeyBand::most_rows), (layout.keys - parity + 1) / 2);
        const auto corner_of = [&](std::size_t band) {
            return position_of(band, bands) * glm::ivec4(0, KeyBand::most_rows, 2, 2) + glm::ivec4(0, 0, parity);
        };
        std::vector<std::vector<std::byte>> improved(count_of(bands));
        workers.for_each(improved.size(), [&](std::size_t i) {
            const glm::ivec4 corner = corner_of(i);
            KeyBand band(source, layout, {corner.z, corner.w}, corner.y);
            with_simd(workers.simd(), [&](auto /*path*/) { band.gather(keys, predictors); });
            improved[i] = band.improved(keys);
            band.write_importance(importance);
        });
        for (std::size_t i = 0; i < improved.size(); ++i) std::ranges::copy(improved[i], keys.at(corner_of(i)));
    }
}

}  // namespace furl::lightfield::detail
