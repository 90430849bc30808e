// Blobs out of .furl files, with all that they need in order to decode.
#pragma once

#include <furl/file.hpp>

#include "files.hpp"

namespace support {

struct Stored {
    furl::Blob blob;
    furl::Blob public_codebook{};  // empty unless it needs one
};

/// All entries but the public codebooks.
std::vector<const furl::DirectoryEntry*> images_in(const furl::Directory& directory);

/// Of a truncated height stream, as much as is there.
Stored read_stored(const Path& path, const furl::FileReader& file, const furl::DirectoryEntry& entry);

/// The same, but that is an error too.
Stored read_whole(const Path& path, const furl::FileReader& file, const furl::DirectoryEntry& entry);

std::string truncation_text(int finest_level);

}  // namespace support
