// The slots of a pager's cache: which tile each shows, and which of its texels are yet to be drawn.
#pragma once

#include "wants.hpp"

namespace furl::detail {

/// A window of the cache to be drawn. Its texel `window.origin + i` gets `_fill` in GLSL for `first + i`.
struct CacheFill {
    int level;  // of the cache's texture: 0 or 1
    Window window;
    int overview;
    glm::ivec2 first;
};

class Cache {
public:
    /// Around a tile's texels. It holds a footprint of 16 texels, the longest that a filter of 8 to 1 has in a slot.
    static constexpr int border = 8;

    static int slot_side(const Tiling& tiling) { return tiling.side + 2 * border; }

    Cache(PageTable& table, int side)
        : table_(table),
          across_(side / slot_side(table.tiling())),
          slots_(static_cast<std::size_t>(across_) * across_) {}

    /// A tile has left the pool.
    void drop(Page& page) {
        if (page.slot < 0) return;
        slots_[std::exchange(page.slot, -1)] = {};
        table_.hide(page.tile, true);
    }

    /// A tile has come or changed. Slots hold some of it in their borders, or in their second level.
    void renew(const TileId& tile) {
        const Tiling& tiling = table_.tiling();
        // In texels of overview 0, with what a filter reaches. Beyond the grid, borders repeat its edge.
        const double stride = std::exp2(tile.overview), reach = tiling.shared_edges ? 2 * stride : 0, endless = 0x1p40;
        const glm::dvec2 corner = glm::dvec2(tile.at * tiling.side) * stride;
        const glm::dvec2 low = glm::mix(corner - reach, glm::dvec2(-endless), glm::equal(tile.at, glm::ivec2(0)));
        const glm::dvec2 high = glm::mix(corner + tiling.side * stride + reach, glm::dvec2(endless),
                                         glm::equal(tile.at + 1, tiling.counts(tile.overview)));
        for (Slot& slot : slots_) {
            if (slot.page == nullptr || slot.page->tile.overview > tile.overview) continue;
            // In texels of the slot's level 1, so that both levels get the same window.
            const double scale = 0.5 / (1 << slot.page->tile.overview), last = slot_side(tiling) / 2.0;
            const glm::dvec2 first = glm::dvec2(first_texel(slot)) / 2.0;
            const glm::ivec2 from(glm::clamp(glm::floor(low * scale - first), 0.0, last));
            const glm::ivec2 to(glm::clamp(glm::ceil(high * scale - first), 0.0, last));
            if (from.x == to.x || from.y == to.y) continue;
            slot.stale.push_back({2 * from, 2 * (to - from)});
            if (slot.stale.size() > most_stale_windows) slot.stale = {whole()};
        }
    }

    /// Gives slots to the resident tiles among `wanted`, in whole ranks as far as there are slots for them, and lists
    /// what to draw: at most `budget` slots' worth.
    std::vector<CacheFill> update(std::span<Page* const> wanted, int budget) {
        if (slots_.empty()) return {};
        ++frame_;
        if (wanted.size() > slots_.size()) {
            const int first_left_out = wanted[slots_.size()]->rank;
            while (wanted.back()->rank == first_left_out) wanted = wanted.first(wanted.size() - 1);
        }
        for (const Page* page : wanted) {
            if (page->slot >= 0) slots_[page->slot].used_in = frame_;
        }
        // New tiles come first, but leave one slot's worth for the seams, if they can.
        const bool has_seams =
            std::any_of(slots_.begin(), slots_.end(), [](const Slot& s) { return !s.stale.empty(); });
        std::vector<CacheFill> fills;
        for (Page* page : wanted) {
            if (page->state != Page::State::held || page->slot >= 0) continue;
            if (budget == 0 || (budget == 1 && has_seams && !fills.empty())) break;
            --budget;
            list(take_slot(*page), whole(), fills);
        }
        std::int64_t texels = std::int64_t{budget} * area_of(whole());
        for (Slot& slot : slots_) {
            for (; !slot.stale.empty() && area_of(slot.stale.back()) <= texels; slot.stale.pop_back()) {
                texels -= area_of(slot.stale.back());
                list(slot, slot.stale.back(), fills);
            }
        }
        std::stable_partition(fills.begin(), fills.end(), [](const CacheFill& fill) { return fill.level == 0; });
        return fills;
    }

private:
    /// A slot's neighbours and their parents are fewer, so more than these means that it is cheaper to draw it all.
    static constexpr std::size_t most_stale_windows = 24;

    struct Slot {
        Page* page = nullptr;
        std::uint64_t used_in = 0;
        std::vector<Window> stale{};
    };

    static int area_of(const Window& window) { return window.extent.x * window.extent.y; }
    Window whole() const { return {{0, 0}, glm::ivec2(slot_side(table_.tiling()))}; }
    glm::ivec2 first_texel(const Slot& slot) const { return slot.page->tile.at * table_.tiling().side - border; }

    glm::ivec2 corner_of(const Slot& slot) const {
        return glm::ivec2(slot.page->slot % across_, slot.page->slot / across_) * slot_side(table_.tiling());
    }

    /// A free one, or else the one that has not been wanted for longest.
    Slot& take_slot(Page& page) {
        const auto slot = std::min_element(slots_.begin(), slots_.end(),
                                           [](const Slot& a, const Slot& b) { return a.used_in < b.used_in; });
        if (slot->page != nullptr) drop(*slot->page);
        page.slot = static_cast<int>(slot - slots_.begin());
        *slot = {&page, frame_};
        using namespace page_table;
        const glm::ivec2 half = (corner_of(*slot) + border) / 2;
        table_.show(page.tile, shown.put(page.tile.overview) | slot_x.put(half.x) | slot_y.put(half.y), true);
        return *slot;
    }

    void list(const Slot& slot, const Window& window, std::vector<CacheFill>& fills) const {
        for (int level = 0; level < 2; ++level) {
            fills.push_back({level,
                             {(corner_of(slot) + window.origin) >> level, window.extent >> level},
                             slot.page->tile.overview,
                             (first_texel(slot) + window.origin) >> level});
        }
    }

    PageTable& table_;
    int across_;
    std::vector<Slot> slots_;
    std::uint64_t frame_ = 0;
};

}  // namespace furl::detail
