// Layout 2 of the resident form: a smooth base surface, and each sample's departure from it in whole steps.
//
//   group   | address | for each block: size 7, lean 1 | for each block: exact codes 2, first value 2 |     4 words
//   at the address   | the group's blocks, each of `size` units of 22 bits |, and before it its values, last first
//
//   size 0             no sample leaves the base
//   size 1, 2, 4       a unit for each part of the block lists three samples that are a step off: | down 1 | sample 6 |
//   size 3, 5 to 24    22 fields of `size` bits. Field i holds the codes of samples i, i + 22 and i + 44
//   size 27 to 87      64 codes of size / 3 bits
//   size 96            the samples' own bits
//
// Corners count eighths of a step. A block's highest codes may stand for exact values, such as a void or a lake's
// level. With shared edges, level 0's border follows the level table, and its blocks leave out the last row and column:
//
//   border  | lowest bits | width 8, shift 8 | a code for each sample, see place_on_border |
#pragma once

#include "../edges.hpp"
#include "format.hpp"

namespace furl::height::resident::detail {

inline constexpr int unit_bits = 22;  // a third of a block's samples, rounded up
inline constexpr int listed_in_unit = 3, listing_bits = 7;
inline constexpr std::uint32_t largest_triple_size = 24, largest_plain_size = 87, raw_size = 96;
inline constexpr Field size_field{0, 7}, lean_field{7, 1}, exact_codes_field{0, 2}, first_value_field{2, 2};
inline constexpr Field border_width{0, 8}, border_shift{8, 8};

inline Tiling smooth_tiling(const Info& info, int level) {
    const glm::ivec2 extent = level_extent(glm::ivec2(info.shape.extent), level);
    return {level == 0 && has_coded_border(info) ? glm::max(extent - 1, 1) : extent, 4};
}

constexpr std::uint32_t corner_step(std::uint32_t step) {
    return std::max(step / 8, 1U);
}

constexpr bool is_list(std::uint32_t size) {
    return size == 1 || size == 2 || size == 4;
}

/// How many codes a block of this size has. Its cube fits in `size` bits.
constexpr std::uint32_t radix_of(std::uint32_t size) {
    return is_list(size) ? 3 : (4 + size % 3) << (size / 3 % 32) >> 2;
}

/// The code of a sample that is on the base.
constexpr std::uint32_t middle_code(std::uint32_t codes_for_steps, std::uint32_t lean) {
    return codes_for_steps / 2 - lean;
}

constexpr std::size_t border_address(int levels) {
    return level_table + levels * level_entry_words;
}

/// Where a sample is among the border's codes, or -1. Top and bottom take turns, and then left and right.
inline int place_on_border(glm::ivec2 at, glm::ivec2 extent) {
    if (at.y == 0 || at.y == extent.y - 1) return 2 * at.x + std::min(at.y, 1);
    if (at.x == 0 || at.x == extent.x - 1) return 2 * (extent.x + at.y) + std::min(at.x, 1);
    return -1;
}

/// Reads the blocks of one level.
struct SmoothLevel {
    const std::uint32_t* words;
    LevelEntry entry;
    Tiling tiling;

    struct Block {
        std::size_t address;  // of its group's blocks
        std::size_t bit;      // from there
        std::uint32_t size;
        std::uint32_t radix;
        std::uint32_t exact_codes;
        std::uint32_t first_value;
        std::uint32_t bias;
        bool special;
    };

    bool has_possible_corners() const { return entry.corner_bits - 1 < 16 || entry.corner_bits == 32; }

    Block block(glm::ivec2 at) const {
        const std::uint32_t* group = &words[entry.address + tiling.group_of(at)];
        const int index = at.x % group_blocks;
        const auto all_sizes = load_unaligned<std::uint64_t>(group + 1);
        // The sizes before this one, added in pairs and then by one multiplication.
        constexpr std::uint64_t even_sizes = 0x007F007F007F007F;
        const std::uint64_t before = all_sizes & ((std::uint64_t{1} << 8 * index) - 1);
        const std::uint64_t units = ((before & even_sizes) + (before >> 8 & even_sizes)) * 0x0001000100010001 >> 48;

        const auto own = static_cast<std::uint32_t>(all_sizes >> 8 * index);
        const std::uint32_t size = size_field.get(own), radix = radix_of(size), values = group[3] >> 4 * index;
        const std::uint32_t exact_codes = exact_codes_field.get(values);
        return {group[0],
                static_cast<std::size_t>(units * unit_bits),
                size,
                radix,
                exact_codes,
                first_value_field.get(values),
                middle_code(radix - exact_codes, lean_field.get(own)),
                exact_codes > 0 || size == raw_size};
    }

