// An earlier path of resident/encode.hpp, which programs may still include.
#pragma once

#include "../core/macros_push.hpp"

#include "resident/encode.hpp"

#include "../core/macros_pop.hpp"
