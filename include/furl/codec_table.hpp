// The one table of codecs, for all that learns a codec at run time. It includes no encoder, and declares nothing
// public.
#pragma once

#include "core/macros_push.hpp"

#include "adaptive/row.hpp"
#include "codebook/row.hpp"
#include "height/stream/row.hpp"
#include "lightfield/row.hpp"
#include "rle/row.hpp"
#include "vq/row.hpp"

// Define FURL_NO_HEIGHT_RESIDENT, in every file of a program, to leave the resident form of heights out of shader.hpp,
// furl.hpp, the headers for tiles and the C API. A call that meets a resident blob then fails with the code
// `unsupported`.
#if !defined(FURL_NO_HEIGHT_RESIDENT)
#include "height/resident/row.hpp"
#endif

namespace furl::detail {

/// Calls `use` with the Row of a codec. A Row is a type, so a program holds only the parts of it that it uses.
template <class T, class Use>
Result<T> with_row(Codec codec, Use&& use) {
    switch (codec) {
        case Codec::rle:
            return use(rle::detail::Row());
        case Codec::height:
            return use(height::detail::Row());
        case Codec::height_resident:
#if defined(FURL_NO_HEIGHT_RESIDENT)
            return Error{ErrorCode::unsupported,
                         "this program was built with FURL_NO_HEIGHT_RESIDENT, so it has no resident heights"};
#else
            return use(height::resident::detail::Row());
#endif
        case Codec::adaptive:
            return use(adaptive::detail::Row());
        case Codec::vq:
            return use(vq::detail::Row());
        case Codec::codebook:
            return use(codebook::detail::Row());
        case Codec::public_codebook:
            return use(codebook::detail::PublicRow());
        case Codec::lightfield:
            return use(lightfield::detail::Row());
    }
    return unknown_codec(codec);
}

/// Opens a blob with its own codec's checks, and calls `use(row, view)`. Without a `public_codebook`, not even an empty
/// one, a codebook image opens for its header alone.
template <class T, class Use>
Result<T> with_open_blob(Words words, std::optional<Words> public_codebook, Use&& use) {
    const auto info = inspect(words);
    if (!info) return info.error();
    return with_row<T>(info->codec, [&]<class Row>(Row row) -> Result<T> {
        const auto view = [&] {
            if constexpr (requires { Row::View::open_alone(words); }) {
                return public_codebook ? Row::View::open(words, *public_codebook) : Row::View::open_alone(words);
            } else {
                return Row::View::open(words);
            }
        }();
        if (!view) return view.error();
        return use(row, *view);
    });
}

/// A Row's Options for a grid of this many channels.
template <class Row>
Result<typename Row::Options> options_from(const Settings& settings, int channels) {
    typename Row::Options options;
    if (auto all = assign_settings(Row::codec, settings, channels, Row::slots_of(options)); !all) return all.error();
    return options;
}

}  // namespace furl::detail

#include "core/macros_pop.hpp"
