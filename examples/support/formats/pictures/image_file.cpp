#include "image_file.hpp"

#include <stb_image.h>

#include <algorithm>
#include <climits>
#include <memory>

#include "picture_checks.hpp"
#include "picture_quirks.hpp"
#include "plain_bmp.hpp"
#include "support/bytes.hpp"
#include "support/failure.hpp"
#include "support/formats/formats.hpp"
#include "support/formats/gdal/gdal.hpp"
#include "tiff_tags.hpp"

namespace support {
namespace {

/// Notices reads beyond the end, which stb would fill with zeros.
struct Stream {
    Bytes rest;
    bool overran = false;

    static int read(void* user, char* to, int size) {
        auto& stream = *static_cast<Stream*>(user);
        constexpr int read_ahead = 128;  // stb's buffer; any other size is data that it needs
        const std::size_t count = std::min<std::size_t>(size, stream.rest.size());
        stream.overran |= size > 0 && (count == 0 || (size != read_ahead && std::cmp_less(count, size)));
        std::copy_n(stream.rest.begin(), count, reinterpret_cast<std::byte*>(to));
        stream.rest = stream.rest.subspan(count);
        return static_cast<int>(count);
    }

    static void skip(void* user, int size) {
        auto& stream = *static_cast<Stream*>(user);
        stream.rest = stream.rest.subspan(std::min<std::size_t>(size, stream.rest.size()));
    }

    static int at_end(void* user) { return static_cast<Stream*>(user)->rest.empty() ? 1 : 0; }
};

bool starts_with(Bytes bytes, std::string_view signature) {
    return as_text(bytes).starts_with(signature);
}

/// Whether it is a PNG, BMP or GIF file of codes, which stb would turn into colours or scale up.
bool has_palette(const Path& path) {
    std::vector<std::byte> start = InputFile(path).part(0, 32);
    start.resize(32);
    constexpr std::size_t png_depth = 24, png_type = 25, bmp_depth = 28;
    return starts_with(start, "GIF8") || (starts_with(start, "BM") && start[bmp_depth] <= std::byte{8}) ||
           (starts_with(start, "\x89PNG") && (start[png_type] == std::byte{3} || start[png_depth] < std::byte{8}));
}

/// stb would make room for the whole image, and fill it, before it found the data missing.
void check_declared_size(const Path& path, Bytes bytes, glm::ivec2 declared) {
    // A flat PNG of one bit a pixel packs best of all, and a GIF next.
    const std::size_t most_for_a_byte =
        starts_with(bytes, "\x89PNG") ? 8 * most_inflation : (starts_with(bytes, "GIF8") ? 4096 : 1024);
    if (std::abs(static_cast<double>(declared.x) * declared.y) > static_cast<double>(bytes.size() * most_for_a_byte))
        throw Failure(path, "the image file is truncated: it is too short for " + std::to_string(declared.x) + " x " +
                                std::to_string(declared.y) + " pixels");
}

/// A sound file that stb_image cannot take, and GDAL may.
struct BeyondStb : Failure {
    using Failure::Failure;
};

glm::ivec2 declared_extent(Bytes bytes) {
    if (starts_with(bytes, "\x89PNG"))
        return glm::min(glm::u64vec2(number_of(clipped(bytes, 16, 4)), number_of(clipped(bytes, 20, 4))),
                        glm::u64vec2(INT_MAX));
    glm::ivec3 declared(0);
    stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()), &declared.x,
                          &declared.y, &declared.z);
    return declared;
}

