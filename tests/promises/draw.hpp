// Small, odd and awkward inputs, and what they mean, each drawn from a seed.
#pragma once

#include "support/values.hpp"

namespace test {

template <class T>
T pick(Random& random, std::initializer_list<T> choices) {
    return choices.begin()[random.below(static_cast<int>(choices.size()))];
}

inline bool one_in(Random& random, int count) {
    return random.below(count) == 0;
}

/// GDAL's ARE_REAL_EQUAL, as it is written there.
template <class Real>
bool gdal_finds_equal(Real a, Real b) {
    return a == b || std::abs(a - b) < FLT_EPSILON * std::abs(a + b) * 2;
}

struct Input {
    furl::AnyGrid grid;
    furl::Meaning meaning;
    double span = 1;  // of the valid values

    furl::TexelFormat format() const { return grid.shape().format; }
    bool has_alpha() const { return meaning.color_space != furl::ColorSpace::data && format().channels % 2 == 0; }
    double white() const { return meaning.max_value > 0 ? meaning.max_value : format().unit(); }

    /// Apart from the library's own rule.
    bool is_void(std::span<const double> texel) const {
        bool matches = meaning.no_data.has_value();
        for (int c = 0; c < std::ssize(texel); ++c) {
            if (!std::isfinite(texel[c])) return true;
            const double marker = matches ? meaning.no_data->channels[c] : 0;
            matches =
                matches && (format().scalar == furl::Scalar::f32
                                ? gdal_finds_equal(static_cast<float>(texel[c]), static_cast<float>(marker))
                                : (format().is_float() ? gdal_finds_equal(texel[c], marker) : texel[c] == marker));
        }
        return matches;
    }
};

inline glm::ivec4 draw_extent(Random& random, int dimensions) {
    const auto side = [&](int most) { return one_in(random, 8) ? 1 + random.below(3) : 1 + random.below(most); };
    if (dimensions == 2) return {side(75), side(45), 1, 1};
    return dimensions == 3 ? glm::ivec4(side(21), side(13), side(11), 1)
                           : glm::ivec4(side(27), side(19), side(4), side(3));
}

/// Among the valid values, at an end of the type, or for colours a key.
inline furl::NoData draw_marker(Random& random, const Input& input, double middle) {
    const double white = input.white();
    if (input.format().is_float())
        return pick(random, {-9999.0, 0.0, double{-FLT_MAX}, double{static_cast<float>(middle)}});
    const auto channel = [&] { return pick(random, {0.0, white, std::round(middle)}); };
    if (one_in(random, 2)) return channel();
    const std::array color{channel(), channel(), channel()};
    return {color[0], color[1], color[2], white};
}

/// `value` moved by some units in the last place of a float.
inline double nudged(double value, int places) {
    auto moved = static_cast<float>(value);
    for (int i = 0; i < std::abs(places) && value != 0; ++i)
        moved = std::nextafter(moved, places < 0 ? -FLT_MAX : FLT_MAX);
    return moved;
}

inline double draw_alpha(Random& random, int style, double wave, double white) {
    const double soft = std::clamp(0.5 + 2 * wave, 0.0, 1.0);
    return white * std::array{1.0,
                              1.0,
                              0.0,
                              wave > 0 ? 1.0 : 0.0,
                              soft,
                              0.7 + 0.1 * wave,
                              0.45 + 0.1 * random.unit(),
                              pick(random, {0.0, 1.0, 0.01, 0.99})}[style];
}

/// With `plain_colors`, there is no alpha but an opaque one, and the colour space is the usual one.
inline Input draw_input(Random& random, const furl::Shape& shape, bool may_have_voids, bool plain_colors = false) {
    const furl::TexelFormat format = shape.format;
    Input input{furl::AnyGrid(shape), {}};
    furl::Meaning& meaning = input.meaning;
    if (plain_colors || ((format.is_float() || !format.is_signed()) && !one_in(random, 4)))
        meaning.color_space = plain_colors || !format.is_float() ? furl::ColorSpace::srgb : furl::ColorSpace::linear;
    if (format.scalar == furl::Scalar::u16 && one_in(random, 3)) meaning.max_value = 4095;
    const double scale = format.is_float() && !input.has_alpha() ? pick(random, {1.0, 1e-3, 4e4, 1e7}) : input.white();
    const double middle = scale * pick(random, {0.03, 0.5, 0.97}), noise = pick(random, {0.0, 0.02, 0.3});
    input.span = scale * (0.5 + noise);
    if (may_have_voids && one_in(random, 2)) meaning.no_data = draw_marker(random, input, middle);
    if (plain_colors && meaning.no_data) meaning.no_data->channels.w = input.white();

    const unsigned seed = random.bits() % 1000;
    const bool is_grey = one_in(random, 3), has_nans = may_have_voids && format.is_float() && one_in(random, 4);
    const int alpha_style = plain_colors ? 0 : random.below(8), holes = random.below(4), nudges = random.below(3);
    input.grid = changed(input.grid, [&](glm::ivec4 at, std::span<double> texel) {
        for (int c = 0; c < std::ssize(texel); ++c) {
            const double value = middle + scale * (0.25 * waves(at, seed + c) + noise * (random.unit() - 0.5));
            texel[c] = is_grey && c > 0 ? texel[0] : (meaning.max_value > 0 ? std::min(value, scale) : value);
        }
        if (input.has_alpha()) texel.back() = draw_alpha(random, alpha_style, waves(at, seed + 9), input.white());
        const bool is_void = std::array{false, is_hole(at, seed), at.x + at.y < 20, one_in(random, 3)}[holes];
        if (is_void && has_nans && at.y % 2 == 0) {
            texel[0] = pick<double>(random, {NAN, INFINITY});
            std::ranges::fill(texel, texel[0]);
        } else if (is_void && meaning.no_data) {
            // Floats lie on the value, all beside it, or all around the end of GDAL's reach.
            const int places = !format.is_float() ? 0 : std::array{0, 1, random.below(19) - 9}[nudges];
            for (int c = 0; c < std::ssize(texel); ++c) texel[c] = nudged(meaning.no_data->channels[c], places);
        }
    });
    return input;
}

}  // namespace test
