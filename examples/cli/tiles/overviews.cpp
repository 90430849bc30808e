#include "overviews.hpp"

#include <furl/furl.hpp>
#include "support/failure.hpp"
#include "support/positions.hpp"

namespace cli {
namespace {

/// Replaces each of every second height with a tent filter around it. A sample on the border is filtered only along
/// the border, which the neighbouring tile has too. Voids stay, and take no part.
void filter_heights(const furl::AnyView& tile, const std::optional<furl::NoData>& no_data, furl::AnyGrid& halved) {
    const furl::TexelFormat format = tile.shape.format;
    const glm::ivec2 last = glm::ivec2(tile.shape.extent) - 1;
    const furl::detail::Voids voids(format, no_data);
    const auto height_in = [&](const std::byte* sample) {
        double height = 0;
        furl::load_scalars(format.scalar, sample, 1, &height);
        return std::isfinite(height) && !voids.contains(&height) ? std::optional(height) : std::nullopt;
    };
    for (const glm::ivec4 to : support::Positions(halved.shape().extent)) {
        const glm::ivec2 centre = glm::min(2 * glm::ivec2(to), last);
        const auto own = height_in(tile.at({centre, 0, 0}));
        if (!own) continue;
        const glm::ivec2 reach(centre.x > 0 && centre.x<last.x, centre.y> 0 && centre.y < last.y);
        double rise = 0, weights = 0;
        for (const glm::ivec4 tap : support::Positions(2 * reach + 1)) {
            const glm::ivec2 offset = glm::ivec2(tap) - reach;
            const auto height = height_in(tile.at({centre + offset, 0, 0}));
            const double weight = height ? (2 - std::abs(offset.x)) * (2 - std::abs(offset.y)) : 0;
            rise += weight * (height.value_or(*own) - *own);
            weights += weight;
        }
        const double mean = *own + rise / weights;
        std::array<std::byte, sizeof(double)> sample{};
        furl::store_scalars(format.scalar, &mean, 1, sample.data());
        if (height_in(sample.data())) std::memcpy(halved.mutable_view().at(to), sample.data(), format.bytes());
    }
}

}  // namespace

std::vector<furl::TileId> tile_order(const furl::Tiling& tiling, std::size_t texel_bytes) {
    const std::size_t tile_bytes = texel_bytes * tiling.side * tiling.side;
    const auto square = static_cast<int>(std::bit_floor(std::max<std::size_t>((64 << 20) / tile_bytes, 2)));
    const glm::ivec2 counts = tiling.counts(0);
    std::vector<furl::TileId> order;
    for (const glm::ivec4 place : support::Positions((counts + square - 1) / square)) {
        const glm::ivec2 first = glm::ivec2(place) * square, last = glm::min(first + square, counts) - 1;
        for (int y = first.y; y <= last.y; ++y) {
            // The row itself, and then each overview's tiles whose last descendant is in it.
            for (int overview = 0; overview < tiling.overviews(); ++overview) {
                for (int x = first.x >> overview; x <= last.x >> overview; ++x) {
                    const furl::TileId tile{overview, {x, y >> overview}};
                    const glm::ivec2 descendant = glm::min((tile.at + 1) << overview, counts) - 1;
                    if (descendant.y == y && descendant.x <= last.x) order.push_back(tile);
                }
            }
        }
    }
    return order;
}

std::size_t texels_of_its_own(const furl::Tiling& tiling, const furl::TileId& tile) {
    const glm::bvec2 is_last = glm::equal(tile.at, tiling.counts(tile.overview) - 1);
    return support::Positions(glm::mix(glm::ivec2(tiling.side), tiling.window(tile).extent, is_last)).size();
}

furl::AnyGrid halve_tile(const furl::Tiling& tiling, const furl::AnyGrid& tile, const furl::Meaning& meaning,
                         bool filtered) {
    const furl::AnyView from = tile.view();
    const glm::ivec2 extent(from.shape.extent);
    // `step` texels apart, and with the last repeated as needed.
    const auto resampled = [&](glm::ivec2 size, int step) {
        furl::AnyGrid grid({from.shape.format, 2, {size, 1, 1}});
        const std::size_t bytes = from.shape.format.bytes();
        std::byte* to = grid.data();
        for (int y = 0; y < size.y; ++y) {
            const std::byte* row = from.row(std::min(y * step, extent.y - 1));
            for (int x = 0; x < size.x; ++x, to += bytes)
                std::memcpy(to, row + bytes * std::min(x * step, extent.x - 1), bytes);
        }
        return grid;
    };
    if (tiling.shared_edges) {
        furl::AnyGrid halved = resampled(extent / 2 + 1, 2);
        if (filtered) filter_heights(from, meaning.no_data, halved);
        return halved;
    }
    const auto mip_of = [&](const furl::AnyGrid& even) {
        return support::must(furl::next_mip(even.view(), meaning, {.threads = 1}));
    };
    return extent % 2 == glm::ivec2(0) ? mip_of(tile) : mip_of(resampled(extent + extent % 2, 1));
}

void Overviews::add(const furl::TileId& child, const furl::AnyGrid& halved) {
    const furl::Shape shape{halved.shape().format, 2, {tiling_.window(child.parent()).extent, 1, 1}};
    furl::AnyGrid& parent = filling_.try_emplace(child.parent().name(), shape).first->second;
    const furl::Window place{child.at % 2 * (tiling_.side / 2), glm::ivec2(halved.shape().extent)};
    if (parent.shape() != shape ||
        glm::min(place.origin + place.extent, glm::ivec2(shape.extent)) != place.origin + place.extent)
        throw support::Failure(child.name() + " does not fit its overview");
    support::copy_texels(halved.view(), support::part_of(parent.mutable_view(), place));
}

furl::AnyGrid Overviews::take(const furl::TileId& tile) {
    return std::move(filling_.extract(tile.name()).mapped());
}

}  // namespace cli
