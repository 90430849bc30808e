// The classes that lossy coding must keep apart: clear, translucent, opaque and void. Every codec may average texels
// within a class and never across, which is all it takes for voids and the ends of alpha to come back exactly.
#pragma once

#include <cstring>

#include "coverage.hpp"

namespace furl::detail {

/// Texels without alpha are all `opaque`. Without an alpha test, nothing is `passing`. Each distinct void is a class of
/// its own, from `first_void` on.
enum TexelClass : std::uint8_t { clear, translucent, passing, opaque, first_void };

/// A small sun would take the whole budget of an HDR image. So errors are measured on values that grow only as their
/// logarithm beyond a knee, well above the rest of the image.
struct Knee {
    float at = 0;  // 0 for none

    float compress(float value) const {
        return at > 0 && std::abs(value) > at
                   ? std::copysign(at * (1 + std::log(std::abs(value)) - std::log(at)), value)
                   : value;
    }
    float expand(float value) const {
        if (at == 0 || std::abs(value) <= at) return value;
        return static_cast<float>(
            std::copysign(std::min<double>(at * std::exp(double{std::abs(value)} / at - 1), FLT_MAX), value));
    }
};

class TexelClasses {
public:
    using Texel = std::array<std::byte, 16>;

    static constexpr std::size_t most_voids = 64;  // NaNs and infinities of different bits count apart

    /// For lossless coding, where they do not matter.
    TexelClasses(TexelFormat format, const Meaning& meaning)
        : format_(format),
          voids_(format_, meaning.no_data),
          colors_(format_.channels - (has_alpha(format_, meaning.color_space) ? 1 : 0)),
          tested_(meaning.alpha_test > 0),
          test_(format_, meaning),
          unit_(white_of(format_, meaning)) {}

    /// Surveys level 0. Its mips have no other voids, and no end of alpha that it lacks.
    TexelClasses(const AnyView& view, const Meaning& meaning) : TexelClasses(view.shape.format, meaning) {
        matter_ = colors_ < format_.channels;
        if (voids_.possible() ||
            (matter_ && any_alpha(view, [this](double alpha) { return alpha != unit_ || alpha != format_.unit(); })))
            survey(view);
        if (format_.is_float() && view.shape.dimensions != 3 &&
            (format_.channels >= 3 || meaning.color_space != ColorSpace::data))
            find_knee(view);
    }

    /// False if a texel may become any finite value, and then a codec need not ask anything else.
    bool matter() const { return matter_; }

    /// False if it may at least become any mean of the others, as in an image of whole numbers that is all opaque. That
    /// spares the work to codecs that only average.
    bool matter_to_means() const { return matter_to_means_; }
    bool has_voids() const { return examples_.size() > first_void; }
    bool has_too_many_voids() const { return too_many_voids_; }
    bool has(int which) const { return examples_[which].has_value(); }
    bool has_alpha_ends() const { return colors_ < format_.channels && (has(clear) || has(opaque)); }

    /// For each class, a texel of it if level 0 has one.
    const std::vector<std::optional<Texel>>& examples() const { return examples_; }

    /// Of the valid values. It is known only for floats.
    const ValueRange& range() const { return range_; }
    Knee knee() const { return knee_; }

    /// With `first_void` for any void.
    TexelClass kind_of(const double* channels) const {
        if (voids_.contains(channels)) return first_void;
        if (colors_ == format_.channels) return opaque;
        const double alpha = channels[colors_];
        if (alpha == 0 || alpha == unit_) return alpha == 0 ? clear : opaque;
        return tested_ && alpha >= test_.least_passing ? passing : translucent;
    }

    /// A void that level 0 does not have gets a class beyond all that it has.
    FURL_DETAIL_RARE int of(const void* texel) const {
        const TexelClass kind = kind_of(channels_of(texel).data());
        return kind < first_void ? int{kind} : find_void(texel);
    }

    /// Whether a valid texel of one class may decode to the other. Only the ends of alpha are exact.
    bool may_become(TexelClass from, TexelClass to) const {
        return from == to || (from == translucent && to == clear) ||
               (to == opaque && from == (tested_ ? passing : translucent));
    }

    /// The end of alpha that a texel between the ends can best give way to, and how far off that is. Any other texel,
    /// or one whose end the image does not have, keeps its class.
    FURL_DETAIL_RARE std::pair<int, double> nearest_end(const void* texel) const {
        const int own = of(texel);
        if (own != translucent && own != passing) return {own, 0};
        const double alpha = channels_of(texel)[colors_];
        const bool down = has(clear) && own == translucent,
                   up = has(opaque) && may_become(static_cast<TexelClass>(own), opaque);
        if (down && (!up || alpha < unit_ / 2)) return {clear, std::abs(alpha)};
        return up ? std::pair<int, double>(opaque, std::abs(unit_ - alpha)) : std::pair<int, double>(own, 0);
    }

