// Voids: texels that stand for "no data", and how a blob remembers which those are.
#pragma once

#include <cfloat>
#include <optional>

#include "blob.hpp"
#include "channels.hpp"

namespace furl {

/// The texel that marks voids, as stored values. A texel is a void only if all its channels match. Floats match as in
/// GDAL, to within a few units in the last place, so -3.40282e38 finds the lowest float. A float texel with a NaN or an
/// infinity is always a void, and needs no declaring.
struct NoData {
    glm::dvec4 channels;

    /// The same value in every channel.
    NoData(double value) : channels(value) {}  // NOLINT(google-explicit-constructor): lets options say `.no_data = 0`

    /// A whole colour. Channels that the texels do not have are ignored. Mind the default: `NoData(255, 0, 255)` has an
    /// alpha of 0, so it matches nothing in opaque RGBA. Write `NoData(255, 0, 255, 255)` there, which is what the
    /// tool makes of `--no-data 255,0,255`.
    NoData(double red, double green, double blue, double alpha = 0) : channels(red, green, blue, alpha) {}
};

namespace detail {

/// A blob that declares a no-data value has these words for it: four floats for the lowest channels of a void, and
/// four for the highest. Decoders that do not look for them are not disturbed, since nothing points there.
inline constexpr std::size_t no_data_words = 8;

/// GDAL takes two floats or doubles for equal if they differ by less than two float epsilons of their sum. Near the
/// limits that sum overflows, and then they match too. Halves give the same answer with no infinity.
template <class Real>
bool are_equal_in_gdal(Real a, Real b) {
    const Real mean = std::abs(a / 2 + b / 2);
    return a == b || mean > std::numeric_limits<Real>::max() / 2 || std::abs(a - b) < 4 * FLT_EPSILON * mean;
}

/// The last value on the way from `size` to `towards` that GDAL takes for `size`. Neither is negative, so their bits
/// are in the same order as they are.
template <class Real>
double last_match(Real size, Real towards) {
    using Bits = std::conditional_t<sizeof(Real) == 4, std::int32_t, std::int64_t>;
    if (are_equal_in_gdal(size, towards)) return towards;
    auto inside = std::bit_cast<Bits>(size), outside = std::bit_cast<Bits>(towards);
    for (Bits step = 0; (step = (outside - inside) / 2) != 0;)
        (are_equal_in_gdal(size, std::bit_cast<Real>(inside + step)) ? inside : outside) = inside + step;
    return std::bit_cast<Real>(inside);
}

/// Tells voids from valid texels. Channels are stored values, as doubles.
class Voids {
public:
    Voids(TexelFormat format, const std::optional<NoData>& no_data) : format_(format), declared_(no_data.has_value()) {
        for (int c = 0; declared_ && c < format.channels; ++c) {
            const auto stored = stored_no_data(no_data->channels[c], format.scalar);
            declared_ = stored.has_value();
            lowest_[c] = highest_[c] = marker_[c] = stored.value_or(0);
            if (format.scalar == Scalar::f32) widen_as_gdal<float>(c);
            if (format.scalar == Scalar::f64) widen_as_gdal<double>(c);
        }
    }

    /// Those of a blob. `words` end where its no-data words do, if it has any.
    Voids(const BlobInfo& info, Words words)
        : format_(info.shape.format), declared_(info.has_no_data && words.size() >= no_data_words) {
        for (int c = 0; declared_ && c < 4; ++c) {
            lowest_[c] = marker_[c] = std::bit_cast<float>(words.last(no_data_words)[c]);
            highest_[c] = std::bit_cast<float>(words.last(no_data_words)[4 + c]);
        }
    }

    /// False if there is no no-data value, or if no texel of the type can hold it.
    bool declared() const { return declared_; }
    bool possible() const { return declared_ || format_.is_float(); }
    const glm::dvec4& marker() const { return marker_; }

    /// The ends of the values that match the no-data value, in each channel.
    const glm::dvec4& lowest() const { return lowest_; }
    const glm::dvec4& highest() const { return highest_; }

    /// Also takes for voids the values that match another marker, which lies close by.
    void widen_to(const Voids& other) {
        lowest_ = glm::min(lowest_, other.lowest_);
        highest_ = glm::max(highest_, other.highest_);
    }

    /// For texels of one channel.
    bool contains(double value) const {
        return !is_finite(value) || (declared_ && value >= lowest_.x && value <= highest_.x);
    }

    bool contains(const double* channels) const {
        bool matches = declared_;
        for (int c = 0; c < format_.channels; ++c) {
            if (!is_finite(channels[c])) return true;
            matches = matches && channels[c] >= lowest_[c] && channels[c] <= highest_[c];
        }
        return matches;
    }

    /// Rounds a valid texel to its type. If that makes it a void, its first `colors` channels move just off it, all in
    /// the same direction where they can, so that a grey stays grey.
    FURL_DETAIL_RARE void round_and_avoid(double* channels, int colors) const {
        const bool was_lower = channels[0] < marker_[0];
        with_scalar(format_.scalar, [&]<class T>(T) {
            using Limits = std::numeric_limits<T>;
            for (int c = 0; c < format_.channels; ++c) channels[c] = static_cast<double>(saturate<T>(channels[c]));
            if (!declared_ || !contains(channels)) return;
            for (int c = 0; c < colors; ++c) {
                const bool down = highest_[c] >= static_cast<double>(Limits::max()) ||
                                  (was_lower && lowest_[c] > static_cast<double>(Limits::lowest()));
                const double edge = down ? lowest_[c] : highest_[c];
                // A GPU would flush a smaller float to zero.
                const double step = format_.is_float() ? std::max<double>(std::abs(edge) * FLT_EPSILON, FLT_MIN) : 1;
                channels[c] = static_cast<double>(static_cast<T>(down ? edge - step : edge + step));
            }
        });
    }

    std::size_t words() const { return declared_ ? no_data_words : 0; }

    /// Writes `words()` words at `address` of a blob whose header is complete.
    void write(std::uint32_t* blob, std::size_t address) const {
        if (!declared_) return;
        blob[header::codec_word] |= header::no_data_flag.put(true);
        for (int c = 0; c < 4; ++c) {
            blob[address + c] = std::bit_cast<std::uint32_t>(static_cast<float>(lowest_[c]));
            blob[address + 4 + c] = std::bit_cast<std::uint32_t>(static_cast<float>(highest_[c]));
        }
    }

    /// The blob with those words at its end.
    Result<Blob> append_to(Result<Blob> blob) const {
        if (!blob || !declared_) return blob;
        const std::size_t size = blob->words().size();
        BlobAccess::resize(*blob, size + no_data_words);
        BlobAccess::data(*blob)[header::length_word] += no_data_words;
        write(BlobAccess::data(*blob), size);
        return blob;
    }

private:
    template <class Real>
    void widen_as_gdal(int c) {
        constexpr Real largest = std::numeric_limits<Real>::max();
        const auto size = static_cast<Real>(std::abs(marker_[c]));
        const double inner = last_match<Real>(size, 0);
        const double outer = last_match<Real>(size, size > largest / 2 ? largest : size + size / 1024);
        lowest_[c] = marker_[c] < 0 ? -outer : inner;
        highest_[c] = marker_[c] < 0 ? -inner : outer;
    }

    TexelFormat format_;
    bool declared_;
    glm::dvec4 marker_{0};
    glm::dvec4 lowest_{0};
    glm::dvec4 highest_{0};
};

}  // namespace detail
}  // namespace furl
