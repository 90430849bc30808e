// Sample data that the project makes itself, so that it needs no download and no licence.
#pragma once

#include <furl/core/grid.hpp>

namespace support {

/// Float heights in metres: a mountainous coast, about 12 km across. The sea bed is below 0.
furl::AnyGrid sample_terrain(glm::ivec2 extent);

/// An RGB topographic map of that terrain.
furl::AnyGrid sample_map(glm::ivec2 extent);

}  // namespace support
