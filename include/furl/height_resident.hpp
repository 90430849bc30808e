// The height codec's resident form: terrain with a strict error bound that shaders read while it stays compressed.
#pragma once

#include "core/macros_push.hpp"

#include <concepts>

#include "height/resident/decode.hpp"
#include "height/resident/options.hpp"

#if !defined(FURL_DETAIL_LINKED)
#include "height/resident/encode.hpp"
#endif

namespace furl::height::resident {
namespace detail {
#if defined(FURL_DETAIL_LINKED)
template <class Grid>
Result<Blob> encode_view(const Grid& view, const Options& options);
#endif
FURL_DETAIL_ONCE(Result<Blob> encode_view(const AnyView&, const Options&));
}  // namespace detail

/// Compresses heights so that any one of them can be read directly. Heights are integers of up to 32 bits, or floats.
/// Fails if the view or the options make no sense, if the result is over 128 MiB, or if cancelled.
template <class T>
Result<Blob> encode(GridView<T, 2> grid, const Options& options = {}) {
    static_assert(texel_format_of<std::remove_const_t<T>>.channels == 1 && sizeof(T) <= 4,
                  "a height has one channel of up to 32 bits");
    return detail::read_as_any(grid, [&](const auto& view) { return detail::encode_view(view, options); });
}

/// The same for a texel type that is known only at run time. A type that the codec does not take is an error.
template <std::same_as<AnyView> View>
Result<Blob> encode(const View& grid, const Options& options = {}) {
    return detail::encode_view(grid, options);
}

}  // namespace furl::height::resident

#include "core/macros_pop.hpp"
