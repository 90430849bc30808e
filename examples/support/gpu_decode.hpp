// Decoding with the shipped GLSL, and reading the result back.
#pragma once

#include <furl/core/blob.hpp>
#include <set>
#include <string>

namespace support {

/// common.glsl and all that these codecs need, ready to paste.
std::string shader_text(const std::set<furl::Codec>& codecs);

struct GpuDecodeOptions {
    std::string shader{};  // in place of the shipped text
    furl::Words public_codebook{};
    bool error_map = true;
};

/// Every texel of a level, through the codec's `_fetch`.
furl::AnyGrid gpu_decode(furl::Words words, int level, const GpuDecodeOptions& options = {});

}  // namespace support
