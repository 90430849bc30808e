// The pager's state machine: which tiles to ask for, and which to give up for them.
#pragma once

#include "arrival.hpp"
#include "cache.hpp"

namespace furl::detail {

class Residency {
public:
    Residency(TileSet described, Kind shader, std::size_t words, int cache_side, int anisotropy)
        : set(std::move(described)),
          pool(as_paged(set), words, cache_side, anisotropy),
          shader_(std::move(shader)),
          wants_(pool.table),
          cache_(pool.table, cache_side),
          codebooks_(set.public_codebooks, State::absent) {}

    const TileSet set;
    Pool pool;

    /// The last frame's wants hold until this frame says its own, so that a tile which comes early evicts none of them.
    Wants& wants() {
        if (std::exchange(is_new_frame_, false)) wants_.start_view();
        return wants_;
    }

    std::vector<TileId> missing(std::size_t most) {
        std::vector<TileId> tiles;
        const auto hand_out = [&](const TileId& tile, State& state) {
            if (state != State::absent || tiles.size() >= most) return;
            state = State::awaited;
            tiles.push_back(tile);
        };
        for (int number = 0; number < set.public_codebooks; ++number)
            hand_out({TileId::public_codebook, {number, 0}}, codebooks_[number]);
        for (Page* page : wants().within(pool.capacity())) {
            if (!lacks_codebooks()) hand_out(page->tile, page->state);
        }
        return tiles;
    }

    Result<void> add(const TileId& tile, const Result<Blob>& blob) {
        const bool is_codebook = tile.overview == TileId::public_codebook && tile.at.y == 0 && tile.at.x >= 0 &&
                                 tile.at.x < set.public_codebooks;
        if (!is_codebook && !set.tiling.has(tile))
            return Error{ErrorCode::invalid_argument, "there is no tile " + tile.name()};
        if (!is_codebook && lacks_codebooks())
            return Error{ErrorCode::invalid_argument, tile.name() + " has come before the public codebooks"};

        State& state = is_codebook ? codebooks_[tile.at.x] : wants_.page(tile).state;
        if (state != State::held) state = State::absent;
        if (!blob && blob.error().code == ErrorCode::cancelled) return {};
        Result<void> added = blob ? Result<void>() : blob.error();
        const bool has_words = blob && !blob->words().empty();
        if (has_words)
            added = is_codebook ? add_codebook(tile.at.x, blob->words()) : add_tile(wants_.page(tile), *blob);
        if ((!added || !has_words) && state != State::held) state = State::failed;
        return added ? added : about(name_of(tile), added.error());
    }

    std::vector<CacheFill> finish_frame(int most_fills) {
        const std::vector<Page*>& all = wants().in_order();
        std::for_each(all.rbegin(), all.rend(), [&](const Page* page) {
            if (page->state == State::held) by_age_.splice(by_age_.end(), by_age_, page->age);
        });
        is_new_frame_ = true;
        return cache_.update(wants_.within(pool.capacity()), most_fills);
    }

    /// For a new texture.
    void empty_cache() {
        for (Page* page : by_age_) cache_.drop(*page);
    }

private:
    using State = Page::State;

    /// Sliding tiles together moves about as many words as the new one has, over the share of the pool that is free.
    /// With this share free it is always done, and with less only if it is cheap.
    static constexpr std::size_t roomy_share = 5, cheap_move_words = (512 << 10) / 4;

    bool lacks_codebooks() const {
        return std::any_of(codebooks_.begin(), codebooks_.end(),
                           [](State state) { return state == State::absent || state == State::awaited; });
    }

    Error no_room(std::size_t size, std::size_t room) const {
        return {ErrorCode::too_large, "it takes " + std::to_string(4 * size) + " bytes, and a pool of " +
                                          std::to_string(pool.table.words().size_bytes()) + " has only " +
                                          std::to_string(4 * room) + " for it"};
    }

    Result<void> add_codebook(int number, Words blob) {
        // Tiles point to these, and lie above them.
        if (codebooks_[number] == State::held || !by_age_.empty())
            return Error{ErrorCode::invalid_argument, "a public codebook can come only once, and before every tile"};
        if (const auto view = codebook::detail::PublicView::open(blob); !view) return view.error();
        if (Pool::size_of(blob) > pool.free_words()) return no_room(Pool::size_of(blob), pool.free_words());
        pool.add_codebook(number, blob);
        codebooks_[number] = State::held;
        return {};
    }

    Result<void> add_tile(Page& page, const Blob& given) {
        if (auto fits = check_tile_header(set, page.tile, given.words()); !fits) return fits;
        const auto converted = set.codec == Codec::height ? made_resident(given.words()) : Blob();
        if (!converted) return converted.error();
        const Words blob = (set.codec == Codec::height ? *converted : given).words();
        const auto codebook = check_tile(pool, shader_, blob);
        if (!codebook) return codebook.error();

        // Its size may be what takes the view beyond the pool, and then the plan no longer has it.
        const bool replaces = page.state == State::held, is_coarsest = page.tile.overview + 1 == pool.table.overviews();
        const std::size_t size = Pool::size_of(blob), old_size = page.size;
        page.size = static_cast<std::uint32_t>(std::min<std::size_t>(size, std::size_t{pool.capacity()} + 1));
        const std::span<Page* const> plan = wants_.within(pool.capacity());
        // Kept, it would make one place finer than the rest.
        if (!replaces && wants_.is_left_out(page, plan)) return {};
        std::size_t room = pool.capacity();
        for (const Page* kept : plan) room -= kept->state == State::held && kept != &page ? kept->size : 0;
        if (size > room) {
            if (replaces || is_coarsest) page.size = static_cast<std::uint32_t>(old_size);
            return replaces || is_coarsest ? no_room(size, room) : Result<void>();
        }

        if (replaces) {
            pool.remove(page.tile);
            by_age_.erase(page.age);
        }
        insert(page.tile, blob, *codebook, plan);
        page.state = State::held;
        page.age = by_age_.insert(by_age_.end(), &page);
        cache_.renew(page.tile);
        return {};
    }

    /// Evicts what has not been wanted for longest, but nothing that the plan has. There must be room beside that.
    void insert(const TileId& tile, Words blob, Words codebook, std::span<Page* const> plan) {
        for (auto oldest = by_age_.begin();; oldest = by_age_.erase(oldest)) {
            while (oldest != by_age_.end() && wants_.is_among(**oldest, plan)) ++oldest;
            const bool must_move = oldest == by_age_.end() || pool.free_words() >= pool.capacity() / roomy_share;
            if (pool.free_words() >= Pool::size_of(blob) &&
                pool.add(tile, blob, codebook, must_move ? pool.capacity() : cheap_move_words))
                return;
            pool.remove((*oldest)->tile);
            cache_.drop(**oldest);
            (*oldest)->state = State::absent;
        }
    }

    Kind shader_;
    Wants wants_;
    Cache cache_;
    std::vector<State> codebooks_;
    std::list<Page*> by_age_;  // the resident ones, from that which has not been wanted for longest
    bool is_new_frame_ = true;
};

}  // namespace furl::detail
