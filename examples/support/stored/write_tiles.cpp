#include "write_tiles.hpp"

#include <furl/save_tiles.hpp>

namespace support {

furl::TileSource tile_source(const Raster& raster) {
    const auto read = [&raster](const furl::Window& window, const furl::MutableAnyView& to) {
        with_window(raster, window, [&](const furl::AnyView& texels) { copy_texels(texels, to); });
        return furl::Result<void>();
    };
    return {raster.shape, read, raster.is_uniform};
}

furl::Result<void> write_tiles(furl::OutputFile& file, const furl::TileSource& source, const TileRecipe& recipe) {
    return furl::detail::write_tiles(file, source, recipe);
}

furl::Result<std::vector<furl::NamedBlob>> codebooks_for_tiles(const furl::TileSource& source,
                                                               const TileRecipe& recipe) {
    const auto tiling = furl::detail::tiling_for(source, recipe);
    return tiling ? furl::detail::public_codebooks_for(source, *tiling, recipe) : tiling.error();
}

furl::Result<void> merge_tiles(furl::OutputFile& file, const std::vector<Path>& parts,
                               const std::function<TileRecipe(const furl::Metadata&, furl::TexelFormat)>& recipe_of) {
    auto all = furl::detail::Parts::open(parts);
    if (!all) return all.error();
    return furl::detail::merge_parts(file, *all, recipe_of(all->first().shared.metadata, all->format()));
}

}  // namespace support
