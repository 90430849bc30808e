// What the encoders of both layouts make, and how a level is put together from it.
#pragma once

#include "../../core/buffer.hpp"
#include "format.hpp"

namespace furl::height::resident::detail {

/// A row of blocks that can be placed at any address.
struct Band {
    std::vector<std::uint32_t> groups;  // their addresses count from the start of `codes`
    std::vector<std::uint32_t> codes;
    std::vector<std::int32_t> corners;  // along its top, and in the last band also along its bottom
};

/// The samples of a block that lie in the level, a bit for each.
inline std::uint64_t samples_inside(const Tiling& tiling, glm::ivec2 block) {
    const glm::ivec2 size = glm::min(tiling.extent - block * block_side, block_side);
    return low_bits(size.x) * 0x0101010101010101ULL >> (block_samples - size.y * block_side);
}

template <class Visit>
void for_each_sample(std::uint64_t samples, Visit&& visit) {
    for (; samples != 0; samples &= samples - 1) visit(std::countr_zero(samples));
}

/// The samples of a band that are stored as they are, and not as points of the lattice.
class ExactSamples {
public:
    explicit ExactSamples(std::size_t blocks) : bits_(blocks * block_samples), masks_(blocks) {}

    /// A sample's bit in the mask of its block.
    static std::uint64_t bit_of(std::size_t x, std::size_t row) { return std::uint64_t{1} << place_of(x, row); }

    void clear() { std::fill(masks_.begin(), masks_.end(), 0); }
    void set(std::size_t x, std::size_t row, std::uint64_t bits) {
        bits_[x / block_side * block_samples + place_of(x, row)] = static_cast<std::uint32_t>(bits);
        masks_[x / block_side] |= bit_of(x, row);
    }

    std::uint64_t mask(std::size_t block) const { return masks_[block]; }
    std::uint32_t bits(std::size_t block, int sample) const { return bits_[block * block_samples + sample]; }

private:
    static std::size_t place_of(std::size_t x, std::size_t row) { return row * block_side + x % block_side; }

    Buffer<std::uint32_t> bits_;
    std::vector<std::uint64_t> masks_;
};

/// Appends a level's groups, corners and blocks.
inline LevelEntry append_level(const std::vector<Band>& bands, const Tiling& tiling, int layout, std::uint32_t step,
                               std::uint32_t corner_unit, Buffer<std::uint32_t>& words) {
    std::int32_t lowest = INT32_MAX;
    std::int32_t highest = INT32_MIN;
    std::size_t code_words = 0;
    for (const Band& band : bands) {
        for (const std::int32_t corner : band.corners) {
            lowest = std::min(lowest, corner);
            highest = std::max(highest, corner);
        }
        code_words += band.codes.size();
    }
    const auto needed =
        static_cast<std::uint32_t>(std::max(bits_for((std::int64_t{highest} - lowest) / corner_unit), 1));
    const LevelEntry entry{static_cast<std::uint32_t>(words.size()), step, static_cast<std::uint32_t>(lowest),
                           layout == 1 || needed > 16 ? std::bit_ceil(std::max(needed, 8U)) : needed};
    const std::size_t address_unit = layout == 1 ? 2 : 1;
    const std::size_t corners = entry.address + tiling.index_words();
    const std::size_t codes = round_up(corners + tiling.corner_words(entry.corner_bits), address_unit);
    words.resize(codes + code_words + padding_words);
    words[codes - 1] = 0;

    BitWriter corner_writer(&words[corners]);
    for (const Band& band : bands) {
        for (const std::int32_t corner : band.corners)
            corner_writer.put((static_cast<std::uint32_t>(corner) - entry.lowest_corner) / corner_unit,
                              static_cast<int>(entry.corner_bits));
    }
    corner_writer.finish();

    std::uint32_t* next_group = &words[entry.address];
    std::size_t next_code = codes;
    for (const Band& band : bands) {
        std::copy(band.groups.begin(), band.groups.end(), next_group);
        for (std::size_t i = 0; i < band.groups.size(); i += tiling.group_words)
            next_group[i] += static_cast<std::uint32_t>(next_code / address_unit);
        next_group += band.groups.size();
        std::copy(band.codes.begin(), band.codes.end(), &words[next_code]);
        next_code += band.codes.size();
    }
    words.resize(next_code);
    return entry;
}

}  // namespace furl::height::resident::detail
