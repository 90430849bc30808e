// The words of a lightfield blob. docs/formats.md has the whole description.
//
//   | header | layout 7 | routes | key rows | the keys' patches | groups | the residuals' patches | padding 4 |
//
//   route       | address of a key's first row | motion in x | in y |      a column's and a row's add up to a view's
//   key row     | address | an entry for each block in a row of a key |
//   entry       | depths 9 | where its patch is, from the row's address 23 |
//   group       | address of its patches | a word for each bit of the forms of 32 blocks | their predictors |
//   predictor   | disparity | side in x of the first key 1 | of the second 1 | in y of the first 1 | of the second 1 |
#pragma once

#include "../core/blob.hpp"
#include "patch.hpp"

namespace furl::lightfield::detail {

inline constexpr int format_version = 1;
inline constexpr std::size_t spacing_word = 8, keys_word = 9, across_word = 11, down_word = 12, predictor_word = 13,
                             groups_word = 14, first_route = 15, route_words = 3;
inline constexpr std::size_t padding_words = 4;  // a patch's origin and vectors are read whether it has them or not

inline constexpr Field entry_offset{9, 23};
inline constexpr int mid_grey = 128;  // what a key's patches are added to
inline constexpr int most_spacing = 64, most_disparity_bits = 10;

/// A block blends two keys, which may be the same. The first has this many 16ths.
inline constexpr int first_key_share = 11;

/// One texel, in the units that parallax is stored in.
inline constexpr int motion_texel = 1 << 16;

/// A residual has two lines, the second of up to 3 bits. These are the bits of its Form that a group has words for.
inline constexpr std::array<int, 8> group_planes{0, 1, 2, 3, 4, 9, 10, 11};
inline constexpr std::array<int, most_lines> residual_depths{most_depth, 3, 0};
inline constexpr std::size_t group_blocks = 32;

/// Where a block's texels are found in one key.
struct KeyShift {
    glm::ivec2 key;
    glm::ivec2 shift;  // in eighths of a texel
};

/// Which views have keys, and what the predictors mean.
struct Layout {
    glm::ivec4 extent{1};
    bool has_alpha = false;

    glm::ivec2 first{0};  // the view of the first key
    glm::ivec2 spacing{1};
    glm::ivec2 keys{1};

    // How far a disparity of 1 moves a point from one column, or row, of views to the next.
    glm::ivec2 across{0};
    glm::ivec2 down{0};
    int lowest_disparity = 0;
    int disparity_bits = 0;
    int predictor_bits = 0;  // the rest are 0

    /// Without them every block has the predictor 0 and no residual. One group of zeros then stands for all.
    bool has_groups = true;

    static Layout read(const BlobInfo& info, Words words) {
        const auto pair = [](std::uint32_t word) {
            return glm::ivec2(low_half.get_signed(word), high_half.get_signed(word));
        };
        const std::uint32_t spacings = words[spacing_word], predictors = words[predictor_word];
        return {info.shape.extent,
                info.has_alpha(),
                glm::ivec2(spacings & 255, spacings >> 8 & 255),
                glm::ivec2(spacings >> 16 & 255, spacings >> 24),
                glm::ivec2(words[keys_word], words[keys_word + 1]),
                pair(words[across_word]),
                pair(words[down_word]),
                low_half.get_signed(predictors),
                static_cast<int>(disparity_bits_field.get(predictors)),
                static_cast<int>(predictor_bits_field.get(predictors)),
                group_stride_field.get(predictors) != 0};
    }

    /// All but `groups_word`.
    std::array<std::uint32_t, groups_word - spacing_word> words() const {
        const auto pair = [](glm::ivec2 both) { return low_half.put_signed(both.x) | high_half.put_signed(both.y); };
        const glm::uvec2 firsts(first), spacings(spacing), counts(keys);
        return {firsts.x | firsts.y << 8 | spacings.x << 16 | spacings.y << 24,
                counts.x,
                counts.y,
                pair(across),
                pair(down),
                low_half.put_signed(lowest_disparity) | disparity_bits_field.put(disparity_bits) |
                    predictor_bits_field.put(predictor_bits) | group_stride_field.put(group_stride())};
    }

    glm::ivec2 views() const { return {extent.z, extent.w}; }

