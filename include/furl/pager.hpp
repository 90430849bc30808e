// Drawing a tiled grid of any size within a fixed budget. docs/large-inputs.md has the whole way.
#pragma once

#include "core/macros_push.hpp"

#include "pager/reader.hpp"
#include "pager/residency.hpp"
#include "shader.hpp"
#include "tiles.hpp"

namespace furl {

struct PagerOptions {
    /// The most that `Pager::words` may take, the table included. Under 2 GiB.
    std::size_t pool_bytes = std::size_t{32} << 20;

    /// The side of the cache's texture in texels: even, and at most 16384. A slot is a tile's side and 16. With 0 there
    /// is no cache, and tiles are only sampled in place.
    int cache_side = 0;

    /// How many slots' worth of texels a frame may fill.
    int fills_per_frame = 8;

    /// From 1 to 8: how much longer than wide a pixel's footprint may be before feedback and the cache go coarser. The
    /// cache's texture must filter with the same.
    int anisotropy = 8;
};

namespace gl {
class Tiles;
}

namespace detail {
struct PagerAccess;

/// A Result that may be ignored.
struct Report : Result<void> {};
}  // namespace detail

/// Keeps the tiles that a view wants in a pool of fixed size, with the table by which shaders find them. It has no
/// graphics API, no thread and no file of its own. Each frame:
///
///     pager.want(overview, window);
///     for (const furl::TileId& tile : pager.missing(8)) pager.add(tile, file.read(tile));
///     for (const auto& change : pager.finish_frame()) upload(change.first_word, change.words);
///
/// If the wanted tiles do not fit, every place goes coarser by the same number of overviews. The coarsest tile never
/// leaves. Use a pager from one thread at a time; the tiles can be read on any.
class Pager {
public:
    /// `first_word`, and the `words` that belong there. They point into `Pager::words`.
    using Change = detail::ChangedWords;

    /// Texel `window.origin + i` of the cache's `level` is to get `_fill(words, t, first + i, overview, level)` in
    /// GLSL.
    using Fill = detail::CacheFill;

    /// Starts with the file's coarsest tile and its public codebooks, which it reads now. It does not keep the file.
    /// Fails as the next one does, or if those cannot be read or do not fit.
    static Result<Pager> open(const TiledFile& file, const PagerOptions& options = {}) {
        const auto set = file.tile_set();
        auto pager = set ? open(*set, options) : set.error();
        for (std::vector<TileId> first; pager && !(first = pager->missing(1)).empty();) {
            const auto blob = file.read(first[0]);
            if (!blob) return blob.error();
            if (const auto added = pager->add(first[0], blob); !added) return added.error();
        }
        return pager;
    }

    /// Starts empty, for a host that cannot wait for a read. `missing` asks first for the public codebooks, and until
    /// the coarsest tile is there, samples mean nothing. Fails if the description or the options make no sense, or if
    /// the pool cannot hold the table.
    static Result<Pager> open(const TileSet& tiles, const PagerOptions& options = {}) {
        using namespace detail;
        auto kind = kind_of_tiles(tiles);
        if (auto valid = kind ? check(tiles, options) : kind.error(); !valid) return valid.error();
        const std::size_t words = options.pool_bytes / 4 / page_table::alignment * page_table::alignment;
        return Pager(
            std::make_shared<Residency>(tiles, std::move(*kind), words, options.cache_side, options.anisotropy),
            options);
    }

    Pager(Pager&&) = default;
    Pager& operator=(Pager&&) = default;

    /// For `shader_for`.
    const TileSet& tile_set() const { return state_->set; }
    const PagerOptions& options() const { return options_; }

    /// Asks for a tile in this frame, and so for its ancestors. One that does not exist is ignored.
    void want(const TileId& tile) {
        if (tile_set().tiling.has(tile)) state_->wants().want(tile, 1);
    }

