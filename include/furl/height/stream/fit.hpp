// Fits a level's predictor by least squares.
#pragma once

#include <cmath>

#include "../../core/fitting/regression.hpp"
#include "filters.hpp"
#include "predict.hpp"
#include "targets.hpp"

namespace furl::height::detail {

/// Codes a mosaic of patches plane by plane, so that each fit sees the very errors that its taps will have.
class Fitter {
public:
    static constexpr int patch = 16;  // cells a side

    static bool suits(const PlaneShape& shape) {
        return std::min(shape.extent.x, shape.extent.y) >= 2 * patch && shape.samples() >= 4096;
    }

    Fitter(const Heights& heights, const Plan& plan, int level, const Rows<std::int32_t>& parent)
        : samples_(static_cast<double>(heights.source().shape.at_level(level).texels())),
          quantizer_(plan.quantizer(level)),
          lattice_(plan.lattice),
          cells_(patch * patch_count(parent.extent()), patch),
          parent_(cells_),
          targets_(cells_, 0) {
        const glm::ivec2 room = parent.extent() - patch + 1;
        std::array<double, std::size_t{2} * patch> row{};
        for (int index = 0; index < cells_.x / patch; ++index) {
            // Evenly down, and by the golden ratio across.
            const glm::ivec2 corner(std::int64_t{room.x} * (index * 40503 % 65536) >> 16,
                                    std::int64_t{room.y} * (2 * index + 1) / (2 * cells_.x / patch));
            for (int y = 0; y < patch; ++y)
                std::copy_n(parent[corner.y + y] + corner.x, patch, parent_[y] + index * patch);
            for (int y = 0; y < 2 * patch; ++y) {
                heights.copy_part_of_row(level, 2 * corner + glm::ivec2(0, y), 2 * patch, row.data());
                targets_.set(plan, {index * patch, y}, row.data(), 2 * patch);
            }
        }
    }

    template <class Path>
    Predictor fit(Path path) {
        Predictor predictor{weigh_cells(), {}};
        Reconstruction mosaic(parent_, cells_, lattice_, quantizer_, 0);
        std::vector<std::int32_t> residuals(round_up(cells_.x, chunk));
        for (int plane = 0; plane < planes; ++plane) {
            predictor.taps[plane] = fit_plane(mosaic.points, plane, predictor.shift);
            for (int y = 0; y < patch && plane + 1 < planes; ++y) {
                mosaic.predict(path, predictor, plane, y);
                targets_.quantize(plane, y, mosaic.points.own[plane][y], cells_.x, quantizer_.step, residuals.data());
                mosaic.correct(plane, y, residuals.data());
            }
        }
        return predictor;
    }

private:
    static constexpr int rim = 2;  // cells whose taps would reach into the next patch
    static constexpr int inner_rows = patch - 2 * rim;

    static int patch_count(glm::ivec2 cells) {
        return static_cast<int>(std::clamp<std::int64_t>(std::int64_t{cells.x} * cells.y / (8 * patch * patch), 4, 64));
    }

    /// Bits go as the logarithm of an error, so rough ground counts for less. Returns the shift at which sums cannot
    /// overflow.
    int weigh_cells() {
        constexpr double wild = 1 << 25;  // as between floats either side of 0
        weights_.assign(static_cast<std::size_t>(inner_rows) * cells_.x, 0);
        double roughest = 1;
        for (int y = rim; y < patch - rim; ++y) {
            const std::int32_t* above = parent_[y - 1];
            const std::int32_t* here = parent_[y];
            const std::int32_t* below = parent_[y + 1];
            for (int x = 0; x < cells_.x; ++x) {
                if (x % patch < rim || x % patch >= patch - rim) continue;
                const double centre = here[x];
                double furthest = 0;
                for (int plane = 0; plane < planes; ++plane)
                    furthest = std::max(furthest, std::abs(targets_.row(plane, y)[x] - centre));
                const double bend = std::abs(double{1} * here[x - 1] + here[x + 1] - 2 * centre) +
                                    std::abs(double{1} * above[x] + below[x] - 2 * centre);
                if (furthest > wild || bend > wild) continue;
                roughest = std::max(roughest, furthest);
                weights_[(y - rim) * cells_.x + x] =
                    static_cast<float>(1 / std::sqrt(bend / quantizer_.step + 2) / quantizer_.step);
            }
        }
        return std::clamp(29 - std::ilogb(roughest), 4, 9);
    }

