// What to ask of the height stream encoder.
#pragma once

#include "../../core/macros_push.hpp"

#include <optional>
#include <vector>

#include "../../core/execution.hpp"
#include "format.hpp"

namespace furl::height {

/// How a level is predicted from the coarser one. The stream stores the weights, so readers need not be told.
enum class Prediction {
    fitted,    // weights by least squares, for each level
    neville2,  // the fixed Neville filter of order 2, which is the thesis's choice
    neville4,  // that of order 4
};

/// The default is lossless.
struct Options {
    /// No height of level 0 moves further than this, and no coarser one lies further from the mean that it stands for.
    double max_error = 0;

    /// Bounds of their own for levels 1, 2 and so on. Levels beyond the list take its last.
    std::vector<double> coarse_max_errors{};

    /// A value that marks voids, as NaN and the infinities always do. Floats match it as they match a `NoData`.
    std::optional<double> no_data{};

    /// Tiles of the same type and bound then decode their common border row or column of level 0 identically.
    bool shared_edges = false;

    /// The default fits the prediction to the data. The others are there to compare with the thesis.
    Prediction prediction = Prediction::fitted;

    /// How what the prediction misses is coded. It changes the size and the speed, and not the heights.
    Entropy entropy = Entropy::rans;

    /// Threads, progress and cancellation. None of them changes the bytes.
    Execution execution{};

    /// How shared edges are coded. 1 rounds them to whole steps, which shows as a ridge in shaded terrain. 2 keeps them
    /// smooth on smooth ground, and leaves a fainter ridge where the bound is loose for noisy ground. On its edges
    /// whole floats get fractions, and a lake that meets one for under 6 samples is not level there. Tiles agree only
    /// with those of the same layout, and in layout 2 only along a whole side.
    int layout = 1;
};

}  // namespace furl::height

#include "../../core/macros_pop.hpp"
