// What to ask of the lightfield encoder.
#pragma once

#include "../core/macros_push.hpp"

#include <optional>

#include "../core/execution.hpp"
#include "../core/losses.hpp"
#include "../core/texel.hpp"

namespace furl::lightfield {

/// The encoder chooses the keys, their share of the budget, and the range and direction of the parallax.
struct Options {
    /// A budget for the whole blob, in bits for each texel of every view. 0 sets none, and aims at about 41 dB.
    double bpp = 0;

    /// The part of that budget that is spent outside the blob.
    std::size_t overhead_bytes = 0;

    /// Unset means sRGB. Unless it is data, a second or fourth channel is alpha, and colour under an alpha of 0 is
    /// lost.
    std::optional<ColorSpace> color_space{};

    /// Threads, progress and cancellation. None of them changes the bytes.
    Execution execution{};

    /// A key in every so many columns and rows of views, from 1 to 64. With 1, each view is coded alone. 0 lets the
    /// encoder choose.
    int key_spacing = 0;
};

namespace detail {

using namespace furl::detail;

/// The encoder needs no `prepare` for this, since it leaves hidden colours out block by block.
inline Losses losses_of(const Options& /*options*/) {
    return Losses::of(Loss::unbounded, false);
}

}  // namespace detail
}  // namespace furl::lightfield

#include "../core/macros_pop.hpp"
