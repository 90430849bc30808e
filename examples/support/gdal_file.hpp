// GeoTIFF, ESRI ASCII grids, zipped .hgt and VRT, through GDAL. In a build without it, these throw and say so.
#pragma once

#include "source.hpp"

namespace support {

Source read_with_gdal(const Path& path);

/// With the no-data value, scale, offset and georeferencing that the metadata has.
void write_geotiff(const Path& path, const Source& source);

}  // namespace support
