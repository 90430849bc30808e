// The thesis's clamped median filter, which smooths the speckles that quantization leaves.
#pragma once

#include "../core/macros_push.hpp"

#include <algorithm>

#include "../core/goal.hpp"
#include "verify.hpp"

namespace furl::height {

/// What `median_filter` may change.
struct MedianOptions {
    /// No height moves further, so the filtered heights are within the encoder's bound plus this.
    double max_shift = 0;

    /// As in the blob's Info. Voids stay as they are, and are in no median.
    std::optional<double> no_data{};

    /// Leaves the outermost samples, so that tiles with shared edges still meet.
    bool keep_edges = false;
};

namespace detail {

/// Of the heights around `x` in three rows, any of which may be null. Of an even number, the one nearer the centre.
inline double local_median(const std::array<const double*, 3>& rows, int x, int width) {
    std::array<double, 9> found{};
    std::size_t count = 0;
    for (const double* row : rows) {
        for (int column = std::max(x - 1, 0); row != nullptr && column <= std::min(x + 1, width - 1); ++column) {
            if (row[column] == void_height) continue;
            std::size_t place = count++;
            for (; place > 0 && found[place - 1] > row[column]; --place) found[place] = found[place - 1];
            found[place] = row[column];
        }
    }
    return std::clamp(rows[1][x], found[(count - 1) / 2], found[count / 2]);
}

}  // namespace detail

/// Moves each height towards the median of the 3 x 3 around it, in place.
inline Result<void> median_filter(const MutableAnyView& grid, const MedianOptions& options) {
    using namespace detail;
    if (auto valid = check_view(grid); !valid) return valid;
    if (auto valid = check_supported(grid.shape); !valid) return valid;
    if (auto valid = check_amount(options.max_shift, "the median's largest shift"); !valid) return valid;

    const Heights heights(grid, options.no_data);
    const glm::ivec2 extent = heights.extent(0);
    const Scalar scalar = heights.scalar();
    const double reach = grid.shape.format.is_float() ? options.max_shift : std::floor(options.max_shift);
    const int rim = options.keep_edges ? 1 : 0;
    std::vector<double> ring(3 * static_cast<std::size_t>(extent.x));
    const auto load = [&](int y) {
        return y < extent.y ? heights.row(0, y, &ring[y % 3 * static_cast<std::size_t>(extent.x)]) : nullptr;
    };

    std::array<const double*, 3> rows{nullptr, nullptr, load(0)};
    for (int y = 0; y < extent.y - rim; ++y) {
        rows = {rows[1], rows[2], load(y + 1)};
        for (int x = rim; y >= rim && x < extent.x - rim; ++x) {
            const double height = rows[1][x];
            if (height == void_height) continue;
            const double goal = std::clamp(local_median(rows, x, extent.x), height - reach, height + reach);
            if (goal == height) continue;
            std::uint64_t bits = sample_bits(scalar, goal);
            // Rounding to a float can overshoot, by less than one place.
            if (std::abs(sample_value(scalar, bits) - height) > reach)
                bits += std::abs(sample_value(scalar, bits)) > std::abs(height) ? ~std::uint64_t{0} : 1;
            const double moved = sample_value(scalar, bits);
            if (std::abs(moved - height) <= reach && !heights.voids().contains(moved))
                std::memcpy(grid.at({x, y, 0, 0}), &bits, grid.shape.format.bytes());
        }
    }
    return {};
}

}  // namespace furl::height

#include "../core/macros_pop.hpp"
