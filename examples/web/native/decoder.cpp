// The package's WebAssembly module: Furl's C API, and a way for it to read a file through JavaScript.
#include "heights.hpp"

#define FURL_C_IMPLEMENTATION
#include <furl/c_api.h>

#if defined(__wasm__)
#define FURL_WEB_IMPORT __attribute__((import_module("furl"), import_name("read")))
#else
#define FURL_WEB_IMPORT
#endif

extern "C" {

FURL_WEB_IMPORT int32_t furl_web_read(void* user, uint64_t offset, void* bytes, size_t size);

#if defined(__wasm__)
/// Only the way to an abort prints, and nobody would see it. This keeps the C library's formatting out of the module.
int __wrap_vfprintf(FILE* /*stream*/, const char* /*format*/, va_list /*values*/) {
    return 0;
}
#endif

/// JavaScript cannot make a function pointer.
furl_status furl_web_open(uint64_t size, furl_file** file, furl_error* error) {
    return furl_file_open_with(size, furl_web_read, nullptr, file, error);
}
}
