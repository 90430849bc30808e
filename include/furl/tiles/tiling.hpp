// How a large grid is cut into tiles, at its own resolution and in coarser overviews.
#pragma once

#include "../core/number_text.hpp"
#include "../file/format.hpp"

namespace furl {

/// Names one tile. Overview 0 is the grid at its own resolution.
struct TileId {
    int overview = 0;  // each halves the one before, rounding up
    glm::ivec2 at{0};  // the column and the row

    /// In place of an overview, this names public codebook number `at.x`, which a pager asks for as it does for tiles.
    static constexpr int public_codebook = -1;

    /// The tile of the next coarser overview that covers this one.
    TileId parent() const { return {overview + 1, at / 2}; }
    friend bool operator==(const TileId&, const TileId&) = default;

    /// The name of its blob in a file: "tiles/overview/column/row".
    std::string name() const {
        return "tiles/" + std::to_string(overview) + "/" + std::to_string(at.x) + "/" + std::to_string(at.y);
    }

    /// The tile whose blob has this name, if it is a tile's.
    static std::optional<TileId> from_name(const std::string& name) {
        TileId tile;
        const bool parsed = std::sscanf(name.c_str(), "tiles/%2d/%8d/%8d", &tile.overview, &tile.at.x, &tile.at.y) == 3;
        return parsed && tile.name() == name ? std::optional(tile) : std::nullopt;
    }
};

/// The geometry of a tiled grid. Its functions need a tiling that passes `check`.
struct Tiling {
    glm::ivec2 extent{0};  // of overview 0
    int side = 0;          // of a tile, without a shared edge; the last column and row may be smaller

    /// As with heights: a tile has one more row and column, which are its neighbours' first. Sample i of an overview
    /// then lies on sample 2 i of the one before, or on its last. Otherwise texel i covers texels 2 i and 2 i + 1.
    bool shared_edges = false;

    /// The number of overviews, counting overview 0. The last is a single tile.
    int overviews() const {
        const glm::ivec2 finest = counts(0);
        return detail::bits_for(std::max(finest.x, finest.y) - 1) + 1;
    }

    /// The texels of a whole overview.
    glm::ivec2 extent_of(int overview) const {
        return ((extent - edge() - 1) >> std::clamp(overview, 0, 30)) + 1 + edge();
    }

    /// The columns and rows of tiles.
    glm::ivec2 counts(int overview) const { return glm::max((extent_of(overview) - edge() + side - 1) / side, 1); }

    /// Whether the overview exists, and has a tile in this column and row.
    bool has(const TileId& tile) const {
        return tile.overview >= 0 && tile.overview < overviews() &&
               tile.at == glm::clamp(tile.at, glm::ivec2(0), counts(tile.overview) - 1);
    }

    /// The texels that a tile covers in its overview, shared edges included. The tile must exist.
    Window window(const TileId& tile) const {
        return {tile.at * side, glm::min(extent_of(tile.overview) - tile.at * side, side + edge())};
    }

    /// The tile that holds a texel of an overview, or else the nearest.
    TileId tile_at(int overview, glm::ivec2 texel) const {
        return {overview, glm::clamp(texel / side, glm::ivec2(0), counts(overview) - 1)};
    }

    /// What a tiled file has in its own metadata.
    Metadata metadata() const {
        return {{"tiles_width", std::to_string(extent.x)},
                {"tiles_height", std::to_string(extent.y)},
                {"tiles_side", std::to_string(side)},
                {"tiles_shared_edges", shared_edges ? "1" : "0"}};
    }

    /// Reads what `metadata` wrote. Fails if the file is not tiled, or if the tiling does not pass `check`.
    static Result<Tiling> from_metadata(const Metadata& metadata) {
        if (!metadata.contains("tiles_side")) return Error{ErrorCode::unsupported, "the file is not tiled"};
        const auto number = [&](const char* key) {
            const auto found = metadata.find(key);
            const auto value = found == metadata.end() ? std::nullopt : detail::parse_number(found->second);
            return value && detail::is_finite(*value) && *value >= 0 && *value <= detail::max_side
                       ? static_cast<int>(*value)
                       : 0;
        };
        const Tiling tiling{
            {number("tiles_width"), number("tiles_height")}, number("tiles_side"), number("tiles_shared_edges") != 0};
        if (auto valid = tiling.check(); !valid) return detail::corrupt_file(valid.error().message);
        return tiling;
    }

    /// Fails unless the side is even and from 16 to 16384, the extent is from 1 to 2^24, and overview 0 has at most
    /// 2^21 tiles.
    Result<void> check() const {
        if (side < 16 || side > 16384 || side % 2 != 0)
            return Error{ErrorCode::invalid_argument,
                         "a tile's side must be even, and from 16 to 16384, not " + std::to_string(side)};
        if (std::min(extent.x, extent.y) < 1 || std::max(extent.x, extent.y) > detail::max_side)
            return Error{ErrorCode::too_large, "a tiled grid has from 1 to 2^24 texels a side"};
        if (detail::count_of({counts(0), 1, 1}) > max_tiles)
            return Error{ErrorCode::too_large,
                         "a file can have at most 2^21 tiles besides its overviews: choose larger ones"};
        return {};
    }

private:
    static constexpr std::size_t max_tiles = std::size_t{1} << 21;

    int edge() const { return shared_edges ? 1 : 0; }
};

}  // namespace furl
