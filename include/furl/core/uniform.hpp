// The test for a region of one value, which most of a sparse volume passes.
#pragma once

#include "grid.hpp"

namespace furl::detail {

/// Whether all texels of a box have the same bytes. The box is cut off at the grid's edge.
inline bool is_uniform(const AnyView& view, glm::ivec4 origin, glm::ivec4 size) {
    size = glm::min(size, view.shape.extent - origin);
    const std::size_t texel = view.shape.format.bytes();
    const std::byte* first = view.at(origin);
    if (std::memcmp(first, first + texel, (size.x - 1) * texel) != 0) return false;
    for (int w = 0; w < size.w; ++w) {
        for (int z = 0; z < size.z; ++z) {
            const std::byte* slice = view.at(origin + glm::ivec4(0, 0, z, w));
            for (int y = 0; y < size.y; ++y) {
                if (std::memcmp(first, slice + y * view.pitches[0], size.x * texel) != 0) return false;
            }
        }
    }
    return true;
}

}  // namespace furl::detail
