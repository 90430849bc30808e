// What a cell may lose, and the errors of one against that.
#pragma once

#include "../core/texel_classes.hpp"
#include "format.hpp"

namespace furl::adaptive::detail {

struct Tolerance {
    double limit = 0;
    bool rms = false;  // then hidden colours do not count
    Channels empty{};
    const TexelClasses* classes = nullptr;  // null where they do not matter
    Knee knee{};
    bool keeps_greys = false;  // which a tinted empty value would not
};

class Errors {
public:
    Errors(TexelFormat format, const Tolerance& tolerance) : format_(format), tolerance_(tolerance) {}

    /// `count` channels of whole texels, as the atlas holds them.
    void add(const std::uint32_t* wanted, const std::uint32_t* decoded, int count) {
        for (int i = 0; tolerance_.keeps_greys && i < count; i += format_.channels)
            broken_ |= is_grey(wanted + i) && !is_grey(decoded + i);
        if (tolerance_.classes == nullptr) return add_distances(wanted, decoded, count);
        for (int i = 0; i < count; i += format_.channels) add_texel(wanted + i, decoded + i);
    }

    bool passes() const { return passes_with(count_); }

    /// If it ends up with this many channels.
    bool passes_with(double count) const {
        // Any filter between a void and a valid sample is nonsense, so such a cell keeps all its texels.
        if (broken_ || (saw_void_ && saw_valid_)) return false;
        return tolerance_.rms ? squares_ <= tolerance_.limit * tolerance_.limit * count : largest_ <= tolerance_.limit;
    }

private:
    TexelClass kind_of(const std::uint32_t* texel) const {
        const double lowest = format_.is_signed() ? -format_.unit() - 1 : 0;
        std::array<double, 4> channels{};
        for (int c = 0; c < format_.channels; ++c)
            channels[c] = format_.is_float() ? double{std::bit_cast<float>(texel[c])} : texel[c] + lowest;
        return tolerance_.classes->kind_of(channels.data());
    }

    void add_texel(const std::uint32_t* wanted, const std::uint32_t* decoded) {
        const TexelClass kind = kind_of(wanted);
        (kind == first_void ? saw_void_ : saw_valid_) = true;
        broken_ |= kind == first_void ? !std::equal(wanted, wanted + format_.channels, decoded)
                                      : !tolerance_.classes->may_become(kind, kind_of(decoded));
        if (kind != first_void && !(kind == clear && tolerance_.rms)) add_distances(wanted, decoded, format_.channels);
    }

    void add_distances(const std::uint32_t* wanted, const std::uint32_t* decoded, int count) {
        count_ += count;
        if (!format_.is_float()) {
            std::int64_t largest = 0, squares = 0;
            for (int i = 0; i < count; ++i) {
                const std::int64_t distance = std::abs(std::int64_t{wanted[i]} - decoded[i]);
                largest = std::max(largest, distance);
                squares += distance * distance;
            }
            largest_ = std::max(largest_, static_cast<double>(largest));
            squares_ += static_cast<double>(squares);
        }
        for (int i = 0; format_.is_float() && i < count; ++i) {
            if (wanted[i] == decoded[i]) continue;
            const auto a = std::bit_cast<float>(wanted[i]), b = std::bit_cast<float>(decoded[i]);
            // Lossless means the same bits, and a NaN or an infinity is close only to itself.
            broken_ |= tolerance_.limit == 0 || !is_finite(a) || !is_finite(b);
            if (broken_) return;
            const double distance = std::abs(double{tolerance_.knee.compress(a)} - tolerance_.knee.compress(b));
            largest_ = std::max(largest_, distance);
            squares_ += distance * distance;
        }
    }

    TexelFormat format_;
    const Tolerance& tolerance_;
    double largest_ = 0;
    double squares_ = 0;
    double count_ = 0;
    bool broken_ = false;  // by a change that no tolerance allows
    bool saw_void_ = false;
    bool saw_valid_ = false;
};

}  // namespace furl::adaptive::detail
