// What to ask of the codebook encoder.
#pragma once

#include "../core/macros_push.hpp"

#include <optional>

#include "../core/execution.hpp"
#include "../core/losses.hpp"
#include "../core/voids.hpp"

namespace furl::codebook {

/// The default aims at 2 bits a texel, with codebooks that are the image's own.
struct Options {
    /// A budget in bits for each texel of level 0. 0 aims at 2 bits, and refuses no image for being small.
    double bpp = 0;

    /// The part of that budget that is spent outside the blob.
    std::size_t overhead_bytes = 0;

    /// The side of a block: 8 or 16. 0 means that of the public codebook, or else what suits `bpp` and the image.
    int block = 0;

    /// False spends the whole budget on codebooks. True adds an error map where that is the better use of it.
    bool error_map = true;

    /// False keeps to flips and quarter turns.
    bool affine = true;

    /// Compares each block with every entry, not only with its neighbours in descriptor space. Many times slower.
    bool exhaustive = false;

    /// A public codebook for `encode` to refer to, which it does not change. Readers of the image then need it too. A
    /// Collection ignores this, and keeps its own.
    Words public_codebook{};

    /// Also stores every mip level, down to a single texel. A budget covers them too.
    bool mips = false;

    /// Unset means sRGB.
    std::optional<ColorSpace> color_space{};

    /// Threads, progress and cancellation. None of them changes the bytes.
    Execution execution{};

    /// Voids come back exactly, no valid texel becomes one, and they take no part in training or mips. The error map
    /// marks them where they share a cell with valid texels, so those cells have one even without `error_map`.
    std::optional<NoData> no_data{};
};

/// Whether the encoder takes an image of this shape: 8 bits a channel, and at most 2^30 texels. Ask before you read a
/// large one. The encoder also refuses an alpha channel that is not opaque.
inline Result<void> check_image_shape(const Shape& shape) {
    if (shape.dimensions != 2 || shape.format.scalar != Scalar::u8)
        return Error{ErrorCode::unsupported, "codebook takes images of 8 bits a channel, not " + to_string(shape)};
    if (shape.texels() > std::size_t{1} << 30)
        return Error{ErrorCode::too_large, "one codebook image can have at most 2^30 texels: cut the input into tiles"};
    return {};
}

namespace detail {

using namespace furl::detail;

inline Losses losses_of(const Options& options) {
    return Losses::of(Loss::unbounded, options.mips);
}

}  // namespace detail
}  // namespace furl::codebook

#include "../core/macros_pop.hpp"
