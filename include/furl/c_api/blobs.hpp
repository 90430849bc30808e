// The C API's blobs and shaders.
#pragma once

#include "../any_codec.hpp"
#include "../shader.hpp"
#include "errors.hpp"

/// Copies share their words, which the functions' views borrow.
struct furl_blob {
    std::shared_ptr<const furl::Blob> words;
    std::shared_ptr<const furl_blob> public_codebook;
    furl::height::Info info{};
    std::function<void(glm::ivec4 at, int level, std::byte* to)> fetch{};  // empty for a height stream
    std::function<furl::Result<void>(int level, const furl::MutableAnyView&, const furl::Execution&)> decode{};
    std::optional<furl::AnyView> atlas{};
};

namespace furl::c_api::detail {

using namespace furl::detail;
using OwnedBlob = Result<std::unique_ptr<furl_blob>>;

/// The readers count bytes in size_t, which a grid can overflow on a machine of 32 bits.
inline Result<void> check_addressable(const Shape& shape) {
    const glm::dvec4 extent(shape.extent);
    const double bytes = extent.x * extent.y * extent.z * extent.w * static_cast<double>(shape.format.bytes());
    if (bytes <= static_cast<double>(PTRDIFF_MAX)) return {};
    return Error{ErrorCode::too_large, to_string(shape) + " is more than this machine can address"};
}

inline OwnedBlob open_blob(Blob blob, std::shared_ptr<const furl_blob> public_codebook) {
    const auto header = inspect(blob.words());
    if (auto fits = header ? check_addressable(header->shape) : header.error(); !fits) return fits.error();
    auto made =
        std::make_unique<furl_blob>(furl_blob{std::make_shared<Blob>(std::move(blob)), std::move(public_codebook)});
    const Words book = made->public_codebook ? made->public_codebook->words->words() : Words();
    const auto opened =
        with_open_blob<void>(made->words->words(), book, [&]<class View>(auto /*row*/, const View& view) {
            static_cast<std::remove_cvref_t<decltype(view.info())>&>(made->info) = view.info();
            made->decode = [view](int level, const MutableAnyView& output, const Execution& execution) {
                return decode_level(view, level, output, execution);
            };
            if constexpr (!std::is_same_v<View, height::detail::Stream>)
                made->fetch = [view](glm::ivec4 at, int level, std::byte* to) { view.read(at, level, 1, to); };
            if constexpr (std::is_same_v<View, adaptive::detail::View>) made->atlas = view.atlas().texels;
            return Result<void>();
        });
    if (!opened) return opened.error();
    return made;
}

inline Result<std::unique_ptr<char[]>> copy_text(const std::string& text) {
    auto copy = std::make_unique<char[]>(text.size() + 1);
    text.copy(copy.get(), text.size());
    return copy;
}

inline Result<Codec> codec_of(std::int32_t number) {
    if (!std::in_range<std::underlying_type_t<Codec>>(number))
        return Error{ErrorCode::unsupported, "there is no codec " + std::to_string(number)};
    return with_row<Codec>(static_cast<Codec>(number), [](auto row) { return row.codec; });
}

inline Error without_single_heights() {
    return {ErrorCode::unsupported, "a height stream has no single heights: decode a level, or use the resident form"};
}

inline Result<Sampler> sampler_of(std::int32_t filter) {
    if ((filter & ~(FURL_FILTER_LINEAR | FURL_FILTER_REPEAT)) != 0) return invalid("the filter is unknown");
    Sampler sampler{(filter & FURL_FILTER_LINEAR) != 0 ? Filter::linear : Filter::nearest};
    sampler.wrap.fill((filter & FURL_FILTER_REPEAT) != 0 ? Wrap::repeat : Wrap::clamp);
    return sampler;
}

/// What a Reader's `sample` gives, for texels of any type.
template <int Dim>
glm::vec4 sample_blob(const furl_blob& blob, const float* uv, float lod, const Sampler& sampler) {
    const height::Info& info = blob.info;
    const Voids voids(info.shape.format, info.no_data);
    glm::vec<Dim, float> place;
    std::copy_n(uv, Dim, &place.x);
    const glm::vec4 sum = sample_levels(info, lod, sampler.filter, [&](int level) {
        return sample_level<Dim>(info, place, level, sampler, [&](Coord<Dim> at) {
            std::array<std::byte, 32> texel{};
            std::array<double, 4> channels{};
            glm::ivec4 padded(0);
            std::copy_n(&at.x, Dim, &padded.x);
            blob.fetch(padded, level, texel.data());
            load_scalars(info.shape.format.scalar, texel.data(), info.shape.format.channels, channels.data());
            return summand_of(info, channels, voids.contains(channels.data()));
        });
    });
    return holds_heights(info.codec) ? unweighed(sum) : sum;
}

/// Fails if `size` bytes cannot hold `what`.
inline Result<void> check_room(const Shape& shape, std::size_t size, const std::string& what) {
    if (size >= shape.bytes()) return {};
    return invalid(what + " takes " + std::to_string(shape.bytes()) + " bytes, and there is room for " +
                   std::to_string(size));
}

}  // namespace furl::c_api::detail

// NOLINTBEGIN(misc-definitions-in-headers): one file includes this.

int32_t furl_version() {
    return FURL_VERSION;
}

