// The released program, with the heavy templates taken from furl-support. Those come last, so that they declare
// nothing that a released header has lost.
#include "program.cpp"

#include <furl/furl.hpp>
