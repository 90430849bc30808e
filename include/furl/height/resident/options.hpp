// What to ask of the resident height encoder.
#pragma once

#include "../../core/macros_push.hpp"

#include <optional>

#include "../../core/execution.hpp"

namespace furl::height::resident {

/// The default is lossless.
struct Options {
    /// No height of level 0 moves further than this, and no coarser one lies further from the mean that it stands for.
    double max_error = 0;

    /// A value that marks voids, as NaN and the infinities always do. Floats match it as they match a `NoData`.
    std::optional<double> no_data{};

    /// Tiles of the same type and bound then decode their common border row or column of level 0 identically.
    bool shared_edges = false;

    /// Also stores every mip level, down to a single sample.
    bool mips = false;

    /// Threads, progress and cancellation. None of them changes the bytes.
    Execution execution{};

    /// 1 rounds heights to whole steps, which shows as terraces. 2 is smooth and mostly smaller, costs more to
    /// sample, and needs GLSL that knows it. It is many times larger on a grid that was enlarged by repetition. Its
    /// shared edges are those of a stream, with the limits that height::Options::layout names: they can show as ridges.
    /// Tiles agree only with those of the same layout, and in layout 2 only along a whole side.
    int layout = 1;
};

}  // namespace furl::height::resident

#include "../../core/macros_pop.hpp"
