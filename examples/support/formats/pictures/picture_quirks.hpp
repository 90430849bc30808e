// What Photoshop and TGA files say of their samples, and stb_image does not heed.
#pragma once

#include "support/formats/source.hpp"

namespace support {

/// Refuses what stb_image cannot read or would misread. Returns whether it is a Photoshop file of 16 bits, which some
/// releases of stb_image fail to tell.
bool check_photoshop(const Path& path, Bytes file);

/// Puts right what stb_image has made of a TGA file.
void correct_tga(const Path& path, Bytes file, Source& picture);

}  // namespace support
