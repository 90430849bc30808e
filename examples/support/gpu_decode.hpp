// Decoding with the shipped GLSL, and reading the result back.
#pragma once

#include <furl/core/blob.hpp>
#include <string>

namespace support {

/// common.glsl and a codec's own text, ready to paste.
std::string shader_text(furl::Codec codec);

/// Every texel of a level, through the codec's `_fetch`. Tests pass a text of their own as `shader`.
furl::AnyGrid gpu_decode(furl::Words words, int level, const std::string& shader = "");

}  // namespace support
