// Grids from and to files of any supported format.
#pragma once

#include <furl/file.hpp>

#include "files.hpp"

namespace support {

struct Source {
    furl::AnyGrid grid;
    furl::Metadata metadata{};
};

Source read_source(const Path& path);

/// The extension chooses the format.
void write_grid(const Path& path, const Source& source);

}  // namespace support
