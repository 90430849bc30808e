// Tiled .furl files, as the programs read them.
#pragma once

#include <furl/tiles.hpp>

#include "stored.hpp"
#include "support/formats/raster.hpp"

namespace support {

inline bool is_tiled(const furl::FileReader& file) {
    return file.directory().metadata.contains("tiles_side");
}

class Tiles {
public:
    using Decode = std::function<furl::AnyGrid(const Stored&)>;

    /// Refuses a part of a sharded run.
    Tiles(Path path, furl::TiledFile file);

    /// Empty if the file is not tiled, or cannot be opened: a FileReader then tells which.
    static std::optional<Tiles> open(const Path& path);

    const furl::Tiling& tiling() const { return file_.tiling(); }
    const furl::TiledFile& file() const { return file_; }
    std::uint64_t size_bytes() const { return file_.file().size_bytes(); }

    /// The coarsest tile's header, with the whole grid's extent.
    const furl::BlobInfo& info() const { return info_; }

    /// What the source said of its samples, as it holds for an overview.
    furl::Metadata metadata(int overview = 0) const;

    Stored coarsest() const;

    /// One overview, which borrows these tiles. Windows are decoded tile by tile, on `threads` threads.
    Raster raster(int overview, int threads, Decode decode) const;

private:
    Path path_;
    furl::TiledFile file_;
    furl::BlobInfo info_;
};

/// The entry's own, and for a tile the file's too, with the tile's place.
furl::Metadata metadata_for(const Path& path, const furl::FileReader& file, const furl::DirectoryEntry& entry);

}  // namespace support
