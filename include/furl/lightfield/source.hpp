// The blocks of the light field that is being encoded, and which of their channels matter.
#pragma once

#include "../core/fitting/lines.hpp"
#include "view.hpp"

namespace furl::lightfield::detail {

/// Channels that the field lacks are 0.
using BlockColors = Colors<block_texels, 4>;

struct Source {
    AnyView field;
    bool has_alpha;
    std::size_t mask_words = 0;  // of the blocks that have an edge in their alpha

    int channels() const { return field.shape.format.channels; }
};

/// One block of the source. Its texels beyond the view do not matter, and nor do the colours under an alpha of 0.
class SourceBlock {
public:
    SourceBlock(const Source& source, glm::ivec4 block) : channels_(source.channels()) {
        const glm::ivec4 origin = origin_of(block);
        read_rows(source.field, origin, block_side, texels_.data());
        matters_.fill(-1);
        const int columns = source.field.shape.extent.x - origin.x, rows = source.field.shape.extent.y - origin.y;
        if (!source.has_alpha && columns >= block_side && rows >= block_side) return;
        for (int texel = 0; texel < block_texels; ++texel) {
            const bool outside = texel % block_side >= columns || texel / block_side >= rows;
            const bool hidden = source.has_alpha && texels_[alpha_of(texel)] == 0;
            if (hidden) hidden_ |= std::uint64_t{1} << texel;
            if (source.has_alpha && texels_[alpha_of(texel)] == 255) opaque_ |= std::uint64_t{1} << texel;
            if (outside || hidden)
                std::fill_n(&matters_[alpha_of(texel) + 1 - channels_], outside ? channels_ : channels_ - 1, 0);
        }
    }

    int channels() const { return channels_; }
    std::size_t size() const { return std::size_t{block_texels} * channels_; }
    const Block<std::uint8_t>& texels() const { return texels_; }

    /// All bits set for a channel that matters, and none for one that does not.
    const Block<std::int16_t>& matters() const { return matters_; }

    /// A bit for each texel whose alpha is 0, or is full.
    std::uint64_t hidden() const { return hidden_; }
    std::uint64_t opaque() const { return opaque_; }

    /// The masks that keep those so, whatever else happens to alpha.
    Form masks() const {
        return Form::of((hidden_ != 0 ? Form::clear_bit : 0) | (opaque_ != 0 ? Form::opaque_bit : 0));
    }

    /// The source less a prediction, and 0 where it does not matter.
    BlockColors less(const Block<std::uint8_t>& predicted) const {
        Block<std::int16_t> rest;
        for_lanes(size(), [&](std::size_t i) {
            rest[i] = static_cast<std::int16_t>((texels_[i] - predicted[i]) & matters_[i]);
        });
        return to_planes(rest);
    }

    /// The texels, with the mean of the visible colours under an alpha of 0, so that those cost a key nothing.
    Block<std::uint8_t> filled() const {
        Block<std::uint8_t> texels = texels_;
        const int visible = block_texels - std::popcount(hidden_);
        for (int c = 1; hidden_ != 0 && c < channels_; ++c) {
            int sum = 0;
            for (int texel = 0; texel < block_texels; ++texel)
                sum += is_hidden(texel) ? 0 : texels[alpha_of(texel) - c];
            const auto mean = static_cast<std::uint8_t>((sum + visible / 2) / std::max(visible, 1));
            for (int texel = 0; texel < block_texels; ++texel) {
                if (is_hidden(texel)) texels[alpha_of(texel) - c] = mean;
            }
        }
        return texels;
    }

    template <class T>
    BlockColors to_planes(const Block<T>& values) const {
        BlockColors planes{};
        with_texel_bytes<1>({Scalar::u8, channels_}, [&]<std::size_t Channels>(Constant<Channels>) {
            for (std::size_t i = 0; i < block_texels; ++i) {
                FURL_UNROLL
                for (std::size_t c = 0; c < Channels; ++c) planes[c][i] = values[i * Channels + c];
            }
        });
        return planes;
    }

private:
    bool is_hidden(int texel) const { return (hidden_ >> texel & 1) != 0; }
    std::size_t alpha_of(int texel) const { return static_cast<std::size_t>(texel + 1) * channels_ - 1; }

    int channels_;
    std::uint64_t hidden_ = 0;
    std::uint64_t opaque_ = 0;
    Block<std::uint8_t> texels_;
    Block<std::int16_t> matters_;
};

inline std::size_t count_mask_words(const Source& source, Workers& workers) {
    std::atomic<std::size_t> words = 0;
    if (!source.has_alpha) return 0;
    for_each_block(Layout{source.field.shape.extent}.blocks(), workers, [&](glm::ivec4 at) {
        const SourceBlock block(source, at);
        if (~block.hidden() != 0 && ~block.opaque() != 0) words += block.masks().words();
    });
    return words;
}

/// The sum of `term(i)` over the channels of a block, in a shape that vectorizes.
template <class Term>
int sum_over_block(int channels, Term term) {
    int sum = 0;
    for (std::size_t first = 0; first < std::size_t{block_texels} * channels; first += block_texels) {
        for (std::size_t i = 0; i < block_texels; ++i) sum += term(first + i);
    }
    return sum;
}

/// How far a block is from the texels at `corner`, as a sum of absolute differences.
inline int distance_to(const SourceBlock& block, const AnyView& field, glm::ivec4 corner) {
    Block<std::uint8_t> other;
    read_rows(field, corner, block_side, other.data());
    return sum_over_block(block.channels(), [&](std::size_t i) { return std::abs(block.texels()[i] - other[i]); });
}

/// A shifted key less a block, in eighths of a channel, so that a sum of 256 products fits 32 bits.
inline void errors_of(const SourceBlock& block, const AnyView& keys, glm::ivec2 origin, const KeyShift& from,
                      Block<std::int16_t>& errors) {
    Block<std::uint16_t> shifted;
    read_shifted(keys, origin, from, shifted);
    for_lanes(block.size(), [&](std::size_t i) {
        errors[i] = static_cast<std::int16_t>(((shifted[i] >> 3) - (block.texels()[i] << 3)) & block.matters()[i]);
    });
}

/// In squared channels.
inline float product_of(const Block<std::int16_t>& a, const Block<std::int16_t>& b, int channels) {
    return static_cast<float>(sum_over_block(channels, [&](std::size_t i) { return a[i] * b[i]; })) / 64;
}

/// Block number `draw` of an endless, evenly scattered series.
inline glm::ivec4 scattered_block(std::size_t draw, glm::ivec4 blocks) {
    // Roberts's sequence: multiples of the powers of 1 / g, where g^5 = g + 1.
    constexpr std::array<std::uint32_t, 4> strides{0xDB4F0B91, 0xBBE05633, 0xA0F2EC76, 0x89E18285};
    return for_axes<4>([&](int axis) {
        const std::uint64_t fraction = static_cast<std::uint32_t>((draw + 1) * strides[axis]);
        return static_cast<int>(fraction * blocks[axis] >> 32);
    });
}

}  // namespace furl::lightfield::detail
