// How the tiles are shared out between the parts of a run.
#pragma once

#include "tile_set.hpp"

namespace furl::detail {

/// Each part has a stretch of one overview's tiles, its roots, with all their descendants. The tiles above need every
/// part, so the merge makes them, from an exact copy of each root at half its size: its seed.
class Shards {
public:
    static Result<Shards> of(const Tiling& tiling, int count) {
        const auto tiles_in = [&](int overview) { return count_of({tiling.counts(overview), 1, 1}); };
        if (std::cmp_greater(count, tiles_in(0)))
            return Error{ErrorCode::invalid_argument, "there are " + std::to_string(tiles_in(0)) +
                                                          " tiles, too few for " + std::to_string(count) + " parts"};
        // Eight roots or more for each part keep the parts about equal.
        int overview = 0;
        while (tiles_in(overview + 1) >= std::size_t{8} * count) ++overview;
        return Shards(count, overview, tiling.counts(overview));
    }

    int root_overview() const { return root_overview_; }

    /// From 1 to the count. 0 for the tiles above the roots.
    int owner(const TileId& tile) const {
        if (tile.overview > root_overview_) return 0;
        const std::size_t root = index_of({tile.at >> (root_overview_ - tile.overview), 0, 0}, roots_);
        return static_cast<int>(std::uint64_t{root} * count_ / count_of(roots_)) + 1;
    }

    static std::string seed_name(const TileId& root) { return "seed of " + root.name(); }

    /// The blob that holds a setting which is a blob itself.
    static constexpr const char* borrowed_name = "borrowed codebook";

private:
    Shards(int count, int root_overview, glm::ivec2 roots)
        : count_(count), root_overview_(root_overview), roots_(roots, 1, 1) {}

    int count_;
    int root_overview_;
    glm::ivec4 roots_;
};

struct Shard {
    int number = 1;
    int count = 1;

    /// Empty unless the text is like "2/8".
    static std::optional<Shard> parse(const std::string& text) {
        Shard shard;
        const bool scanned = std::sscanf(text.c_str(), "%7d/%7d", &shard.number, &shard.count) == 2;
        const bool plain = text.find_first_not_of("0123456789/") == std::string::npos &&
                           std::count(text.begin(), text.end(), '/') == 1 && text.size() < 15;
        return scanned && plain && shard.number >= 1 && shard.number <= shard.count ? std::optional(shard)
                                                                                    : std::nullopt;
    }

    std::string text() const { return std::to_string(number) + "/" + std::to_string(count); }
};

}  // namespace furl::detail
