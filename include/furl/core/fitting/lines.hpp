// Colours as codes along the line that they spread along most, as codebook and lightfield store them.
#pragma once

#include <array>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>

#include "../simd.hpp"

namespace furl::detail {

template <std::size_t Count>
using Plane = std::array<float, Count>;

/// A plane for each channel.
template <std::size_t Count, std::size_t Channels = 3>
using Colors = std::array<Plane<Count>, Channels>;

template <std::size_t Channels>
using Color = glm::vec<static_cast<glm::length_t>(Channels), float>;

/// Adds in eight lanes, which vectorizes, and rounds alike on every path.
template <std::size_t Count, class Term>
float sum_of(Term term) {
    Plane<8> lanes{};
    for (std::size_t first = 0; first < Count; first += lanes.size()) {
        for (std::size_t lane = 0; lane < lanes.size(); ++lane) lanes[lane] += term(first + lane);
    }
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

inline int nearest_code(float position, int last) {
    // Not std::clamp, whose references keep GCC from vectorizing.
    const float raised = position + 0.5F;  // what would round wrongly is clamped anyway
    const int code = static_cast<int>(raised);
    const int positive = code > 0 ? code : 0;
    return positive < last ? positive : last;
}

/// Takes their mean from the colours, and returns it.
template <std::size_t Count, std::size_t Channels>
Color<Channels> remove_mean(Colors<Count, Channels>& colors) {
    Color<Channels> means(0);
    for (int c = 0; c < means.length(); ++c) {
        const float mean = means[c] = sum_of<Count>([&](std::size_t i) { return colors[c][i]; }) / Count;
        for (float& value : colors[c]) value -= mean;
    }
    return means;
}

/// How far each colour reaches in a direction.
template <std::size_t Count, std::size_t Channels>
Plane<Count> project(const Colors<Count, Channels>& colors, Color<Channels> direction) {
    Plane<Count> along{};
    for (int c = 0; c < direction.length(); ++c) {
        const float share = direction[c];
        for (std::size_t i = 0; i < Count; ++i) along[i] += colors[c][i] * share;
    }
    return along;
}

/// How colours spread around zero: the sums of the products of their channels.
template <std::size_t Channels>
class Spread {
public:
    /// Up to this energy, the colours are taken for one.
    static constexpr float flat = 0.01F;

    template <std::size_t Count>
    explicit Spread(const Colors<Count, Channels>& colors) {
        for (int a = 0; a < size; ++a) {
            for (int b = 0; b <= a; ++b)
                sums_[a][b] = sums_[b][a] = sum_of<Count>([&](std::size_t i) { return colors[a][i] * colors[b][i]; });
        }
    }

    /// The sum of all squares.
    float energy() const {
        float sum = 0;
        for (int c = 0; c < size; ++c) sum += sums_[c][c];
        return sum;
    }

    /// The unit vector along which they spread most, or 0 if they are flat.
    Color<Channels> widest_axis() const {
        const float all = energy();
        if (all <= flat) return Color<Channels>(0);
        // Power iteration, from the widest channel's row so that it cannot start at right angles.
        int widest = 0;
        for (int c = 1; c < size; ++c) widest = sums_[c][c] > sums_[widest][widest] ? c : widest;
        Color<Channels> axis = sums_[widest];
        for (int step = 0; step < 3; ++step) axis = sums_ * axis / all;
        return glm::normalize(axis);
    }

    /// Leaves what lies at right angles to a unit vector.
    void remove(Color<Channels> axis) {
        const Color<Channels> pull = sums_ * axis;
        const Color<Channels> across = pull - axis * glm::dot(axis, pull);
        for (int c = 0; c < size; ++c) sums_[c] -= pull * axis[c] + axis * across[c];
    }

private:
    static constexpr auto size = static_cast<glm::length_t>(Channels);

    glm::mat<size, size, float> sums_{0};
};

/// Evenly spaced places on a line: code c stands for `first + c * step`.
struct Steps {
    float first = 0;
    float step = 0;
    float explained = 0;  // how much of the squared error they take away
};

/// Improves the steps for codes from 0 to `last`, by turns of rounding and least squares. The numbers in `along` have a
/// mean of zero, unless `centred` keeps the middle of the steps at zero.
template <std::size_t Count>
Steps fit_steps(const Plane<Count>& along, int last, Steps steps, bool centred = false) {
    for (int turn = 0; turn < 3; ++turn) {
        Plane<Count> codes;
        const float first = steps.first, per_step = 1 / steps.step;
        for (std::size_t i = 0; i < Count; ++i)
            codes[i] = static_cast<float>(nearest_code((along[i] - first) * per_step, last));
        const float middle =
            centred ? static_cast<float>(last) / 2 : sum_of<Count>([&](std::size_t i) { return codes[i]; }) / Count;
        const float variance = sum_of<Count>([&](std::size_t i) { return (codes[i] - middle) * (codes[i] - middle); });
        const float product = sum_of<Count>([&](std::size_t i) { return (codes[i] - middle) * along[i]; });
        if (variance < 0.5F || product <= 0) break;
        const float step = product / variance;
        steps = {-step * middle, step, step * product};
    }
    return steps;
}

}  // namespace furl::detail
