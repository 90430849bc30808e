// Packed texels as points in space, for the stages that average and cluster them.
#pragma once

#include <span>

#include "../packed_texel.hpp"
#include "../texel_classes.hpp"
#include "points.hpp"

namespace furl::detail {

/// The channels of a texel as they are stored. Those that it does not have are 0.
template <class Real, int N>
glm::vec<4, Real> unpack_channels(TexelFormat format, const Packed<N>& texel) {
    if (format.scalar == Scalar::u8) {
        const std::uint32_t word = texel.words[0];
        return glm::vec<4, Real>(glm::ivec4(word & 0xFF, word >> 8 & 0xFF, word >> 16 & 0xFF, word >> 24));
    }
    return with_scalar(format.scalar, [&]<class T>(T) {
        std::array<T, 4> values{};
        std::memcpy(values.data(), &texel, std::min(sizeof values, sizeof texel));
        return glm::vec<4, Real>(values[0], values[1], values[2], values[3]);
    });
}

/// The nearest texel.
template <int N, class Real>
Packed<N> pack_channels(TexelFormat format, glm::vec<4, Real> channels) {
    Packed<N> texel{};
    if (format.scalar == Scalar::u8) {
        for (int c = 0; c < 4; ++c) texel.words[0] |= std::uint32_t{saturate<std::uint8_t>(channels[c])} << (8 * c);
        return texel;
    }
    with_scalar(format.scalar, [&]<class T>(T) {
        std::array<T, 4> values{};
        for (int c = 0; c < format.channels; ++c) values[c] = saturate<T>(channels[c]);
        std::memcpy(texel.words.data(), values.data(), std::min(sizeof values, sizeof texel));
    });
    return texel;
}

/// Brings any texel type to about the range of a byte, by a power of two, so that squares cannot overflow. Points and
/// centres also get their class, where classes matter.
class ColorScale {
public:
    /// Borrows the classes. Texels that are no means of the image's own need `always_classes`.
    ColorScale(TexelFormat format, const TexelClasses& classes, bool always_classes = false)
        : format_(format),
          classes_(always_classes || classes.matter_to_means() ? &classes : nullptr),
          knee_(classes.knee()) {
        const ValueRange& range = classes.range();
        const auto magnitude = static_cast<float>(std::max({-range.lowest, range.highest, 0.0}));
        const double largest = format.is_float() ? double{knee_.compress(magnitude)} : low_bits(format.channel_bits());
        scale_ = std::ldexp(1.0F, largest > 0 ? std::clamp(7 - std::ilogb(largest), -120, 120) : 0);
        inverse_ = 1 / scale_;
        plain_ = !format.is_float() || (classes_ == nullptr && knee_.at == 0);
    }

    TexelFormat format() const { return format_; }
    float factor() const { return scale_; }

    /// Null where they do not matter.
    const TexelClasses* classes() const { return classes_; }

    /// Whether a point is just the channels times `factor`.
    bool is_plain() const { return plain_; }

    template <int N>
    int class_of(const Packed<N>& texel) const {
        return classes_ != nullptr ? classes_->of(&texel) : opaque;
    }

    template <int N>
    glm::vec4 point(const Packed<N>& texel) const {
        glm::vec4 channels = unpack_channels<float>(format_, texel);
        if (plain_) return channels * scale_;
        if (class_of(texel) >= first_void) return glm::vec4(0);
        for (int c = 0; c < 4; ++c) channels[c] = knee_.compress(channels[c]);
        return channels * scale_;
    }

    /// The texel of class `which` that is nearest to a point.
    template <int N>
    Packed<N> texel(glm::vec4 point, int which) const {
        point *= inverse_;
        for (int c = 0; !plain_ && c < 4; ++c) point[c] = knee_.expand(point[c]);
        Packed<N> nearest = pack_channels<N>(format_, point);
        if (classes_ != nullptr) classes_->conform(which, &nearest);
        return nearest;
    }

    /// With weights of 0.
    template <int N>
    void to_points(std::span<const Packed<N>> texels, Points& points) const {
        points.resize(texels.size(), format_.channels, classes_ != nullptr);
        for (std::size_t i = 0; i < texels.size(); ++i) {
            const glm::vec4 position = point(texels[i]);
            for (int c = 0; c < format_.channels; ++c) points.plane(c)[i] = position[c];
            if (classes_ != nullptr) points.set_class(i, class_of(texels[i]));
        }
    }

    template <int N>
    Centres to_centres(std::span<const Packed<N>> texels) const {
        Centres centres;
        for (const Packed<N>& each : texels) {
            const glm::vec4 position = point(each);
            for (int c = 0; c < format_.channels; ++c) centres.push_back(position[c]);
            if (classes_ != nullptr) centres.push_back(Points::class_spacing * static_cast<float>(class_of(each)));
        }
        return centres;
    }

    template <int N>
    std::vector<Packed<N>> to_texels(const Centres& centres) const {
        std::vector<Packed<N>> texels;
        for (auto next = centres.begin(); next != centres.end();) {
            glm::vec4 position(0);
            for (int c = 0; c < format_.channels; ++c) position[c] = *next++;
            texels.push_back(texel<N>(position, classes_ != nullptr ? Points::class_at(*next++) : opaque));
        }
        return texels;
    }

private:
    TexelFormat format_;
    const TexelClasses* classes_;
    Knee knee_;
    bool plain_;
    float scale_;
    float inverse_;
};

/// Every distinct void takes a place in a palette or a codebook.
inline Result<void> check_few_voids(const TexelClasses& classes) {
    if (!classes.has_too_many_voids()) return {};
    return Error{ErrorCode::invalid_argument,
                 "the texels include over " + std::to_string(TexelClasses::most_voids) +
                     " different voids, with NaN or infinity, which only lossless and error-bounded encoding can keep"};
}

}  // namespace furl::detail
