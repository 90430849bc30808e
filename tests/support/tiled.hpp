// Tiled files in memory, and pagers over them.
#pragma once

#include <furl/pager.hpp>
#include <furl/tiles/options.hpp>

#include "grids.hpp"

namespace test {

/// It borrows the grid.
furl::TileSource source_of(const furl::AnyGrid& grid);

/// What furl::save_tiles does, with the programs' one compiled copy.
furl::Result<void> save_tiles(const std::filesystem::path& path, const furl::TileSource& source, furl::Codec codec,
                              const furl::Settings& settings, const furl::TileOptions& options);

std::vector<std::byte> tiled_bytes(const furl::TileSource& source, furl::Codec codec, const furl::Settings& settings,
                                   const furl::TileOptions& options);

/// It keeps its bytes.
furl::TiledFile tiled(const furl::AnyGrid& grid, furl::Codec codec, const furl::Settings& settings, int side);

std::vector<furl::TileId> all_tiles(const furl::Tiling& tiling);

/// Runs frames that each call `want`, until one loads nothing. Gives the number of tiles that were loaded.
int settle(furl::Pager& pager, const furl::TiledFile& file, const std::function<void()>& want);

/// A pager that holds some tiles of every overview, and for some of those not their parents.
furl::Pager partly_resident(const furl::TiledFile& file, unsigned seed, furl::PagerOptions options = {4 << 20});

}  // namespace test
