// The encoders' view of their input: rows of doubles with the voids marked, and the pyramid of their 2 x 2 means.
#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "../core/channels.hpp"
#include "../core/execution.hpp"
#include "../core/voids.hpp"
#include "lattice.hpp"

namespace furl::height::detail {

/// Marks a void. A NaN would not survive -ffast-math. Doubles this large count as no-data themselves.
inline constexpr double void_height = 0x1p1000;

// Loops choose between doubles by masks, since GCC does not vectorize them with conditions.
inline std::int64_t all_bits_if(bool condition) {
    return -static_cast<std::int64_t>(condition);
}

inline double select(std::int64_t mask, double if_set, double if_clear) {
    return std::bit_cast<double>((std::bit_cast<std::int64_t>(if_set) & mask) |
                                 (std::bit_cast<std::int64_t>(if_clear) & ~mask));
}

inline void load_heights(Scalar scalar, const std::byte* from, std::size_t count, const Voids& voids, double* to) {
    const double lowest = voids.declared() ? voids.lowest().x : void_height, highest = voids.highest().x;
    with_scalar(scalar, [&]<class T>(T) {
        for_lanes(count, [=](std::size_t i) {
            const auto height = static_cast<double>(load_unaligned<T>(from + i * sizeof(T)));
            std::int64_t is_void = all_bits_if(height == lowest);
            if constexpr (std::is_floating_point_v<T>)
                is_void = (all_bits_if(height >= lowest) & all_bits_if(height <= highest)) |
                          all_bits_if((std::bit_cast<std::int64_t>(height) & INT64_MAX) >=
                                      std::bit_cast<std::int64_t>(void_height));
            to[i] = select(is_void, void_height, height);
        });
    });
}

/// The no-data value as the grid has it, since files often declare it with too few digits to be the same float. The
/// resident form stores that one value cheaply, and shaders match against it. So it stays as it was declared if they
/// would then find other voids.
inline std::optional<double> find_marker(const AnyView& source, const Voids& declared) {
    if (!declared.declared()) return std::nullopt;
    const auto find = [&](auto&& test) -> std::optional<double> {
        for (std::size_t y = 0; source.shape.format.scalar == Scalar::f32 && y < source.shape.rows(); ++y) {
            const std::byte* row = source.row(y);
            for (int x = 0; x < source.shape.extent.x; ++x) {
                const double height = load_unaligned<float>(row + x * sizeof(float));
                if (test(height) && is_finite(height)) return height;
            }
        }
        return std::nullopt;
    };
    const double marker = declared.marker().x;
    const double first = find([&](double height) { return declared.contains(height); }).value_or(marker);
    const Voids found(source.shape.format, first);
    const auto disagree = [&](double height) { return found.contains(height) != declared.contains(height); };
    return first == marker || find(disagree) ? marker : first;
}

class Heights {
public:
    Heights(const AnyView& source, std::optional<double> no_data)
        : source_(source), voids_(source.shape.format, no_data), marker_(find_marker(source, voids_)) {
        voids_.widen_to({source.shape.format, marker_});
    }

    const AnyView& source() const { return source_; }
    Scalar scalar() const { return source_.shape.format.scalar; }

    /// No decoded height may be among these, but the source's voids.
    const Voids& voids() const { return voids_; }

    /// What a void is in a mip, if there is a no-data value.
    std::optional<double> marker() const { return marker_; }

    /// For the header. Shared edges depend on it, so it is the same in all tiles, except beyond any edge's reach.
    std::optional<double> no_data() const {
        return marker_ && std::abs(*marker_) <= FLT_MAX / 2 ? voids_.marker().x : marker_;
    }

    glm::ivec2 extent(int level) const { return level_extent(glm::ivec2(source_.shape.extent), level); }

    /// `scratch` has room for a row, and may or may not be what is returned.
    const double* row(int level, int y, double* scratch) const {
        if (level > 0) return &means_[level - 1][static_cast<std::size_t>(y) * extent(level).x];
        load_heights(scalar(), source_.at({0, y, 0, 0}), source_.shape.extent.x, voids_, scratch);
        return scratch;
    }

    void copy_part_of_row(int level, glm::ivec2 at, int count, double* to) const {
        if (level == 0) return load_heights(scalar(), source_.at({at, 0, 0}), count, voids_, to);
        std::copy_n(row(level, at.y, nullptr) + at.x, count, to);
    }

    /// A mean leaves voids out, and is void if all four are. The last row or column of an odd size is in no mean.
    void build_means(Workers& workers) {
        for (int level = 1; level < full_mip_count(source_.shape.extent) && !workers.cancelled(); ++level) {
            const glm::ivec2 fine = extent(level - 1);
            const glm::ivec2 coarse = extent(level);
            double* means = means_.emplace_back(static_cast<std::size_t>(coarse.x) * coarse.y).data();
            workers.for_ranges(coarse.y, rows_per_task(fine.x), [&](std::size_t begin, std::size_t end) {
                Buffer<double> scratch(2 * static_cast<std::size_t>(fine.x));
                with_simd(workers.simd(), [&](auto /*path*/) {
                    for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
                        const double* upper = row(level - 1, 2 * y, scratch.data());
                        const double* lower = row(level - 1, std::min(2 * y + 1, fine.y - 1), &scratch[fine.x]);
                        double* to = means + static_cast<std::size_t>(y) * coarse.x;
                        to[0] = mean(upper[0], upper[0], lower[0], lower[0]);
                        for_lanes(fine.x / 2, [=](std::size_t x) {
                            to[x] = mean(upper[2 * x], upper[2 * x + 1], lower[2 * x], lower[2 * x + 1]);
                        });
                    }
                });
            });
        }
    }

    static std::size_t rows_per_task(int width) { return (1 << 17) / width + 1; }

private:
    static double mean(double a, double b, double c, double d) {
        const auto unless_void = [](double height, double value) {
            return select(all_bits_if(height != void_height), value, 0);
        };
        const double sum = (unless_void(a, a) + unless_void(b, b)) + (unless_void(c, c) + unless_void(d, d));
        const double count = (unless_void(a, 1) + unless_void(b, 1)) + (unless_void(c, 1) + unless_void(d, 1));
        const double none = select(all_bits_if(count == 0), 1, 0);
        return (sum + none * void_height) / (count + none);
    }

    AnyView source_;
    Voids voids_;
    std::optional<double> marker_;
    std::vector<Buffer<double>> means_;
};

}  // namespace furl::height::detail
