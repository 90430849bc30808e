// An OpenGL 4 context that needs no display.
#pragma once

#include <glad/gl.h>

#include <furl/gl.hpp>
#include <string>

namespace support {

/// Makes the context current on the first call, and keeps it until the program ends. Throws Failure if there is none.
const furl::gl::Device& headless_gl();

/// Such as "llvmpipe, OpenGL 4.5".
std::string gl_description();

}  // namespace support
