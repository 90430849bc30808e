// A pager's words: the page table, and the record of what has changed. shaders/tiles.glsl reads them.
//
//   words 0-7    as in a blob's header, with "Page" first and the overviews as levels
//   word 8, 9    a tile's side, and 1 if tiles share their edges
//   word 10      1 over the square of the anisotropy, as a float
//   word 11, 12  how far the cache's entries lie after the pool's, and the size of its texel as a float
//   word 16 + n  the address of overview n's entries
//   | zeros | the pool's entries | the cache's entries | the pool |
//
// An entry names the finest tile that covers its place, so a missing tile costs a shader no search.
#pragma once

#include "../tiles/tile_set.hpp"

namespace furl::detail {

namespace page_table {
inline constexpr std::uint32_t magic = 0x65676150;
inline constexpr std::size_t side_word = 8, edge_word = 9, thinnest_word = 10, cache_table_word = 11,
                             cache_texel_word = 12, overview_table = 16;
inline constexpr Field shown{0, 5}, address{5, 27}, slot_x{5, 13}, slot_y{18, 13};

/// Tiles start on multiples of this many words, which lets an entry reach 2 GiB.
inline constexpr std::uint32_t alignment = 4;

/// Until the coarsest tile arrives, entries point into zeros, of which every codec reads only a few words. Their
/// overview is so coarse that every texel falls on the first.
inline constexpr std::uint32_t zeros = 48, first_entry = 96, no_overview = 31;

/// What furl_tiles_request writes.
inline constexpr Field request_number{0, 21}, request_overview{21, 5}, request_tag{26, 6};
inline constexpr std::uint32_t tag = 0x29;
}  // namespace page_table

/// Some words that have changed, and where they belong.
struct ChangedWords {
    std::size_t first_word;
    Words words;
};

class PageTable {
public:
    /// Of the header and the entries.
    static std::size_t words_for(const Tiling& tiling, bool has_cache) {
        std::size_t tiles = 0;
        for (int overview = 0; overview < tiling.overviews(); ++overview)
            tiles += count_of({tiling.counts(overview), 1, 1});
        return round_up<std::size_t>(page_table::first_entry + tiles * (has_cache ? 2 : 1), page_table::alignment);
    }

    /// `size` words in all, which must be at least `words_for`.
    PageTable(const TileSet& set, std::size_t size, int cache_side, int anisotropy)
        : tiling_(set.tiling), words_(size) {
        using namespace page_table;
        const Shape shape{set.format, 2, {tiling_.extent, 1, 1}};
        write_header({set.codec, 1, shape, set.color_space, tiling_.overviews(), 4 * size}, words_.data());
        words_[0] = magic;
        words_[side_word] = tiling_.side;
        words_[edge_word] = tiling_.shared_edges ? 1 : 0;
        words_[thinnest_word] = std::bit_cast<std::uint32_t>(1.0F / static_cast<float>(anisotropy * anisotropy));
        std::uint32_t end = first_entry;
        for (int overview = 0; overview < tiling_.overviews(); ++overview) {
            counts_.push_back(tiling_.counts(overview));
            words_[overview_table + overview] = std::exchange(end, end + counts_.back().x * counts_.back().y);
        }
        std::fill(&words_[first_entry], words_.data() + end, nothing(false));
        if (cache_side > 0) {
            words_[cache_table_word] = end - first_entry;
            words_[cache_texel_word] = std::bit_cast<std::uint32_t>(1.0F / static_cast<float>(cache_side));
            std::fill_n(words_.data() + end, end - first_entry, nothing(true));
        }
        touch(0, words_for(tiling_, cache_side > 0));
    }

    const Tiling& tiling() const { return tiling_; }
    int overviews() const { return static_cast<int>(counts_.size()); }
    Words words() const { return words_; }

    /// The address of a tile's entry, which also serves as its number.
    std::uint32_t place_of(const TileId& tile) const {
        return words_[page_table::overview_table + tile.overview] + tile.at.y * counts_[tile.overview].x + tile.at.x;
    }

    /// Empty unless the word is a request for a tile that exists.
    std::optional<TileId> requested(std::uint32_t word) const {
        using namespace page_table;
        const auto overview = static_cast<int>(request_overview.get(word)),
                   number = static_cast<int>(request_number.get(word));
        if (request_tag.get(word) != tag || overview >= overviews()) return std::nullopt;
        const glm::ivec2 counts = counts_[overview];
        if (number >= counts.x * counts.y) return std::nullopt;
        return TileId{overview, {number % counts.x, number / counts.x}};
    }

    /// Gives `entry` to every place under the tile where no finer tile shows.
    void show(const TileId& tile, std::uint32_t entry, bool in_cache) {
        const std::uint32_t offset = in_cache ? words_[page_table::cache_table_word] : 0;
        for (int overview = tile.overview; overview >= 0; --overview) {
            const int finer = tile.overview - overview;
            const glm::ivec2 first = tile.at << finer, end = glm::min((tile.at + 1) << finer, counts_[overview]);
            for (int y = first.y; y < end.y; ++y) {
                for (std::uint32_t& place : write(offset + place_of({overview, {first.x, y}}), end.x - first.x)) {
                    if (std::cmp_greater_equal(page_table::shown.get(place), tile.overview)) place = entry;
                }
            }
        }
    }

    /// Lets what is above a tile show in its place.
    void hide(const TileId& tile, bool in_cache) {
        const std::uint32_t offset = in_cache ? words_[page_table::cache_table_word] : 0;
        const bool is_coarsest = tile.overview + 1 == overviews();
        show(tile, is_coarsest ? nothing(in_cache) : words_[offset + place_of(tile.parent())], in_cache);
    }

    /// Words that the caller is about to change.
    std::span<std::uint32_t> write(std::size_t first, std::size_t count) {
        touch(first, first + count);
        return std::span(words_).subspan(first, count);
    }

    /// Since the last call, in order, and none overlapping another.
    std::vector<ChangedWords> take_changes() {
        merge_touched();
        std::vector<ChangedWords> changes;
        for (const auto& [first, end] : touched_) changes.push_back({first, words().subspan(first, end - first)});
        touched_.clear();
        return changes;
    }

private:
    /// A call to the driver costs more than copying this many words that have not changed.
    static constexpr std::size_t widest_gap = 1024;

    static std::uint32_t nothing(bool in_cache) {
        using namespace page_table;
        return shown.put(no_overview) | (in_cache ? 0 : address.put(zeros / alignment));
    }

    void touch(std::size_t first, std::size_t end) {
        if (touched_.size() > words_.size() / widest_gap * 2 + 16) merge_touched();
        touched_.emplace_back(first, end);
    }

    void merge_touched() {
        std::sort(touched_.begin(), touched_.end());
        std::size_t kept = 0;
        for (const auto& range : touched_) {
            if (kept == 0 || range.first > touched_[kept - 1].second + widest_gap) touched_[kept++] = range;
            touched_[kept - 1].second = std::max(touched_[kept - 1].second, range.second);
        }
        touched_.resize(kept);
    }

    Tiling tiling_;
    std::vector<glm::ivec2> counts_;  // of each overview's tiles
    std::vector<std::uint32_t> words_;
    std::vector<std::pair<std::size_t, std::size_t>> touched_;
};

}  // namespace furl::detail
