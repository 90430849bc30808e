#include "tiled_raster.hpp"

#include <furl/furl.hpp>
#include "support/failure.hpp"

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

Tiles::Tiles(Path path, furl::TiledFile file) : path_(std::move(path)), file_(std::move(file)) {
    refuse_part(path_, must(file_.metadata(), path_));
    info_ = must(furl::inspect(coarsest().blob.words()));
    info_.shape.extent = {tiling().extent, 1, 1};
}

std::optional<Tiles> Tiles::open(const Path& path) {
    auto file = furl::TiledFile::open(path);
    if (file) return Tiles(path, std::move(*file));
    if (file.error().code == furl::ErrorCode::unsupported) return std::nullopt;
    // Damage to the tiling alone is no fault to a FileReader, so it is reported here.
    if (const auto whole = furl::FileReader::open(path); whole && is_tiled(*whole)) must(std::move(file), path);
    return std::nullopt;
}

furl::Metadata Tiles::metadata(int overview) const {
    return overview_metadata(must(file_.metadata(), path_), tiling(), overview);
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

Stored Tiles::coarsest() const {
    const furl::TileId tile{tiling().overviews() - 1};
    return {must(file_.read(tile), path_),
            must(furl::codebook::read_public_codebook(file_.file(), must(file_.entry(tile), path_)), path_)};
}

Raster Tiles::raster(int overview, int threads, Decode decode) const {
    if (overview >= tiling().overviews())
        throw Failure(path_, "there is no level " + std::to_string(overview) + ": the overviews end at " +
                                 std::to_string(tiling().overviews() - 1));
    const auto read_window = [this, overview, threads, decode = std::move(decode)](const furl::Window& window) {
        const auto decode_tile = [&](furl::Words blob, furl::Words public_codebook) {
            return decode({furl::Blob(blob), furl::Blob(public_codebook)});
        };
        return must(
            furl::detail::decode_window<furl::AnyGrid>(file_, overview, window, {.threads = threads}, decode_tile),
            path_);
    };
    return {{info_.shape.format, 2, {tiling().extent_of(overview), 1, 1}}, metadata(overview), read_window};
}

}  // namespace support
