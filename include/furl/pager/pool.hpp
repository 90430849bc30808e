// Where the resident tiles lie among a pager's words, and how room is made between them.
#pragma once

#include <unordered_map>

#include "../tiles/kind.hpp"
#include "table.hpp"

namespace furl::detail {

class Pool {
public:
    /// A tile follows a few words, of which the last has the address of its public codebook.
    static constexpr std::uint32_t lead = page_table::alignment;

    struct Resident {
        TileId tile;
        std::uint32_t size;                                           // with its lead
        std::function<void(glm::ivec2 at, std::byte* texel)> read{};  // of a texel that it has
        Voids voids{{}, std::nullopt};
    };

    /// `paged` describes the blobs that it is to hold.
    Pool(TileSet paged, std::size_t size, int cache_side, int anisotropy)
        : set(std::move(paged)), table(set, size, cache_side, anisotropy), codebooks_(set.public_codebooks) {
        const auto start = static_cast<std::uint32_t>(PageTable::words_for(set.tiling, cache_side > 0));
        capacity_ = free_ = static_cast<std::uint32_t>(size - start);
        gaps_[start] = free_;
    }

    Pool(const Pool&) = delete;
    Pool& operator=(const Pool&) = delete;

    const TileSet set;
    PageTable table;

    /// The words that a blob takes.
    static std::size_t size_of(Words blob) { return lead + round_up<std::size_t>(blob.size(), page_table::alignment); }

    /// For tiles: without the table and the public codebooks.
    std::uint32_t capacity() const { return capacity_; }
    std::uint32_t free_words() const { return free_; }

    /// Empty until it has been added.
    Words codebook(int number) const { return codebooks_[number]; }

    /// These come before any tile, and so lie below all gaps and never move. It must fit.
    void add_codebook(int number, Words blob) {
        const auto size = static_cast<std::uint32_t>(size_of(blob));
        const std::span to = table.write(take(gaps_.begin(), size), size);
        std::copy(blob.begin(), blob.end(), to.begin());
        codebooks_[number] = to.first(blob.size());
        capacity_ -= size;
    }

    /// Null for the entry of a place that nothing covers yet.
    const Resident* resident_at(std::uint32_t entry) const {
        const auto found = residents_.find(page_table::address.get(entry) * page_table::alignment - lead);
        return found == residents_.end() ? nullptr : &found->second;
    }

    /// Puts a blob that has passed its checks into the smallest gap that holds it. If there is none, it slides tiles
    /// together, where that moves the fewest words. False if that would be more than `most_moved`, or cannot help.
    bool add(const TileId& tile, Words blob, Words public_codebook, std::size_t most_moved) {
        const auto size = static_cast<std::uint32_t>(size_of(blob));
        auto best = gaps_.end();
        for (auto gap = gaps_.begin(); gap != gaps_.end(); ++gap) {
            if (gap->second >= size && (best == gaps_.end() || gap->second < best->second)) best = gap;
        }
        if (best == gaps_.end()) best = gather(size, most_moved);
        if (best == gaps_.end()) return false;

        const std::uint32_t address = take(best, size);
        const std::span to = table.write(address, size);
        to[lead - 1] = public_codebook.empty() ? 0 : public_codebook.data() - table.words().data();
        std::copy(blob.begin(), blob.end(), to.begin() + lead);
        settle(address, {tile, size});
        return true;
    }

    /// It must be resident.
    void remove(const TileId& tile) {
        const std::uint32_t entry = table.words()[table.place_of(tile)];
        const auto resident = residents_.extract(page_table::address.get(entry) * page_table::alignment - lead);
        table.hide(tile, false);
        release(resident.key(), resident.mapped().size);
    }

private:
    using Gaps = std::map<std::uint32_t, std::uint32_t>;  // sizes, by their addresses

    std::uint32_t take(Gaps::iterator gap, std::uint32_t size) {
        const auto [address, room] = *gap;
        gaps_.erase(gap);
        if (room > size) gaps_[address + size] = room - size;
        free_ -= size;
        return address;
    }

    Gaps::iterator release(std::uint32_t address, std::uint32_t size) {
        free_ += size;
        if (const auto after = gaps_.extract(address + size)) size += after.mapped();
        const auto next = gaps_.lower_bound(address);
        if (const auto before = next == gaps_.begin() ? gaps_.end() : std::prev(next);
            before != gaps_.end() && before->first + before->second == address) {
            before->second += size;
            return before;
        }
        return gaps_.emplace_hint(next, address, size);
    }

    /// Joins neighbouring gaps into one of at least `size`.
    Gaps::iterator gather(std::uint32_t size, std::size_t most_moved) {
        auto best = gaps_.end(), first = gaps_.begin();
        std::uint32_t room = 0;
        for (const auto& [address, length] : gaps_) {
            for (room += length; room - first->second >= size; ++first) room -= first->second;
            if (const std::uint32_t moved = address + length - first->first - room; room >= size && moved <= most_moved)
                std::tie(best, most_moved) = std::pair(first, moved);
        }
        while (best != gaps_.end() && best->second < size) {
            const auto [to, length] = *best;
            auto moving = residents_.extract(to + length);
            const std::uint32_t moved = moving.mapped().size;
            take(best, length);
            std::memmove(table.write(to, moved).data(), &table.words()[to + length], std::size_t{4} * moved);
            settle(to, std::move(moving.mapped()));
            best = release(to + moved, length);
        }
        return best;
    }

    /// Opens a tile where it now lies, and shows it.
    void settle(std::uint32_t address, Resident resident) {
        const Words blob = table.words().subspan(address + lead, resident.size - lead);
        const std::uint32_t codebook = table.words()[address + lead - 1];
        (void)with_open_blob<void>(blob, codebook == 0 ? Words() : table.words().subspan(codebook),
                                   [&]<class Row>(Row /*row*/, const auto& view) {
                                       if constexpr (HasChoices<Row>) {
                                           resident.read = [view](glm::ivec2 at, std::byte* to) {
                                               view.read({at, 0, 0}, 0, 1, to);
                                           };
                                           resident.voids = view.voids();
                                       }
                                       return Result<void>();
                                   });
        using page_table::shown, page_table::alignment;
        table.show(resident.tile,
                   shown.put(resident.tile.overview) | page_table::address.put((address + lead) / alignment), false);
        residents_.emplace(address, std::move(resident));
    }

    std::uint32_t capacity_ = 0;
    std::uint32_t free_ = 0;
    Gaps gaps_;
    std::unordered_map<std::uint32_t, Resident> residents_;  // by their addresses
    std::vector<Words> codebooks_;
};

}  // namespace furl::detail