furl_status furl_blob_open(const uint32_t* words, size_t count, const furl_blob* public_codebook, furl_blob** blob,
                           furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {words}, blob, [&] {
        return open_blob(furl::Blob({words, count}),
                         public_codebook != nullptr ? std::make_shared<furl_blob>(*public_codebook) : nullptr);
    });
}

void furl_blob_free(furl_blob* blob) {
    delete blob;
}

const uint32_t* furl_blob_words(const furl_blob* blob, size_t* count) {
    const furl::Words words = blob != nullptr ? blob->words->words() : furl::Words();
    if (count != nullptr) *count = words.size();
    return words.data();
}

const furl_blob* furl_blob_public_codebook(const furl_blob* blob) {
    return blob != nullptr ? blob->public_codebook.get() : nullptr;
}

furl_status furl_blob_info(const furl_blob* blob, furl_info* info, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {blob, info}, [&]() -> furl::Result<void> {
        if (info->size < offsetof(furl_info, no_data))
            return invalid("the info's size must be set to sizeof(furl_info)");
        const furl::height::Info& found = blob->info;
        const furl::Shape& shape = found.shape;
        const furl_info all{std::min<std::uint32_t>(info->size, sizeof(furl_info)),
                            static_cast<int32_t>(found.codec),
                            found.version,
                            static_cast<int32_t>(shape.format.scalar),
                            shape.format.channels,
                            shape.dimensions,
                            static_cast<int32_t>(found.color_space) + FURL_COLOR_DATA,
                            {shape.extent.x, shape.extent.y, shape.extent.z, shape.extent.w},
                            found.levels,
                            static_cast<int32_t>(shape.format.bytes()),
                            found.has_no_data || found.no_data ? 1 : 0,
                            found.no_data.value_or(0),
                            found.lowest,
                            found.highest,
                            found.max_error};
        std::memcpy(info, &all, all.size);
        return {};
    });
}

furl_status furl_blob_atlas(const furl_blob* blob, furl_grid* atlas, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {blob, atlas}, [&]() -> furl::Result<void> {
        if (!blob->atlas)
            return furl::Error{furl::ErrorCode::unsupported,
                               "a blob of " + to_string(blob->info.codec) + " has no atlas"};
        const furl::Shape& shape = blob->atlas->shape;
        *atlas = {blob->atlas->data, static_cast<int32_t>(shape.format.scalar),           shape.format.channels,
                  shape.dimensions,  {shape.extent.x, shape.extent.y, shape.extent.z, 1}, {}};
        return {};
    });
}

furl_status furl_blob_fetch(const furl_blob* blob, const int32_t* at, int32_t level, void* texel, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {blob, at, texel}, [&]() -> furl::Result<void> {
        if (!blob->fetch) return without_single_heights();
        level = std::clamp(level, 0, blob->info.levels - 1);
        const furl::Shape shape = blob->info.shape.at_level(level);
        glm::ivec4 place(0);
        for (int axis = 0; axis < shape.dimensions; ++axis)
            place[axis] = std::clamp(at[axis], 0, shape.extent[axis] - 1);
        blob->fetch(place, level, static_cast<std::byte*>(texel));
        return {};
    });
}

furl_status furl_blob_sample(const furl_blob* blob, const float* uv, float lod, int32_t filter, float* color,
                             furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {blob, uv, color}, [&]() -> furl::Result<void> {
        const auto sampler = blob->fetch ? sampler_of(filter) : without_single_heights();
        if (!sampler) return sampler.error();
        constexpr std::array by_dimensions{sample_blob<2>, sample_blob<3>, sample_blob<4>};
        const glm::vec4 found = by_dimensions[blob->info.shape.dimensions - 2](*blob, uv, lod, *sampler);
        std::copy_n(&found.x, 4, color);
        return {};
    });
}

furl_status furl_blob_decode(const furl_blob* blob, int32_t level, void* texels, size_t size, int32_t threads,
                             furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {blob, texels}, [&]() -> furl::Result<void> {
        if (auto exists = check_level(blob->info, level); !exists) return exists;
        const furl::Shape shape = blob->info.shape.at_level(level);
        if (auto fits = check_room(shape, size, "level " + std::to_string(level)); !fits) return fits;
        return blob->decode(level, {texels, shape}, {.threads = threads});
    });
}

furl_status furl_shader_for(const furl_blob* const* blobs, size_t count, char** text, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {blobs}, text, [&]() -> furl::Result<std::unique_ptr<char[]>> {
        furl::ShaderText shader;
        for (const furl_blob* blob : std::span(blobs, count)) {
            if (auto added = blob != nullptr ? shader.add(blob->words->words()) : invalid("a blob is null"); !added)
                return added.error();
        }
        return copy_text(shader.text());
    });
}

furl_status furl_shader_general(const int32_t* codecs, size_t count, char** text, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {codecs}, text, [&]() -> furl::Result<std::unique_ptr<char[]>> {
        furl::ShaderText shader;
        for (const int32_t number : std::span(codecs, count)) {
            const auto codec = codec_of(number);
            if (!codec) return codec.error();
            shader.add_general(*codec);
        }
        return copy_text(shader.text());
    });
}

furl_status furl_shader_check(const char* text, const furl_blob* blob, furl_error* error) {
    return furl::c_api::detail::guarded(error, {text, blob},
                                        [&] { return furl::check_shader(text, blob->words->words()); });
}

void furl_text_free(char* text) {  // NOLINT(readability-non-const-parameter): as `free` takes it
    delete[] text;
}

// NOLINTEND(misc-definitions-in-headers)
