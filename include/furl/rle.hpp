// The rle codec: runs along a Hilbert curve, for maps, charts, sprites and label volumes.
#pragma once

#include "core/macros_push.hpp"

#include <concepts>

#include "rle/decode.hpp"
#include "rle/options.hpp"

#if !defined(FURL_DETAIL_LINKED)
#include "rle/encode.hpp"
#endif

namespace furl::rle {
namespace detail {
#if defined(FURL_DETAIL_LINKED)
template <int N>
Result<Blob> encode_view(const AnyView& view, const Options& options);
#endif
FURL_DETAIL_ONCE(Result<Blob> encode_view<1>(const AnyView&, const Options&));
FURL_DETAIL_ONCE(Result<Blob> encode_view<2>(const AnyView&, const Options&));
FURL_DETAIL_ONCE(Result<Blob> encode_view<3>(const AnyView&, const Options&));
FURL_DETAIL_ONCE(Result<Blob> encode_view<4>(const AnyView&, const Options&));
}  // namespace detail

/// Compresses an image or a volume into runs, without loss unless the options allow some. Texels have 1 to 4 channels
/// of 8 or 16 bits, or of float. Fails if the view or the options make no sense, if no encoding meets the budget or the
/// bound, if the result is too large for one blob, or if cancelled.
template <class Texel, int Dim>
Result<Blob> encode(GridView<Texel, Dim> grid, const Options& options = {}) {
    using Plain = std::remove_const_t<Texel>;
    static_assert(Dim == 2 || Dim == 3, "rle takes images and volumes");
    static_assert(sizeof(typename texel_traits<Plain>::scalar) <= 2 ||
                      std::is_same_v<typename texel_traits<Plain>::scalar, float>,
                  "rle takes channels of 8 or 16 bits, or float");
    return detail::read_as_any(grid, [&](const AnyView& view) {
        return detail::encode_view<detail::packed_words(texel_format_of<Plain>)>(view, options);
    });
}

/// The same for a texel type that is known only at run time.
template <std::same_as<AnyView> View>
Result<Blob> encode(const View& grid, const Options& options = {}) {
    return detail::with_packed_words(grid.shape.format,
                                     [&](auto words) { return detail::encode_view<words>(grid, options); });
}

}  // namespace furl::rle

#include "core/macros_pop.hpp"
