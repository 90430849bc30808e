// The tags of TIFF and Exif that other readers ignore, and without which a picture comes out wrong.
#pragma once

#include <functional>
#include <furl/core/grid.hpp>

#include "support/files.hpp"

namespace support {

struct TiffTags {
    int orientation = 1;  // 1 is upright; 2 to 8 are the flips and quarter turns
    bool premultiplied = false;
    bool has_copyright = false;
    std::uint64_t photometric = 0;  // what the bands are; 5 is inks, and 8 to 10 are Lab
    std::uint64_t depth = 1;        // the slices in one page
};

/// `read(offset, size)` gives fewer bytes at the end of the data. Whatever is no TIFF has the usual tags.
TiffTags read_tiff_tags(const std::function<std::vector<std::byte>(std::uint64_t, std::size_t)>& read);

/// From the Exif data of a JPEG or a PNG file.
TiffTags exif_tags(Bytes file);

/// The image as it is meant to be seen.
furl::AnyGrid upright(furl::AnyGrid stored, int orientation);

}  // namespace support
