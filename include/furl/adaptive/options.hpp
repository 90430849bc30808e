// What to ask of the adaptive encoder.
#pragma once

#include "../core/macros_push.hpp"

#include <optional>

#include "../core/execution.hpp"
#include "../core/losses.hpp"
#include "../core/voids.hpp"

namespace furl::adaptive {

/// The default is lossless. Set at most one of `max_error`, `rms_error` and `bpp`.
struct Options {
    /// No channel of any texel of any level moves further than this, in the data's own units.
    double max_error = 0;

    /// Each cell is as coarse as keeps its own RMS error within this. It bounds no single texel.
    double rms_error = 0;

    /// A budget for the whole blob, in bits for each texel of level 0.
    double bpp = 0;

    /// The part of that budget that is spent outside the blob.
    std::size_t overhead_bytes = 0;

    /// Cells that are within the tolerance of this, as stored values, become exactly this, and are marked as empty.
    glm::dvec4 empty_value{0};

    /// A power of two from 2 to 16, or to 64 for an image. 0 chooses the one that gives the smallest blob.
    int cell_size = 0;

    /// The device's limit on a side of the atlas. 0 means what GL 4.1 guarantees: 16384 in 2D, and 2048 in 3D.
    int max_atlas_size = 0;

    /// Also stores every mip level, down to a single texel. A budget covers them too.
    bool mips = false;

    /// Unset means sRGB for images and light fields with unsigned channels, and data for all else.
    std::optional<ColorSpace> color_space{};

    /// Threads, progress and cancellation. None of them changes the bytes.
    Execution execution{};

    /// Voids come back exactly, no valid texel becomes one, and they take no part in errors or mips. NaN and infinities
    /// are voids without this.
    std::optional<NoData> no_data{};

    /// The threshold of the alpha test that the texels will be drawn with, between 0 and 1. Mips then keep level 0's
    /// coverage, and no loss moves a texel across it. 0 means no test.
    double alpha_test = 0;

    /// Stores mips, and fits them in this many more bits for each texel of level 0. The error and the budget above are
    /// then for level 0 alone. 0 sets none.
    double coarse_bpp = 0;

    /// The stored value of white and of an opaque alpha, such as 4095 for 12 bits in a 16-bit type. It decides how mips
    /// average, and scales no texel. 0 means the type's own.
    double max_value = 0;
};

namespace detail {

using namespace furl::detail;

inline Losses losses_of(const Options& options) {
    const Loss without_bound = options.rms_error > 0 || options.bpp > 0 ? Loss::unbounded : Loss::none;
    return Losses::of(options.max_error > 0 ? Loss::bounded : without_bound, options.mips, options.coarse_bpp,
                      HiddenFill::bled);
}

}  // namespace detail
}  // namespace furl::adaptive

#include "../core/macros_pop.hpp"
