// What the blobs of a file decode to, as text. It needs only the library, so that it also builds for other machines.
#pragma once

#include <furl/furl.hpp>

namespace test {

/// A line for each blob: its name, and the CRC-32 of its levels' texels, finest first.
inline std::string decoded_hashes(const std::filesystem::path& path) {
    const auto file = furl::FileReader::open(path);
    if (!file) return file.error().message;
    std::string lines;
    for (const furl::DirectoryEntry& entry : file->directory().entries) {
        const auto blob = file->read(entry), book = furl::codebook::read_public_codebook(*file, entry);
        const auto info = blob && book ? furl::validate(blob->words(), book->words()) : (blob ? book : blob).error();
        if (!info) return info.error().message;
        std::uint32_t crc = 0;
        for (int level = 0; level < info->levels; ++level) {
            const auto grid = furl::decode(blob->words(), level, {}, book->words());
            if (!grid) return grid.error().message;
            crc = furl::detail::crc_of({grid->data(), grid->shape().bytes()}, crc);
        }
        lines += entry.name + " " + std::to_string(crc) + "\n";
    }
    return lines;
}

}  // namespace test
