#include "heights.hpp"

template furl::Result<void> furl::height::detail::take_turns(WasmSimd, std::list<LevelDecoder>&, Workers&);
