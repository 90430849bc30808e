// Reading a .furl file one blob at a time.
#pragma once

#include <algorithm>
#include <functional>
#include <mutex>

#include "format.hpp"
#include "io.hpp"

namespace furl {

/// Reads the directory once, and then only the bytes of each blob that is asked for.
class FileReader {
public:
    /// Fills `bytes` from `offset` in the file. Never asked for anything beyond the file's size.
    using ReadAt = std::function<Result<void>(std::uint64_t offset, std::span<std::byte> bytes)>;

    /// Reads the directory of a file of `size_bytes` through the engine's own file system. Fails if it is not a .furl
    /// file, or if the directory is cut short or damaged. Threads can share the reader if they can share `read_at`.
    static Result<FileReader> open(std::uint64_t size_bytes, ReadAt read_at) {
        FileReader reader;
        reader.size_bytes_ = size_bytes;
        reader.read_at_ = std::move(read_at);
        if (auto done = reader.read_directory(); !done) return done.error();
        return reader;
    }

    /// The same for a whole file in memory, which must outlive the reader. Threads can share it.
    static Result<FileReader> open(std::span<const std::byte> file) {
        return open(file.size(), [file](std::uint64_t offset, std::span<std::byte> bytes) {
            std::copy_n(file.data() + offset, bytes.size(), bytes.data());
            return Result<void>();
        });
    }

    /// The same for a file on disk, which stays open until the last copy of the reader is gone. Threads can share it.
    static Result<FileReader> open(const std::filesystem::path& path) {
        std::error_code error;
        const std::uint64_t size = std::filesystem::file_size(path, error);
        if (error) return detail::io_error("read", path, error);
        const std::shared_ptr<std::FILE> file = detail::open_file(path, false);
        if (!file) return detail::io_error("read", path);
        return open(size,
                    [file, path, mutex = std::make_shared<std::mutex>()](std::uint64_t offset,
                                                                         std::span<std::byte> bytes) -> Result<void> {
                        const std::lock_guard lock(*mutex);
                        if (detail::read_at(file.get(), offset, bytes)) return {};
                        return detail::io_error("read", path, std::make_error_code(std::errc::io_error));
                    });
    }

    /// The file's metadata, and the name, metadata and place of each blob.
    const Directory& directory() const { return directory_; }

    /// The length of the whole file.
    std::uint64_t size_bytes() const { return size_bytes_; }

    /// The entry of the blob with this name, or null if there is none. It points into `directory()`.
    const DirectoryEntry* find(const std::string& name) const {
        const auto found = places_.find(name);
        return found == places_.end() ? nullptr : &directory_.entries[found->second];
    }

    /// Reads one blob, and inflates it if it was deflated. Fails if the file ends before it does, or if it does not
    /// match its checksum.
    Result<Blob> read(const DirectoryEntry& entry) const {
        using namespace detail;
        if (auto valid = check_entry(entry); !valid) return valid.error();
        if (auto present = check_present(entry.offset + entry.stored_bytes); !present) return present.error();

        Blob blob = BlobAccess::uninitialized(entry.deflated ? 0 : entry.size_bytes / 4);
        Buffer<std::byte> deflated(entry.deflated ? entry.stored_bytes : 0);
        const std::span<std::byte> stored(
            entry.deflated ? deflated.data() : reinterpret_cast<std::byte*>(BlobAccess::data(blob)),
            entry.stored_bytes);
        if (auto done = read_at_(entry.offset, stored); !done) return done.error();
        if (checksums_differ(crc_of(stored), entry.crc)) return corrupt_file("a blob does not match its checksum");
        if (!entry.deflated) return blob;

        blob = BlobAccess::uninitialized(entry.size_bytes / 4);
        if (!inflate_bytes(stored, {reinterpret_cast<std::byte*>(BlobAccess::data(blob)), blob.size_bytes()}))
            return corrupt_file("a blob does not inflate to its size");
        return blob;
    }

