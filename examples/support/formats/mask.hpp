// Voids that a file keeps beside its samples. The codecs know them only by a value.
#pragma once

#include "raster.hpp"

namespace support {

/// A byte for each texel of a window, which is 0 at voids.
using Mask = std::function<std::vector<std::uint8_t>(const furl::Window&)>;

/// Gives the masked texels of an image a no-data value. That is `given` if there is one. Otherwise it is NaN in floats,
/// and else the first that no valid texel has of `preferred` and the ends of the type's range. If all are taken, the
/// samples become floats, or with `may_move` those in the way move by one step.
Raster with_voids(const Path& path, Raster raster, const Mask& mask, const std::vector<double>& given,
                  const std::vector<double>& preferred, bool may_move = false);

}  // namespace support
