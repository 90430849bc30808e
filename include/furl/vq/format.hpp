// The words of a vq blob. docs/formats.md has the whole description.
//
//   | header | layout | codebook's | codewords | address of each level's | codebook | cluster entries, | indices and |
//   padding | |        |        | address    |           | cluster entries         |          | level by level   |
//   uniform texels |         |
//
//   layout          | log2 of a block's x 4 | y 4 | z 4 | bits of an index 8 |
//   cluster entry   | uniform 1 | address of its one texel, or of its 64 indices 31 |
//
// A cluster is 8 x 8 or 4 x 4 x 4 blocks. A codeword is a block's texels, tightly packed, x fastest.
#pragma once

#include "../core/blob.hpp"

namespace furl::vq::detail {

using namespace furl::detail;

inline constexpr int format_version = 1;
inline constexpr int cluster_blocks = 64;
inline constexpr int max_block_shift = 3;
inline constexpr std::size_t layout_word = header::words, codebook_word = layout_word + 1, count_word = layout_word + 2,
                             level_table = layout_word + 3;
inline constexpr std::size_t padding_words = 1;  // so that a field can be read as two words
inline constexpr Field index_bits_field{12, 8}, uniform_flag{0, 1}, cluster_address{1, 31};

struct Layout {
    glm::ivec4 block_shift{0};
    int index_bits = 1;
    int dimensions = 2;

    static Layout unpack(std::uint32_t word, int dimensions) {
        return {glm::ivec4(word & 15, word >> 4 & 15, word >> 8 & 15, 0), static_cast<int>(index_bits_field.get(word)),
                dimensions};
    }
    std::uint32_t pack() const {
        return block_shift.x | block_shift.y << 4 | block_shift.z << 8 | index_bits_field.put(index_bits);
    }

    glm::ivec4 block() const { return 1 << block_shift; }
    glm::ivec4 blocks_in_cluster() const { return dimensions == 2 ? glm::ivec4(8, 8, 1, 1) : glm::ivec4(4, 4, 4, 1); }
    glm::ivec4 cluster() const { return block() * blocks_in_cluster(); }
    glm::ivec4 clusters(glm::ivec4 extent) const { return (extent + cluster() - 1) / cluster(); }
    std::size_t index_words() const { return static_cast<std::size_t>(index_bits) * cluster_blocks / 32; }
};

}  // namespace furl::vq::detail
