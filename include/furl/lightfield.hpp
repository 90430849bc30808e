// The lightfield codec: a few key views, from which the others are predicted along their parallax.
#pragma once

#include "core/macros_push.hpp"

#include <concepts>

#include "lightfield/decode.hpp"
#include "lightfield/options.hpp"

#if !defined(FURL_DETAIL_LINKED)
#include "lightfield/encode.hpp"
#endif

namespace furl::lightfield {
namespace detail {
#if defined(FURL_DETAIL_LINKED)
template <class Grid>
Result<Blob> encode_view(const Grid& view, const Options& options);
#endif
FURL_DETAIL_ONCE(Result<Blob> encode_view(const AnyView&, const Options&));
}  // namespace detail

/// Compresses a grid of views: x and y are the place in a view, z is its column and w its row. The cameras should be
/// evenly spaced in a plane or on a line, and may be numbered in any direction. Texels have 1 to 4 channels of uint8.
/// This is lossy, and has no bound on the error. Fails if the view or the options make no sense, if the budget is too
/// small, if the result is over 2 GiB, or if cancelled.
template <class Texel>
Result<Blob> encode(GridView<Texel, 4> field, const Options& options = {}) {
    return detail::read_as_any(field, [&](const auto& view) { return detail::encode_view(view, options); });
}

/// The same for a texel type that is known only at run time. A type that the codec does not take is an error.
template <std::same_as<AnyView> View>
Result<Blob> encode(const View& field, const Options& options = {}) {
    return detail::encode_view(field, options);
}

}  // namespace furl::lightfield

#include "core/macros_pop.hpp"
