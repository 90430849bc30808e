// A blob, and the header that all codecs share.
//
//   word 0     "Furl"
//   word 1     bits 0-7 codec, 8-15 that codec's format version, 16 whether it has no-data words
//   word 2     the blob's length in words
//   word 3     bits 0-3 scalar, 4-7 channels, 8-11 colour space, 12-15 dimensions, 16-23 levels
//   words 4-7  the extent of level 0: x, y, z, w
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "bits.hpp"
#include "buffer.hpp"
#include "grid.hpp"

namespace furl {

/// Blobs store these numbers.
enum class Codec : std::uint8_t {
    rle = 1,
    height,
    height_resident,
    adaptive,
    vq,
    codebook,
    public_codebook,
    lightfield
};

/// The name of the codec, for messages.
inline std::string to_string(Codec codec) {
    constexpr std::array names{"rle", "height",   "height-resident", "adaptive",
                               "vq",  "codebook", "public-codebook", "lightfield"};
    const auto number = static_cast<std::size_t>(codec);
    return number >= 1 && number <= names.size() ? names[number - 1] : "codec " + std::to_string(number);
}

/// A borrowed blob, or the start of one. It is the same in a file, in memory and on the GPU.
using Words = std::span<const std::uint32_t>;

namespace detail {
struct BlobAccess;
}

/// Compressed texels: the same words in a file, in memory and on the GPU.
class Blob {
public:
    Blob() = default;

    /// Copies the words, and checks nothing.
    explicit Blob(Words words) : words_(words.begin(), words.end()) {}

    /// Valid for as long as this Blob is.
    Words words() const FURL_LIFETIME_BOUND { return words_; }

    /// Four bytes for each word.
    std::size_t size_bytes() const { return words_.size() * sizeof(std::uint32_t); }
    friend bool operator==(const Blob&, const Blob&) = default;

private:
    friend detail::BlobAccess;

    detail::Buffer<std::uint32_t> words_;
};

/// What a blob's header says.
struct BlobInfo {
    Codec codec = Codec::rle;
    int version = 0;
    Shape shape;  // of level 0
    ColorSpace color_space = ColorSpace::data;
    int levels = 1;
    std::size_t size_bytes = 0;
    bool has_no_data = false;  // it was encoded with a NoData; heights say so in their own Info

    /// Whether the last channel is an alpha that filters and mips weight the colours by.
    bool has_alpha() const { return detail::has_alpha(shape.format, color_space); }
};

namespace detail {

/// The base of every Reader. `load_reader` puts the words' owner here, so that any copy keeps them alive.
class MayOwnWords {
protected:
    std::shared_ptr<const void> owner_;
};

/// Lets encoders write a blob in place.
struct BlobAccess {
    static Blob uninitialized(std::size_t words) {
        Blob blob;
        blob.words_.resize(words);
        return blob;
    }

