// What the directory says of a tile's values: their range, and how far an overview of heights is from the ground.
#pragma once

#include "../any_codec.hpp"
#include "tile_set.hpp"

namespace furl::detail {

/// Level 0 of a blob of one channel, as numbers.
struct TileSamples {
    glm::ivec2 extent{0};
    std::vector<double> values;
    Voids voids{{}, std::nullopt};

    static Result<TileSamples> of(Words blob, Words public_codebook = {}) {
        return with_open_blob<TileSamples>(
            blob, public_codebook, [](auto /*row*/, const auto& view) -> Result<TileSamples> {
                const auto grid = decode_to_grid(view, 0, {.threads = 1});
                if (!grid) return grid.error();
                TileSamples samples{glm::ivec2(grid->shape().extent), std::vector<double>(grid->shape().texels())};
                load_scalars(grid->shape().format.scalar, grid->data(), samples.values.size(), samples.values.data());
                if constexpr (requires { view.voids(); }) {
                    samples.voids = view.voids();
                } else if constexpr (requires { view.info().no_data; }) {
                    samples.voids = Voids(grid->shape().format, view.info().no_data);
                }
                return samples;
            });
    }

    /// Beyond the last row or column, that again.
    double at(int x, int y) const {
        return values[static_cast<std::size_t>(std::min(y, extent.y - 1)) * extent.x + std::min(x, extent.x - 1)];
    }
};

inline void widen(const TileBounds& more, TileBounds& bounds) {
    bounds.lowest = std::min(bounds.lowest, more.lowest);
    bounds.highest = std::max(bounds.highest, more.highest);
}

/// The range of one blob of one channel.
inline Result<TileBounds> own_bounds(Words blob, Words public_codebook) {
    auto stated = with_open_blob<TileBounds>(blob, public_codebook, [](auto /*row*/, const auto& view) {
        if constexpr (requires { view.info().lowest; }) {
            return TileBounds{view.info().lowest, view.info().highest};
        } else {
            return TileBounds{0, 0};
        }
    });
    // The header of heights has zeros both for a plain at sea level and for voids alone.
    if (!stated || *stated != TileBounds{0, 0}) return stated;
    const auto samples = TileSamples::of(blob, public_codebook);
    if (!samples) return samples.error();
    TileBounds bounds;
    for (const double value : samples->values) {
        if (!samples->voids.contains(value)) widen({value, value}, bounds);
    }
    return bounds;
}

/// How far the surface of a tile of heights is from that of its parent. Each cell of the parent is cut into cells of
/// the child, and the two surfaces are furthest apart at a corner of one of those.
inline double distance_from_parent(const Tiling& tiling, const TileId& tile, const TileSamples& child,
                                   const TileSamples& parent) {
    const glm::ivec2 corner = tile.at % 2 * (tiling.side / 2), cells = glm::max(child.extent / 2, 1);
    // Where the child's middle sample lies in a cell. Only the grid's last cell is not cut in halves.
    const auto middle_of = [&](int axis, int cell) {
        const double stride = std::exp2(tile.overview), start = (tile.at[axis] * tiling.side + 2 * cell) * stride;
        return stride / std::clamp(tiling.extent[axis] - 1 - start, stride, 2 * stride);
    };
    const glm::dvec2 last_middle(middle_of(0, cells.x - 1), middle_of(1, cells.y - 1));

    double furthest = 0;
    for_each_position({cells, 1, 1}, [&](glm::ivec4 cell) {
        const int x = corner.x + cell.x, y = corner.y + cell.y;
        const double a = parent.at(x, y), b = parent.at(x + 1, y), c = parent.at(x, y + 1), d = parent.at(x + 1, y + 1);
        if (parent.voids.contains(a) || parent.voids.contains(b) || parent.voids.contains(c) ||
            parent.voids.contains(d))
            return;
        const glm::dvec2 middle(cell.x + 1 == cells.x ? last_middle.x : 0.5,
                                cell.y + 1 == cells.y ? last_middle.y : 0.5);
        const std::array across{0.0, middle.x, 1.0}, down{0.0, middle.y, 1.0};
        const double twist = a - b - c + d;
        double distance = 0;
        for (int j = 0; j < 3; ++j) {
            for (int i = 0; i < 3; ++i) {
                const double height = child.at(2 * cell.x + i, 2 * cell.y + j);
                if (child.voids.contains(height)) continue;
                const double plane = a + (b - a) * across[i] + (c - a) * down[j];
                distance = std::max(distance, std::abs(plane + twist * across[i] * down[j] - height));
                if (i == 1 && j == 1) distance = std::max(distance, std::abs((b + c) / 2 - height));
            }
        }
        // In an uneven cell the triangles do not nest. They lie within a quarter of the twist of the bilinear surface.
        furthest = std::max(furthest, distance + (middle == glm::dvec2(0.5) ? 0 : std::abs(twist) / 4));
    });
    return furthest;
}

}  // namespace furl::detail
