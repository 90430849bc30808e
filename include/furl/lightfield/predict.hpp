// The prediction of a whole block from keys that lie decoded in memory, for the encoder and for bulk decoding.
#pragma once

#include "../core/packed_texel.hpp"
#include "../core/simd.hpp"
#include "format.hpp"

namespace furl::lightfield::detail {

/// Up to four channels of each texel, side by side, row by row.
template <class T, int Rows = block_side>
using Block = std::array<T, std::size_t{4} * block_side * Rows>;

/// The first texel of a block.
inline glm::ivec4 origin_of(glm::ivec4 block) {
    return {block.x * block_side, block.y * block_side, block.z, block.w};
}

/// Copies rows of 8 texels from `corner` on. Beyond the edges of its view, the edge repeats.
inline void read_rows(const AnyView& field, glm::ivec4 corner, int rows, std::uint8_t* to) {
    const glm::ivec2 last = glm::ivec2(field.shape.extent) - 1;
    const std::byte* view = field.data + corner.z * field.pitches[1] + corner.w * field.pitches[2];
    const bool inside = corner.x >= 0 && corner.x + block_side - 1 <= last.x;
    with_texel_bytes<1>({Scalar::u8, field.shape.format.channels}, [&]<std::size_t Channels>(Constant<Channels>) {
        constexpr std::ptrdiff_t size = Channels;
        for (int y = 0; y < rows; ++y, to += block_side * size) {
            const std::byte* row = view + std::min(std::max(corner.y + y, 0), last.y) * field.pitches[0];
            if (inside) std::memcpy(to, row + corner.x * size, block_side * size);
            for (int x = 0; !inside && x < block_side; ++x)
                std::memcpy(to + x * size, row + std::min(std::max(corner.x + x, 0), last.x) * size, size);
        }
    });
}

/// Writes those texels of a block that lie within the field.
inline void write_block(const Block<std::uint8_t>& texels, glm::ivec4 block, const MutableAnyView& field) {
    const glm::ivec4 origin = origin_of(block), size = glm::min(field.shape.extent - origin, block_side);
    const std::size_t channels = field.shape.format.channels;
    for (int y = 0; y < size.y; ++y)
        std::memcpy(field.at(origin + glm::ivec4(0, y, 0, 0)), &texels[channels * block_side * y], channels * size.x);
}

/// The bilinear weights of the four texels around a shift, x fastest, in 64ths.
inline std::array<int, 4> tap_weights(glm::ivec2 shift) {
    const int x = shift.x & 7, y = shift.y & 7;
    return {(8 - x) * (8 - y), x * (8 - y), (8 - x) * y, x * y};
}

/// Rounds the blend of two shifted keys, each in 64ths, to a channel.
constexpr int blend_keys(int first, int second) {
    return (first * first_key_share + second * (16 - first_key_share) + 512) >> 10;
}

/// The block at `origin`, read from a shifted key. Its channels are in 64ths.
inline void read_shifted(const AnyView& keys, glm::ivec2 origin, const KeyShift& from, Block<std::uint16_t>& to) {
    const glm::ivec4 corner(origin.x + (from.shift.x >> 3), origin.y + (from.shift.y >> 3), from.key.x, from.key.y);
    Block<std::uint8_t, block_side + 1> left, right;
    read_rows(keys, corner, block_side + 1, left.data());
    read_rows(keys, {corner.x + 1, corner.y, corner.z, corner.w}, block_side + 1, right.data());
    const std::size_t row = block_side * keys.shape.format.bytes();
    const std::array<int, 4> weights = tap_weights(from.shift);
    const auto a = static_cast<std::uint16_t>(weights[0]), b = static_cast<std::uint16_t>(weights[1]),
               c = static_cast<std::uint16_t>(weights[2]), d = static_cast<std::uint16_t>(weights[3]);
    for_lanes(block_side * row, [&, a, b, c, d, row](std::size_t i) {
        to[i] = static_cast<std::uint16_t>(left[i] * a + right[i] * b + left[i + row] * c + right[i + row] * d);
    });
}

inline void predict(const Layout& layout, const AnyView& keys, glm::ivec4 block, std::uint32_t predictor,
                    Block<std::uint8_t>& to) {
    const glm::ivec2 origin(origin_of(block)), view(block.z, block.w);
    const KeyShift first_key = layout.key_of(predictor, 0, view), second_key = layout.key_of(predictor, 1, view);
    Block<std::uint16_t> first, other;
    read_shifted(keys, origin, first_key, first);
    const bool blends = second_key.key != first_key.key;
    if (blends) read_shifted(keys, origin, second_key, other);
    const Block<std::uint16_t>& second = blends ? other : first;
    for_lanes(block_texels * keys.shape.format.bytes(),
              [&](std::size_t i) { to[i] = static_cast<std::uint8_t>(blend_keys(first[i], second[i])); });
}

inline void add_patch(Patch patch, int channels, Block<std::uint8_t>& texels) {
    for (int texel = 0; texel < block_texels; ++texel)
        patch.add_to(&texels[static_cast<std::size_t>(texel) * channels], channels, texel);
}

inline Form key_form(std::uint32_t entry) {
    return Form::of((entry & Form::depth_bits) | Form::origin_bit);
}

/// The patch of a block of a key, in a blob that is written at least as far as its keys' patches.
inline Patch key_patch(const std::uint32_t* words, const Layout& layout, glm::ivec4 block) {
    const std::uint32_t* row = words + layout.key_row(block);
    const std::uint32_t entry = row[1 + block.x];
    return {words + row[0] + entry_offset.get(entry), key_form(entry)};
}

inline void decode_key_block(const std::uint32_t* words, const Layout& layout, glm::ivec4 block, int channels,
                             Block<std::uint8_t>& to) {
    to.fill(mid_grey);
    add_patch(key_patch(words, layout, block), channels, to);
}

}  // namespace furl::lightfield::detail
