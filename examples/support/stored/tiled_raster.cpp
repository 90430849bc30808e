#include "tiled_raster.hpp"

#include <furl/furl.hpp>
#include "support/failure.hpp"
#include "support/parallel.hpp"
#include "support/positions.hpp"

namespace support {

namespace {

void refuse_part(const Path& path, const furl::Metadata& metadata) {
    if (metadata.contains("shard"))
        throw Failure(path, "it is part " + metadata.at("shard") + ": join the parts with furl merge");
}

furl::Metadata overview_metadata(furl::Metadata metadata, const furl::Tiling& tiling, int overview) {
    std::erase_if(metadata, [](const auto& pair) { return pair.first.starts_with("tiles_"); });
    // An overview's heights stand on the source's samples, and its texels cover them.
    const double factor = std::exp2(overview);
    move_grid({factor, factor, 1, 1}, glm::dvec2(tiling.shared_edges ? (1 - factor) / 2 : 0), metadata);
    return metadata;
}

}  // namespace

Tiles::Tiles(Path path, furl::FileReader file)
    : path_(std::move(path)), file_(must(furl::TiledFile::open(std::move(file)), path_)) {
    refuse_part(path_, this->file().directory().metadata);
    info_ = must(furl::inspect(must(file_.read({tiling().overviews() - 1}), path_).words()));
    info_.shape.extent = {tiling().extent, 1, 1};
}

furl::Metadata Tiles::metadata(int overview) const {
    return overview_metadata(file().directory().metadata, tiling(), overview);
}

furl::Metadata metadata_for(const Path& path, const furl::FileReader& file, const furl::DirectoryEntry& entry) {
    const auto tile = furl::TileId::from_name(entry.name);
    if (!is_tiled(file) || !tile) return entry.metadata;
    refuse_part(path, file.directory().metadata);
    const furl::Tiling tiling = must(furl::Tiling::from_metadata(file.directory().metadata), path);
    if (!tiling.has(*tile)) return entry.metadata;
    furl::Metadata metadata = overview_metadata(file.directory().metadata, tiling, tile->overview);
    move_grid(glm::dvec4(1), tiling.window(*tile).origin, metadata);
    metadata.insert(entry.metadata.begin(), entry.metadata.end());
    return metadata;
}

Stored Tiles::read(const furl::TileId& tile) const {
    Stored stored{must(file_.read(tile), path_),
                  must(furl::codebook::read_public_codebook(file(), *file_.entry(tile)), path_)};
    const furl::BlobInfo own = must(furl::inspect(stored.blob.words()));
    if (own.codec != info_.codec || own.shape.format != info_.shape.format)
        throw Failure(path_, tile.name() + " is of another kind than the other tiles");
    return stored;
}

Raster Tiles::raster(int overview, int threads, Decode decode) const {
    if (overview >= tiling().overviews())
        throw Failure(path_, "there is no level " + std::to_string(overview) + ": the overviews end at " +
                                 std::to_string(tiling().overviews() - 1));
    const auto read_window = [this, overview, threads, decode = std::move(decode)](const furl::Window& window) {
        furl::AnyGrid grid({info_.shape.format, 2, {window.extent, 1, 1}});
        const glm::ivec2 end = window.origin + window.extent, first = tiling().tile_at(overview, window.origin).at;
        const glm::ivec2 last = tiling().tile_at(overview, end - 1).at;
        const Positions tiles(last - first + 1);
        run_in_parallel(tiles.size(), threads, [&](std::size_t index) {
            const furl::TileId tile{overview, first + tiles[index]};
            const furl::AnyGrid texels = decode(read(tile));
            // A shared edge comes from the later tile, so that no two threads write it.
            const glm::ivec2 corner = tiling().window(tile).origin, origin = glm::max(corner, window.origin);
            const glm::ivec2 extent = glm::mix(corner + tiling().side, end, glm::equal(tile.at, last)) - origin;
            copy_texels(part_of(texels.view(), {origin - corner, extent}),
                        part_of(grid.mutable_view(), {origin - window.origin, extent}));
        });
        return grid;
    };
    return {{info_.shape.format, 2, {tiling().extent_of(overview), 1, 1}}, metadata(overview), read_window};
}

}  // namespace support
