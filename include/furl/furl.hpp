// All of Furl except gl.hpp, and decoding for programs that learn a blob's codec and type at run time.
#pragma once

#include "core/macros_push.hpp"

#include "adaptive.hpp"
#include "codebook_collection.hpp"
#include "core/metrics.hpp"
#include "file.hpp"
#include "height.hpp"
#include "lightfield.hpp"
#include "rle.hpp"
#include "shader.hpp"
#include "tiles.hpp"
#include "vq.hpp"

#if !defined(FURL_NO_HEIGHT_RESIDENT)  // see shader.hpp
#include "height_resident.hpp"
#endif

namespace furl {

namespace detail {

/// Opens a blob with its own codec's checks, and calls `use` with the result.
template <class T, class Use>
Result<T> with_open_blob(Words words, Words public_codebook, Use&& use) {
    const auto info = inspect(words);
    if (!info) return info.error();
    const auto if_open = [&](const auto& opened) -> Result<T> { return opened ? use(*opened) : opened.error(); };
    switch (info->codec) {
        case Codec::rle:
            return if_open(rle::detail::View::open(words));
        case Codec::adaptive:
            return if_open(adaptive::detail::View::open(words));
        case Codec::vq:
            return if_open(vq::detail::View::open(words));
        case Codec::codebook:
            return if_open(codebook::detail::View::open(words, public_codebook));
        case Codec::public_codebook:
            return if_open(codebook::detail::PublicView::open(words));
        case Codec::lightfield:
            return if_open(lightfield::detail::View::open(words));
        case Codec::height:
            return if_open(height::detail::Stream::open(words));
        case Codec::height_resident:
#if defined(FURL_NO_HEIGHT_RESIDENT)
            return resident_left_out();
#else
            return if_open(height::resident::detail::View::open(words));
#endif
    }
    return unknown_codec(info->codec);
}

}  // namespace detail

/// The checks of a Reader's `open`, for a whole blob of any codec. Words from outside should pass them before a shader
/// reads them. Only a codebook image can need a `public_codebook`.
inline Result<BlobInfo> validate(Words words, Words public_codebook = {}) {
    return detail::with_open_blob<BlobInfo>(words, public_codebook, [&](const auto& opened) -> Result<BlobInfo> {
        if (words.size_bytes() < opened.info().size_bytes)
            return detail::truncated_blob(words.size_bytes(), opened.info().size_bytes);
        return BlobInfo(opened.info());
    });
}

/// Decodes one level of a blob of any codec into a new grid. Fails if the blob is damaged, if it has no such level, or
/// if cancelled. Only a codebook image can need a `public_codebook`. A template, so that only its callers pay to
/// compile every decoder.
template <std::same_as<AnyGrid> Grid = AnyGrid>
Result<Grid> decode(Words words, int level = 0, const Execution& execution = {}, Words public_codebook = {}) {
    return detail::with_open_blob<Grid>(
        words, public_codebook, [&](const auto& opened) { return detail::decode_to_grid(opened, level, execution); });
}

/// The mip level after `grid`, as the texture encoders make it: each texel is the mean of the valid ones that it
/// covers, or the commonest of them if they are labels. Fails if the view or the meaning makes no sense, if signed
/// integers are called colours, or if cancelled.
inline Result<AnyGrid> next_mip(const AnyView& grid, const Meaning& meaning, const Execution& execution = {}) {
    const auto valid = detail::check_input(grid, meaning.color_space, meaning, [] { return Result<void>(); });
    if (!valid) return valid.error();
    detail::Workers workers(execution);
    AnyGrid mip = detail::halve(grid, meaning, workers);
    if (!workers.finish()) return detail::Workers::cancellation();
    return mip;
}

/// The same where the colour space is all there is to say. A template, so that `{}` still means ColorSpace::data.
template <std::same_as<ColorSpace> Space = ColorSpace>
Result<AnyGrid> next_mip(const AnyView& grid, Space color_space, const Execution& execution = {}) {
    return next_mip(grid, Meaning{color_space}, execution);
}

}  // namespace furl

#include "core/macros_pop.hpp"
