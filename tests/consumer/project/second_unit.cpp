// The macros of <windows.h>. The standard header comes first because it would remove them.
#include <cstddef>
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define small char
#define near
#define far
#define interface struct

#include <furl/furl.hpp>
#include <furl/gl.hpp>

int levels_of(furl::Words words) {
    return max(furl::inspect(words)->levels, min(0, small{1}));
}
