// The adaptive codec: cells at their own resolution, in an atlas that the hardware filters.
#pragma once

#include "core/macros_push.hpp"

#include <concepts>

#include "adaptive/decode.hpp"
#include "adaptive/options.hpp"

#if !defined(FURL_DETAIL_LINKED)
#include "adaptive/encode.hpp"
#endif

namespace furl::adaptive {
namespace detail {
#if defined(FURL_DETAIL_LINKED)
template <class Grid>
Result<Blob> encode_view(const Grid& view, const Options& options);
#endif
FURL_DETAIL_ONCE(Result<Blob> encode_view(const AnyView&, const Options&));
}  // namespace detail

/// Cuts an image, a volume or a light field into cells, and stores each at the lowest resolution that the options
/// allow. Texels have 1 to 4 channels of 8 or 16 bits, or of float. Fails if the view or the options make no sense, if
/// the budget is too small, if the cells do not fit the atlas, or if cancelled.
template <class Texel, int Dim>
Result<Blob> encode(GridView<Texel, Dim> grid, const Options& options = {}) {
    return detail::read_as_any(grid, [&](const auto& view) { return detail::encode_view(view, options); });
}

/// The same for a texel type that is known only at run time. A type that the codec does not take is an error.
template <std::same_as<AnyView> View>
Result<Blob> encode(const View& grid, const Options& options = {}) {
    return detail::encode_view(grid, options);
}

}  // namespace furl::adaptive

#include "core/macros_pop.hpp"
