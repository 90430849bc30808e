// Writing a tiled file of version 2: each different blob once, and the directory when all are there.
#pragma once

#include <unordered_map>

#include "../file/writer.hpp"
#include "index.hpp"

namespace furl::detail {

class TileOutput {
public:
    TileOutput(OutputFile& file, bool deflate) : file_(file), deflate_(deflate) {}

    /// A blob that is no tile.
    Result<void> add(const NamedBlob& named) {
        const auto record = place(named.blob, false);
        if (!record) return record.error();
        named_.push_back({named.name, named.metadata, record->offset, record->stored_bytes, named.blob.size_bytes(),
                          record->crc, record->inflated_bytes > 0});
        return {};
    }

    /// Stores a tile's blob, unless the same is there already.
    Result<TileRecord> place(const Blob& blob, bool may_share = true) {
        if (blob.size_bytes() > max_stored_blob_bytes)
            return Error{ErrorCode::too_large, "a blob in a file can have at most 2 GiB"};
        const Bytes plain = std::as_bytes(blob.words());
        Buffer<std::byte> packed = deflate_ ? deflate_bytes(plain) : Buffer<std::byte>();
        if (packed.size() >= plain.size()) packed.clear();
        const Bytes stored = packed.empty() ? plain : Bytes(packed);
        TileRecord record{round_up(end_, blob_alignment), stored.size(), packed.empty() ? 0 : plain.size(),
                          crc_of(stored)};

        const auto [earlier, is_new] = may_share
                                           ? offsets_.try_emplace(record.stored_bytes << 32 | record.crc, record.offset)
                                           : std::pair(offsets_.end(), true);
        if (!is_new) {
            // Different blobs can have one checksum.
            Buffer<std::byte> other(stored.size());
            if (!read_at(file_.file_.get(), earlier->second, other)) return file_.fail().error();
            if (std::equal(other.begin(), other.end(), stored.begin())) return record.offset = earlier->second, record;
        }
        if (auto written = file_.write_at(record.offset, stored); !written) return written.error();
        end_ = record.offset + stored.size();
        return record;
    }

    void add(const TileId& tile, const TileRecord& record) {
        if (records_.empty() || records_.back() != record) records_.push_back(record);
        tiles_.emplace_back(key_of(tile), records_.size() - 1);
    }

    /// A tile that the file lacks, so that no run reaches over it.
    void leave_out(const TileId& tile) { tiles_.emplace_back(key_of(tile), left_out); }

    /// Puts the directory before the blobs. It does not commit the file.
    Result<void> finish(const TileSet& set, Metadata metadata) {
        TilesHead head{set};
        ByteWriter index;
        head.build(runs(), index);
        for (const auto& [key, value] : set.tiling.metadata()) metadata.erase(key);
        Directory directory{std::move(metadata), std::move(named_)};
        const auto head_bytes = [&] {
            head.index_bytes = index.bytes.size();
            return write_directory(directory, tiled_file_version, head.write());
        };
        if (head_bytes().size() > most_head_bytes) {
            ByteWriter pairs;
            write_metadata(pairs, std::exchange(directory.metadata, {}));
            head.long_metadata = IndexPiece::append(pairs.bytes, index);
        }
        if (index.bytes.size() > max_directory_bytes)
            return Error{ErrorCode::too_large, "the directory of a file can have at most 256 MiB"};

        const auto start = round_up<std::uint64_t>(head_bytes().size() + index.bytes.size(), blob_alignment);
        for (DirectoryEntry& entry : directory.entries) entry.offset += start;
        std::vector<std::byte> all = head_bytes();
        all.insert(all.end(), index.bytes.begin(), index.bytes.end());
        all.resize(start);
        if (auto moved = file_.move(0, start, end_); !moved) return moved;
        return file_.write_at(0, all);
    }

private:
    static constexpr std::size_t left_out = ~std::size_t{0};

    std::vector<TileRun> runs() {
        std::sort(tiles_.begin(), tiles_.end());
        std::vector<TileRun> all;
        bool is_open = false;
        for (const auto& [key, number] : tiles_) {
            if (number != left_out && (!is_open || all.back().record != records_[number]))
                all.push_back({key, key, records_[number]});
            is_open = number != left_out;
            if (is_open) all.back().last = key;
        }
        return all;
    }

    OutputFile& file_;
    bool deflate_;
    std::uint64_t end_ = 0;
    std::vector<DirectoryEntry> named_;
    std::unordered_map<std::uint64_t, std::uint64_t> offsets_;  // by a blob's size and checksum
    std::vector<TileRecord> records_;
    std::vector<std::pair<std::uint64_t, std::size_t>> tiles_;  // a key, and the number of its record
};

}  // namespace furl::detail
