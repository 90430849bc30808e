// GDAL reads a word that is no number in a text file as 0, and a number with separators as several.
#pragma once

#include "support/files.hpp"

namespace support {

/// Throws if a column that starts with a number later has something else, or if numbers have their thousands set apart.
void check_xyz_columns(const Path& path);

/// Throws unless all that follows the signature of Surfer's text grid is plain numbers, as many as it declares.
void check_surfer_numbers(const Path& path);

}  // namespace support
