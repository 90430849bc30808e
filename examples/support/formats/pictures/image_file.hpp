// PNG, JPEG, BMP, GIF and TGA images, through stb.
#pragma once

#include <furl/core/grid.hpp>
#include <furl/file/output.hpp>

#include "support/formats/raster_writer.hpp"

namespace support {

/// Keeps the file's channels and depth.
furl::AnyGrid read_image(const Path& path);

/// Takes unsigned channels of 8 or 16 bits.
void write_png(const Path& path, const furl::AnyGrid& image);

/// The same, but it takes its place only on `commit`. With `signed_by_furl`, it says that Furl wrote it.
furl::OutputFile prepare_png(const Path& path, const furl::AnyGrid& image, bool signed_by_furl = false);
void commit_png(const Path& path, furl::OutputFile prepared);
bool is_signed_by_furl(const Path& png);

/// A light field becomes a folder of views.
std::unique_ptr<RasterWriter> create_png(const Path& path, const furl::Shape& shape, const furl::Metadata& metadata);

void check_fits_png(const Path& path, const furl::Shape& shape);

}  // namespace support
