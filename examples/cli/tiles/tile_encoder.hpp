// Encoding the tiles of one grid, each within its share of the whole file's budget.
#pragma once

#include "cli/commands.hpp"
#include "support/formats/raster.hpp"

namespace cli {

/// The budgets of the whole file under which some tiles would have had enough. 0 where the one asked for does.
struct Shortfall {
    double bpp = 0;
    double coarse_bpp = 0;

    explicit operator bool() const { return bpp + coarse_bpp > 0; }
    void add(const Shortfall& other) { *this = {std::max(bpp, other.bpp), std::max(coarse_bpp, other.coarse_bpp)}; }

    /// Names the figures. `tiles` says which were tried.
    support::Failure failure(const std::string& tiles) const;
};

class TileEncoder {
public:
    /// `file` has the tiled file's own metadata, and the public codebooks if the codec has any.
    TileEncoder(EncodeArguments arguments, const furl::File& file);

    const furl::Tiling& tiling() const { return tiling_; }
    const EncodeArguments& arguments() const { return arguments_; }

    /// How overviews are made.
    furl::Meaning meaning(furl::TexelFormat format) const;

    /// Safe to call from many threads. If the tile's share is too small, it adds to `shortfall` and gives no blob.
    furl::NamedBlob encode(const furl::TileId& tile, const furl::AnyGrid& texels, const furl::Execution& execution,
                           Shortfall& shortfall) const;

private:
    /// With the tile's share of each budget.
    furl::Settings settings_for(const furl::TileId& tile, const furl::Shape& shape) const;

    EncodeArguments arguments_;
    furl::Metadata metadata_;
    furl::Tiling tiling_;
    std::optional<furl::codebook::Collection> collection_;
    double coarse_bpp_ = 0;  // for the overviews, and as much again for the tiles' own mips
    double shared_bpp_ = 0;  // what the directory and the public codebooks take of the budget
    double bits_per_weight_ = 0;
    double bits_per_weight_and_bpp_ = 0;
    double overview_bits_per_weight_ = 0;  // if the overviews have a budget of their own
};

/// The directory of a tiled file, as far as its size goes. `file` is as for TileEncoder.
furl::Directory outline_of(const furl::File& file, const std::vector<furl::TileId>& tiles);

/// Public codebooks from a sample of the tiles, or those of the file that the arguments name. None if the budget is too
/// small for any.
std::vector<furl::NamedBlob> codebooks_for_tiles(const EncodeArguments& arguments, const support::Raster& source,
                                                 const furl::Tiling& tiling);

}  // namespace cli
