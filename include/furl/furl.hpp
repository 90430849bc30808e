// All of Furl except gl.hpp. any_codec.hpp has `encode`, `decode` and `validate` for a codec that is known at run time.
#pragma once

#include "core/macros_push.hpp"

#include "any_codec.hpp"
#include "codebook_collection.hpp"
#include "core/goal.hpp"
#include "core/metrics.hpp"
#include "file.hpp"
#include "shader.hpp"
#include "tiles.hpp"

// Few files of Furl's own programs write or page tiles, and those include these themselves.
#if !defined(FURL_DETAIL_LINKED)
#include "pager.hpp"
#include "save_tiles.hpp"
#endif

#include "core/macros_pop.hpp"
