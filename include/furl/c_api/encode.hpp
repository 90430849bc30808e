// The C API's one encoder, which hands over to each codec's own.
#pragma once

#include "blobs.hpp"

namespace furl::c_api::detail {

/// A caller's struct may be shorter than ours, or longer with nothing set in the rest.
inline Result<furl_options> read_options(const furl_options* given) {
    furl_options options{};
    if (given == nullptr) return options;
    if (given->size < sizeof given->size) return invalid("the options' size must be set to sizeof(furl_options)");
    const std::span bytes(reinterpret_cast<const std::byte*>(given), given->size);
    const std::size_t known = std::min(bytes.size(), offsetof(furl_options, reserved));
    if (std::ranges::any_of(bytes.subspan(known), [](std::byte byte) { return byte != std::byte{0}; }))
        return Error{ErrorCode::unsupported, "the options set a field that this release of Furl does not know"};
    std::memcpy(&options, given, known);
    if (options.color_space < FURL_COLOR_USUAL || options.color_space > FURL_COLOR_SRGB)
        return invalid("the colour space is unknown");
    return options;
}

inline Result<AnyView> read_grid(const furl_grid& grid) {
    if (grid.scalar < FURL_UINT8 || grid.scalar > FURL_FLOAT64) return invalid("the grid's scalar is unknown");
    Shape shape{{static_cast<Scalar>(grid.scalar), grid.channels}, grid.dimensions, glm::ivec4(1)};
    for (int axis = 0; axis < std::min(grid.dimensions, 4); ++axis) shape.extent[axis] = grid.extent[axis];
    if (auto valid = check_shape(shape); !valid) return valid.error();
    if (auto fits = check_addressable(shape); !fits) return fits.error();
    return AnyView(grid.texels, shape, {grid.pitches[0], grid.pitches[1], grid.pitches[2]});
}

/// Sets each field that the codec's Options have, and refuses an option that they lack.
template <class Options>
Result<Options> options_for(Codec codec, const furl_options& given, int channels) {
    Options options;
    options.execution.threads = given.threads;
    const char* unknown = nullptr;
#define FURL_DETAIL_PASS_ON(field, value)            \
    if (given.field != decltype(given.field){}) {    \
        if constexpr (requires { options.field; }) { \
            options.field = value;                   \
        } else {                                     \
            unknown = #field;                        \
        }                                            \
    }
    FURL_DETAIL_PASS_ON(max_error, given.max_error)
    FURL_DETAIL_PASS_ON(bpp, given.bpp)
    FURL_DETAIL_PASS_ON(coarse_bpp, given.coarse_bpp)
    FURL_DETAIL_PASS_ON(alpha_test, given.alpha_test)
    FURL_DETAIL_PASS_ON(no_data, given.no_data[0])
    FURL_DETAIL_PASS_ON(color_space, static_cast<ColorSpace>(given.color_space - FURL_COLOR_DATA))
    FURL_DETAIL_PASS_ON(colors, given.colors)
    FURL_DETAIL_PASS_ON(labels, true)
    FURL_DETAIL_PASS_ON(shared_edges, true)
    FURL_DETAIL_PASS_ON(layout, given.layout)
    if (codec != Codec::height) FURL_DETAIL_PASS_ON(mips, true)
#undef FURL_DETAIL_PASS_ON
    if (unknown != nullptr) return invalid(std::string(unknown) + " does not apply to " + to_string(codec));
    if constexpr (requires { options.no_data->channels; }) {
        for (int c = 0; options.no_data && c < channels; ++c) options.no_data->channels[c] = given.no_data[c];
    }
    return options;
}

inline Result<Blob> encode_as(Codec codec, const AnyView& grid, const furl_options& given) {
    // The options' namespace is their codec's, so they lead to its `encode`.
    const auto with = [&]<class Options>(Options /*defaults*/) -> Result<Blob> {
        const auto options = options_for<Options>(codec, given, grid.shape.format.channels);
        return options ? encode(grid, *options) : options.error();
    };
    switch (codec) {
        case Codec::rle:
            return with(rle::Options());
        case Codec::height:
            return with(height::Options());
        case Codec::height_resident:
#if defined(FURL_NO_HEIGHT_RESIDENT)
            return resident_left_out();
#else
            return with(height::resident::Options());
#endif
        case Codec::adaptive:
            return with(adaptive::Options());
        case Codec::vq:
            return with(vq::Options());
        case Codec::codebook:
            return with(codebook::Options());
        case Codec::lightfield:
            return with(lightfield::Options());
        case Codec::public_codebook:
            break;
    }
    return Error{ErrorCode::unsupported, "public codebooks come from a collection, which the tool and C++ can make"};
}

}  // namespace furl::c_api::detail

// NOLINTNEXTLINE(misc-definitions-in-headers): one file includes this.
furl_status furl_encode(int32_t codec, const furl_grid* grid, const furl_options* options, furl_blob** blob,
                        furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {grid}, blob, [&]() -> OwnedBlob {
        const auto known = codec_of(codec);
        const auto view = known ? read_grid(*grid) : known.error();
        const auto given = view ? read_options(options) : view.error();
        auto encoded = given ? encode_as(*known, *view, *given) : given.error();
        return encoded ? open_blob(std::move(*encoded), nullptr) : encoded.error();
    });
}
