// What `save_tiles` takes: a grid that is read a window at a time, and how to cut it.
#pragma once

#include "../core/macros_push.hpp"

#include "../core/execution.hpp"
#include "../file/format.hpp"

namespace furl {

/// A grid that need not fit in memory. Its functions are called on the thread that called `save_tiles`.
struct TileSource {
    /// Of the whole grid, which has two dimensions and up to 2^24 texels a side.
    Shape shape;

    /// Writes the texels of a window, which lies within the grid. An error ends the work, and is passed on.
    std::function<Result<void>(const Window& window, const MutableAnyView& texels)> read;

    /// Optional: true if all texels of a window are known to be equal, as where a sparse source holds nothing. Only one
    /// of them is then read. False is never wrong.
    std::function<bool(const Window& window)> is_uniform{};
};

struct TileOptions {
    /// Of a tile: even, and from 16 to 16384. Tiles of heights have one more row and column, which they share.
    int side = 256;

    /// For the file as a whole.
    Metadata metadata{};

    /// As in SaveOptions.
    bool deflate = false;

    /// An overview of heights has every second sample, which aliases on rough ground. This makes each a weighted mean
    /// of the 3 x 3 around it, or on a tile's edge of the 3 along the edge.
    bool filtered_overviews = false;

    /// For codebook tiles, such as a Collection's. Without any, they are trained on a sample of all tiles.
    std::vector<Blob> public_codebooks{};

    /// With a `shard` from 1 to `shards`, only that part is made, for `merge_tiles`.
    int shard = 0;
    int shards = 1;

    Execution execution{};
};

}  // namespace furl

#include "../core/macros_pop.hpp"