    /// The first `bytes` of a blob, or as many as the file has, in whole words. No checksum covers a part, so this is
    /// for height streams, whose levels have their own. Fails for a deflated blob.
    Result<Blob> read_start(const DirectoryEntry& entry, std::uint64_t bytes) const {
        if (auto valid = check_entry(entry); !valid) return valid.error();
        if (entry.deflated) return Error{ErrorCode::unsupported, "a deflated blob can only be read whole"};
        const std::size_t words =
            std::min({bytes, entry.size_bytes, size_bytes_ - std::min(entry.offset, size_bytes_)}) / 4;
        Blob blob = detail::BlobAccess::uninitialized(words);
        if (words == 0) return blob;
        if (auto done =
                read_at_(entry.offset, std::as_writable_bytes(std::span(detail::BlobAccess::data(blob), words)));
            !done)
            return done.error();
        return blob;
    }

private:
    FileReader() = default;

    static Result<void> check_entry(const DirectoryEntry& entry) {
        if (std::max(entry.size_bytes, entry.stored_bytes) > detail::max_stored_blob_bytes) {
            return Error{ErrorCode::too_large, "the file declares a blob of over 2 GiB, the limit for one"};
        }
        const bool sizes_agree = entry.deflated ? entry.size_bytes <= entry.stored_bytes * detail::best_deflate_ratio
                                                : entry.size_bytes == entry.stored_bytes;
        if (!sizes_agree || entry.size_bytes == 0 || entry.size_bytes % 4 != 0 || entry.offset >> 62 != 0) {
            return detail::corrupt_file("a blob has an impossible size");
        }
        return {};
    }

    Result<void> check_present(std::uint64_t end) const {
        if (end <= size_bytes_) return {};
        return Error{ErrorCode::truncated, "the file is truncated: it has " + std::to_string(size_bytes_) +
                                               " bytes, and needs at least " + std::to_string(end)};
    }

    Result<void> read_directory() {
        using namespace detail;
        std::array<std::byte, file_header_bytes> header{};
        if (size_bytes_ == 0) return Error{ErrorCode::truncated, "the file is empty"};
        const auto start = std::span(header).first(std::min<std::uint64_t>(header.size(), size_bytes_));
        if (auto done = read_at_(0, start); !done) return done;
        if (std::memcmp(start.data(), &file_magic, std::min(start.size(), sizeof file_magic)) != 0)
            return Error{ErrorCode::corrupt, "this is not a .furl file"};
        if (auto present = check_present(header.size()); !present) return present;
        if (const auto version = load_unaligned<std::uint32_t>(&header[4]); version != file_version) {
            return Error{ErrorCode::unsupported, "the file has .furl format version " + std::to_string(version) +
                                                     ", and this release of Furl reads version " +
                                                     std::to_string(file_version)};
        }

        const auto size = load_unaligned<std::uint64_t>(&header[8]);
        if (size == 0 || size > max_directory_bytes) return corrupt_file("its directory has an impossible size");
        if (auto present = check_present(header.size() + size); !present) return present;
        Buffer<std::byte> bytes(size);
        if (auto done = read_at_(header.size(), bytes); !done) return done;
        if (checksums_differ(crc_of(bytes, crc_of(start.first(file_crc_offset))),
                             load_unaligned<std::uint32_t>(&header[file_crc_offset]))) {
            return corrupt_file("its directory does not match its checksum");
        }
        auto directory = parse_directory(bytes);
        if (!directory) return directory.error();
        directory_ = std::move(*directory);
        std::uint64_t end = header.size() + size;
        for (const DirectoryEntry& entry : directory_.entries) {
            if (auto valid = check_entry(entry); !valid) return valid;
            // Blobs that overlap would let a small file load as a huge one.
            if (entry.offset < end || entry.offset % blob_alignment != 0)
                return corrupt_file("a blob is out of its place");
            end = entry.offset + entry.stored_bytes;
            if (!places_.emplace(entry.name, places_.size()).second)
                return corrupt_file("two blobs have the same name");
        }
        return {};
    }

    std::uint64_t size_bytes_ = 0;
    ReadAt read_at_;
    Directory directory_;
    std::map<std::string, std::size_t> places_;  // of the entries, by name
};

}  // namespace furl
