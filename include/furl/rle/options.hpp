// What to ask of the rle encoder.
#pragma once

#include "../core/macros_push.hpp"

#include <cstddef>
#include <optional>

#include "../core/execution.hpp"
#include "../core/goal.hpp"
#include "../core/losses.hpp"
#include "format.hpp"

namespace furl::rle {

/// The default is lossless. `colors` goes with either of `max_error` and `bpp`; those two exclude each other.
struct Options {
    /// At most this many distinct colours, up to 4096. 0 sets no limit.
    int colors = 0;

    /// No channel of any texel of any level moves further than this, in the data's own units.
    double max_error = 0;

    /// A budget for the whole blob, in bits for each texel of level 0. 0 sets none.
    double bpp = 0;

    /// The part of that budget that is spent outside the blob, such as on a file's directory.
    std::size_t overhead_bytes = 0;

    /// Also stores every mip level, down to a single texel. A budget covers them too.
    bool mips = false;

    /// Unset means sRGB for images with unsigned channels, and data for all else.
    std::optional<ColorSpace> color_space{};

    /// Threads, progress and cancellation. None of them changes the bytes.
    Execution execution{};

    /// Voids come back exactly, no valid texel becomes one, and they take no part in palettes or mips. NaN and
    /// infinities are voids without this.
    std::optional<NoData> no_data{};

    /// The threshold of the alpha test that the texels will be drawn with, between 0 and 1. Mips then keep level 0's
    /// coverage, and no loss moves a texel across it. 0 means no test.
    double alpha_test = 0;

    /// Stores mips, and fits them in this many more bits for each texel of level 0. The error and the budget above are
    /// then for level 0 alone. 0 sets none.
    double coarse_bpp = 0;

    /// The texels name classes. They stay exact, so no option that loses anything goes with this, and each texel of a
    /// mip is the commonest label of the level before.
    bool labels = false;

    /// The stored value of white and of an opaque alpha, such as 4095 for 12 bits in a 16-bit type. It decides how mips
    /// average, and scales no texel. 0 means the type's own.
    double max_value = 0;
};

namespace detail {

inline constexpr int max_colors = 4096;

inline Result<void> check_options(const Options& options) {
    if (options.colors < 0 || options.colors > max_colors) {
        return Error{ErrorCode::invalid_argument, "the number of colours must be from 1 to " +
                                                      std::to_string(max_colors) + ", not " +
                                                      std::to_string(options.colors)};
    }
    if (auto valid = check_amount(options.coarse_bpp, "the budget of the coarser levels"); !valid) return valid;
    if (options.labels && (options.colors > 0 || options.max_error != 0 || options.bpp != 0 || options.coarse_bpp > 0))
        return Error{ErrorCode::invalid_argument, "labels stay exact, so they take no palette, error or budget"};
    return check_goal(options.max_error, options.bpp);
}

/// A bound holds beside a palette too.
inline Losses losses_of(const Options& options) {
    const Loss without_bound = options.colors > 0 || options.bpp > 0 ? Loss::unbounded : Loss::none;
    return Losses::of(options.max_error > 0 ? Loss::bounded : without_bound, options.mips, options.coarse_bpp);
}

}  // namespace detail
}  // namespace furl::rle

#include "../core/macros_pop.hpp"
