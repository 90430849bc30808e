// Writing tiled .furl files, for grids that are too large to hold at once. tiles.hpp reads them.
#pragma once

#include "core/macros_push.hpp"

#include "tiles.hpp"
#include "tiles/merge.hpp"
#include "tiles/write.hpp"

namespace furl {

/// Cuts a grid into tiles, adds overviews down to a single tile, and writes them as one file:
///
///     furl::save_tiles("map.furl", source, furl::Codec::rle, {{"colors", 256}}, {.side = 256});
///
/// The codec is rle, vq, codebook or either form of height, and the settings are as for `furl::encode`. A budget covers
/// the whole file, unless "coarse_bpp" gives the overviews their own. Each tile of the source is read once, and memory
/// does not grow with it, apart from the directory. Equal tiles are stored once. `path` is replaced only once the new
/// file is whole. Fails as the codec and the source do, or if the file system refuses. If a budget is too small, the
/// error names one that suits every tile. A program that calls this compiles every encoder.
template <std::same_as<TileSource> Source = TileSource>
Result<void> save_tiles(const std::filesystem::path& path, const std::type_identity_t<Source>& source, Codec codec,
                        const Settings& settings = {}, const TileOptions& options = {}) {
    auto file = OutputFile::create(path);
    const auto written =
        file ? detail::write_tiles(*file, source, detail::TileRecipe::of(codec, settings, options)) : file.error();
    return written ? file->commit() : written;
}

/// Joins the parts that `save_tiles` made with a `shard` into the very bytes that one call would have written. Give it
/// the same codec, settings and options, but for the shard. Fails if a part is missing, repeated or damaged, or was
/// made with other settings. It tells other sources apart by 25 windows of 64 x 64 texels, and so not every one.
template <std::same_as<TileOptions> Options = TileOptions>
Result<void> merge_tiles(const std::filesystem::path& path, std::span<const std::filesystem::path> parts, Codec codec,
                         const Settings& settings = {}, const std::type_identity_t<Options>& options = {}) {
    auto all = detail::Parts::open(parts);
    auto file = all ? OutputFile::create(path) : all.error();
    const auto merged =
        file ? detail::merge_parts(*file, *all, detail::TileRecipe::of(codec, settings, options)) : file.error();
    return merged ? file->commit() : merged;
}

}  // namespace furl

#include "core/macros_pop.hpp"
