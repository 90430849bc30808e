// How a codebook image in a file finds its public codebook.
#pragma once

#include "reader.hpp"

namespace furl::codebook {

/// The key in an image's metadata whose value names its public codebook.
inline constexpr const char* public_codebook_key = "public_codebook";

/// In a file, the names of public codebooks start with this, and no others do.
inline constexpr const char* public_codebook_prefix = "public/";

/// The public codebook of an image in a file, or an empty blob if it names none.
inline Result<Blob> read_public_codebook(const FileReader& file, const DirectoryEntry& image) {
    const auto name = image.metadata.find(public_codebook_key);
    if (name == image.metadata.end()) return Blob();
    if (const DirectoryEntry* entry = file.find(name->second)) return file.read(*entry);
    return furl::detail::corrupt_file("it lacks the public codebook \"" + name->second + "\"");
}

}  // namespace furl::codebook
