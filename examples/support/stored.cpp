#include "stored.hpp"

#include "failure.hpp"
#include "furl.hpp"

namespace support {

std::vector<const furl::DirectoryEntry*> images_in(const furl::Directory& directory) {
    std::vector<const furl::DirectoryEntry*> images;
    for (const furl::DirectoryEntry& entry : directory.entries) {
        if (!entry.name.starts_with(furl::codebook::public_codebook_prefix)) images.push_back(&entry);
    }
    return images;
}

Stored read_stored(const Path& path, const furl::FileReader& file, const furl::DirectoryEntry& entry) {
    auto whole = file.read(entry);
    if (!whole && whole.error().code == furl::ErrorCode::truncated) {
        const auto start = file.read_start(entry, entry.size_bytes);
        const auto stream = start ? furl::height::inspect(start->words()) : start.error();
        if (stream && stream->finest_level < stream->levels) return {*start};
    }
    return {must(std::move(whole), path), must(furl::codebook::read_public_codebook(file, entry), path)};
}

Stored read_whole(const Path& path, const furl::FileReader& file, const furl::DirectoryEntry& entry) {
    Stored stored = read_stored(path, file, entry);
    if (stored.blob.size_bytes() < entry.size_bytes)
        throw Failure(path, truncation_text(must(furl::height::inspect(stored.blob.words())).finest_level));
    return stored;
}

std::string truncation_text(int finest_level) {
    return "the file is truncated, and level " + std::to_string(finest_level) + " is the finest that it holds in full";
}

}  // namespace support
