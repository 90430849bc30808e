// The directory of a tiled file of version 2: a tree of runs of tiles, of which a reader needs only one path.
// docs/formats.md has the whole description.
//
//   | header and directory, as in version 1, with the tiles' head at its end | index | blobs |
//
//   head     | the geometry and the kind of the tiles | the index's size | long metadata | depth | the top node |
//   branch   | count | first key, offset, size, CRC-32 ... |
//   leaf     | count | first key, last key, record ... |
#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "tile_set.hpp"

namespace furl::detail {

inline constexpr std::uint32_t tiled_file_version = 2;

/// What a lazy reader takes in at once.
inline constexpr std::size_t most_head_bytes = 32 << 10;

/// A node is then one small range request, and two levels of branches reach more tiles than a file can have.
inline constexpr std::size_t node_items = 256, most_node_bytes = 128 * node_items, most_depth = 2;

/// Orders tiles by overview and then along a Morton curve, so that a region of equal tiles is a few runs.
inline std::uint64_t key_of(const TileId& tile) {
    const auto spread = [](std::uint64_t bits) {
        bits = (bits | bits << 16) & 0x0000FFFF0000FFFF;
        bits = (bits | bits << 8) & 0x00FF00FF00FF00FF;
        bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F;
        bits = (bits | bits << 2) & 0x3333333333333333;
        return (bits | bits << 1) & 0x5555555555555555;
    };
    return static_cast<std::uint64_t>(tile.overview) << 58 | spread(tile.at.y) << 1 | spread(tile.at.x);
}

/// Where a tile's blob is, and what is known of it. Any number of tiles can share one.
struct TileRecord {
    std::uint64_t offset = 0;  // from the first blob
    std::uint64_t stored_bytes = 0;
    std::uint64_t inflated_bytes = 0;  // 0 unless it is deflated
    std::uint32_t crc = 0;
    int public_codebook = -1;
    TileBounds bounds{};

    friend bool operator==(const TileRecord&, const TileRecord&) = default;
};

/// Every tile whose key lies from `first` to `last`. Keys between them that no tile has do not matter.
struct TileRun {
    std::uint64_t first;
    std::uint64_t last;
    TileRecord record;
};

/// Some bytes of the index.
struct IndexPiece {
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
    std::uint32_t crc = 0;

    void write(ByteWriter& out) const {
        out.varint(offset);
        out.varint(size);
        out.number(crc);
    }

    static IndexPiece read(ByteReader& in) {
        return {in.varint(max_directory_bytes), in.varint(max_directory_bytes), in.number<std::uint32_t>()};
    }

    static IndexPiece append(Bytes bytes, ByteWriter& index) {
        const IndexPiece piece{index.bytes.size(), bytes.size(), crc_of(bytes)};
        index.append(bytes);
        return piece;
    }
};

/// A branch has children, and a leaf has runs.
struct IndexNode {
    std::vector<std::pair<std::uint64_t, IndexPiece>> children;
    std::vector<TileRun> runs;

    std::uint64_t first_key() const { return runs.empty() ? children.front().first : runs.front().first; }

    std::vector<std::byte> write(const TileSet& set) const {
        ByteWriter out;
        out.varint(children.size() + runs.size());
        std::uint64_t key = 0;
        for (const auto& [first, piece] : children) {
            out.varint(first - std::exchange(key, first));
            piece.write(out);
        }
        for (auto run = runs.begin(); run != runs.end(); key = run++->last) {
            out.varint(run->first - key);
            out.varint(run->last - run->first);
            const auto same =
                std::find_if(runs.begin(), run, [&](const TileRun& r) { return r.record == run->record; });
            out.varint(run - same);
            if (same == run) write_record(run->record, set, out);
        }
        return out.bytes;
    }