Source read_picture(const Path& path) {
    if (readable_size(path) > INT_MAX) throw BeyondStb(path, "stb_image reads files of at most 2 GiB");
    std::vector<std::byte> bytes = as_plain_bmp(path, read_bytes(path));
    if (const std::size_t frames = check_frames(path, bytes); frames > 1)
        warn(path, "it is an animation of " + std::to_string(frames) +
                       " frames, and only the first is read: a folder of numbered frames becomes a volume");
    const bool is_deep = check_photoshop(path, bytes);
    const glm::ivec2 declared = declared_extent(bytes);
    check_declared_size(path, bytes, declared);

    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    const stbi_io_callbacks callbacks{Stream::read, Stream::skip, Stream::at_end};
    Stream stream{bytes};
    furl::Shape shape{{}, 2, glm::ivec4(1)};
    const auto load = [&](furl::Scalar scalar, auto loader) -> void* {
        shape.format.scalar = scalar;
        return loader(&callbacks, &stream, &shape.extent.x, &shape.extent.y, &shape.format.channels, 0);
    };
    const std::unique_ptr<void, void (*)(void*)> pixels(
        is_deep || stbi_is_16_bit_from_memory(data, static_cast<int>(bytes.size())) != 0
            ? load(furl::Scalar::u16, stbi_load_16_from_callbacks)
            : load(furl::Scalar::u8, stbi_load_from_callbacks),
        stbi_image_free);
    if (stream.overran) throw Failure(path, "the image file is truncated");
    if (!pixels) {
        constexpr double most_pixels = 0x1p27;  // of eight bytes each, which stb may refuse as corrupt
        if (static_cast<double>(declared.x) * declared.y >= most_pixels)
            throw BeyondStb(path, "it is too large for stb_image");
        if (starts_with(bytes, "\xFF\xD8") && declared.x == 0)
            throw BeyondStb(path, "it is a kind of JPEG that stb_image does not read");
        throw Failure(path, "cannot be read as an image: " + std::string(stbi_failure_reason()));
    }

    const TiffTags exif = exif_tags(bytes);
    if (exif.has_copyright) warn(path, "its copyright notice is not kept");
    // stb makes alpha of the one transparent colour of a PNG file, which is how GDAL writes a no-data value.
    constexpr std::size_t png_type = 25;
    const bool has_clear_color = starts_with(bytes, "\x89PNG") && (bytes[png_type] & std::byte{5}) == std::byte{0} &&
                                 shape.format.channels % 2 == 0;
    const bool is_tga = extension_of(path) == ".tga" && bytes.size() > 1 && bytes[1] <= std::byte{1};
    if (!is_tga) bytes = std::vector<std::byte>();
    Source picture{upright(furl::AnyGrid::copy_of({pixels.get(), shape}), exif.orientation)};
    if (is_tga) correct_tga(path, bytes, picture);
    if (has_clear_color) picture.metadata[alpha_is_mask] = "1";
    if (has_palette(path)) picture.metadata[had_palette] = "1";
    return picture;
}

Raster open_picture(const Path& path, const ReadOptions& options) {
    // Codes mean something as labels, or where a side file may say that one of them is a void.
    if (has_palette(path) && (options.labels || (has_gdal && exists(Path(path).concat(".aux.xml"))))) {
        check_frames(path, read_bytes(path));
        return open_with_gdal(path, {.labels = options.labels});
    }
    try {
        return in_memory(read_picture(path));
    } catch (const BeyondStb& beyond) {
        if (!has_gdal)
            throw Failure(beyond.what() + std::string("; GDAL would read it, and this furl was built without it"));
        return open_with_gdal(path, {});
    }
}

}  // namespace

furl::AnyGrid read_image(const Path& path) {
    return read_picture(path).grid;
}

Format png_format() {
    return {.name = "PNG",
            .extensions = {".png"},
            .recognizes = [](const Path&, std::string_view start) { return start.starts_with("\x89PNG"); },
            .open = open_picture,
            .written = {".png"},
            .create = create_png};
}

Format picture_format() {
    const auto recognizes = [](const Path& path, std::string_view start) {
        // Two letters are a weak signature, so a BMP must also have a header of a likely size. TGA has none at all.
        const bool is_bmp = start.starts_with("BM") && start.size() > 18 &&
                            start.substr(15, 3) == std::string(3, '\0') && start[14] >= 12;
        const bool is_tga = extension_of(path) == ".tga" && start.size() > 1 && (start[1] == 0 || start[1] == 1);
        return start.starts_with("\xFF\xD8\xFF") || start.starts_with("GIF8") || start.starts_with("8BPS") ||
               start.starts_with("\x53\x80\xF6\x34") || is_bmp || is_tga;
    };
    return {.name = "JPEG, BMP, GIF, TGA and Photoshop",
            .extensions = {".jpg", ".jpeg", ".bmp", ".gif", ".tga", ".psd"},
            .recognizes = recognizes,
            .open = open_picture};
}

}  // namespace support
