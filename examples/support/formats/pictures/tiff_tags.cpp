#include "tiff_tags.hpp"
#include "support/positions.hpp"

namespace support {
namespace {

Bytes exif_of(Bytes file) {
    const auto at = [&](std::size_t offset, std::size_t size) { return number_of(clipped(file, offset, size)); };
    constexpr std::uint64_t png = 0x89504E47, png_exif = 0x65584966, jpeg = 0xFFD8, jpeg_exif = 0x457869660000;
    for (std::size_t chunk = 8; at(0, 4) == png && chunk < file.size(); chunk += at(chunk, 4) + 12) {
        if (at(chunk + 4, 4) == png_exif) return clipped(file, chunk + 8, at(chunk, 4));
    }
    constexpr std::uint64_t app1 = 0xE1, start_of_scan = 0xDA, fill = 0xFF;
    for (std::size_t segment = 2; at(0, 2) == jpeg && at(segment, 1) == fill && at(segment + 1, 1) != start_of_scan;) {
        if (at(segment + 1, 1) == app1 && at(segment + 4, 6) == jpeg_exif)
            return clipped(file, segment + 10, at(segment + 2, 2) - 8);
        segment += at(segment + 1, 1) == fill ? 1 : 2 + at(segment + 2, 2);
    }
    return {};
}

}  // namespace

TiffTags read_tiff_tags(const std::function<std::vector<std::byte>(std::uint64_t, std::size_t)>& read) {
    const std::uint64_t order = number_of(read(0, 2));
    const auto at = [&](std::uint64_t offset, std::size_t size) {
        return number_of(read(offset, size), order == 0x4D4D);
    };
    TiffTags tags;
    if (order != 0x4949 && order != 0x4D4D) return tags;
    const bool big_tiff = at(2, 2) == 43;
    const std::size_t width = big_tiff ? 8 : 4, count_width = big_tiff ? 8 : 2;
    const std::uint64_t directory = at(width, width), count = std::min<std::uint64_t>(at(directory, count_width), 4096);
    for (std::uint64_t i = 0; i < count; ++i) {
        // A tag, a type, a count, and a value that lies in the entry itself if it fits.
        const std::uint64_t entry = directory + count_width + i * (4 + 2 * width);
        constexpr std::uint64_t photometric = 262, orientation = 274, image_depth = 32997, extra_samples = 338,
                                copyright = 33432, long_type = 4;
        const std::uint64_t tag = at(entry, 2), value = at(entry + 4 + width, at(entry + 2, 2) == long_type ? 4 : 2);
        if (tag == orientation && value >= 1 && value <= 8) tags.orientation = static_cast<int>(value);
        // Cameras write the tag even if it is empty.
        if (tag == copyright && at(entry + 4, width) > width)
            tags.has_copyright = at(at(entry + 4 + width, width), 1) > ' ';
        if (tag == photometric) tags.photometric = value;
        if (tag == image_depth) tags.depth = value;
        if (tag == extra_samples) tags.premultiplied = at(entry + 4, width) == 1 && value == 1;
    }
    return tags;
}

TiffTags exif_tags(Bytes file) {
    return read_tiff_tags([exif = exif_of(file)](std::uint64_t offset, std::size_t size) {
        const Bytes part = clipped(exif, offset, size);
        return std::vector(part.begin(), part.end());
    });
}

furl::AnyGrid upright(furl::AnyGrid stored, int orientation) {
    if (orientation == 1) return stored;
    const bool swapped = orientation > 4, from_right = std::array{0, 0, 1, 1, 0, 0, 0, 1, 1}[orientation] != 0;
    const bool from_bottom = std::array{0, 0, 0, 1, 1, 0, 1, 1, 0}[orientation] != 0;
    const glm::ivec4 extent = stored.shape().extent;
    furl::AnyGrid turned({stored.shape().format, 2, swapped ? glm::ivec4(extent.y, extent.x, 1, 1) : extent});
    const auto from = stored.view();
    const auto to = turned.mutable_view();
    for (const glm::ivec4 at : Positions(extent)) {
        const int x = from_right ? extent.x - 1 - at.x : at.x, y = from_bottom ? extent.y - 1 - at.y : at.y;
        std::memcpy(to.at({swapped ? y : x, swapped ? x : y, 0, 0}), from.at(at), from.shape.format.bytes());
    }
    return turned;
}

}  // namespace support
