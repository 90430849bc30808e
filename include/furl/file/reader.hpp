// Reading a .furl file one blob at a time.
#pragma once

#include <algorithm>
#include <functional>
#include <mutex>

#include "../tiles/index.hpp"
#include "format.hpp"
#include "io.hpp"

namespace furl {

class TiledFile;

/// Reads the directory once, and then only the bytes of each blob that is asked for. That of a tiled file lists every
/// tile, so open a large one as a TiledFile.
class FileReader {
public:
    /// Fills `bytes` from `offset` in the file. Never asked for anything beyond the file's size.
    using ReadAt = std::function<Result<void>(std::uint64_t offset, std::span<std::byte> bytes)>;

    /// Reads the directory of a file of `size_bytes` through the engine's own file system. Fails if it is not a .furl
    /// file, or if the directory is cut short or damaged. Threads can share the reader if they can share `read_at`.
    static Result<FileReader> open(std::uint64_t size_bytes, ReadAt read_at) {
        return open_whole(detail::ByteSource{size_bytes, std::move(read_at)});
    }

    /// The same for a whole file in memory, which must outlive the reader. Threads can share it.
    static Result<FileReader> open(std::span<const std::byte> file) { return open_whole(detail::ByteSource::of(file)); }

    /// The same for a file on disk, which stays open until the last copy of the reader is gone. Threads can share it.
    static Result<FileReader> open(const std::filesystem::path& path) {
        return open_whole(detail::ByteSource::of(path));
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
    friend TiledFile;

    FileReader() = default;

    /// Leaves the tiles of version 2 out.
    static Result<FileReader> open_head(Result<detail::ByteSource> source) {
        if (!source) return source.error();
        FileReader reader;
        reader.size_bytes_ = source->size;
        reader.read_at_ = std::move(source->read_at);
        if (auto done = reader.read_directory(); !done) return done.error();
        return reader;
    }

    static Result<FileReader> open_whole(Result<detail::ByteSource> source) {
        auto reader = open_head(std::move(source));
        if (auto listed = reader && reader->tiles_ ? reader->list_tiles() : Result<void>(); !listed)
            return listed.error();
        return reader;
    }

    /// Adds the tiles to the directory. The index comes in one read, since each may be a request to a server.
    Result<void> list_tiles() {
        using namespace detail;
        Buffer<std::byte> index(tiles_->head().index_bytes);
        if (auto done = index.empty() ? Result<void>() : read_at_(tiles_->start(), index); !done) return done;
        const ReadAt from_index = [&](std::uint64_t offset, std::span<std::byte> bytes) {
            std::copy_n(index.data() + (offset - tiles_->start()), bytes.size(), bytes.data());
            return Result<void>();
        };
        auto more = tiles_->long_metadata(from_index);
        if (!more) return more.error();
        directory_.metadata.merge(*more);

        const Tiling& tiling = tiles_->head().set.tiling;
        std::vector<std::pair<std::uint64_t, std::uint32_t>> order;  // each tile's offset, and its number
        std::vector<TileId> tiles;
        for (int overview = 0; overview < tiling.overviews(); ++overview)
            for_each_tile(overview, {0, 0}, tiling.counts(overview) - 1, [&](TileId tile) { tiles.push_back(tile); });
        std::vector<DirectoryEntry> entries;
        for (const TileId& tile : tiles) {
            const auto record = tiles_->find(tile, from_index);
            if (!record) return record.error();
            if (!*record) continue;
            entries.push_back(tiles_->entry_of(tile, **record));
            if (auto valid = check_entry(entries.back()); !valid) return valid;
            order.emplace_back(entries.back().offset, order.size());
        }
        // As a heap, which takes a kilobyte less of the web's decoder than std::sort.
        std::make_heap(order.begin(), order.end());
        std::sort_heap(order.begin(), order.end());
        directory_.entries.reserve(directory_.entries.size() + entries.size());
        for (const auto& [offset, number] : order) {
            if (!places_.emplace(entries[number].name, places_.size()).second)
                return corrupt_file("two blobs have the same name");
            directory_.entries.push_back(std::move(entries[number]));
        }
        if (directory_.entries.empty()) return corrupt_file("it holds no blob");
        return {};
    }

    Result<void> read_tiles_head(detail::ByteReader& in, std::uint64_t index_start) {
        auto head = detail::TilesHead::read(in);
        if (!head) return head.error();
        if (auto present = check_present(index_start + head->index_bytes); !present) return present;
        for (auto& [key, value] : head->set.tiling.metadata()) directory_.metadata[key] = value;
        tiles_ = std::make_shared<const detail::TileIndex>(std::move(*head), index_start);
        return {};
    }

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
        const auto version = load_unaligned<std::uint32_t>(&header[4]);
        if (version < file_version || version > tiled_file_version) {
            return Error{ErrorCode::unsupported, "the file has .furl format version " + std::to_string(version) +
                                                     ", and this release of Furl reads versions 1 to " +
                                                     std::to_string(tiled_file_version)};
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
        ByteReader in(bytes);
        auto directory = parse_directory(in);
        if (!directory) return directory.error();
        directory_ = std::move(*directory);
        if (version == tiled_file_version) {
            if (auto done = read_tiles_head(in, header.size() + size); !done) return done;
        } else if (directory_.entries.empty()) {
            return corrupt_file("it holds no blob");
        }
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
    std::map<std::string, std::size_t> places_;       // of the entries, by name
    std::shared_ptr<const detail::TileIndex> tiles_;  // null in version 1
};

}  // namespace furl
