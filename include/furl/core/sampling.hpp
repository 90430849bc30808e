// Filtering on the CPU. The names and the arithmetic follow shaders/common.glsl.
#pragma once

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "voids.hpp"

namespace furl {

/// What coordinates outside 0 to 1 read, as with GL_CLAMP_TO_EDGE and GL_REPEAT.
enum class Wrap { clamp, repeat };

/// How `sample` blends texels and levels.
enum class Filter {
    nearest,        // the nearest texel of the nearest level
    linear,         // bilinear or trilinear within a level, and linear between levels
    pseudo_linear,  // 2D rle only: long runs are not filtered. Everything else takes it as `linear`
};

/// The sampler state for a Reader's `sample`. The default is linear and clamped.
struct Sampler {
    Filter filter = Filter::linear;
    std::array<Wrap, 4> wrap{};  // for each axis
};

/// A filtered colour with the voids left out.
struct ValidSample {
    glm::vec4 color{0};  // from the valid texels alone, and 0 where `coverage` is
    float coverage = 0;  // their share of the filter's weight: 1 away from voids, and 0 amid them
};

namespace detail {

/// A texel as GL would sample it: integers scaled to [0, 1] or [-1, 1], grey spread over RGB, a missing alpha 1.
template <class T, std::size_t Channels>
glm::vec4 normalize(const BlobInfo& info, const std::array<T, Channels>& texel) {
    glm::vec4 value(0, 0, 0, 1);
    for (std::size_t c = 0; c < Channels; ++c) {
        constexpr auto scale = static_cast<float>(1.0 / static_cast<double>(std::numeric_limits<T>::max()));
        const auto stored = static_cast<float>(texel[c]);
        value[static_cast<int>(c)] = std::is_floating_point_v<T> ? stored : std::max(stored * scale, -1.0F);
    }
    if (info.color_space == ColorSpace::data || Channels > 2) return value;
    return {value.x, value.x, value.x, Channels == 2 ? value.y : 1.0F};
}

/// The same for stored values of the blob's type, which is known only at run time.
inline glm::vec4 normalize_stored(const BlobInfo& info, const std::array<double, 4>& stored) {
    const TexelFormat format = info.shape.format;
    glm::vec4 value(0, 0, 0, 1);
    for (int c = 0; c < format.channels; ++c)
        value[c] = static_cast<float>(format.is_float() ? stored[c] : std::max(stored[c] / format.unit(), -1.0));
    if (info.color_space == ColorSpace::data || format.channels > 2) return value;
    return {value.x, value.x, value.x, format.channels == 2 ? value.y : 1.0F};
}

/// Like mix, but a transparent colour does not tint its neighbour.
inline glm::vec4 blend(const BlobInfo& info, glm::vec4 a, glm::vec4 b, float t) {
    const float alpha = a.w + (b.w - a.w) * t;
    if (has_alpha(info.shape.format, info.color_space)) {
        // Below this alpha the weights fade to plain ones, which avoids both 0 / 0 and a jump.
        constexpr float faint = 1.0F / 512;
        const float slack = std::max(faint - alpha, 0.0F);
        t = t * (b.w + slack) / (alpha + slack);
    }
    return {glm::vec3(a) + (glm::vec3(b) - glm::vec3(a)) * t, alpha};
}

/// A texture coordinate in texels of a level, within 0 to `side`.
inline float texel_position(float uv, int side, Wrap wrap) {
    if (!is_finite(uv)) return 0;
    return (wrap == Wrap::repeat ? uv - std::floor(uv) : std::clamp(uv, 0.0F, 1.0F)) * static_cast<float>(side);
}

/// `index` is -1 to `side`.
inline int wrap_index(int index, int side, Wrap wrap) {
    if (wrap == Wrap::clamp) return std::clamp(index, 0, side - 1);
    return index < 0 ? side - 1 : (index >= side ? 0 : index);
}

/// The two texels either side of a sample along each axis, and the weight of the upper one.
template <int Dim>
struct Footprint {
    Coord<Dim> lower{};
    Coord<Dim> upper{};
    glm::vec<Dim, float> weight{};

    Footprint() = default;
    Footprint(glm::vec<Dim, float> uv, Coord<Dim> extent, const Sampler& sampler) {
        for (int axis = 0; axis < Dim; ++axis) {
            const float position = texel_position(uv[axis], extent[axis], sampler.wrap[axis]) - 0.5F;
            const float below = std::floor(position);
            lower[axis] = wrap_index(static_cast<int>(below), extent[axis], sampler.wrap[axis]);
            upper[axis] = wrap_index(static_cast<int>(below) + 1, extent[axis], sampler.wrap[axis]);
            weight[axis] = position - below;
        }
    }