    /// Blocks are numbered x fastest through all views, and so are those of the keys.
    glm::ivec4 blocks() const { return {(glm::ivec2(extent) + block_side - 1) / block_side, views()}; }
    glm::ivec4 key_blocks() const { return {glm::ivec2(blocks()), keys}; }

    /// After two routes for each column of views, and two for each row.
    std::size_t key_rows() const { return first_route + 2 * route_words * (std::size_t{0} + extent.z + extent.w); }

    /// The address of the key row that holds a block.
    std::size_t key_row(glm::ivec4 block) const {
        const glm::ivec4 counts = key_blocks();
        return key_rows() +
               index_of({0, block.y, block.z, block.w}, {1, counts.y, counts.z, counts.w}) * (counts.x + 1);
    }
    std::size_t key_rows_end() const { return key_row({0, 0, 0, keys.y}); }

    /// Only a field with alpha has masks.
    std::size_t planes() const { return group_planes.size() - (has_alpha ? 0 : 2); }
    std::size_t group_words() const { return 1 + planes() + predictor_bits; }
    std::size_t group_stride() const { return has_groups ? group_words() : 0; }
    std::size_t groups() const { return has_groups ? ceil_div(count_of(blocks()), group_blocks) : 1; }

    /// The key before a view, or with a side of 1 the one after it. Past the last key, that is the last but one.
    glm::ivec2 key_beside(glm::ivec2 view, glm::ivec2 side) const {
        return for_axes<2>([&](int axis) {
            const int last = keys[axis] - 1;
            const int before = std::min(std::max(view[axis] - first[axis], 0) / spacing[axis], last);
            return std::max(last - std::abs(last - before - side[axis]), 0);
        });
    }

    /// How far a point moves from a view to a key for each unit of disparity. The arithmetic
    /// wraps, here and in `shift_of`, as it does in GLSL.
    glm::uvec2 motion_to(glm::ivec2 key, glm::ivec2 view) const {
        const glm::uvec2 away(first + key * spacing - view);
        return glm::uvec2(across) * away.x + glm::uvec2(down) * away.y;
    }

    /// Routes spare a shader the divisions above. Calls `visit(address, word)` for each of their words.
    template <class Visit>
    void for_each_route_word(Visit&& visit) const {
        std::size_t address = first_route;
        for (const glm::ivec2 axis : {glm::ivec2(1, 0), glm::ivec2(0, 1)}) {
            for (int route = 0; route < 2 * (extent.z * axis.x + extent.w * axis.y); ++route) {
                // On the other axis this stays with the first key, which adds nothing.
                const glm::ivec2 view = axis * (route / 2) + (1 - axis) * first,
                                 key = key_beside(view, axis * (route % 2));
                const glm::uvec2 motion = motion_to(key, view);
                const auto row = static_cast<std::uint32_t>(key_row({0, 0, key}) - axis.y * key_rows());
                for (const std::uint32_t word : {row, motion.x, motion.y}) visit(address++, word);
            }
        }
    }

    /// In eighths of a texel. `disparity` counts from the lowest.
    glm::ivec2 shift_of(glm::uvec2 motion, int disparity) const {
        constexpr unsigned eighth = motion_texel / 8;
        return glm::ivec2(motion * static_cast<unsigned>(lowest_disparity + disparity) + eighth / 2) >>
               bits_for(eighth - 1);
    }

    int disparity_of(std::uint32_t predictor) const { return static_cast<int>(predictor & low_bits(disparity_bits)); }

    /// A side is 0 or 1 for each axis.
    std::uint16_t predictor_of(int disparity, glm::ivec2 first_side, glm::ivec2 second_side) const {
        const glm::ivec2 sides = first_side | second_side << 1;
        return static_cast<std::uint16_t>(disparity | (sides.x | sides.y << 2) << disparity_bits);
    }

    /// The first key of a predictor if `which` is 0, and the second if it is 1.
    KeyShift key_of(std::uint32_t predictor, int which, glm::ivec2 view) const {
        const std::uint32_t sides = predictor >> (disparity_bits + which);
        const glm::ivec2 key = key_beside(view, glm::ivec2(sides & 1, sides >> 2 & 1));
        return {key, shift_of(motion_to(key, view), disparity_of(predictor))};
    }

private:
    static constexpr Field low_half{0, 16}, high_half{16, 16};
    static constexpr Field disparity_bits_field{16, 4}, predictor_bits_field{20, 4}, group_stride_field{24, 8};
};

}  // namespace furl::lightfield::detail
