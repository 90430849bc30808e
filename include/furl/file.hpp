// .furl files: named blobs, each with a checksum, and metadata.
#pragma once

#include "core/macros_push.hpp"

#include "file/loaded.hpp"
#include "file/public_codebooks.hpp"
#include "file/reader.hpp"
#include "file/writer.hpp"

namespace furl {

/// A whole .furl file in memory. For one blob at a time, see FileReader and FileWriter.
struct File {
    std::vector<NamedBlob> blobs;
    Metadata metadata{};
};

namespace detail {

inline Directory outline_of(const File& file) {
    Directory directory{file.metadata, {}};
    for (const NamedBlob& named : file.blobs) directory.entries.push_back({named.name, named.metadata});
    return directory;
}

inline Result<File> read_all(const Result<FileReader>& reader) {
    if (!reader) return reader.error();
    // Equal tiles are stored once, so a small file can stand for any amount.
    constexpr std::uint64_t most_repeated_bytes = std::uint64_t{1} << 30;
    std::uint64_t bytes = 0;
    for (const DirectoryEntry& entry : reader->directory().entries) bytes += entry.size_bytes;
    if (bytes > most_repeated_bytes && (bytes - most_repeated_bytes) / best_deflate_ratio > reader->size_bytes() &&
        reader->directory().metadata.contains("tiles_side"))
        return Error{ErrorCode::too_large, "the file's tiles are too many to load at once: open it as a TiledFile"};
    File file{{}, reader->directory().metadata};
    for (const DirectoryEntry& entry : reader->directory().entries) {
        auto blob = reader->read(entry);
        if (!blob) return blob.error();
        file.blobs.push_back({entry.name, std::move(*blob), entry.metadata});
    }
    return file;
}

}  // namespace detail

/// The most bytes that a file adds to its blobs, for an encoder's `overhead_bytes`. Only names and metadata count, so
/// the blobs may still be empty.
inline std::size_t file_overhead(const File& file) {
    const std::size_t gaps = std::max<std::size_t>(file.blobs.size(), 1) - 1;
    return detail::write_directory(detail::outline_of(file)).size() + gaps * (detail::blob_alignment - 1);
}

/// Writes a file, and replaces `path` only once the new one is whole. Fails if there is no blob, if two have the same
/// name, if one is not a Furl blob or is over 2 GiB, or if the file system refuses.
inline Result<void> save(const std::filesystem::path& path, const File& file, const SaveOptions& options = {}) {
    auto writer = FileWriter::create(path, options);
    if (!writer) return writer.error();
    writer->expect(detail::outline_of(file));
    for (const NamedBlob& named : file.blobs) {
        if (auto added = writer->add(named); !added) return added;
    }
    return writer->commit(file.metadata);
}

/// The bytes that `save` would write. Fails for the same blobs.
inline Result<std::vector<std::byte>> save_to_memory(const File& file, const SaveOptions& options = {}) {
    detail::FileLayout layout(options);
    std::vector<std::byte> all;
    for (const NamedBlob& named : file.blobs) {
        const auto placed = layout.place(named, [&](std::uint64_t offset, detail::Bytes bytes) {
            all.resize(offset + bytes.size());
            std::copy(bytes.begin(), bytes.end(), all.data() + offset);
            return Result<void>();
        });
        if (!placed) return placed.error();
    }
    const auto directory = layout.directory(file.metadata);
    if (!directory) return directory.error();
    all.insert(all.begin(), directory->begin(), directory->end());
    return all;
}

/// Reads every blob of a file, and checks their checksums. Fails if the file is missing, cut short or damaged. Keep the
/// result in a variable for as long as a Reader borrows from it, or use `load_reader`.
inline Result<File> load(const std::filesystem::path& path) {
    return detail::read_all(FileReader::open(path));
}

/// As `load`, from the bytes of a whole file. The blobs are copies, so `bytes` need not outlive the call.
inline Result<File> load_from_memory(std::span<const std::byte> bytes) {
    return detail::read_all(FileReader::open(bytes));
}

}  // namespace furl

#include "core/macros_pop.hpp"
