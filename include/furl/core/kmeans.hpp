// k-means by Lloyd's method: Lloyd, "Least Squares Quantization in PCM", 1982.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "execution.hpp"
#include "points.hpp"
#include "simd.hpp"

namespace furl::detail {

/// For each point, its nearest centre and the squared distance to it. Padded like the points.
struct Assignment {
    std::vector<std::uint32_t> labels;
    std::vector<float> distances;

    void resize_for(const Points& points) {
        labels.resize(points.padded_size());
        distances.resize(points.padded_size());
    }
};

inline void assign_group(Portable /*path*/, const Points& points, std::size_t first, const Centres& centres,
                         Assignment& out) {
    const int dimensions = points.dimensions();
    std::array<float, Points::group> best{};
    std::array<std::uint32_t, Points::group> labels{};
    best.fill(std::numeric_limits<float>::max());
    std::uint32_t label = 0;
    for (std::size_t centre = 0; centre < centres.size(); centre += dimensions, ++label) {
        std::array<float, Points::group> distance{};
        for (int axis = 0; axis < dimensions; ++axis) {
            const float* coordinates = points.plane(axis) + first;
            for (std::size_t i = 0; i < Points::group; ++i) {
                const float step = coordinates[i] - centres[centre + axis];
                distance[i] += step * step;
            }
        }
        for (std::size_t i = 0; i < Points::group; ++i) {
            labels[i] = distance[i] < best[i] ? label : labels[i];
            best[i] = distance[i] < best[i] ? distance[i] : best[i];
        }
    }
    std::copy(labels.begin(), labels.end(), &out.labels[first]);
    std::copy(best.begin(), best.end(), &out.distances[first]);
}

#if FURL_HAS_AVX2
FURL_AVX2 inline void assign_group(Avx2 /*path*/, const Points& points, std::size_t first, const Centres& centres,
                                   Assignment& out) {
    constexpr std::size_t vectors = Points::group / 8;
    const int dimensions = points.dimensions();
    __m256 best[vectors];
    __m256 labels[vectors];
    for (std::size_t v = 0; v < vectors; ++v) {
        best[v] = _mm256_set1_ps(std::numeric_limits<float>::max());
        labels[v] = _mm256_setzero_ps();
    }
    int label = 0;
    for (std::size_t centre = 0; centre < centres.size(); centre += dimensions, ++label) {
        __m256 distance[vectors] = {};
        for (int axis = 0; axis < dimensions; ++axis) {
            const __m256 coordinate = _mm256_set1_ps(centres[centre + axis]);
            FURL_UNROLL
            for (std::size_t v = 0; v < vectors; ++v) {
                const __m256 step = _mm256_loadu_ps(points.plane(axis) + first + 8 * v) - coordinate;
                distance[v] += step * step;
            }
        }
        const __m256 candidate = _mm256_castsi256_ps(_mm256_set1_epi32(label));
        FURL_UNROLL
        for (std::size_t v = 0; v < vectors; ++v) {
            labels[v] = _mm256_blendv_ps(labels[v], candidate, _mm256_cmp_ps(distance[v], best[v], _CMP_LT_OQ));
            best[v] = _mm256_min_ps(distance[v], best[v]);
        }
    }
    for (std::size_t v = 0; v < vectors; ++v) {
        store_vector(&out.labels[first + 8 * v], _mm256_castps_si256(labels[v]));
        _mm256_storeu_ps(&out.distances[first + 8 * v], best[v]);
    }
}
#endif

/// Finds every point's nearest centre, the first of equals.
template <class Path>
void assign(Path path, const Points& points, const Centres& centres, Assignment& out) {
    out.resize_for(points);
    for (std::size_t first = 0; first < points.size(); first += Points::group)
        assign_group(path, points, first, centres, out);
}

/// The same on all threads.
inline void assign(const Points& points, const Centres& centres, Workers& workers, Assignment& out) {
    out.resize_for(points);
    constexpr std::size_t work_per_task = std::size_t{1} << 20;
    const std::size_t grain = round_up(work_per_task / centres.size() + 1, Points::group);
    workers.for_ranges(points.size(), grain, [&](std::size_t begin, std::size_t end) {
        with_simd(workers.simd(), [&](auto path) {
            for (std::size_t first = begin; first < end; first += Points::group)
                assign_group(path, points, first, centres, out);
        });
    });
}

/// The weighted sum of squared distances.
inline double total_error(const Points& points, const Assignment& assignment) {
    double sum = 0;
    for (std::size_t i = 0; i < points.size(); ++i) sum += double{points.weights()[i]} * assignment.distances[i];
    return sum;
}

/// Moves each centre to the mean of its points. One that has none goes to the point that is served worst.
inline void move_centres(const Points& points, Assignment& assignment, Centres& centres) {
    const auto dimensions = static_cast<std::size_t>(points.dimensions());
    std::vector<double> sums(centres.size());
    std::vector<double> weights(centres.size() / dimensions);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const double weight = points.weights()[i];
        weights[assignment.labels[i]] += weight;
        double* sum = &sums[assignment.labels[i] * dimensions];
        for (int axis = 0; axis < points.dimensions(); ++axis) sum[axis] += weight * points.plane(axis)[i];
    }
    for (std::size_t centre = 0; centre < weights.size(); ++centre) {
        float* coordinates = &centres[centre * dimensions];
        if (weights[centre] > 0) {
            for (std::size_t axis = 0; axis < dimensions; ++axis) {
                coordinates[axis] = static_cast<float>(sums[centre * dimensions + axis] / weights[centre]);
            }
            continue;
        }
        std::size_t worst = 0;
        const auto error = [&](std::size_t i) { return points.weights()[i] * assignment.distances[i]; };
        for (std::size_t i = 1; i < points.size(); ++i) worst = error(i) > error(worst) ? i : worst;
        for (int axis = 0; axis < points.dimensions(); ++axis) coordinates[axis] = points.plane(axis)[worst];
        assignment.distances[worst] = 0;
    }
}

struct LloydLimits {
    int iterations;
    double least_gain;  // stop once an iteration removes less than this share of the error
};

inline void refine_centres(const Points& points, LloydLimits limits, Workers& workers, Centres& centres) {
    Assignment assignment;
    double previous = std::numeric_limits<double>::max();
    for (int i = 0; i < limits.iterations; ++i) {
        assign(points, centres, workers, assignment);
        if (workers.cancelled()) return;
        const double error = total_error(points, assignment);
        move_centres(points, assignment, centres);
        if (error >= previous * (1 - limits.least_gain)) return;
        previous = error;
    }
}

}  // namespace furl::detail
