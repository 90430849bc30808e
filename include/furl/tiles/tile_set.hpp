// What all tiles of a grid have in common, and what the directory knows of each.
#pragma once

#include "tiling.hpp"

namespace furl {

/// All that a pager and its shader must know before they see a tile. `TiledFile::tile_set` gives that of a file.
struct TileSet {
    Tiling tiling;
    Codec codec = Codec::rle;  // rle, vq, codebook, or either form of height
    TexelFormat format{};
    ColorSpace color_space = ColorSpace::data;
    int public_codebooks = 0;  // how many the codebook tiles share

    /// What the encoder chose for the tiles, and a shader must therefore support. docs/formats.md lists them for each
    /// codec. -1, or none at all, allows for anything, at the price of a longer shader.
    std::vector<int> choices{};
};

/// What the directory says of a tile of one channel, in stored values.
struct TileBounds {
    /// No value of the tile, or of any finer tile below it, lies outside these. Voids are left out, and where there is
    /// nothing else, `lowest` is the greater.
    double lowest = std::numeric_limits<double>::max();
    double highest = std::numeric_limits<double>::lowest();

    /// For heights, how far the tile's surface can be from the samples of overview 0, whether its cells are bilinear or
    /// two triangles split from (1, 0) to (0, 1). Cells with a void corner, in any overview between, are left out.
    double error = 0;

    friend bool operator==(const TileBounds&, const TileBounds&) = default;
};

namespace detail {

inline bool holds_heights(Codec codec) {
    return codec == Codec::height || codec == Codec::height_resident;
}

inline Result<void> check_tiles_codec(Codec codec) {
    if (codec == Codec::rle || codec == Codec::vq || codec == Codec::codebook || holds_heights(codec)) return {};
    return Error{ErrorCode::unsupported, "tiles take rle, vq, codebook or heights, not " + to_string(codec)};
}

inline constexpr int most_public_codebooks = 64, most_choices = 16, largest_choice = 255;

inline Result<void> check_tile_set(const TileSet& set) {
    if (auto valid = set.tiling.check(); !valid) return valid;
    if (auto valid = check_tiles_codec(set.codec); !valid) return valid;
    if (auto valid = check_shape({set.format, 2, glm::ivec4(1)}); !valid) return valid;
    const auto is_choice = [](int choice) { return choice >= -1 && choice <= largest_choice; };
    if (set.color_space > ColorSpace::srgb || set.public_codebooks < 0 ||
        set.public_codebooks > most_public_codebooks || !std::all_of(set.choices.begin(), set.choices.end(), is_choice))
        return Error{ErrorCode::invalid_argument, "the description of the tiles makes no sense"};
    return {};
}

/// Calls `visit` with every tile of an overview from column and row `first` to `last`, row by row.
template <class Visit>
void for_each_tile(int overview, glm::ivec2 first, glm::ivec2 last, Visit&& visit) {
    for (int y = first.y; y <= last.y; ++y) {
        for (int x = first.x; x <= last.x; ++x) visit(TileId{overview, {x, y}});
    }
}

inline std::string public_codebook_name(int number) {
    return "public/" + std::to_string(number);
}

/// That which a tile's entry names, or -1.
inline int public_codebook_number(const Metadata& entry) {
    const auto name = entry.find("public_codebook");
    for (int number = 0; name != entry.end() && number < most_public_codebooks; ++number) {
        if (name->second == public_codebook_name(number)) return number;
    }
    return -1;
}

/// The name of a tile's blob, or of a public codebook's.
inline std::string name_of(const TileId& tile) {
    return tile.overview == TileId::public_codebook ? public_codebook_name(tile.at.x) : tile.name();
}

/// The same error, with what it is about before it, unless it says so already.
inline Error about(const std::string& subject, const Error& error) {
    return {error.code, error.message.starts_with(subject + ": ") ? error.message : subject + ": " + error.message};
}

}  // namespace detail
}  // namespace furl
