// How far a decoded grid is from its source.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <tuple>
#include <vector>

#include "meaning.hpp"

namespace furl {

/// What `compare` found.
struct Difference {
    int channels = 0;
    double max_error = 0;                        // in the data's own units, over all channels
    std::array<double, 4> mean_squared_error{};  // of each channel
    double peak = 0;                             // `max_value`, or else the span of an integer type, or a float's range
    std::size_t non_finite_mismatches = 0;       // NaNs and infinities that came or went; in no other figure
    std::array<std::size_t, 4> samples{};        // in each channel's mean, which leaves those and voids out
    std::size_t voids = 0;                       // texels that are left out, since they are voids in both grids
    std::size_t hidden = 0;                      // those whose colour is left out, since their alpha is 0 in both
    double lowest = 0;                           // of the source's values that count, over all channels
    double highest = 0;

    /// The root of the mean squared error over the first `count` channels, in the data's own units.
    double rms_error(int count = 4) const {
        count = std::clamp(count, 1, channels);
        double sum = 0;
        for (int c = 0; c < count; ++c) sum += mean_squared_error[c];
        return std::sqrt(sum / count);
    }

    /// The peak signal-to-noise ratio in dB, over the first `count` channels. It is infinite where they are identical.
    double psnr(int count = 4) const { return 20 * std::log10(peak / rms_error(count)); }

    /// The same over the source's own range. Measurements seldom fill their type, whose span would flatter the figure.
    double psnr_over_range(int count = 4) const {
        return 20 * std::log10((highest > lowest ? highest - lowest : 1) / rms_error(count));
    }
};

/// Measures how far `decoded` is from `source`. Texels that are voids in both are left out, and so is colour under an
/// alpha that is 0 in both. Fails unless the two views are sound and have the same shape.
template <std::same_as<Meaning> Given>
Result<Difference> compare(const AnyView& source, const AnyView& decoded, const Given& meaning) {
    for (const AnyView& view : {source, decoded}) {
        if (auto valid = detail::check_view(view); !valid) return valid.error();
    }
    if (source.shape != decoded.shape) {
        return Error{ErrorCode::invalid_argument,
                     "cannot compare " + to_string(source.shape) + " with " + to_string(decoded.shape)};
    }
    const TexelFormat format = source.shape.format;
    const detail::Voids voids(format, meaning.no_data);
    const int alpha = detail::has_alpha(format, meaning.color_space) ? format.channels - 1 : 0;
    Difference difference{.channels = format.channels};
    detail::ValueRange range;
    std::vector<double> actual(static_cast<std::size_t>(source.shape.extent.x) * format.channels);
    detail::for_each_texel(source, [&](const double* expected, glm::ivec4 at) {
        if (at.x == 0) load_scalars(format.scalar, decoded.at(at), actual.size(), actual.data());
        const double* found = &actual[static_cast<std::size_t>(at.x) * format.channels];
        const bool is_void = voids.possible() && voids.contains(expected);
        const bool is_kept_void = is_void && std::memcmp(source.at(at), decoded.at(at), format.bytes()) == 0;
        difference.voids += is_kept_void ? 1 : 0;
        if (is_kept_void) return;
        const bool hidden = alpha > 0 && expected[alpha] == 0 && found[alpha] == 0;
        difference.hidden += hidden ? 1 : 0;
        for (int c = hidden ? alpha : 0; c < format.channels; ++c) {
            if (!is_void && detail::is_finite(expected[c])) range.add(expected[c]);
            if (detail::is_finite(expected[c]) && detail::is_finite(found[c])) {
                ++difference.samples[c];
                const double error = std::abs(expected[c] - found[c]);
                difference.max_error = std::max(difference.max_error, error);
                difference.mean_squared_error[c] += error * error;
            } else if (std::bit_cast<std::uint64_t>(expected[c]) != std::bit_cast<std::uint64_t>(found[c])) {
                ++difference.non_finite_mismatches;
            }
        }
    });
    for (int c = 0; c < format.channels; ++c)
        difference.mean_squared_error[c] /= static_cast<double>(std::max<std::size_t>(difference.samples[c], 1));
    const double span = range.highest > range.lowest ? range.highest - range.lowest : 1;
    difference.peak = format.is_float() ? span : detail::low_bits(format.channel_bits());
    if (meaning.max_value > 0) difference.peak = meaning.max_value;
    if (range.lowest <= range.highest)
        std::tie(difference.lowest, difference.highest) = std::pair(range.lowest, range.highest);
    return difference;
}
FURL_DETAIL_ONCE(Result<Difference> compare(const AnyView&, const AnyView&, const Meaning&));

/// The same for plain data, with one value for `no_data` in every channel.
inline Result<Difference> compare(const AnyView& source, const AnyView& decoded, std::optional<double> no_data = {}) {
    return compare(source, decoded, Meaning{.no_data = no_data});
}

}  // namespace furl