    /// Asks for what samples within a window of an overview need, which is its texels and two more all round. The
    /// overview is clamped, and the window cut to it. One of over 65536 tiles is asked for in a coarser overview.
    void want(int overview, const Window& window) {
        constexpr int reach = 2, most_tiles = 1 << 16;  // a normal reaches two samples
        const Tiling& tiling = tile_set().tiling;
        overview = std::clamp(overview, 0, tiling.overviews() - 1);
        const glm::dvec2 origin(window.origin), end = origin + glm::dvec2(window.extent),
                                                extent(tiling.extent_of(overview));
        if (glm::any(glm::lessThanEqual(glm::min(end, extent), glm::max(origin, 0.0)))) return;
        TileId first = tiling.tile_at(overview, glm::ivec2(glm::max(origin - double{reach}, 0.0)));
        TileId last = tiling.tile_at(overview, glm::ivec2(glm::min(end + double{reach}, extent)) - 1);
        while (detail::count_of({last.at - first.at + 1, 1, 1}) > most_tiles)
            std::tie(first, last) = std::pair(first.parent(), last.parent());
        detail::for_each_tile(first.overview, first.at, last.at,
                              [&](const TileId& tile) { state_->wants().want(tile, 1); });
    }

    /// Asks for the tiles that `furl_tiles_request` wrote. Any other word is ignored.
    void want(Words feedback) {
        detail::Wants& wants = state_->wants();
        for (auto word = feedback.begin(); word != feedback.end();) {
            const auto run =
                std::exchange(word, std::find_if(word, feedback.end(), [&](auto next) { return next != *word; }));
            if (const auto tile = state_->pool.table.requested(*run)) wants.want(*tile, word - run);
        }
    }

    /// Up to `most` of the wanted tiles that it lacks and has room for, the most useful first. Read them anywhere, now
    /// or later, and give each to `add`. It omits those that are on their way, and those that failed.
    std::vector<TileId> missing(std::size_t most) { return state_->missing(most); }

    /// Checks a tile and copies it into the pool, in place of an earlier one if there is any. A height stream is made
    /// resident. A tile that the view no longer wants, or has no room for, may be dropped.
    ///
    /// If the read failed, or the tile is damaged or not of the set's kind and size, the Result says so. It may be
    /// ignored: what showed there stays, and `missing` does not ask again. An empty blob does the same without an
    /// error, for a place that has nothing finer. An error with the code `cancelled` lets `missing` ask again.
    detail::Report add(const TileId& tile, const Result<Blob>& blob) { return {state_->add(tile, blob)}; }

    /// Ends the frame's wants, and gives the words that have changed. Upload them all, and then draw `fills`, before
    /// anything samples. They are valid until the next call that changes the pager.
    std::vector<Change> finish_frame() {
        fills_ = state_->finish_frame(options_.fills_per_frame);
        return state_->pool.table.take_changes();
    }

    /// What the last `finish_frame` left to draw into the cache. Those of level 0 come first.
    const std::vector<Fill>& fills() const FURL_LIFETIME_BOUND { return fills_; }

    /// The table and the tiles, for `furl_tiles_open`. Their number and their address never change.
    Words words() const FURL_LIFETIME_BOUND { return state_->pool.table.words(); }

    /// The overview that a sample at `uv` reads if it asks for this one, as `furl_tiles_overview` gives it.
    int overview_at(glm::dvec2 uv, int overview = 0) const {
        const detail::TilesView view = this->view();
        return view.shown(uv, view.clamp_overview(overview));
    }

    /// How much of the pool holds nothing.
    std::size_t free_bytes() const { return std::size_t{4} * state_->pool.free_words(); }

private:
    friend detail::PagerAccess;
    friend gl::Tiles;

    Pager(std::shared_ptr<detail::Residency> state, const PagerOptions& options)
        : state_(std::move(state)), options_(options) {}

    detail::TilesView view() const { return detail::TilesView({state_, &state_->pool}); }

