// PNG, JPEG, BMP, TGA and Radiance images, through stb.
#pragma once

#include <furl/core/grid.hpp>

#include "files.hpp"

namespace support {

/// Keeps the file's channels and depth.
furl::AnyGrid read_image(const Path& path);

/// Takes unsigned channels of 8 or 16 bits.
void write_png(const Path& path, const furl::AnyGrid& image);

}  // namespace support
