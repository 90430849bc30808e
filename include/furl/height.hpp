// The height codec's stream form: terrain with a strict error bound, decoded from coarse to fine.
// The form that stays compressed in video memory is in height_resident.hpp.
#pragma once

#include "core/macros_push.hpp"

#include <concepts>

#include "height/median.hpp"
#include "height/stream/decode.hpp"
#include "height/stream/options.hpp"
#include "height/stream/passes.hpp"

#if !defined(FURL_DETAIL_LINKED)
#include "height/stream/encode.hpp"
#endif

namespace furl::height {
namespace detail {
#if defined(FURL_DETAIL_LINKED)
template <class Grid>
Result<Blob> encode_view(const Grid& view, const Options& options);
#endif
FURL_DETAIL_ONCE(Result<Blob> encode_view(const AnyView&, const Options&));
}  // namespace detail

/// Compresses heights into a stream in which every level comes before the finer ones, so that its start is of use
/// alone. Heights are integers of up to 32 bits, floats or doubles. A stream always has every level. Fails if the view
/// or the options make no sense, if the result is over 2 GiB, or if cancelled.
template <class T>
Result<Blob> encode(GridView<T, 2> grid, const Options& options = {}) {
    static_assert(texel_format_of<std::remove_const_t<T>>.channels == 1, "a height has one channel");
    return detail::read_as_any(grid, [&](const auto& view) { return detail::encode_view(view, options); });
}

/// The same for a texel type that is known only at run time. A type that the codec does not take is an error.
template <std::same_as<AnyView> View>
Result<Blob> encode(const View& grid, const Options& options = {}) {
    return detail::encode_view(grid, options);
}

}  // namespace furl::height

#include "core/macros_pop.hpp"
