// Changes of type and channels that lose nothing.
#pragma once

#include "raster.hpp"

namespace support {

/// As `fit` asks, if the samples allow it, and otherwise as it is. It then says so under the key "input_fit".
Raster fitted(const Path& path, Raster raster, Fit fit);

/// Only these channels, from 1.
Raster with_bands(const Path& path, Raster raster, const std::vector<int>& bands);

}  // namespace support
