// The C API's files.
#pragma once

#include "../codebook_collection.hpp"
#include "../file.hpp"
#include "blobs.hpp"

struct furl_file {
    explicit furl_file(furl::FileReader opened) : reader(std::move(opened)) {}

    furl::FileReader reader;

    // By name. Each tile of a large image would otherwise read its public codebook again.
    mutable std::mutex mutex;
    mutable std::map<std::string, std::shared_ptr<const furl_blob>> public_codebooks;
};

namespace furl::c_api::detail {

inline Result<std::unique_ptr<furl_file>> open_file(Result<FileReader> reader) {
    if (!reader) return reader.error();
    return std::make_unique<furl_file>(std::move(*reader));
}

inline Result<FileReader::ReadAt> read_at_of(furl_read_function read, void* user) {
    if (read == nullptr) return invalid("the read function is null");
    return FileReader::ReadAt([read, user](std::uint64_t offset, std::span<std::byte> bytes) -> Result<void> {
        if (read(user, offset, bytes.data(), bytes.size()) == 0) return {};
        return Error{ErrorCode::io, "cannot read " + std::to_string(bytes.size()) + " bytes at " +
                                        std::to_string(offset) + " of the file"};
    });
}

inline std::filesystem::path path_of(std::string_view text) {
    return std::u8string(text.begin(), text.end());
}

inline const DirectoryEntry* entry_of(const furl_file* file, std::size_t index) {
    return file != nullptr && index < file->reader.directory().entries.size() ? &file->reader.directory().entries[index]
                                                                              : nullptr;
}

/// Null if the image names none.
inline Result<std::shared_ptr<const furl_blob>> public_codebook_of(const furl_file& file, const DirectoryEntry& image) {
    const auto name = image.metadata.find(codebook::public_codebook_key);
    if (name == image.metadata.end()) return std::shared_ptr<const furl_blob>();
    const std::lock_guard lock(file.mutex);
    std::shared_ptr<const furl_blob>& shared = file.public_codebooks[name->second];
    if (shared) return shared;
    auto words = codebook::read_public_codebook(file.reader, image);
    auto opened = words ? open_blob(std::move(*words), nullptr) : words.error();
    if (!opened) return opened.error();
    return shared = std::move(*opened);
}

inline Result<Metadata> read_pairs(const char* const* pairs) {
    Metadata metadata;
    for (; pairs != nullptr && pairs[0] != nullptr; pairs += 2) {
        if (pairs[1] == nullptr) return invalid("the metadata has no value for " + std::string(pairs[0]));
        metadata[pairs[0]] = pairs[1];
    }
    return metadata;
}

/// Adds a public codebook, unless the file has the same already, and returns its name.
inline std::string add_public_codebook(const Blob& words, File& file) {
    const auto same = std::ranges::find(file.blobs, words, &NamedBlob::blob);
    if (same != file.blobs.end()) return same->name;
    for (std::size_t number = 0;; ++number) {
        std::string name = codebook::public_codebook_prefix + std::to_string(number);
        if (std::ranges::find(file.blobs, name, &NamedBlob::name) != file.blobs.end()) continue;
        file.blobs.push_back({name, words});
        return name;
    }
}

inline Result<File> gather(std::span<const furl_named_blob> blobs, const char* const* pairs) {
    auto metadata = read_pairs(pairs);
    if (!metadata) return metadata.error();
    File file{{}, std::move(*metadata)};
    for (const furl_named_blob& named : blobs) {
        if (named.name == nullptr || named.blob == nullptr) return invalid("a blob or its name is null");
        if (metadata = read_pairs(named.metadata); !metadata) return metadata.error();
        file.blobs.push_back({named.name, *named.blob->words, std::move(*metadata)});
    }
    for (std::size_t i = 0; i < blobs.size(); ++i) {
        if (!blobs[i].blob->public_codebook) continue;
        const std::string name = add_public_codebook(*blobs[i].blob->public_codebook->words, file);
        file.blobs[i].metadata[codebook::public_codebook_key] = name;
    }
    return file;
}

}  // namespace furl::c_api::detail

// NOLINTBEGIN(misc-definitions-in-headers): one file includes this.

furl_status furl_file_open(const char* path, furl_file** file, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {path}, file, [&] { return open_file(furl::FileReader::open(path_of(path))); });
}

furl_status furl_file_open_memory(const void* bytes, size_t size, furl_file** file, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {bytes}, file, [&] {
        return open_file(furl::FileReader::open(std::span(static_cast<const std::byte*>(bytes), size)));
    });
}

furl_status furl_file_open_with(uint64_t size, furl_read_function read, void* user, furl_file** file,
                                furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {}, file, [&] {
        const auto read_at = read_at_of(read, user);
        return open_file(read_at ? furl::FileReader::open(size, *read_at) : read_at.error());
    });
}

void furl_file_close(furl_file* file) {
    delete file;
}

const char* furl_file_name(const furl_file* file, size_t index) {
    const furl::DirectoryEntry* entry = furl::c_api::detail::entry_of(file, index);
    return entry != nullptr ? entry->name.c_str() : nullptr;
}

size_t furl_file_find(const furl_file* file, const char* name) {
    size_t index = FURL_NO_INDEX;
    furl::c_api::detail::guarded(nullptr, {file, name}, [&] {
        if (const furl::DirectoryEntry* entry = file->reader.find(name))
            index = entry - file->reader.directory().entries.data();
        return furl::Result<void>();
    });
    return index;
}

size_t furl_file_first_image(const furl_file* file) {
    for (size_t index = 0; furl_file_name(file, index) != nullptr; ++index) {
        const std::string_view name = furl_file_name(file, index);
        if (!name.starts_with(furl::codebook::public_codebook_prefix)) return index;
    }
    return FURL_NO_INDEX;
}

const char* furl_file_metadata(const furl_file* file, size_t index, size_t n, const char** value) {
    const furl::DirectoryEntry* entry = furl::c_api::detail::entry_of(file, index);
    if (value != nullptr) *value = nullptr;
    if (file == nullptr || (entry == nullptr && index != FURL_NO_INDEX)) return nullptr;
    const furl::Metadata& metadata = entry != nullptr ? entry->metadata : file->reader.directory().metadata;
    if (n >= metadata.size()) return nullptr;
    const auto pair = std::next(metadata.begin(), static_cast<std::ptrdiff_t>(n));
    if (value != nullptr) *value = pair->second.c_str();
    return pair->first.c_str();
}

furl_status furl_file_read(const furl_file* file, size_t index, furl_blob** blob, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {file}, blob, [&]() -> OwnedBlob {
        const furl::DirectoryEntry* entry = entry_of(file, index);
        if (entry == nullptr) return invalid("the file has no such blob");
        const auto book = public_codebook_of(*file, *entry);
        auto words = book ? file->reader.read(*entry) : book.error();
        return words ? open_blob(std::move(*words), *book) : words.error();
    });
}

furl_status furl_file_save(const char* path, const furl_named_blob* blobs, size_t count, const char* const* metadata,
                           int32_t deflate, furl_error* error) {
    using namespace furl::c_api::detail;
    return guarded(error, {path, blobs}, [&] {
        const auto file = gather({blobs, count}, metadata);
        return file ? furl::save(path_of(path), *file, {.deflate = deflate != 0}) : file.error();
    });
}

// NOLINTEND(misc-definitions-in-headers)