    static Result<void> check(const TileSet& tiles, const PagerOptions& options) {
        using namespace detail;
        const auto invalid = [](const std::string& cause) { return Error{ErrorCode::invalid_argument, cause}; };
        if (tiles.codec == Codec::height && FURL_DETAIL_PAGES_STREAMS == 0) return without_streams();
        if (as_paged(tiles).format.scalar == Scalar::f64) return invalid("no shader reads channels of float64");
        if (options.anisotropy < 1 || options.anisotropy > 8) return invalid("the anisotropy must be from 1 to 8");
        if (options.fills_per_frame < 1) return invalid("a frame must be allowed to fill at least one slot");
        if (const int slot = Cache::slot_side(tiles.tiling);
            options.cache_side != 0 &&
            (options.cache_side < slot || options.cache_side > 16384 || options.cache_side % 2 != 0))
            return invalid("the cache's side must be even, and from one slot of " + std::to_string(slot) +
                           " to 16384, not " + std::to_string(options.cache_side));
        if (options.pool_bytes >= std::size_t{1} << 31)
            return Error{ErrorCode::too_large, "a pool must be under 2 GiB"};
        const std::size_t table_bytes = 4 * PageTable::words_for(tiles.tiling, options.cache_side > 0);
        if (options.pool_bytes >= table_bytes + 4 * Pool::lead + 4 * header::words) return {};
        return Error{ErrorCode::too_large, "a pool of " + std::to_string(options.pool_bytes) +
                                               " bytes has no room for a tile beside the table, which takes " +
                                               std::to_string(table_bytes)};
    }

    std::shared_ptr<detail::Residency> state_;  // shared with the readers
    PagerOptions options_;
    std::vector<Fill> fills_;
};

namespace detail {

struct PagerAccess {
    static TilesView view_of(const Pager& pager) { return pager.view(); }
};

}  // namespace detail

/// Samples a pager's tiles on the CPU, as its codec's `_tiles_` functions do in GLSL: where a tile is not resident, it
/// reads the finest one above it that is. It follows the pager, and keeps its words alive. Threads can share it while
/// the pager does not change. It does not allocate.
template <class Texel>
class TilesReader {
public:
    /// Fails unless the tiles hold texels of this type.
    static Result<TilesReader> open(const Pager& pager) {
        const detail::TilesView view = detail::PagerAccess::view_of(pager);
        if (auto same = detail::check_reader_type(view.info(), texel_format_of<Texel>, 2); !same) return same.error();
        return TilesReader(view);
    }

    /// The texel at `at` in an overview, equal to `_tiles_fetch`. Both arguments are clamped to what exists.
    Texel fetch(Coord<2> at, int overview = 0) const {
        detail::ChannelArray<Texel> channels{};
        view_.fetch(at, overview, reinterpret_cast<std::byte*>(channels.data()));
        return texel_traits<Texel>::from_channels(channels);
    }

    /// A filtered colour as `_tiles_texture_lod` or `_tiles_nearest` gives it. Of heights, x is the height in the
    /// data's own units, and y the share of the filter that is not on voids.
    glm::vec4 sample(glm::dvec2 uv, float lod = 0, Filter filter = Filter::linear) const {
        return view_.sample(uv, lod, filter);
    }

    /// A colour with the voids left out, as `_tiles_valid` gives it.
    ValidSample sample_valid(glm::dvec2 uv, float lod = 0, Filter filter = Filter::linear) const {
        return view_.sample_valid(uv, lod, filter);
    }

    /// The unit normal of heights with z up, as `furl_height_resident_tiles_normal` gives it, also across the edges of
    /// tiles. `spacing` is the distance between overview 0's samples, in the heights' units.
    glm::vec3 normal(glm::dvec2 uv, int overview, glm::vec2 spacing) const {
        return view_.normal(uv, overview, spacing);
    }

private:
    explicit TilesReader(detail::TilesView view) : view_(std::move(view)) {}

    detail::TilesView view_;
};

}  // namespace furl

#include "core/macros_pop.hpp"
