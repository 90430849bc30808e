// Stores each distinct block once, and packs the blocks into an atlas on shelves.
#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>

#include "format.hpp"

namespace furl::adaptive::detail {

class BlockSet {
public:
    struct Block {
        int scale;
        std::size_t first;  // byte
        glm::ivec3 origin{0};
    };

    std::vector<Block> blocks;

    BlockSet(Cells cells, TexelFormat format) : cells_(cells), texel_(format.bytes()) {}

    /// Returns the block's number. One of a single value shrinks to the coarsest, which its like then share.
    std::uint32_t add(int scale, std::span<const std::byte> texels) {
        if (std::memcmp(texels.data(), texels.data() + texel_, texels.size() - texel_) == 0) {
            scale = cells_.shift;
            texels = texels.first(count_of(cells_.block(scale)) * texel_);
        }
        const auto next = static_cast<std::uint32_t>(blocks.size());
        const std::size_t hash =
            std::hash<std::string_view>()({reinterpret_cast<const char*>(texels.data()), texels.size()});
        const std::uint32_t found = numbers_.try_emplace(hash, next).first->second;
        if (found != next && blocks[found].scale == scale &&
            std::memcmp(&bytes_[blocks[found].first], texels.data(), texels.size()) == 0)
            return found;
        blocks.push_back({scale, bytes_.size()});
        bytes_.insert(bytes_.end(), texels.begin(), texels.end());
        return next;
    }

    /// Gives the blocks their origins in the smallest atlas that it finds, and returns its extent. None if none is
    /// within the limit.
    std::optional<glm::ivec3> pack(int limit) {
        std::array<std::size_t, 8> counts{};
        for (const Block& block : blocks) ++counts[block.scale];
        const int finest = static_cast<int>(
            std::find_if(counts.begin(), counts.end(), [](std::size_t count) { return count > 0; }) - counts.begin());
        const int side = cells_.block(finest).x;

        std::optional<glm::ivec3> best;
        for (int width = side; width <= limit; width += side * (1 + width / side / 16)) {
            const glm::ivec3 extent = shelve(
                counts, {width, cells_.dimensions == 2 ? INT32_MAX : width}, [](int, std::size_t, glm::ivec3) {},
                false);
            const bool fits =
                std::max(extent.y, extent.z) <= limit &&
                bits_for(extent.x - 1) + bits_for(extent.y - 1) + bits_for(extent.z - 1) <= origin_field.bits;
            if (fits && (!best || count_of({extent, 1}) < count_of({*best, 1}))) best = extent;
        }
        if (!best) return best;

        std::array<std::vector<Block*>, 8> by_scale;
        for (Block& block : blocks) by_scale[block.scale].push_back(&block);
        shelve(
            counts, {best->x, cells_.dimensions == 2 ? INT32_MAX : best->x},
            [&](int scale, std::size_t i, glm::ivec3 origin) { by_scale[scale][i]->origin = origin; }, true);
        return best;
    }

    void copy_to(const MutableAnyView& atlas) const {
        for (const Block& block : blocks) {
            const glm::ivec3 extent = cells_.block_in_atlas(block.scale);
            const std::byte* from = &bytes_[block.first];
            for_each_position({1, extent.y, extent.z, 1}, [&](glm::ivec4 row) {
                std::memcpy(atlas.at(glm::ivec4(block.origin, 0) + row), from, extent.x * texel_);
                from += extent.x * texel_;
            });
        }
    }

private:
    /// Largest first, in rows, and the rows in layers. Returns the extent, whose x is the width that was given.
    template <class Place>
    glm::ivec3 shelve(const std::array<std::size_t, 8>& counts, glm::ivec2 room, Place&& place, bool placing) const {
        glm::i64vec3 next(0);
        glm::i64vec3 extent(room.x, 0, 0);
        for (int scale = 0; scale <= cells_.shift; ++scale) {
            const glm::ivec3 size = cells_.block_in_atlas(scale);
            for (std::size_t first = 0; first < counts[scale]; first += room.x / size.x) {
                if (next.y + size.y > room.y) next = {0, 0, extent.z};
                for (std::size_t i = first;
                     placing && i < std::min<std::size_t>(first + room.x / size.x, counts[scale]); ++i) {
                    place(scale, i, glm::ivec3((i - first) * size.x, next.y, next.z));
                }
                next.y += size.y;
                extent = glm::max(extent, glm::i64vec3(0, next.y, next.z + size.z));
            }
        }
        return glm::min(extent, glm::i64vec3(INT32_MAX));
    }

    Cells cells_;
    std::size_t texel_;
    std::vector<std::byte> bytes_;
    std::unordered_map<std::size_t, std::uint32_t> numbers_;  // by hash
};

}  // namespace furl::adaptive::detail
