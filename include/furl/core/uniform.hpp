// The test for a region of one value, which most of a sparse volume passes.
#pragma once

#include "bits.hpp"
#include "grid.hpp"

namespace furl::detail {

/// Most rows here are so short that a call of memcmp would take longer than the comparison.
inline bool same_bytes(const std::byte* a, const std::byte* b, std::size_t size) {
    if (size < 8 || size > 24) return std::memcmp(a, b, size) == 0;
    const auto difference = [=](std::size_t at) {
        return load_unaligned<std::uint64_t>(a + at) ^ load_unaligned<std::uint64_t>(b + at);
    };
    return (difference(0) | difference(size / 2 - 4) | difference(size - 8)) == 0;
}

/// Whether all texels of a box have the same bytes. The box is cut off at the grid's edge.
inline bool is_uniform(const AnyView& view, glm::ivec4 origin, glm::ivec4 size) {
    size = glm::min(size, view.shape.extent - origin);
    const std::size_t texel = view.shape.format.bytes();
    const std::byte* first = view.at(origin);
    if (!same_bytes(first, first + texel, (size.x - 1) * texel)) return false;
    for (int w = 0; w < size.w; ++w) {
        for (int z = 0; z < size.z; ++z) {
            const std::byte* slice = first + z * view.pitches[1] + w * view.pitches[2];
            for (int y = 0; y < size.y; ++y) {
                if (!same_bytes(first, slice + y * view.pitches[0], size.x * texel)) return false;
            }
        }
    }
    return true;
}

}  // namespace furl::detail
