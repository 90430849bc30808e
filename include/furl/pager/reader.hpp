// Sampling a pager's words on the CPU. The names and the arithmetic follow shaders/tiles.glsl.
#pragma once

#include "../core/sampling.hpp"
#include "pool.hpp"

namespace furl::detail {

/// What a TilesReader does, for texels of any type.
class TilesView {
public:
    explicit TilesView(std::shared_ptr<const Pool> pool)
        : pool_(std::move(pool)),
          info_{pool_->set.codec,
                1,
                {pool_->set.format, 2, {tiling().extent, 1, 1}},
                pool_->set.color_space,
                pool_->table.overviews()} {}

    const BlobInfo& info() const { return info_; }
    const Tiling& tiling() const { return pool_->set.tiling; }
    int clamp_overview(int overview) const { return std::clamp(overview, 0, info_.levels - 1); }

    /// The overview that shows at `uv`, for one that exists. Of heights, that tile has all the samples around it.
    int shown(glm::dvec2 uv, int overview) const {
        const glm::ivec2 at(position_of(uv) - (tiling().shared_edges ? 0.5 : 0));
        const TileId tile{overview, tiling().tile_at(0, at).at >> overview};
        return clamp_overview(overview_of(entry_of(tile)));
    }

    /// Writes one texel, and says whether it is a void. Both arguments must exist.
    bool read(glm::ivec2 at, int overview, std::byte* texel, std::array<double, 4>& channels) const {
        const Pool::Resident* resident = pool_->resident_at(finest_entry(at, overview));
        const TexelFormat format = info_.shape.format;
        if (resident != nullptr) {
            resident->read((at >> (resident->tile.overview - overview)) - resident->tile.at * tiling().side, texel);
        } else {
            std::memset(texel, 0, format.bytes());
        }
        load_scalars(format.scalar, texel, format.channels, channels.data());
        return resident != nullptr && resident->voids.contains(channels.data());
    }

    void fetch(glm::ivec2 at, int overview, std::byte* texel) const {
        overview = clamp_overview(overview);
        std::array<double, 4> channels{};
        read(glm::clamp(at, glm::ivec2(0), tiling().extent_of(overview) - 1), overview, texel, channels);
    }

    glm::vec4 sample(glm::dvec2 uv, float lod, Filter filter) const {
        const glm::vec4 sum = sample_levels(info_, lod, filter, [&](int overview) {
            if (filter == Filter::nearest) return color(nearest(uv, overview), overview).first;
            const Taps taps = taps_at(uv, overview);
            return blend_corners<2>(info_, taps.weight,
                                    [&](int i) { return color(taps.corner(i), taps.overview).first; });
        });
        return holds_heights(info_.codec) ? unweighed(sum) : sum;
    }

    ValidSample sample_valid(glm::dvec2 uv, float lod, Filter filter) const {
        ValidSample sum;
        const auto add = [&](glm::ivec2 at, int overview, float weight) {
            const auto [texel, is_void] = color(at, overview);
            if (weight <= 0 || is_void) return;
            sum.coverage += weight;
            sum.color = blend(info_, sum.color, texel, weight / sum.coverage);
        };
        lod = clamp_lod(info_, lod);
        if (filter == Filter::nearest) {
            const auto overview = static_cast<int>(std::ceil(lod - 0.5F));
            add(nearest(uv, overview), overview, 1);
            return sum;
        }
        for (auto overview = static_cast<int>(lod); static_cast<float>(overview) < lod + 1; ++overview) {
            const Taps taps = taps_at(uv, overview);
            for (int i = 0; i < 4; ++i)
                add(taps.corner(i), taps.overview,
                    taps.weight_of(i) * (1 - std::abs(lod - static_cast<float>(overview))));
        }
        return sum;
    }

