// The codebook codec: blocks of aerial imagery as transformed pieces of a codebook, and an error map over them.
// To share codebooks between images, see codebook_collection.hpp.
#pragma once

#include "core/macros_push.hpp"

#include <concepts>

#include "codebook/decode.hpp"
#include "codebook/options.hpp"

#if !defined(FURL_DETAIL_LINKED)
#include "codebook/encode.hpp"
#endif

namespace furl::codebook {
namespace detail {
struct PublicIndex;
#if defined(FURL_DETAIL_LINKED)
template <class Grid>
Result<Blob> encode_image(const Grid& image, const Options& options, Blob* grown, const PublicIndex* index);
#endif
FURL_DETAIL_ONCE(Result<Blob> encode_image(const AnyView&, const Options&, Blob*, const PublicIndex*));
}  // namespace detail

/// Compresses one image of 8 bits a channel to a budget: grey, RGB, or RGBA that is opaque. This is lossy, and has no
/// bound on the error. Fails for any other image, if the options make no sense, if the budget is too small, or if
/// cancelled.
template <class Texel>
Result<Blob> encode(GridView<Texel, 2> image, const Options& options = {}) {
    return detail::read_as_any(image,
                               [&](const auto& view) { return detail::encode_image(view, options, nullptr, nullptr); });
}

/// The same for a texel type that is known only at run time. A type that the codec does not take is an error.
template <std::same_as<AnyView> View>
Result<Blob> encode(const View& image, const Options& options = {}) {
    return detail::encode_image(image, options, nullptr, nullptr);
}

}  // namespace furl::codebook

#include "core/macros_pop.hpp"
