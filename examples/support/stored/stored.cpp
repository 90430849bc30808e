#include "stored.hpp"

#include <furl/furl.hpp>
#include "support/failure.hpp"

namespace support {

std::vector<const furl::DirectoryEntry*> images_in(const furl::Directory& directory) {
    std::vector<const furl::DirectoryEntry*> images;
    for (const furl::DirectoryEntry& entry : directory.entries) {
        if (!entry.name.starts_with(furl::codebook::public_codebook_prefix)) images.push_back(&entry);
    }
    return images;
}

const furl::DirectoryEntry& choose_entry(const Path& path, const furl::Directory& directory,
                                         const std::optional<std::string>& image, const Path& source) {
    const auto entries = images_in(directory);
    if (!image && entries.size() == 1) return *entries[0];
    // Inputs of one stem are named by the ends of their paths.
    const std::string whole = absolute((source.has_filename() ? source : source.parent_path()).parent_path() / ".")
                                  .lexically_normal()
                                  .generic_string() +
                              stem_of(source);
    const furl::DirectoryEntry* found = nullptr;
    for (const furl::DirectoryEntry& entry : directory.entries) {
        const bool fits = image ? entry.name == *image : !source.empty() && whole.ends_with("/" + entry.name);
        if (fits && (found == nullptr || entry.name.size() > found->name.size())) found = &entry;
    }
    if (found != nullptr) return *found;
    if (entries.empty()) throw Failure(path, "it holds public codebooks, and no image");
    std::vector<std::string> all(entries.size());
    std::ranges::transform(entries, all.begin(), &furl::DirectoryEntry::name);
    const std::string names = listed_briefly(all);
    throw Failure(path, image ? "there is no image \"" + *image + "\": it holds " + names
                              : "it holds several images, so choose one with --image: " + names);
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

std::optional<furl::height::Info> height_info(furl::Words words) {
    if (const auto stream = furl::height::inspect(words)) return *stream;
    if (const auto resident = furl::height::resident::inspect(words)) return *resident;
    return std::nullopt;
}

}  // namespace support
