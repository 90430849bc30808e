// How the tiles are shared out between the parts of a run, and what a part says of itself.
#pragma once

#include <furl/tiles/tiling.hpp>

#include "cli/commands.hpp"

namespace cli {

/// Each part has a stretch of one overview's tiles, its roots, with all their descendants. The tiles above need every
/// part, so `merge` makes them, from an exact copy of each root at half its size: its seed.
class Shards {
public:
    Shards(const furl::Tiling& tiling, int count);

    int root_overview() const { return root_overview_; }

    /// From 1 to the count. 0 for the tiles above the roots.
    int owner(const furl::TileId& tile) const;

    static std::string seed_name(const furl::TileId& root) { return "seed of " + root.name(); }

private:
    furl::Tiling tiling_;
    int count_;
    int root_overview_ = 0;
};

struct Shard {
    int number = 1;
    int count = 1;

    /// Empty unless the text is like "2/8".
    static std::optional<Shard> parse(const std::string& text);
    std::string text() const { return std::to_string(number) + "/" + std::to_string(count); }
};

/// The options that the bytes depend on, as keys of a part's metadata that start with "--".
furl::Metadata options_as_metadata(EncodeArguments arguments, furl::ColorSpace color_space);
EncodeArguments options_from_metadata(const furl::Metadata& metadata);

}  // namespace cli
