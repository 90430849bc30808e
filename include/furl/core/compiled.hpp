// How Furl's own programs share one compiled copy of the encoders and the bulk decoders. Users define neither macro.
//
// Each heavy function is a template, even where it has only one instance, so that a file which includes it and does not
// call it pays little. FURL_DETAIL_ONCE lists the instances. The files of cmake/compiled.cmake define
// FURL_DETAIL_COMPILING, and compile them. Programs that link those define FURL_DETAIL_LINKED, and do not even parse
// the encoders.
#pragma once

#if defined(FURL_DETAIL_COMPILING)
#define FURL_DETAIL_ONCE(...) template __VA_ARGS__
#elif defined(FURL_DETAIL_LINKED)
#define FURL_DETAIL_ONCE(...) extern template __VA_ARGS__
#else
#define FURL_DETAIL_ONCE(...) static_assert(true)
#endif
