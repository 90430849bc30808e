// Decoding with the shipped GLSL, and reading the result back.
#pragma once

#include <furl/core/blob.hpp>
#include <set>
#include <string>

namespace support {

/// The general text of these codecs, ready to paste.
std::string shader_text(const std::set<furl::Codec>& codecs);

struct GpuDecodeOptions {
    std::string shader{};  // in place of the blob's specialised shader
    furl::Words public_codebook{};
    bool error_map = true;
};

/// Every texel of a level, through the codec's `_fetch`.
furl::AnyGrid gpu_decode(furl::Words words, int level, const GpuDecodeOptions& options = {});

}  // namespace support