    static void resize(Blob& blob, std::size_t words) { blob.words_.resize(words); }
    static std::uint32_t* data(Blob& blob) { return blob.words_.data(); }
};

inline constexpr std::uint32_t file_magic = 0x4C525546;  // "FURL", where a blob has "Furl"

namespace header {
inline constexpr std::uint32_t magic = 0x6C727546;
inline constexpr std::size_t codec_word = 1, length_word = 2, format_word = 3, extent_word = 4, words = 8;
inline constexpr Field codec{0, 8}, version{8, 8}, no_data_flag{16, 1};
inline constexpr Field scalar{0, 4}, channels{4, 4}, color_space{8, 4}, dimensions{12, 4}, levels{16, 8};
}  // namespace header

inline void write_header(const BlobInfo& info, std::uint32_t* words) {
    words[0] = header::magic;
    words[header::codec_word] = header::codec.put(info.codec) | header::version.put(info.version);
    words[header::length_word] = static_cast<std::uint32_t>(info.size_bytes / 4);
    words[header::format_word] = header::scalar.put(info.shape.format.scalar) |
                                 header::channels.put(info.shape.format.channels) |
                                 header::color_space.put(info.color_space) |
                                 header::dimensions.put(info.shape.dimensions) | header::levels.put(info.levels);
    for (int axis = 0; axis < 4; ++axis) words[header::extent_word + axis] = info.shape.extent[axis];
}

inline Error corrupt_blob(const std::string& cause) {
    return {ErrorCode::corrupt, "the blob is corrupt: " + cause};
}

inline Error unknown_codec(Codec codec) {
    return {ErrorCode::unsupported, "this release of Furl does not know " + to_string(codec)};
}

inline Error truncated_blob(std::size_t bytes, std::size_t needed) {
    return {ErrorCode::truncated, "the blob is truncated: it has " + std::to_string(bytes) + " bytes of the " +
                                      std::to_string(needed) + " needed"};
}

}  // namespace detail

/// Reads the header of a blob of any codec. The first 32 bytes are enough.
inline Result<BlobInfo> inspect(Words words) {
    namespace header = detail::header;
    if (!words.empty() && words[0] == detail::file_magic) {
        return Error{ErrorCode::corrupt,
                     "these words are a whole .furl file, not a Furl blob: take the blob out with "
                     "furl::load_from_memory, or open the file with furl::load_reader"};
    }
    if (!words.empty() && words[0] != header::magic)
        return Error{ErrorCode::corrupt, "these words are not a Furl blob"};
    if (words.size() < header::words) return detail::truncated_blob(words.size_bytes(), header::words * 4);

    const std::uint32_t format = words[header::format_word];
    BlobInfo info;
    info.codec = static_cast<Codec>(header::codec.get(words[header::codec_word]));
    info.version = static_cast<int>(header::version.get(words[header::codec_word]));
    info.has_no_data = header::no_data_flag.get(words[header::codec_word]) != 0;
    info.size_bytes = std::size_t{words[header::length_word]} * 4;
    info.shape.format = {static_cast<Scalar>(header::scalar.get(format)),
                         static_cast<int>(header::channels.get(format))};
    info.shape.dimensions = static_cast<int>(header::dimensions.get(format));
    for (int axis = 0; axis < 4; ++axis) info.shape.extent[axis] = static_cast<int>(words[header::extent_word + axis]);
    info.color_space = static_cast<ColorSpace>(header::color_space.get(format));
    info.levels = static_cast<int>(header::levels.get(format));

    if (auto valid = check_shape(info.shape); !valid) return detail::corrupt_blob(valid.error().message);
    if (info.color_space > ColorSpace::srgb) return detail::corrupt_blob("its colour space is unknown");
    if (info.levels < 1 || info.levels > detail::full_mip_count(info.shape.extent)) {
        return detail::corrupt_blob("its number of levels does not fit its extent");
    }
    if (info.size_bytes < header::words * 4) return detail::corrupt_blob("its length is shorter than a header");
    return info;
}

namespace detail {

/// The header of a blob that must be of this codec and version.
inline Result<BlobInfo> inspect_as(Words words, Codec codec, int newest_version) {
    auto info = inspect(words);
    if (!info) return info;
    if (info->codec != codec) {
        return Error{ErrorCode::unsupported, "the blob holds " + to_string(info->codec) + ", not " + to_string(codec)};
    }
    if (info->version < 1 || info->version > newest_version) {
        return Error{ErrorCode::unsupported, "the blob has " + to_string(codec) + " format version " +
                                                 std::to_string(info->version) + ", and this release of Furl reads " +
                                                 (newest_version > 1 ? "versions 1 to " : "version ") +
                                                 std::to_string(newest_version)};
    }
    return info;
}

/// The same for a blob of texture texels that must be there in full, with `words_before_levels + levels` words or more.
inline Result<BlobInfo> inspect_whole(Words words, Codec codec, int version, std::size_t words_before_levels) {
    auto info = inspect_as(words, codec, version);
    if (!info) return info;
    if (auto supported = check_texture_format(info->shape.format, to_string(codec)); !supported)
        return supported.error();
    if (words.size_bytes() < info->size_bytes) return truncated_blob(words.size_bytes(), info->size_bytes);
    if (info->size_bytes / 4 < words_before_levels + info->levels) return corrupt_blob("it has no room for its levels");
    return info;
}

/// A file's bytes, which `open` gets by mistake for a blob's words.
template <class Range>
concept RangeOfBytes = requires(const Range& range) {
    requires sizeof(*std::data(range)) == 1;
};

template <class Range>
Error refuse_bytes() {
    static_assert(sizeof(Range) == 0, "open takes the words of one blob: for a .furl file, use furl::load_reader");
    return {};
}

inline Result<void> check_reader_type(const BlobInfo& info, TexelFormat format, int dimensions) {
    if (info.shape.format == format && info.shape.dimensions == dimensions) return {};
    return Error{ErrorCode::invalid_argument, "the blob holds " + to_string(info.shape) + ", but the reader is for " +
                                                  std::to_string(dimensions) + "D " + to_string(format)};
}

inline Result<void> check_level(const BlobInfo& info, int level) {
    if (level >= 0 && level < info.levels) return {};
    return Error{ErrorCode::invalid_argument,
                 "there is no level " + std::to_string(level) + ": " +
                     (info.levels == 1 ? "the blob has only level 0"
                                       : "the blob has levels 0 to " + std::to_string(info.levels - 1))};
}

/// Whether `output` can take the given level of the blob.
inline Result<void> check_output(const BlobInfo& info, int level, const AnyView& output) {
    if (auto valid = check_level(info, level); !valid) return valid;
    if (const Shape shape = info.shape.at_level(level); output.shape != shape) {
        return Error{ErrorCode::invalid_argument, "level " + std::to_string(level) + " is " + to_string(shape) +
                                                      ", but the output is " + to_string(output.shape)};
    }
    return check_view(output);
}

}  // namespace detail
}  // namespace furl
