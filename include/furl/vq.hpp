// The vq codec: small blocks as indices into a trained codebook, for dense volumes and images.
#pragma once

#include "core/macros_push.hpp"

#include <concepts>

#include "vq/decode.hpp"
#include "vq/options.hpp"

#if !defined(FURL_DETAIL_LINKED)
#include "vq/encode.hpp"
#endif

namespace furl::vq {
namespace detail {
#if defined(FURL_DETAIL_LINKED)
template <class Grid>
Result<Blob> encode_view(const Grid& view, const Options& options);
#endif
FURL_DETAIL_ONCE(Result<Blob> encode_view(const AnyView&, const Options&));
}  // namespace detail

/// Trains a codebook on the blocks of an image or a volume, and stores each block as an index into it. This is lossy,
/// and has no bound on the error. Texels have 1 to 4 channels of 8 or 16 bits, or of float. Fails if the view or the
/// options make no sense, if the budget is too small, if the result is over 2 GiB, or if cancelled.
template <class Texel, int Dim>
Result<Blob> encode(GridView<Texel, Dim> grid, const Options& options = {}) {
    return detail::read_as_any(grid, [&](const auto& view) { return detail::encode_view(view, options); });
}

/// The same for a texel type that is known only at run time. A type that the codec does not take is an error.
template <std::same_as<AnyView> View>
Result<Blob> encode(const View& grid, const Options& options = {}) {
    return detail::encode_view(grid, options);
}

}  // namespace furl::vq

#include "core/macros_pop.hpp"
