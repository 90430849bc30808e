// Colours as codes along a line between two ends, which is how both the atlas and the error map hold them.
#pragma once

#include "../core/fitting/lines.hpp"
#include "format.hpp"

namespace furl::codebook::detail {

struct Ends {
    glm::vec3 first{0};
    glm::vec3 last{0};
};

/// The line that some colours spread along most.
template <std::size_t Count>
class Line {
public:
    explicit Line(Colors<Count> colors) : mean_(remove_mean(colors)) {
        const Spread<3> spread(colors);
        energy_ = spread.energy();
        axis_ = spread.widest_axis();
        if (axis_.x + axis_.y + axis_.z < 0) axis_ = -axis_;
        along_ = project(colors, axis_);
        on_axis_ = sum_of<Count>([&](std::size_t i) { return along_[i] * along_[i]; });
    }

    struct Fit {
        Ends ends;
        float error;
    };

    /// The best ends for codes of `depth` bits.
    Fit fit(int depth) const {
        if (energy_ <= Spread<3>::flat) return {{mean_, mean_}, 0};
        const int last = (1 << depth) - 1;
        constexpr std::array reach{0.8F, 1.45F, 2.0F, 2.35F};  // of the outer codes, in standard deviations
        const float start = -reach[depth - 1] * std::sqrt(on_axis_ / Count);
        const auto [first, step, explained] = fit_steps(along_, last, {start, -2 * start / static_cast<float>(last)});
        return {{mean_ + axis_ * first, mean_ + axis_ * (first + step * static_cast<float>(last))},
                energy_ - explained};
    }

private:
    glm::vec3 mean_;
    glm::vec3 axis_{0};
    Plane<Count> along_;
    float energy_;
    float on_axis_;
};

/// Gives each colour its nearest code, and returns the squared error.
template <std::size_t Count>
float round_to_codes(const Colors<Count>& colors, const Ends& ends, int depth, std::array<int, Count>& codes) {
    const int last = (1 << depth) - 1;
    const glm::vec3 first = ends.first, step = (ends.last - ends.first) / static_cast<float>(last);
    const glm::vec3 measure = step / std::max(glm::dot(step, step), 1e-3F);
    Plane<Count> errors;
    FURL_INDEPENDENT
    for (std::size_t i = 0; i < Count; ++i) {
        const float r = colors[0][i] - first.x, g = colors[1][i] - first.y, b = colors[2][i] - first.z;
        const int code = nearest_code(r * measure.x + g * measure.y + b * measure.z, last);
        const auto steps = static_cast<float>(code);
        const float red = r - steps * step.x, green = g - steps * step.y, blue = b - steps * step.z;
        errors[i] = red * red + green * green + blue * blue;
        codes[i] = code;
    }
    return sum_of<Count>([&](std::size_t i) { return errors[i]; });
}

}  // namespace furl::codebook::detail
