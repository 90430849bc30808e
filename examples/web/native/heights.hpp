// The inner loops of the height stream's decoder, which heights.cpp compiles for speed. The rest is compiled for size.
#pragma once

#include <furl/height/stream/decode.hpp>

extern template furl::Result<void> furl::height::detail::take_turns(WasmSimd, std::list<LevelDecoder>&, Workers&);
