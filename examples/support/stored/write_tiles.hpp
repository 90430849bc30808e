// The library's writer of tiles, compiled once for all programs.
#pragma once

#include <furl/tiles/recipe.hpp>

#include "support/formats/raster.hpp"

namespace support {

using furl::detail::TileRecipe;

/// It borrows the raster.
furl::TileSource tile_source(const Raster& raster);

/// As furl::save_tiles, into a file that the caller commits.
furl::Result<void> write_tiles(furl::OutputFile& file, const furl::TileSource& source, const TileRecipe& recipe);

/// The public codebooks that `write_tiles` would use.
furl::Result<std::vector<furl::NamedBlob>> codebooks_for_tiles(const furl::TileSource& source,
                                                               const TileRecipe& recipe);

/// As furl::merge_tiles, with the recipe that the parts' metadata and texels call for.
furl::Result<void> merge_tiles(furl::OutputFile& file, const std::vector<Path>& parts,
                               const std::function<TileRecipe(const furl::Metadata&, furl::TexelFormat)>& recipe_of);

}  // namespace support