    static Result<IndexNode> read(Bytes bytes, bool is_leaf, const TileSet& set) {
        constexpr std::uint64_t largest_step = std::uint64_t{1} << 63;
        ByteReader in(bytes);
        IndexNode node;
        std::uint64_t key = 0;
        for (auto count = in.varint(node_items); count > 0 && in.ok(); --count) {
            const std::uint64_t first = key + in.varint(largest_step - key);
            key = is_leaf ? first + in.varint(largest_step - first) : first;
            if (is_leaf) {
                const std::size_t back = in.varint(node.runs.size());
                node.runs.push_back({first, key, back > 0 ? (node.runs.end() - back)->record : read_record(set, in)});
            } else {
                node.children.emplace_back(first, IndexPiece::read(in));
            }
        }
        if (!in.ok()) return corrupt_file("a part of its directory makes no sense");
        return node;
    }

private:
    static void write_record(const TileRecord& record, const TileSet& set, ByteWriter& out) {
        for (const std::uint64_t value : {record.offset / blob_alignment, record.stored_bytes, record.inflated_bytes})
            out.varint(value);
        out.number(record.crc);
        out.varint(record.public_codebook + 1);
        if (set.format.channels != 1) return;
        out.number(record.bounds.lowest);
        out.number(record.bounds.highest);
        if (holds_heights(set.codec)) out.number(record.bounds.error);
    }

    static TileRecord read_record(const TileSet& set, ByteReader& in) {
        TileRecord record{in.varint(std::uint64_t{1} << 56) * blob_alignment, in.varint(max_stored_blob_bytes),
                          in.varint(max_stored_blob_bytes), in.number<std::uint32_t>(),
                          static_cast<int>(in.varint(set.public_codebooks)) - 1};
        if (set.format.channels != 1) return record;
        record.bounds = {in.number<double>(), in.number<double>(), holds_heights(set.codec) ? in.number<double>() : 0};
        return record;
    }
};

/// What follows the named blobs' entries.
struct TilesHead {
    TileSet set;
    std::uint64_t index_bytes = 0;
    IndexPiece long_metadata{};  // empty unless the file's metadata is too long for the head
    std::size_t depth = 0;       // of branches above the leaves
    IndexNode top{};

    std::vector<std::byte> write() const {
        const Tiling& tiling = set.tiling;
        ByteWriter out;
        for (const int value :
             {2, tiling.extent.x, tiling.extent.y, 1, 0, 0, 0, tiling.overviews(), tiling.side,
              tiling.shared_edges ? 1 : 0, static_cast<int>(set.codec), static_cast<int>(set.format.scalar),
              set.format.channels, static_cast<int>(set.color_space), set.public_codebooks})
            out.varint(value);
        out.varint(set.choices.size());
        for (const int choice : set.choices) out.varint(choice + 1);
        out.varint(index_bytes);
        long_metadata.write(out);
        out.varint(depth);
        out.sized(top.write(set));
        return out.bytes;
    }

    static Result<TilesHead> read(ByteReader& in) {
        const auto number = [&](int largest) { return static_cast<int>(in.varint(largest)); };
        const auto triple = [&](int largest) { return glm::ivec3{number(largest), number(largest), number(largest)}; };
        const int dimensions = number(3);
        const glm::ivec3 extent = triple(1 << 30), origin = triple(1 << 29);
        const int overviews = number(31);
        TilesHead head{{{glm::ivec2(extent), number(max_side), number(1) != 0},
                        static_cast<Codec>(number(255)),
                        {static_cast<Scalar>(number(255)), number(255)},
                        static_cast<ColorSpace>(number(255)),
                        number(most_public_codebooks)}};
        for (int count = number(most_choices); count > 0; --count)
            head.set.choices.push_back(number(largest_choice + 1) - 1);
        head.index_bytes = in.varint(max_directory_bytes);
        head.long_metadata = IndexPiece::read(in);
        head.depth = in.varint(most_depth);
        const Bytes top = in.sized();
        if (!in.ok()) return corrupt_file("its description of the tiles makes no sense");

        const auto valid = check_tile_set(head.set);
        if (dimensions != 2 || extent.z != 1 || origin != glm::ivec3(0) ||
            (valid && overviews != head.set.tiling.overviews()))
            return Error{
                ErrorCode::unsupported,
                "the file's tiles are bricks or lie on a larger map, which this release of Furl does not read"};
        if (!valid) return corrupt_file(valid.error().message);
        auto node = IndexNode::read(top, head.depth == 0, head.set);
        if (!node) return node.error();
        head.top = std::move(*node);
        return head;
    }

    /// Builds the tree over runs that are in order. All nodes but the top one go to `index`.
    void build(std::span<const TileRun> runs, ByteWriter& index) {
        std::vector<IndexNode> level(1);
        for (const TileRun& run : runs)
            (level.back().runs.size() < node_items ? level.back() : level.emplace_back()).runs.push_back(run);
        for (depth = 0; level.size() > 1; ++depth) {
            std::vector<IndexNode> above(1);
            for (const IndexNode& node : level) {
                (above.back().children.size() < node_items ? above.back() : above.emplace_back())
                    .children.emplace_back(node.first_key(), IndexPiece::append(node.write(set), index));
            }
            level = std::move(above);
        }
        top = std::move(level.front());
    }
};

/// Finds tiles, and keeps the nodes that it last needed. Threads can share it if they can share `read_at`.
class TileIndex {
public:
    using ReadAt = std::function<Result<void>(std::uint64_t offset, std::span<std::byte> bytes)>;

