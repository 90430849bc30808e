// .furl files: named blobs, each with a checksum, and metadata.
#pragma once

#include "core/macros_push.hpp"

#include <set>

#include "file/reader.hpp"

namespace furl {

struct NamedBlob {
    std::string name;
    Blob blob;
    Metadata metadata{};
};

struct File {
    std::vector<NamedBlob> blobs;
    Metadata metadata{};
};

struct SaveOptions {
    /// Smaller to distribute, but blobs can no longer be mapped. A blob that would not shrink is stored as it is.
    bool deflate = false;
};

namespace detail {

inline Directory empty_directory(const File& file) {
    Directory directory{file.metadata, {}};
    for (const NamedBlob& named : file.blobs) directory.entries.push_back({named.name, named.metadata});
    return directory;
}

inline Result<void> check_file(const File& file) {
    if (file.blobs.empty()) return Error{ErrorCode::invalid_argument, "a .furl file needs at least one blob"};
    std::set<std::string> names;
    for (const NamedBlob& named : file.blobs) {
        if (!names.insert(named.name).second)
            return Error{ErrorCode::invalid_argument, "two blobs are both named \"" + named.name + "\""};
        if (auto info = inspect(named.blob.words()); !info) return info.error();
        if (named.blob.size_bytes() > max_stored_blob_bytes)
            return Error{ErrorCode::too_large, "a blob in a file can have at most 2 GiB"};
    }
    return {};
}

/// `write_at(offset, bytes)` gets the blobs in order, and then the directory.
template <class WriteAt>
Result<void> write_file(const File& file, const SaveOptions& options, WriteAt&& write_at) {
    if (auto valid = check_file(file); !valid) return valid;
    Directory directory = empty_directory(file);
    std::uint64_t end = write_directory(directory).size();
    if (end > max_directory_bytes)
        return Error{ErrorCode::too_large, "the names and metadata of a file can have at most 256 MiB"};
    for (std::size_t i = 0; i < file.blobs.size(); ++i) {
        const auto plain = std::as_bytes(file.blobs[i].blob.words());
        Buffer<std::byte> packed = options.deflate ? deflate_bytes(plain) : Buffer<std::byte>();
        if (packed.size() >= plain.size()) packed.clear();
        const auto stored = packed.empty() ? plain : std::span<const std::byte>(packed);
        DirectoryEntry& entry = directory.entries[i];
        entry.offset = round_up(end, blob_alignment);
        entry.stored_bytes = stored.size();
        entry.size_bytes = plain.size();
        entry.crc = crc_of(stored);
        entry.deflated = !packed.empty();
        if (auto written = write_at(entry.offset, stored); !written) return written;
        end = entry.offset + stored.size();
    }
    return write_at(0, write_directory(directory));
}

inline Result<File> read_all(const Result<FileReader>& reader) {
    if (!reader) return reader.error();
    File file{{}, reader->directory().metadata};
    for (const DirectoryEntry& entry : reader->directory().entries) {
        auto blob = reader->read(entry);
        if (!blob) return blob.error();
        file.blobs.push_back({entry.name, std::move(*blob), entry.metadata});
    }
    return file;
}

}  // namespace detail

/// The most that a file adds to its blobs, which may still be empty. For an encoder's `overhead_bytes`.
inline std::size_t file_overhead(const File& file) {
    const std::size_t gaps = std::max<std::size_t>(file.blobs.size(), 1) - 1;
    return detail::write_directory(detail::empty_directory(file)).size() + gaps * (detail::blob_alignment - 1);
}

/// Replaces `path` only once the new file is whole.
inline Result<void> save(const std::filesystem::path& path, const File& file, const SaveOptions& options = {}) {
    auto output = detail::OutputFile::create(path);
    if (!output) return output.error();
    const auto written = detail::write_file(file, options, [&](std::uint64_t offset, std::span<const std::byte> bytes) {
        return output->write_at(offset, bytes);
    });
    return written ? output->commit() : written;
}

inline Result<std::vector<std::byte>> save_to_memory(const File& file, const SaveOptions& options = {}) {
    std::vector<std::byte> all;
    const auto written = detail::write_file(file, options, [&](std::uint64_t offset, std::span<const std::byte> bytes) {
        all.resize(std::max<std::size_t>(all.size(), offset + bytes.size()));
        std::copy(bytes.begin(), bytes.end(), all.data() + offset);
        return Result<void>();
    });
    if (!written) return written.error();
    return all;
}

inline Result<File> load(const std::filesystem::path& path) {
    return detail::read_all(FileReader::open(path));
}

inline Result<File> load_from_memory(std::span<const std::byte> bytes) {
    return detail::read_all(FileReader::open(bytes));
}

}  // namespace furl

#include "core/macros_pop.hpp"
