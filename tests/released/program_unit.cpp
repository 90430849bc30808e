// The released program. It sees the headers whole, as its users do, and takes the heavy templates from furl-compiled.
#include <furl/core/compiled.hpp>
#undef FURL_DETAIL_LINKED

#include "program.cpp"
