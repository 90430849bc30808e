// Decoding with the shipped GLSL, and reading the result back.
#pragma once

#include <furl/core/blob.hpp>
#include <set>
#include <string>

namespace support {

/// common.glsl and all that these codecs need, ready to paste.
std::string shader_text(const std::set<furl::Codec>& codecs);

/// Every texel of a level, through the codec's `_fetch`. Tests pass a text of their own as `shader`.
furl::AnyGrid gpu_decode(furl::Words words, int level, const std::string& shader = "");

}  // namespace support
