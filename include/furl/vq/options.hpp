// What to ask of the vq encoder.
#pragma once

#include "../core/macros_push.hpp"

#include <optional>

#include "../core/execution.hpp"
#include "../core/losses.hpp"
#include "../core/voids.hpp"

namespace furl::vq {

/// The default is the paper's: blocks of 2 texels a side, and 256 codewords.
struct Options {
    /// Sides of 1, 2, 4 or 8; z is 1 for an image. Unset means the default, or what suits `bpp`.
    std::optional<glm::ivec3> block{};

    /// Up to 4096. 0 means the default, or what suits `bpp`. Each pattern of voids or alpha in a block needs a codeword
    /// of its own, so the default doubles while those would take over half.
    int codewords = 0;

    /// A budget for the whole blob, in bits for each texel of level 0. 0 sets none.
    double bpp = 0;

    /// The part of that budget that is spent outside the blob.
    std::size_t overhead_bytes = 0;

    /// An earlier vq blob of the same texel type, whose block shape and codebook are copied instead of trained. Blocks
    /// whose voids, alpha or greys none of its codewords would keep get new ones, after those.
    Words codebook_of{};

    /// Decides which blocks the training draws. The same seed gives the same bytes.
    std::uint64_t seed = 1;

    /// Also stores every mip level, down to a single texel. A budget covers them too.
    bool mips = false;

    /// Unset means sRGB for images with unsigned channels, and data for all else.
    std::optional<ColorSpace> color_space{};

    /// Threads, progress and cancellation. None of them changes the bytes.
    Execution execution{};

    /// Voids come back exactly, no valid texel becomes one, and they take no part in training or mips. NaN and
    /// infinities are voids without this.
    std::optional<NoData> no_data{};

    /// The threshold of the alpha test that the texels will be drawn with, between 0 and 1. Mips then keep level 0's
    /// coverage, and no loss moves a texel across it. 0 means no test.
    double alpha_test = 0;

    /// The stored value of white and of an opaque alpha, such as 4095 for 12 bits in a 16-bit type. It decides how mips
    /// average, and scales no texel. 0 means the type's own.
    double max_value = 0;
};

namespace detail {

using namespace furl::detail;

inline Losses losses_of(const Options& options) {
    return Losses::of(Loss::unbounded, options.mips);
}

}  // namespace detail
}  // namespace furl::vq

#include "../core/macros_pop.hpp"
