// Blobs out of .furl files, with all that they need in order to decode.
#pragma once

#include <furl/file.hpp>
#include <furl/height/lattice.hpp>

#include "support/files.hpp"

namespace support {

struct Stored {
    furl::Blob blob;
    furl::Blob public_codebook{};  // empty unless it needs one
};

/// All entries but the public codebooks.
std::vector<const furl::DirectoryEntry*> images_in(const furl::Directory& directory);

/// The blob named `image`, or the only one, or else the one that was made from `source`.
const furl::DirectoryEntry& choose_entry(const Path& path, const furl::Directory& directory,
                                         const std::optional<std::string>& image, const Path& source = {});

/// Of a truncated height stream, as much as is there.
Stored read_stored(const Path& path, const furl::FileReader& file, const furl::DirectoryEntry& entry);

/// The same, but that is an error too.
Stored read_whole(const Path& path, const furl::FileReader& file, const furl::DirectoryEntry& entry);

std::string truncation_text(int finest_level);

using furl::detail::holds_heights;

/// Empty unless the blob holds heights, in either form.
std::optional<furl::height::Info> height_info(furl::Words words);

}  // namespace support
