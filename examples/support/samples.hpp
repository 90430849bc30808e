// Sample data that the project makes itself, so that it needs no download and no licence.
#pragma once

#include <furl/core/grid.hpp>

namespace support {

/// Float heights in metres: a mountainous coast, about 12 km across. The sea bed is below 0.
furl::AnyGrid sample_terrain(glm::ivec2 extent);

/// An RGB topographic map of that terrain.
furl::AnyGrid sample_map(glm::ivec2 extent);

/// Densities of 8 bits: a knotted tube with a solid core, in empty space.
furl::AnyGrid sample_volume(int side);

/// RGB views of three balls at different depths, on black.
furl::AnyGrid sample_light_field(glm::ivec4 extent);

}  // namespace support
