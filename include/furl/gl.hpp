// Optional OpenGL helpers: uploads and decoding passes. They need no GL loader or header, and leave the GL state as
// they found it. They do not call glGetError, so the host's own checks still see every error.
#pragma once

#include "core/macros_push.hpp"

#include "gl/adaptive.hpp"
#include "gl/device.hpp"
#include "gl/expand.hpp"
#include "gl/expander.hpp"
#include "gl/feedback.hpp"
#include "gl/height.hpp"
#include "gl/tiles.hpp"

#include "core/macros_pop.hpp"