    glm::vec3 normal(glm::dvec2 uv, int overview, glm::vec2 spacing) const {
        const Taps taps = taps_at(uv, clamp_overview(overview));
        const glm::ivec2 last = tiling().extent_of(taps.overview) - 1;
        glm::ivec2 centre(0);
        const auto weighed = [&](glm::ivec2 at) {
            // A sample that stands in lies somewhere else, and would tilt the slope.
            const bool counts = at == centre || (at == glm::clamp(at, glm::ivec2(0), last) &&
                                                 overview_of(finest_entry(at, taps.overview)) == taps.overview);
            return counts ? glm::vec2(color(at, taps.overview).first) : glm::vec2(0);
        };
        glm::vec3 sum(0);
        for (int i = 0; i < 4; ++i) sum += taps.weight_of(i) * slope_at(centre = taps.corner(i), weighed);
        return normal_of(sum, spacing * std::exp2(static_cast<float>(taps.overview)));
    }

private:
    struct Taps : Footprint<2> {
        int overview = 0;
    };

    std::uint32_t entry_of(const TileId& tile) const { return pool_->table.words()[pool_->table.place_of(tile)]; }

    static int overview_of(std::uint32_t entry) { return static_cast<int>(page_table::shown.get(entry)); }

    /// Of the tile that holds a texel, or of the up to four that share it.
    std::uint32_t finest_entry(glm::ivec2 at, int overview) const {
        const TileId later = tiling().tile_at(overview, at);
        std::uint32_t entry = entry_of(later);
        for (int i = 1; i < 4 && tiling().shared_edges && overview_of(entry) != overview; ++i) {
            const glm::ivec2 earlier = tiling().tile_at(overview, at - 1).at;
            const std::uint32_t other = entry_of({overview, glm::mix(later.at, earlier, glm::bvec2(i & 1, i & 2))});
            if (overview_of(other) < overview_of(entry)) entry = other;
        }
        return entry;
    }

    glm::dvec2 position_of(glm::dvec2 uv) const {
        const auto within = [](double value) { return is_finite(value) ? std::clamp(value, 0.0, 1.0) : 0; };
        return glm::dvec2(within(uv.x), within(uv.y)) * glm::dvec2(tiling().extent);
    }

    glm::ivec2 nearest(glm::dvec2 uv, int overview) const {
        const glm::ivec2 at = glm::min(glm::ivec2(position_of(uv)), tiling().extent - 1);
        return (at + (tiling().shared_edges ? 1 << overview >> 1 : 0)) >> overview;
    }

    /// In the overview that shows there.
    Taps taps_at(glm::dvec2 uv, int overview) const {
        Taps taps;
        taps.overview = shown(uv, overview);
        const double stride = 1 << taps.overview, half_edge = tiling().shared_edges ? 0.5 : 0;
        const glm::dvec2 position = (position_of(uv) - half_edge) / stride - (0.5 - half_edge),
                         below = glm::floor(position);
        // An overview's last sample lies on the grid's last, which may be nearer than a whole step.
        const glm::dvec2 span = tiling().shared_edges
                                    ? glm::clamp(glm::dvec2(tiling().extent - 1) - below * stride, 1.0, stride)
                                    : glm::dvec2(stride);
        const glm::ivec2 last = tiling().extent_of(taps.overview) - 1;
        taps.lower = glm::clamp(glm::ivec2(below), glm::ivec2(0), last);
        taps.upper = glm::clamp(glm::ivec2(below) + 1, glm::ivec2(0), last);
        taps.weight = glm::min((position - below) * stride / span, 1.0);
        return taps;
    }

    /// And whether it is a void.
    std::pair<glm::vec4, bool> color(glm::ivec2 at, int overview) const {
        std::array<std::byte, 16> texel{};
        std::array<double, 4> channels{};
        const bool is_void = read(at, overview, texel.data(), channels);
        return {summand_of(info_, channels, is_void), is_void};
    }

    std::shared_ptr<const Pool> pool_;
    BlobInfo info_;
};

}  // namespace furl::detail
