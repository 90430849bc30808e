// The order in which tiles are made, and what each gives to its parent.
#pragma once

#include "../core/mips.hpp"
#include "tile_set.hpp"

namespace furl::detail {

/// Every tile after its children. Rows of tiles keep a source's strips in the cache, and they are cut short where the
/// overviews that wait for the next row would take too much memory.
inline std::vector<TileId> tile_order(const Tiling& tiling, std::size_t texel_bytes) {
    constexpr std::size_t most_row_bytes = 64 << 20;
    const std::size_t tile_bytes = texel_bytes * tiling.side * tiling.side;
    const auto square = static_cast<int>(std::bit_floor(std::max<std::size_t>(most_row_bytes / tile_bytes, 2)));
    const glm::ivec2 counts = tiling.counts(0);
    const int overviews = tiling.overviews();
    std::vector<TileId> order;
    for_each_tile(0, {0, 0}, (counts - 1) / square, [&](const TileId& place) {
        const glm::ivec2 first = place.at * square, last = glm::min(first + square, counts) - 1;
        for (int y = first.y; y <= last.y; ++y) {
            // The row itself, and then each overview's tiles whose last descendant is in it.
            for (int overview = 0; overview < overviews; ++overview) {
                for (int x = first.x >> overview; x <= last.x >> overview; ++x) {
                    const TileId tile{overview, {x, y >> overview}};
                    const glm::ivec2 descendant = glm::min((tile.at + 1) << overview, counts) - 1;
                    if (descendant.y == y && descendant.x <= last.x) order.push_back(tile);
                }
            }
        }
    });
    return order;
}

/// Replaces each of every second height with a tent filter around it. A sample on the border is filtered only along
/// the border, which the neighbouring tile has too. Voids stay, and take no part.
inline void filter_heights(const AnyView& tile, const std::optional<NoData>& no_data, const MutableAnyView& halved) {
    const TexelFormat format = tile.shape.format;
    const glm::ivec2 last = glm::ivec2(tile.shape.extent) - 1;
    const Voids voids(format, no_data);
    const auto height_in = [&](const std::byte* sample) {
        double height = 0;
        load_scalars(format.scalar, sample, 1, &height);
        return voids.contains(height) ? std::nullopt : std::optional(height);
    };
    for_each_position(halved.shape.extent, [&](glm::ivec4 to) {
        const glm::ivec2 centre = glm::min(2 * glm::ivec2(to), last);
        const auto own = height_in(tile.at({centre, 0, 0}));
        if (!own) return;
        const glm::ivec2 reach = glm::min(glm::min(centre, last - centre), 1);
        double rise = 0, weights = 0;
        for_each_position({2 * reach + 1, 1, 1}, [&](glm::ivec4 tap) {
            const glm::ivec2 offset = glm::ivec2(tap) - reach;
            const auto height = height_in(tile.at({centre + offset, 0, 0}));
            const double weight = height ? (2 - std::abs(offset.x)) * (2 - std::abs(offset.y)) : 0;
            rise += weight * (height.value_or(*own) - *own);
            weights += weight;
        });
        const double mean = *own + rise / weights;
        std::array<std::byte, sizeof(double)> sample{};
        store_scalars(format.scalar, &mean, 1, sample.data());
        if (height_in(sample.data())) std::memcpy(halved.at(to), sample.data(), format.bytes());
    });
}

/// A grid of `size` texels that lie `step` apart in `from`, with the last repeated as needed.
inline AnyGrid resample(const AnyView& from, glm::ivec2 size, int step) {
    AnyGrid grid({from.shape.format, 2, {size, 1, 1}});
    const std::size_t bytes = from.shape.format.bytes();
    std::byte* to = grid.data();
    for (int y = 0; y < size.y; ++y) {
        const std::byte* row = from.row(std::min(y * step, from.shape.extent.y - 1));
        for (int x = 0; x < size.x; ++x, to += bytes)
            std::memcpy(to, row + bytes * std::min(x * step, from.shape.extent.x - 1), bytes);
    }
    return grid;
}

/// The texels of its parent that a tile of this extent covers.
inline glm::ivec2 halved_extent(const Tiling& tiling, glm::ivec2 extent) {
    return tiling.shared_edges ? extent / 2 + 1 : (extent + 1) / 2;
}

/// What a tile gives to its parent. Heights are every second one, unless `filtered`.
inline AnyGrid halve_tile(const Tiling& tiling, const AnyView& tile, const Meaning& meaning, bool filtered) {
    const glm::ivec2 extent(tile.shape.extent);
    if (tiling.shared_edges) {
        AnyGrid halved = resample(tile, halved_extent(tiling, extent), 2);
        if (filtered) filter_heights(tile, meaning.no_data, halved.mutable_view());
        return halved;
    }
    const Execution alone{.threads = 1};
    Workers workers(alone);
    if (extent % 2 == glm::ivec2(0)) return halve(tile, meaning, workers);
    return halve(resample(tile, extent + extent % 2, 1).view(), meaning, workers);
}

}  // namespace furl::detail