    /// Bit a of `corner` picks the upper texel along axis a.
    Coord<Dim> corner(int corner) const {
        Coord<Dim> at = lower;
        for (int axis = 0; axis < Dim; ++axis) {
            if ((corner >> axis & 1) != 0) at[axis] = upper[axis];
        }
        return at;
    }

    float weight_of(int corner) const {
        float product = 1;
        for (int axis = 0; axis < Dim; ++axis) product *= (corner >> axis & 1) != 0 ? weight[axis] : 1 - weight[axis];
        return product;
    }
};

template <int Dim>
Coord<Dim> nearest_texel(glm::vec<Dim, float> uv, Coord<Dim> extent, const Sampler& sampler) {
    Coord<Dim> at{};
    for (int axis = 0; axis < Dim; ++axis) {
        at[axis] =
            std::min(static_cast<int>(texel_position(uv[axis], extent[axis], sampler.wrap[axis])), extent[axis] - 1);
    }
    return at;
}

/// Blends the corners of a box, x first. Bit a of the number that `color` gets picks the upper corner along axis a.
template <int Dim, class Color>
glm::vec4 blend_corners(const BlobInfo& info, glm::vec<Dim, float> weight, Color&& color) {
    std::array<glm::vec4, std::size_t{1} << Dim> taps{};
    for (int corner = 0; corner < 1 << Dim; ++corner) taps[corner] = color(corner);
    for (int axis = 0; axis < Dim; ++axis) {
        for (std::size_t i = 0; i < taps.size() >> (axis + 1); ++i)
            taps[i] = blend(info, taps[2 * i], taps[2 * i + 1], weight[axis]);
    }
    return taps[0];
}

/// A nearest or linear sample of one level. `color(at)` gives a normalized texel.
template <int Dim, class Color>
glm::vec4 sample_level(const BlobInfo& info, glm::vec<Dim, float> uv, int level, const Sampler& sampler,
                       Color&& color) {
    const Coord<Dim> extent(level_extent(info.shape.extent, level));
    if (sampler.filter == Filter::nearest) return color(nearest_texel<Dim>(uv, extent, sampler));

    const Footprint<Dim> footprint(uv, extent, sampler);
    return blend_corners<Dim>(info, footprint.weight, [&](int corner) { return color(footprint.corner(corner)); });
}

/// What a filter blends for a texel: its colour, or for heights the height and 1, with zeros at a void.
inline glm::vec4 summand_of(const BlobInfo& info, const std::array<double, 4>& stored, bool is_void) {
    if (info.codec != Codec::height_resident) return normalize_stored(info, stored);
    return is_void ? glm::vec4(0) : glm::vec4(stored[0], 1, 0, 0);
}

/// From a sum of heights times their weights in x, and of the weights in y, to the mean height and the weights.
inline glm::vec4 unweighed(glm::vec4 sum) {
    return {sum.y > 0 ? sum.x / sum.y : 0, sum.y, 0, 0};
}

/// The rise of heights for each sample in x and y, and 1; or zeros at a void. One-sided beside a void or an edge.
/// `weighed(at)` gives a height and 1, or zeros where there is none.
template <class Weighed>
glm::vec3 slope_at(Coord<2> at, Weighed&& weighed) {
    const glm::vec2 centre = weighed(at);
    glm::vec3 slope(0, 0, 1);
    for (int axis = 0; axis < 2; ++axis) {
        const glm::vec2 before = weighed(at - Coord<2>(1 - axis, axis)), after = weighed(at + Coord<2>(1 - axis, axis));
        slope[axis] =
            (after.y * (after.x - centre.x) + before.y * (centre.x - before.x)) / std::max(before.y + after.y, 1.0F);
    }
    return slope * centre.y;
}

/// From a weighted sum of those, and the distance between samples.
inline glm::vec3 normal_of(glm::vec3 slopes, glm::vec2 run) {
    return glm::normalize(glm::vec3(slopes.z > 0 ? -glm::vec2(slopes) / (slopes.z * run) : glm::vec2(0), 1));
}

inline float clamp_lod(const BlobInfo& info, float lod) {
    lod = is_finite(lod) ? lod : (std::signbit(lod) ? 0.0F : 32.0F);
    return std::clamp(lod, 0.0F, static_cast<float>(info.levels - 1));
}

/// Picks or blends the levels around `lod`. `at_level(level)` samples one.
template <class AtLevel>
glm::vec4 sample_levels(const BlobInfo& info, float lod, Filter filter, AtLevel&& at_level) {
    lod = clamp_lod(info, lod);
    if (filter == Filter::nearest) return at_level(static_cast<int>(std::ceil(lod - 0.5F)));
    const int finer = static_cast<int>(lod);
    const float t = lod - static_cast<float>(finer);
    return t > 0 ? blend(info, at_level(finer), at_level(finer + 1), t) : at_level(finer);
}

}  // namespace detail
}  // namespace furl