    FURL_DETAIL_RARE static std::vector<Tap> candidate_taps(int plane) {
        std::vector<Tap> taps = taps_between(plane, plane, 0, plane == 1 ? 10 : 5);
        const int reach = plane == 0 ? 4 : 2;
        for_each_position({5, 5, 1, 1}, [&](glm::ivec4 at) {
            const int distance = (at.x - 2) * (at.x - 2) + (at.y - 2) * (at.y - 2);
            if (distance > 0 && distance <= reach) taps.push_back({parent_plane, at.x - 2, at.y - 2});
        });
        return taps;
    }

    std::vector<Tap> fit_plane(const Planes<std::int32_t>& points, int plane, int shift) {
        std::vector<Tap> taps = candidate_taps(plane);
        // Short rows are summed several at a time, since each sum ends in a slow reduction.
        const auto row_length = round_up<std::size_t>(cells_.x, chunk);
        const int rows = row_length <= 128 ? inner_rows / 2 : (row_length <= 384 ? 2 : 1);
        const std::size_t length = rows * row_length;
        std::vector<float> columns((taps.size() + 1) * length);
        Regression regression(taps.size());
        for (int y = rim; y < patch - rim; ++y) {
            const std::size_t start = (y - rim) % rows * row_length;
            const std::int32_t* parent = parent_[y];
            const float* weights = &weights_[(y - rim) * cells_.x];
            for (std::size_t i = 0; i < taps.size(); ++i) {
                for_lanes(
                    cells_.x, [=, row = points.tap_row(taps[i], y), to = &columns[i * length + start]](std::size_t x) {
                        to[x] = weights[x] *
                                static_cast<float>(static_cast<std::int32_t>(static_cast<std::uint32_t>(row[x]) -
                                                                             static_cast<std::uint32_t>(parent[x])));
                    });
            }
            for (int x = 0; x < cells_.x; ++x) {
                columns[taps.size() * length + start + x] =
                    weights[x] > 0 ? weights[x] * static_cast<float>(targets_.row(plane, y)[x] - parent[x]) : 0;
            }
            for (std::size_t i = 0; start + row_length == length && i <= taps.size(); ++i) {
                for (std::size_t j = 0; j <= i; ++j)
                    regression.at(j, i) = regression.at(i, j) +=
                        dot(&columns[i * length], &columns[j * length], length);
            }
        }
        // A little ridge keeps the weights small where taps agree, as on a plane.
        constexpr double relative_ridge = 2e-6, absolute_ridge = 0.05;
        for (std::size_t i = 0; i < taps.size(); ++i)
            regression.at(i, i) += relative_ridge * regression.at(i, i) + absolute_ridge;

        // A tap must pay for its bytes, and for the time that it takes to decode.
        // Both are shares of the error that it must remove, and the bytes are spread over all samples.
        constexpr double gain_for_time = 0.006, gain_for_bytes = 100;
        const std::vector<double> weights = regression.solve(gain_for_time + gain_for_bytes / samples_);
        for (std::size_t i = 0; i < taps.size(); ++i) {
            taps[i].weight = is_finite(weights[i])
                                 ? static_cast<int>(std::lround(std::clamp(weights[i], -8.0, 8.0) * (1 << shift)))
                                 : 0;
        }
        std::erase_if(taps, [](const Tap& tap) { return tap.weight == 0; });
        return taps;
    }

    /// The order of the additions is fixed, so that every SIMD width gives the same sum.
    static double dot(const float* a, const float* b, std::size_t length) {
        std::array<float, 8> even{};
        std::array<float, 8> odd{};
        for (std::size_t x = 0; x < length; x += 16) {
            for (std::size_t i = 0; i < 8; ++i) even[i] += a[x + i] * b[x + i];
            for (std::size_t i = 0; i < 8; ++i) odd[i] += a[x + 8 + i] * b[x + 8 + i];
        }
        for (std::size_t i = 0; i < 8; ++i) even[i] += odd[i];
        return ((even[0] + even[4]) + (even[1] + even[5])) + ((even[2] + even[6]) + (even[3] + even[7]));
    }

    double samples_;
    Quantizer quantizer_;
    Lattice lattice_;
    glm::ivec2 cells_;
    Rows<std::int32_t> parent_;
    Targets targets_;
    std::vector<float> weights_;  // of each cell of the inner rows
};

}  // namespace furl::height::detail
