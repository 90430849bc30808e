#include "tile_cache.hpp"

#include <furl/furl.hpp>
#include "heights.hpp"
#include "support/failure.hpp"

namespace viewer {

using support::must;

const ResidentTile* TileCache::find(const furl::TileId& id) {
    const auto found =
        std::find_if(tiles_.begin(), tiles_.end(), [&](const ResidentTile& tile) { return tile.id == id; });
    if (found == tiles_.end()) return nullptr;
    tiles_.splice(tiles_.begin(), tiles_, found);
    return &tiles_.front();
}

const ResidentTile& TileCache::load(const support::Tiles& file, const furl::TileId& id, std::size_t keep) {
    Document document{.name = id.name(), .metadata = file.metadata(), .stored = file.read(id)};
    document.info = must(furl::validate(document.words(), document.stored.public_codebook.words()), document.name);
    must(shader_.add(document.words()), document.name);
    ResidentTile tile{id, document.info.size_bytes + document.stored.public_codebook.size_bytes()};
    if (document.info.codec == furl::Codec::height) {
        tile.rebuilt_heights = std::make_unique<furl::gl::HeightRefiner>(support::current_gl(),
                                                                         furl::gl::HeightOutput::heights, void_height);
        while (tile.rebuilt_heights->level() != 0) must(tile.rebuilt_heights->refine(document.words()), document.name);
        tile.bytes = document.info.shape.texels() * sizeof(float) * 7 / 3;  // with its mips, and the refiner's points
    } else if (document.has_heights()) {
        tile.resident_heights = must(furl::gl::upload(support::current_gl(), document.words()), document.name);
    } else {
        tile.image = Texels::compressed(document, "tile", 0);
    }
    for (bytes_ += tile.bytes; tiles_.size() > keep && (tiles_.size() >= most_tiles || bytes_ > most_bytes);
         tiles_.pop_back())
        bytes_ -= tiles_.back().bytes;
    return tiles_.emplace_front(std::move(tile));
}

}  // namespace viewer
