// An earlier path of stream/format.hpp, which programs may still include.
#pragma once

#include "../core/macros_push.hpp"

#include "stream/format.hpp"

#include "../core/macros_pop.hpp"
