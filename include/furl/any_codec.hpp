// The calls for programs that learn a codec and a texel type at run time. Include them through furl.hpp.
#pragma once

#include "core/macros_push.hpp"

#include "adaptive.hpp"
#include "codebook.hpp"
#include "codec_table.hpp"
#include "core/mips.hpp"
#include "height.hpp"
#include "lightfield.hpp"
#include "rle.hpp"
#include "vq.hpp"

#if !defined(FURL_NO_HEIGHT_RESIDENT)  // see codec_table.hpp
#include "height_resident.hpp"
#endif

namespace furl {

/// The settings that `encode` takes for a codec, which are the fields of its Options but `execution`. A height stream
/// also takes "mips", which it always has. Empty for a codec that cannot be encoded.
inline std::vector<std::string> setting_names(Codec codec) {
    std::vector<std::string> names;
    (void)detail::with_row<void>(codec, [&]<class Row>(Row /*row*/) {
        if constexpr (requires { typename Row::Options; }) {
            typename Row::Options options;
            for (const detail::SettingSlot& slot : Row::slots_of(options)) names.push_back(slot.name);
        }
        return Result<void>();
    });
    return names;
}

/// Compresses a grid with any codec, to the same bytes as that codec's own `encode`:
///
///     furl::encode(furl::Codec::rle, view, {{"colors", 256}, {"mips", true}});
///
/// Fails as that does, and with `invalid_argument` and the setting's name for one that the codec does not take, or
/// whose value does not suit its field. A program that calls this compiles every encoder.
template <std::same_as<AnyView> View = AnyView>
Result<Blob> encode(Codec codec, const std::type_identity_t<View>& grid, const Settings& settings = {},
                    const Execution& execution = {}) {
    return detail::with_row<Blob>(codec, [&]<class Row>(Row /*row*/) -> Result<Blob> {
        if constexpr (requires { typename Row::Options; }) {
            auto options = detail::options_from<Row>(settings, grid.shape.format.channels);
            if (!options) return options.error();
            options->execution = execution;
            return encode(grid, *options);  // the options' namespace leads to their codec's own
        } else {
            return Error{ErrorCode::unsupported,
                         "public codebooks come from a collection, which the tool and C++ can make"};
        }
    });
}

/// The checks of a Reader's `open`, for a whole blob of any codec. Words from outside should pass them before a shader
/// reads them. Only a codebook image can need a `public_codebook`.
inline Result<BlobInfo> validate(Words words, Words public_codebook = {}) {
    return detail::with_open_blob<BlobInfo>(
        words, public_codebook, [&](auto /*row*/, const auto& opened) -> Result<BlobInfo> {
            if (words.size_bytes() < opened.info().size_bytes)
                return detail::truncated_blob(words.size_bytes(), opened.info().size_bytes);
            return BlobInfo(opened.info());
        });
}

/// Decodes one level of a blob of any codec into a new grid. Fails if the blob is damaged, if it has no such level, or
/// if cancelled. Only a codebook image can need a `public_codebook`.
template <std::same_as<AnyGrid> Grid = AnyGrid>
Result<Grid> decode(Words words, int level = 0, const Execution& execution = {}, Words public_codebook = {}) {
    return detail::with_open_blob<Grid>(words, public_codebook, [&](auto /*row*/, const auto& opened) {
        return detail::decode_to_grid(opened, level, execution);
    });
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
