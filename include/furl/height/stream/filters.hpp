// Predictors with fixed weights, among them the thesis's Neville filters.
#pragma once

#include "format.hpp"

namespace furl::height::detail {

/// The taps on the planes before `plane` that lie at a squared distance from `nearest` to `furthest`, in the level's
/// samples.
FURL_DETAIL_RARE inline std::vector<Tap> taps_between(int plane, int sources, int nearest, int furthest,
                                                      int weight = 0) {
    std::vector<Tap> taps;
    for (int source = 0; source < sources; ++source) {
        for_each_position({5, 5, 1, 1}, [&](glm::ivec4 at) {
            const Tap tap{source, at.x - tap_reach, at.y - tap_reach, weight};
            const int x = 2 * tap.dx + plane_x[source] - plane_x[plane];
            const int y = 2 * tap.dy + plane_y[source] - plane_y[plane];
            if (x * x + y * y >= nearest && x * x + y * y <= furthest) taps.push_back(tap);
        });
    }
    return taps;
}

/// a is its parent. b interpolates the a around it, and c and d the a and b around them.
FURL_DETAIL_RARE inline Predictor neville_predictor(int order) {
    Predictor predictor{5, {}};
    for (int plane = 1; plane < planes; ++plane) {
        const int spacing = plane == 1 ? 2 : 1;
        const int sources = std::min(plane, 2);
        std::vector<Tap>& taps = predictor.taps[plane];
        taps = taps_between(plane, sources, spacing, spacing, order == 2 ? 8 : 10);
        if (order == 2) continue;
        for (const Tap& tap : taps_between(plane, sources, 5 * spacing, 5 * spacing, -1)) taps.push_back(tap);
    }
    return predictor;
}

}  // namespace furl::height::detail