    /// Makes a mean of texels of a class one of that class, whatever rounding did to it.
    FURL_DETAIL_RARE void conform(int which, void* texel) const {
        if (which >= first_void) {
            std::memcpy(texel, examples_[which].value_or(Texel()).data(), format_.bytes());
            return;
        }
        std::array<double, 4> channels = channels_of(texel);
        if (colors_ < format_.channels) {
            double& alpha = channels[colors_];
            const double step = format_.is_float() ? 0x1p-20 : 1;
            if (which == clear || which == opaque) alpha = which == clear ? 0 : unit_;
            if (which == passing) alpha = std::max(alpha, test_.least_passing);
            if (which == translucent && tested_) alpha = std::min(alpha, test_.most_failing);
            if ((which == translucent || which == passing) && (alpha == 0 || alpha == unit_))
                alpha = alpha == 0 ? step : unit_ - step;
        }
        voids_.round_and_avoid(channels.data(), colors_);
        Wide wide{};
        store_scalars(format_.scalar, channels.data(), format_.channels, wide.data());
        std::memcpy(texel, wide.data(), format_.bytes());
    }

    /// Moves a texel to its `nearest_end`. A clear one also takes the image's hidden colour, and so joins its like.
    FURL_DETAIL_RARE void move_to_end(void* texel) const {
        const int own = of(texel), end = nearest_end(texel).first;
        if (end == own) return;
        if (end == clear) std::memcpy(texel, examples_[clear].value_or(Texel()).data(), format_.bytes());
        conform(end, texel);
    }

private:
    using Wide = std::array<double, 4>;  // room for a texel of any type, since compilers cannot tell which it will be

    std::array<double, 4> channels_of(const void* texel) const {
        std::array<double, 4> channels{};
        Wide wide{};
        std::memcpy(wide.data(), texel, format_.bytes());
        load_scalars(format_.scalar, wide.data(), format_.channels, channels.data());
        return channels;
    }

    int find_void(const void* texel) const {
        int which = first_void;
        while (which < std::ssize(examples_) &&
               std::memcmp(examples_[which].value_or(Texel()).data(), texel, format_.bytes()) != 0)
            ++which;
        return which;
    }

    void survey(const AnyView& view) {
        for_each_texel(view, [&](const double* channels, glm::ivec4 at) {
            int which = kind_of(channels);
            for (int c = 0; which != first_void && c < format_.channels; ++c) range_.add(channels[c]);
            if (which == first_void) which = find_void(view.at(at));
            if (which == first_void + most_voids) {
                too_many_voids_ = true;
                return;
            }
            if (which == std::ssize(examples_)) examples_.emplace_back();
            if (!examples_[which]) std::memcpy(examples_[which].emplace().data(), view.at(at), format_.bytes());
        });
        const auto count = std::ranges::count_if(examples_, [](const auto& example) { return example.has_value(); });
        const bool is_only_translucent = count == 1 && has(translucent) && !tested_;
        matter_to_means_ = matter_ = voids_.declared() || has_voids() || (matter_ && !is_only_translucent);
    }

    /// Highlights are the brightest few texels, if they lie far above all the others.
    void find_knee(const AnyView& view) {
        constexpr double share_of_highlights = 0.05;
        constexpr float headroom = 2,
                        least_lead = 8;  // of the knee over the others, and of the brightest over the knee
        std::array<std::size_t, 256> octaves{};
        std::size_t lit = 0;
        for_each_texel(view, [&](const double* channels, glm::ivec4 /*at*/) {
            if (voids_.contains(channels)) return;
            float brightest = 0;
            for (int c = 0; c < colors_; ++c)
                brightest = std::max(brightest, std::abs(static_cast<float>(channels[c])));
            if (brightest < FLT_MIN) return;
            ++octaves[std::bit_cast<std::uint32_t>(brightest) >> 23];
            ++lit;
        });
        std::size_t octave = octaves.size() - 1;
        for (std::size_t above = 0; octave > 0 && static_cast<double>(above += octaves[octave]) <=
                                                      share_of_highlights * static_cast<double>(lit);)
            --octave;
        const double knee = std::max(headroom * std::ldexp(1.0, static_cast<int>(octave) - 126),
                                     colors_ < format_.channels ? 1.0 : 0.0);
        if (lit > 0 && std::max(-range_.lowest, range_.highest) > least_lead * knee)
            knee_.at = static_cast<float>(knee);
    }

    TexelFormat format_;
    Voids voids_;
    int colors_;
    bool tested_;
    AlphaTest test_;
    double unit_;
    bool matter_ = false;
    bool matter_to_means_ = false;
    bool too_many_voids_ = false;
    std::vector<std::optional<Texel>> examples_ = std::vector<std::optional<Texel>>(first_void);
    ValueRange range_;
    Knee knee_;
};

}  // namespace furl::detail