    static bool lies_before(const Block& block, std::size_t end) {
        return (block.size <= largest_plain_size || block.size == raw_size) && block.exact_codes <= block.radix &&
               block.address >= level_table && block.address <= end &&
               ceil_div<std::size_t>(block.bit + std::size_t{block.size} * unit_bits, 32) <= end - block.address;
    }

    Corners corners(glm::ivec2 at, const Block& /*block*/) const {
        Corners found = read_corners(words, entry, tiling, at);
        for (std::uint32_t& corner : found) corner = entry.lowest_corner + corner * corner_step(entry.step);
        return found;
    }

    std::uint32_t code(const Block& block, int sample) const {
        const auto i = static_cast<std::uint32_t>(sample);
        if (block.size == 0) return 0;
        if (block.size > largest_triple_size) return field(block, i, block.size / 3);
        if (is_list(block.size)) {
            std::uint32_t found = 1;
            for_each_listed(block, i * block.size / block_samples,
                            [&](std::uint32_t listed, std::uint32_t code) { found = listed == i ? code : found; });
            return found;
        }
        const std::array scales{1U, block.radix, block.radix * block.radix};
        return digit(block, field(block, i % unit_bits, block.size) * scales[i / unit_bits]);
    }

    PerSample<std::uint32_t> codes(const Block& block) const {
        PerSample<std::uint32_t> found{};
        if (block.size > largest_triple_size) {
            for (std::uint32_t i = 0; i < block_samples; ++i) found[i] = field(block, i, block.size / 3);
        } else if (is_list(block.size)) {
            found.fill(1);
            for (std::uint32_t part = 0; part < block.size; ++part) {
                for_each_listed(block, part, [&](std::uint32_t listed, std::uint32_t code) {
                    if (listed * block.size / block_samples == part) found[listed] = code;
                });
            }
        } else if (block.size > 0) {
            unpack_triples(block, found);
        }
        return found;
    }

    /// Before it is clamped.
    std::uint32_t point(const Block& block, std::uint32_t blend, std::uint32_t code) const {
        return blend + (code - block.bias) * entry.step;
    }

    /// The bits that a code of a special block stands for, if any.
    std::optional<std::uint32_t> exact(const Block& block, std::uint32_t code) const {
        if (block.size == raw_size) return code;
        const std::uint32_t rank = block.radix - 1 - code;
        if (rank >= block.exact_codes) return std::nullopt;
        return words[block.address - 1 - block.first_value - rank];
    }

    std::uint32_t field(const Block& block, std::uint32_t index, std::uint32_t bits) const {
        return window(words + block.address, block.bit + std::size_t{index} * bits) & low_bits(static_cast<int>(bits));
    }

    /// The first digit of a fraction.
    static std::uint32_t digit(const Block& block, std::uint32_t fraction) {
        return (fraction & low_bits(static_cast<int>(block.size))) * block.radix >> block.size;
    }

    template <class Visit>
    void for_each_listed(const Block& block, std::uint32_t part, Visit&& visit) const {
        std::uint32_t list = field(block, part, unit_bits);
        for (int i = 0; i < listed_in_unit; ++i, list >>= listing_bits)
            visit(list >> 1 & (block_samples - 1), (list & 1) != 0 ? 0U : 2U);
    }

    void unpack_triples(const Block& block, PerSample<std::uint32_t>& found) const {
        constexpr std::size_t lanes = 24;  // the fields, in whole vectors
        std::array<std::uint32_t, lanes> fractions{};
        FURL_UNROLL
        for (std::uint32_t i = 0; i < unit_bits; ++i)
            fractions[i] = window(words + block.address, block.bit + std::size_t{i} * block.size);
        std::array<std::uint32_t, 2 * unit_bits + lanes> digits;
        const std::uint32_t mask = low_bits(static_cast<int>(block.size));
        FURL_UNROLL
        for (std::size_t third = 0; third < 3; ++third) {
            FURL_INDEPENDENT
            for (std::size_t i = 0; i < lanes; ++i) {
                fractions[i] = (fractions[i] & mask) * block.radix;
                digits[third * unit_bits + i] = fractions[i] >> block.size;
            }
        }
        std::copy_n(digits.begin(), block_samples, found.begin());
    }
};

}  // namespace furl::height::resident::detail
