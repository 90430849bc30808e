// A cell's texels as they decode, a row at a time. For whole numbers this is many times faster than `interpolate`.
#pragma once

#include "format.hpp"

namespace furl::adaptive::detail {

/// The channels of a row of a cell, one texel after another, as the atlas holds them.
using CellRow = std::array<std::uint32_t, 4 * ((1 << max_cell_shift(2)) + 1)>;

/// Loads `count` texels that lie `step` apart.
inline void load_row(TexelFormat format, const std::byte* from, int count, int step, std::uint32_t* to) {
    const std::uint32_t flip = flip_signs(format, {})[0];
    const auto load = [&]<class T>(T) {
        for (int x = 0; x < count; ++x, from += step * format.bytes()) {
            for (int c = 0; c < format.channels; ++c) *to++ = load_unaligned<T>(from + c * sizeof(T)) ^ flip;
        }
    };
    if (format.channel_bits() == 8) return load(std::uint8_t{});
    return format.channel_bits() == 16 ? load(std::uint16_t{}) : load(std::uint32_t{});
}

class CellRows {
public:
    /// Beyond `samples` their last texels repeat. With `constant`, the cell has that value instead.
    CellRows(const AnyView& samples, glm::ivec4 corner, Cells cells, int scale, const Channels* constant)
        : samples_(samples),
          corner_(corner),
          cells_(cells),
          scale_(scale),
          constant_(constant),
          block_(cells.block(std::min(scale, cells.shift))) {}

    /// The row that starts at `within` the cell.
    void decode(glm::ivec4 within, CellRow& row) const {
        const TexelFormat format = samples_.shape.format;
        const int channels = format.channels, side = 1 << cells_.shift;
        if (constant_ != nullptr || format.is_float()) {
            const auto sample_at = [&](glm::ivec4 at) { return load_channels(format, samples_.at(place_of(at))); };
            for (; within.x <= side; ++within.x)
                std::copy_n(
                    (constant_ != nullptr ? *constant_ : interpolate(format, within, scale_, sample_at)).begin(),
                    channels, &row[within.x * channels]);
            return;
        }

        CellRow sums;
        const int weight_bits = blend_sample_rows(within, sums) + scale_;
        const std::uint32_t whole = 1U << scale_, half = 1U << weight_bits >> 1;
        for (int c = 0; c < channels; ++c) {
            for (int x = 0; x < side; ++x) {
                const std::uint32_t* below = &sums[(x >> scale_) * channels + c];
                const std::uint32_t part = x & (whole - 1);
                row[x * channels + c] = (below[0] * (whole - part) + below[channels] * part + half) >> weight_bits;
            }
            row[side * channels + c] = (sums[(block_.x - 1) * channels + c] * whole + half) >> weight_bits;
        }
    }

private:
    glm::ivec4 place_of(glm::ivec4 sample) const {
        return glm::min(corner_ + (sample << scale_), samples_.shape.extent - 1);
    }

    /// Weights the rows of samples around a row of texels, and returns log2 of the weights' sum.
    int blend_sample_rows(glm::ivec4 within, CellRow& sums) const {
        const TexelFormat format = samples_.shape.format;
        const int length = block_.x * format.channels, whole = 1 << scale_;
        const glm::ivec4 part = within & (whole - 1), taps = glm::min(part, 1) + 1;
        const int inside = std::min(block_.x, ((samples_.shape.extent.x - 1 - corner_.x) >> scale_) + 1);
        std::fill_n(sums.begin(), length, 0);
        for_each_position(taps, [&](glm::ivec4 tap) {
            CellRow values;
            const glm::ivec4 first = (within >> scale_) + tap;
            load_row(format, samples_.at(place_of(first)), inside, whole, values.data());
            load_row(format, samples_.at(place_of({block_.x, first.y, first.z, first.w})), block_.x - inside, 0,
                     values.data() + inside * format.channels);
            std::uint32_t weight = 1;
            for (int axis = 1; axis < 4; ++axis)
                weight *= part[axis] == 0 ? 1 : (tap[axis] == 0 ? whole - part[axis] : part[axis]);
            for (int i = 0; i < length; ++i) sums[i] += weight * values[i];
        });
        return scale_ * (taps.y + taps.z + taps.w - 3);
    }

    const AnyView& samples_;
    glm::ivec4 corner_;
    Cells cells_;
    int scale_;
    const Channels* constant_;
    glm::ivec4 block_;
};

}  // namespace furl::adaptive::detail
