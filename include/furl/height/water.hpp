// Finds flat water, which both forms store exactly: the eye sees the least bump on a sea or a lake.
#pragma once

#include <algorithm>
#include <span>
#include <tuple>

#include "heights.hpp"

namespace furl::height::detail {

/// Samples `begin` to before `end` of row `y`, which all have this height.
struct WaterRun {
    int y;
    int begin;
    int end;
    double height;
};

/// Row by row, and from left to right.
using Water = std::vector<WaterRun>;

inline std::span<const WaterRun> water_in_row(const Water& water, int y) {
    const auto first = std::partition_point(water.begin(), water.end(), [y](const WaterRun& run) { return run.y < y; });
    return {first, std::find_if(first, water.end(), [y](const WaterRun& run) { return run.y != y; })};
}

/// Whether level ground is water, given how far each sample of its shore lies above it. A slope that was rounded to
/// whole metres is level in bands too, and keeping those would make it lossless. Such a terrace is known by its shore,
/// which goes both up and down by the smallest step. Water lies in a basin, or its shore rises as it pleases.
inline bool is_water(double height, std::span<const double> shore) {
    double least = void_height;
    for (const double rise : shore) least = std::min(least, std::abs(rise));
    const auto above = std::count_if(shore.begin(), shore.end(), [](double rise) { return rise > 0; });
    constexpr double one_step = 1.5;  // halfway to two, so that rounding cannot decide
    const auto slight =
        std::count_if(shore.begin(), shore.end(), [=](double rise) { return std::abs(rise) < one_step * least; });
    return height == 0 || 10 * above >= 9 * std::ssize(shore) || 2 * slight < std::ssize(shore);
}

/// Floods outwards from each square of equal heights.
template <class T>
class WaterFinder {
public:
    explicit WaterFinder(const Heights& heights)
        : source_(heights.source()), voids_(heights.voids()), extent_(heights.extent(0)) {}

    Water find() {
        for (int y = 0; y + seed_side <= extent_.y; y += seed_side) {
            for (int x = 0; x + seed_side <= extent_.x; x += seed_side) {
                if (is_seed(x, y)) flood(x, y);
            }
        }
        std::sort(water_.begin(), water_.end(),
                  [](const WaterRun& a, const WaterRun& b) { return std::tie(a.y, a.begin) < std::tie(b.y, b.begin); });
        return std::move(water_);
    }

private:
    static constexpr int seed_side = 4;            // noise in whole metres is seldom level over this square
    static constexpr std::size_t least_area = 64;  // an outline costs too much for a smaller pond

    const std::byte* row(int y) const { return source_.at({0, y, 0, 0}); }
    static T at(const std::byte* row, int x) { return load_unaligned<T>(row + x * sizeof(T)); }
    bool is_void(double height) const { return voids_.contains(height) || std::abs(height) >= void_height; }
    std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * extent_.x + x; }

    bool is_seed(int x, int y) const {
        const std::byte* first = row(y) + x * sizeof(T);
        if (std::memcmp(first, first + sizeof(T), (seed_side - 1) * sizeof(T)) != 0) return false;
        if (!flooded_.empty() && flooded_[index(x, y)]) return false;
        for (int dy = 1; dy < seed_side; ++dy) {
            if (std::memcmp(first, row(y + dy) + x * sizeof(T), seed_side * sizeof(T)) != 0) return false;
        }
        return !is_void(at(first, 0));
    }

    /// Compares bits, which -ffast-math cannot get wrong.
    static bool has(const std::byte* row, int x, const T& height) {
        const auto bits = std::bit_cast<std::array<std::byte, sizeof(T)>>(height);
        return std::memcmp(row + x * sizeof(T), bits.data(), sizeof(T)) == 0;
    }

    /// Follows row `y` from `begin` to before `end`, and adds the runs that it meets and the shore between them.
    void visit(int y, int begin, int end, T height) {
        if (y < 0 || y >= extent_.y) return;
        const std::byte* samples = row(y);
        const auto add_shore = [&](int x) {
            if (x >= 0 && x < extent_.x && !is_void(at(samples, x)))
                shore_.push_back(static_cast<double>(at(samples, x)) - static_cast<double>(height));
        };
        for (int x = begin; x < end; ++x) {
            if (!has(samples, x, height)) {
                add_shore(x);
            } else if (flooded_[index(x, y)]) {
                while (x + 1 < end && has(samples, x + 1, height)) ++x;
            } else {
                int first = x;
                while (first > 0 && has(samples, first - 1, height)) --first;
                while (x + 1 < extent_.x && has(samples, x + 1, height)) ++x;
                std::fill_n(flooded_.begin() + static_cast<std::ptrdiff_t>(index(first, y)), x + 1 - first, true);
                water_.push_back({y, first, x + 1, static_cast<double>(height)});
                add_shore(first - 1);
                add_shore(x + 1);
            }
        }
    }

    void flood(int x, int y) {
        flooded_.resize(source_.shape.texels());
        shore_.clear();
        const T height = at(row(y), x);
        const std::size_t first = water_.size();
        std::size_t area = 0;
        visit(y, x, x + 1, height);
        for (std::size_t next = first; next < water_.size(); ++next) {
            const WaterRun run = water_[next];
            area += run.end - run.begin;
            for (const int beside : {run.y - 1, run.y + 1}) visit(beside, run.begin, run.end, height);
        }
        if ((area < least_area && height != 0) || !is_water(height, shore_)) water_.resize(first);
    }

    AnyView source_;
    Voids voids_;
    glm::ivec2 extent_;
    std::vector<bool> flooded_;
    std::vector<double> shore_;
    Water water_;
};

/// The samples of `level` that lie on the water of the level below, and have its height.
inline Water halve_water(Water fine, const Heights& heights, int level) {
    std::sort(fine.begin(), fine.end(), [](const WaterRun& a, const WaterRun& b) {
        return std::tuple(a.y / 2, a.begin, a.y) < std::tuple(b.y / 2, b.begin, b.y);
    });
    const glm::ivec2 extent = heights.extent(level);
    Water coarse;
    for (const WaterRun& run : fine) {
        const int y = run.y / 2, end = std::min((run.end + 1) / 2, extent.x);
        if (y >= extent.y) break;
        const double* means = heights.row(level, y, nullptr);
        const auto is_in_row = [&] { return !coarse.empty() && coarse.back().y == y; };
        for (int x = std::max(run.begin / 2, is_in_row() ? coarse.back().end : 0); x < end; ++x) {
            if (means[x] != run.height) continue;
            if (!is_in_row() || coarse.back().end != x || coarse.back().height != run.height)
                coarse.push_back({y, x, x, run.height});
            while (x < end && means[x] == run.height) ++x;
            coarse.back().end = x;
        }
    }
    return coarse;
}

/// The water of each level, once the means are built. Without an error there is no need to look.
inline std::vector<Water> find_water(const Heights& heights, std::span<const double> bounds, const Workers& workers) {
    std::vector<Water> levels(bounds.size());
    if (workers.cancelled() || *std::max_element(bounds.begin(), bounds.end()) == 0) return levels;
    with_scalar(heights.scalar(), [&]<class T>(T) { levels[0] = WaterFinder<T>(heights).find(); });
    for (int level = 1; level < std::ssize(levels); ++level)
        levels[level] = halve_water(levels[level - 1], heights, level);
    return levels;
}

}  // namespace furl::height::detail
