// Error bounds and size budgets, which all encoders take in the same terms.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "meaning.hpp"
#include "number_text.hpp"

namespace furl::detail {

inline Result<void> check_amount(double value, const std::string& name) {
    if (is_finite(value) && value >= 0) return {};
    return Error{ErrorCode::invalid_argument,
                 name + " must be a finite number that is not negative, not " + number_text(value)};
}

inline Result<void> check_goal(double max_error, double bpp) {
    if (auto valid = check_amount(max_error, "the largest error"); !valid) return valid;
    if (auto valid = check_amount(bpp, "the budget"); !valid) return valid;
    if (max_error > 0 && bpp > 0)
        return Error{ErrorCode::invalid_argument, "ask for a largest error or for a size budget, not both"};
    return {};
}

/// The colour space that was asked for, or else the usual one.
inline Result<ColorSpace> choose_color_space(std::optional<ColorSpace> wanted, const Shape& shape) {
    const ColorSpace space = wanted.value_or(usual_color_space(shape.format, shape.dimensions));
    if (space > ColorSpace::srgb) return Error{ErrorCode::invalid_argument, "the colour space is unknown"};
    if (space != ColorSpace::data && shape.format.is_signed() && !shape.format.is_float()) {
        return Error{ErrorCode::invalid_argument,
                     "signed integer texels are data, and cannot be " + to_string(space) + " colours"};
    }
    return space;
}

/// What every texture encoder does first. `check_options()` is the codec's own, and runs only for a sound view. The
/// result is `meaning` with its colour space.
template <class CheckOptions>
Result<Meaning> check_input(const AnyView& view, std::optional<ColorSpace> wanted, Meaning meaning,
                            CheckOptions&& check_options) {
    if (auto valid = check_view(view); !valid) return valid.error();
    if (auto valid = check_options(); !valid) return valid.error();
    const auto color_space = choose_color_space(wanted, view.shape);
    if (!color_space) return color_space.error();
    meaning.color_space = *color_space;
    if (auto valid = check_meaning(meaning, view.shape.format); !valid) return valid.error();
    return meaning;
}

struct Budget {
    static constexpr const char* coarse_purpose = " for the coarser levels";

    double bpp;
    std::size_t texels;
    std::size_t overhead_bytes;
    const char* purpose = "";  // follows "a budget of 2 bits a texel"

    /// That of the levels after the first, on top of whatever level 0 takes.
    static Budget for_coarse_levels(double coarse_bpp, const Shape& shape) {
        return {coarse_bpp, shape.texels(), 0, coarse_purpose};
    }

    /// What is left for the blob.
    std::size_t words() const {
        const double bytes = std::floor(bpp * static_cast<double>(texels) / 8) - static_cast<double>(overhead_bytes);
        return static_cast<std::size_t>(std::clamp(bytes, 0.0, sizeof(std::size_t) > 4 ? 0x1p40 : 0x1p31)) / 4;
    }

    /// To four digits, so that asking for the figure as it is printed succeeds.
    static double rounded_up(double least) {
        const double digit = std::pow(10.0, std::floor(std::log10(least)) - 3);
        return (std::floor(least / digit + 1e-6) + 1) * digit;
    }

    Error too_small(std::size_t smallest_words) const {
        const std::size_t bytes = smallest_words * 4 + overhead_bytes;
        const double least = 8.0 * static_cast<double>(bytes) / static_cast<double>(texels);
        return {ErrorCode::unreachable_goal, "a budget of " + number_text(bpp) + " bits a texel" + purpose +
                                                 " is too small: the smallest possible is " +
                                                 number_text(rounded_up(least)) + " (" + std::to_string(bytes) +
                                                 " bytes)"};
    }

    /// The bytes that an error from `too_small` names, for callers that share a budget out. None for other errors.
    static std::optional<double> least_bytes_in(const Error& error) {
        constexpr std::string_view ending = " bytes)";
        const std::string_view text = error.message;
        if (error.code != ErrorCode::unreachable_goal || !text.ends_with(ending)) return std::nullopt;
        const std::size_t first = text.rfind('(') + 1;
        return parse_number(text.substr(first, text.size() - ending.size() - first));
    }
};

}  // namespace furl::detail
