// What the view wants, and how much of that a budget allows.
#pragma once

#include <list>
#include <unordered_map>

#include "table.hpp"

namespace furl::detail {

/// A tile that is wanted, on its way, resident or failed. Others have no record, so memory does not grow with the
/// world.
struct Page {
    enum class State { absent, awaited, held, failed };

    TileId tile;
    State state = State::absent;
    std::uint32_t size = 0;  // in the pool; 0 until it has been seen
    int slot = -1;           // in the cache

    std::uint64_t wanted_in = 0;  // the last view that wanted it; the next three hold for that view
    Page* parent = nullptr;
    int rank = 0;            // how many overviews it lies above the finest wanted tile under it
    std::size_t demand = 0;  // how often it was asked for
    double expected_size = 0;

    std::list<Page*>::iterator age{};  // while it is resident
};

/// A view wants some tiles, and all their ancestors. If those do not fit, it does without the lowest rank, and then
/// the next: every place gets coarser by the same number of overviews.
class Wants {
public:
    explicit Wants(const PageTable& table) : table_(table) { start_view(); }

    Page& page(const TileId& tile) { return pages_.try_emplace(table_.place_of(tile), Page{tile}).first->second; }

    /// Nothing is wanted now but the coarsest tile.
    void start_view() {
        ++view_;
        wanted_.clear();
        if (view_ % memory == 0) {
            std::erase_if(pages_, [&](const auto& pair) {
                return pair.second.state == Page::State::absent && pair.second.wanted_in + memory < view_;
            });
        }
        note({table_.overviews() - 1}).rank = highest_rank;
    }

    void want(const TileId& tile, std::size_t times) {
        Page* page = &note(tile);
        page->demand += times;
        for (; page->parent == nullptr && page->rank < highest_rank; page = page->parent)
            page->parent = &note(page->tile.parent());
    }

    /// The wanted tiles, the most useful first. A parent comes before its children.
    const std::vector<Page*>& in_order() {
        if (is_sorted_) return wanted_;
        std::sort(wanted_.begin(), wanted_.end(),
                  [](const Page* a, const Page* b) { return a->tile.overview < b->tile.overview; });
        for (const Page* page : wanted_) {
            if (page->parent != nullptr) page->parent->rank = std::max(page->parent->rank, page->rank + 1);
        }
        const auto order = [](const Page* p) {
            return std::tuple(p->rank, p->demand, p->tile.overview, -p->tile.at.y, -p->tile.at.x);
        };
        std::sort(wanted_.begin(), wanted_.end(), [&](const Page* a, const Page* b) { return order(a) > order(b); });
        is_sorted_ = true;
        return wanted_;
    }

    /// The first of those, in as many whole ranks as are expected to fit. The coarsest tile is always among them.
    std::span<Page* const> within(std::size_t words) {
        const std::vector<Page*>& all = in_order();
        double total = 0;
        std::size_t end = 0;
        for (std::size_t next = 0; end < all.size(); end = next) {
            while (next < all.size() && all[next]->rank == all[end]->rank) ++next;
            total += expect(std::span(all).subspan(end, next - end));
            if (end > 0 && total > static_cast<double>(words)) break;
        }
        return std::span(all).first(end);
    }

    /// Whether a page is one of the first few that `in_order` gave, which end with a whole rank.
    bool is_among(const Page& page, std::span<Page* const> first) const {
        return page.wanted_in == view_ && page.rank >= first.back()->rank;
    }

    /// Whether it is wanted, and yet not among them.
    bool is_left_out(const Page& page, std::span<Page* const> first) const {
        return page.wanted_in == view_ && !is_among(page, first);
    }

private:
    static constexpr int highest_rank = 32;

    /// For this many views an evicted tile's size is kept, so that a view which cannot have it does not try again.
    static constexpr std::uint64_t memory = 256;

    /// A guess that is too low costs a few reads. One that is too high would keep a view coarse that fits.
    static constexpr double optimism = 0.5;

    Page& note(const TileId& tile) {
        Page& found = page(tile);
        is_sorted_ = false;
        if (found.wanted_in == view_) return found;
        found.wanted_in = view_;
        found.parent = nullptr;
        found.rank = 0;
        found.demand = 0;
        return *wanted_.emplace_back(&found);
    }

    /// The words of one rank. A tile that has not been seen is taken to relate to its parent as those do that have.
    static double expect(std::span<Page* const> rank) {
        const auto above = [](const Page* page) { return page->parent != nullptr ? page->parent->expected_size : 0; };
        double known = 0, above_known = 0, guessed = 0;
        for (const Page* page : rank) {
            known += page->size;
            above_known += page->size > 0 ? above(page) : 0;
        }
        const double ratio = above_known > 0 ? known / above_known : 0.25;
        for (Page* page : rank) {
            page->expected_size = page->size > 0 ? page->size : ratio * above(page);
            guessed += page->size == 0 && page->state != Page::State::failed ? page->expected_size : 0;
        }
        return known + optimism * guessed;
    }

    const PageTable& table_;
    std::unordered_map<std::uint32_t, Page> pages_;  // by their places in the table
    std::vector<Page*> wanted_;
    std::uint64_t view_ = 0;
    bool is_sorted_ = false;
};

}  // namespace furl::detail
