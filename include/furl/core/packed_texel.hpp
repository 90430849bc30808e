// Texels as whole words, for comparing, hashing and storing them whatever their channels are.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "bits.hpp"
#include "texel.hpp"

namespace furl::detail {

/// A texel's bytes in N words, with zeros after them.
template <int N>
struct Packed {
    std::array<std::uint32_t, N> words;

    // Word by word: std::array would call memcmp.
    friend bool operator==(const Packed& a, const Packed& b) {
        std::uint32_t difference = 0;
        for (int i = 0; i < N; ++i) difference |= a.words[i] ^ b.words[i];
        return difference == 0;
    }
};

constexpr int packed_words(TexelFormat format) {
    return static_cast<int>(ceil_div<std::size_t>(format.bytes(), 4));
}

template <std::size_t Bytes>
Packed<(Bytes + 3) / 4> load_packed(const std::byte* texel) {
    Packed<(Bytes + 3) / 4> packed{};
    if constexpr (Bytes == 3) {
        // Two loads into a register; a three-byte copy would go through memory and stall.
        packed.words[0] = load_unaligned<std::uint16_t>(texel) | std::uint32_t{load_unaligned<std::uint8_t>(texel + 2)}
                                                                     << 16;
    } else {
        std::memcpy(packed.words.data(), texel, Bytes);
    }
    return packed;
}

template <std::size_t Value>
using Constant = std::integral_constant<std::size_t, Value>;

/// Calls `body` with the size of a texel of N words, as a constant.
template <int N, class Body>
decltype(auto) with_texel_bytes(TexelFormat format, Body&& body) {
    if constexpr (N == 1) {
        if (format.bytes() == 1) return body(Constant<1>{});
        if (format.bytes() == 2) return body(Constant<2>{});
        if (format.bytes() == 3) return body(Constant<3>{});
    } else if constexpr (N == 2) {
        if (format.bytes() == 6) return body(Constant<6>{});
    }
    return body(Constant<std::size_t{4} * N>{});
}

/// Calls `body` with the number of words in a texel of at most 16 bytes, as a constant.
template <class Body>
decltype(auto) with_packed_words(TexelFormat format, Body&& body) {
    switch (packed_words(format)) {
        case 1:
            return body(Constant<1>{});
        case 2:
            return body(Constant<2>{});
        case 3:
            return body(Constant<3>{});
        default:
            return body(Constant<4>{});
    }
}

/// Numbers distinct texels in the order of their first insertion. Encoders call it for every run, where
/// std::unordered_map is several times slower.
template <int N>
class TexelSet {
public:
    static constexpr std::uint32_t absent = ~std::uint32_t{0};

    std::uint32_t insert(const Packed<N>& texel) {
        const std::size_t slot = find_slot(texel);
        return slots_[slot].index != absent ? slots_[slot].index : add(slot, texel);
    }

    std::uint32_t find(const Packed<N>& texel) const { return slots_[find_slot(texel)].index; }
    std::size_t size() const { return texels_.size(); }
    std::span<const Packed<N>> texels() const { return texels_; }

    void clear() {
        for (const std::size_t slot : used_) slots_[slot].index = absent;
        used_.clear();
        texels_.clear();
    }

private:
    struct Slot {
        Packed<N> texel{};
        std::uint32_t index = absent;
    };

    std::size_t find_slot(const Packed<N>& texel) const {
        std::uint64_t hash = 0;
        for (const std::uint32_t word : texel.words) hash = hash_step(hash, word);
        auto slot = static_cast<std::size_t>(hash >> shift_);
        while (!(slots_[slot].texel == texel) && slots_[slot].index != absent) slot = (slot + 1) & (slots_.size() - 1);
        return slot;
    }

    std::uint32_t add(std::size_t slot, const Packed<N>& texel) {
        const auto index = static_cast<std::uint32_t>(texels_.size());
        slots_[slot] = {texel, index};
        texels_.push_back(texel);
        used_.push_back(slot);
        if (texels_.size() * 4 > slots_.size()) grow();
        return index;
    }

    void grow() {
        slots_.assign(slots_.size() * 2, Slot{});
        --shift_;
        for (std::uint32_t index = 0; index < texels_.size(); ++index) {
            used_[index] = find_slot(texels_[index]);
            slots_[used_[index]] = {texels_[index], index};
        }
    }

    static constexpr int first_bits = 11;

    std::uint64_t shift_ = 64 - first_bits;
    std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << first_bits);
    std::vector<Packed<N>> texels_;
    std::vector<std::size_t> used_;
};

}  // namespace furl::detail