    /// The index begins at byte `start` of the file.
    TileIndex(TilesHead head, std::uint64_t start) : head_(std::move(head)), start_(start) {}

    const TilesHead& head() const { return head_; }
    std::uint64_t start() const { return start_; }

    /// Empty if the file lacks the tile. A read that fails leaves no trace, so it can be tried again.
    Result<std::optional<TileRecord>> find(const TileId& tile, const ReadAt& read_at) const {
        const std::uint64_t key = key_of(tile);
        std::shared_ptr<const IndexNode> held;
        const IndexNode* node = &head_.top;
        for (std::size_t below = head_.depth; below-- > 0; node = held.get()) {
            const auto after = std::partition_point(node->children.begin(), node->children.end(),
                                                    [&](const auto& child) { return child.first <= key; });
            if (after == node->children.begin()) return std::optional<TileRecord>();
            auto next = node_at(std::prev(after)->second, below == 0, read_at);
            if (!next) return next.error();
            held = std::move(*next);
        }
        const auto run = std::partition_point(node->runs.begin(), node->runs.end(),
                                              [&](const TileRun& each) { return each.last < key; });
        return run != node->runs.end() && run->first <= key ? std::optional(run->record) : std::nullopt;
    }

    /// As version 1 has it.
    DirectoryEntry entry_of(const TileId& tile, const TileRecord& record) const {
        DirectoryEntry entry{tile.name(),
                             {},
                             round_up(start_ + head_.index_bytes, blob_alignment) + record.offset,
                             record.stored_bytes,
                             record.inflated_bytes > 0 ? record.inflated_bytes : record.stored_bytes,
                             record.crc,
                             record.inflated_bytes > 0};
        if (record.public_codebook >= 0)
            entry.metadata.emplace("public_codebook", public_codebook_name(record.public_codebook));
        return entry;
    }

    /// What had no room in the head. Mostly there is none.
    Result<Metadata> long_metadata(const ReadAt& read_at) const {
        if (head_.long_metadata.size == 0) return Metadata();
        const auto bytes = read(head_.long_metadata, read_at);
        if (!bytes) return bytes.error();
        ByteReader in(*bytes);
        Metadata metadata = read_metadata(in);
        if (!in.ok()) return corrupt_file("its metadata ends early");
        return metadata;
    }

private:
    static constexpr std::size_t most_nodes = 256;  // 4 MiB, and far more than a view spans

    Result<std::vector<std::byte>> read(const IndexPiece& piece, const ReadAt& read_at) const {
        if (piece.size == 0 || piece.offset + piece.size > head_.index_bytes)
            return corrupt_file("a part of its directory is out of its place");
        std::vector<std::byte> bytes(piece.size);
        if (auto done = read_at(start_ + piece.offset, bytes); !done) return done.error();
        if (checksums_differ(crc_of(bytes), piece.crc))
            return corrupt_file("a part of its directory does not match its checksum");
        return bytes;
    }

    Result<std::shared_ptr<const IndexNode>> node_at(IndexPiece piece, bool is_leaf, const ReadAt& read_at) const {
        std::unique_lock lock(mutex_);
        if (const auto found = nodes_.find(piece.offset); found != nodes_.end()) return found->second;
        lock.unlock();
        if (piece.size > most_node_bytes) return corrupt_file("a part of its directory has an impossible size");
        const auto bytes = read(piece, read_at);
        auto node = bytes ? IndexNode::read(*bytes, is_leaf, head_.set) : bytes.error();
        if (!node) return node.error();
        lock.lock();
        if (nodes_.size() >= most_nodes) nodes_.clear();
        return nodes_[piece.offset] = std::make_shared<const IndexNode>(std::move(*node));
    }

    TilesHead head_;
    std::uint64_t start_;
    mutable std::mutex mutex_;
    mutable std::map<std::uint64_t, std::shared_ptr<const IndexNode>> nodes_;  // by their offsets
};

}  // namespace furl::detail
