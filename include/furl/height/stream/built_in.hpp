// The predictors that the format has built in, for levels too small to pay for weights of their own.
//
// Each is the mean of the weights that Fitter found for levels with residuals of about the same size, on ten terrains
// at six bounds: mountains, lowlands and coasts from SRTM, lidar and other surveys. Taps under 1/45 were dropped.
#pragma once

#include "format.hpp"

namespace furl::height::detail {

inline constexpr int built_in_count = 5;

/// The number of the one for a level whose parent's residuals took this many bits, in the mean, zigzagged.
inline int built_in_for(double typical_bits) {
    constexpr std::array<double, built_in_count - 1> limits{0.15, 0.45, 1.0, 2.2};
    return 1 + static_cast<int>(std::upper_bound(limits.begin(), limits.end(), typical_bits) - limits.begin());
}

/// `number` is from 1 to `built_in_count`.
FURL_DETAIL_RARE inline Predictor built_in_predictor(int number) {
    constexpr int a = 0, b = 1, c = 2, p = parent_plane, shift = 6;
    // clang-format off
    static const std::array<std::array<std::vector<Tap>, planes>, built_in_count> taps{{
        {{{{p, -1, -1, 6}, {p, -1, 0, 16}, {p, 0, -2, -2}, {p, 0, -1, 12}, {p, 1, 0, 3}},
          {{a, -1, 0, 2}, {a, 0, 0, 8}, {a, 0, 1, 13}, {a, 1, 0, 9}, {a, 1, 1, 17}, {a, 1, 2, -2},
           {p, -1, 1, -1}, {p, 0, -1, -2}, {p, 1, 0, 6}, {p, 1, 1, -2}},
          {{a, 0, 0, 12}, {a, 1, 0, 15}, {b, -1, -1, 2}, {b, -1, 0, 4}, {b, 0, -1, 14}, {b, 0, 0, 15},
           {b, 1, -1, 2}, {p, -1, 0, -2}},
          {{a, -1, 1, -1}, {a, 0, 0, 3}, {a, 0, 1, 6}, {a, 1, 0, -3}, {b, -1, 0, 21}, {b, 0, 0, 22},
           {c, -1, 0, 7}, {c, -1, 1, 5}, {c, 0, 0, 6}, {c, 0, 1, 5}}}},
        {{{{p, -2, 0, -2}, {p, -1, -1, 3}, {p, -1, 0, 16}, {p, -1, 1, -1}, {p, 0, -2, -2}, {p, 0, -1, 14},
           {p, 0, 1, -5}, {p, 1, 0, -2}},
          {{a, 0, 0, -5}, {a, 0, 1, 10}, {a, 1, 0, 4}, {a, 1, 1, 15}, {p, -1, 0, -2}, {p, -1, 1, -2},
           {p, 0, -1, -4}, {p, 1, -1, -2}, {p, 1, 0, 10}, {p, 1, 1, -5}},
          {{a, 0, 0, 16}, {a, 0, 1, -3}, {a, 1, 0, 22}, {b, -1, 0, -2}, {b, 0, -1, 14}, {b, 0, 0, 9},
           {p, -1, 0, -1}, {p, 1, -1, -2}, {p, 1, 0, -2}},
          {{a, -1, 1, -2}, {a, 0, 0, 3}, {a, 0, 1, 10}, {b, -1, 0, 24}, {b, 0, 0, 17}, {c, -1, 0, 3},
           {c, -1, 1, 1}, {c, 0, 0, -4}, {c, 0, 1, 2}, {p, -1, 0, -4}, {p, 1, 0, -2}}}},
        {{{{p, -2, 0, -3}, {p, -1, -1, 2}, {p, -1, 0, 16}, {p, -1, 1, -2}, {p, 0, -2, -3}, {p, 0, -1, 14},
           {p, 0, 1, -9}, {p, 0, 2, 2}, {p, 1, 0, -7}},
          {{a, -1, 0, 3}, {a, -1, 1, 2}, {a, 0, -1, 1}, {a, 0, 0, -22}, {a, 0, 1, 3}, {a, 1, 0, -6},
           {a, 1, 1, 12}, {a, 2, 0, -2}, {p, -1, 0, -6}, {p, -1, 1, -2}, {p, 0, -1, -4}, {p, 0, 1, 3},
           {p, 1, -1, -2}, {p, 1, 0, 14}, {p, 1, 1, -5}},
          {{a, 0, 0, 6}, {a, 0, 1, -4}, {a, 1, 0, 24}, {b, -1, -1, -3}, {b, -1, 0, -7}, {b, 0, -1, 13},
           {b, 0, 0, -5}, {b, 1, -1, -2}, {p, 1, 0, -5}},
          {{a, 0, 0, -6}, {a, 0, 1, 13}, {b, -1, 0, 21}, {c, 0, 0, -20}, {p, -1, 0, -6}, {p, 0, 1, -3},
           {p, 1, 0, -2}}}},
        {{{{p, -2, 0, -3}, {p, -1, -1, 2}, {p, -1, 0, 15}, {p, -1, 1, -2}, {p, 0, -2, -3}, {p, 0, -1, 11},
           {p, 0, 1, -11}, {p, 0, 2, 3}, {p, 1, 0, -10}, {p, 2, 0, 2}},
          {{a, -1, 0, 4}, {a, -1, 1, 2}, {a, 0, -1, 2}, {a, 0, 0, -36}, {a, 0, 1, -2}, {a, 1, 0, -12},
           {a, 1, 1, 8}, {a, 2, 0, -3}, {p, -1, 0, -8}, {p, -1, 1, -2}, {p, 0, -1, -4}, {p, 0, 1, 5},
           {p, 1, 0, 17}, {p, 1, 1, -5}},
          {{a, 0, 0, -3}, {a, 0, 1, -6}, {a, 1, 0, 23}, {b, -1, -1, -2}, {b, -1, 0, -11}, {b, 0, -1, 13},
           {b, 0, 0, -14}, {b, 1, -1, -2}, {p, -1, 1, 2}, {p, 0, -1, -3}, {p, 1, 0, -8}},
          {{a, 0, 0, -21}, {a, 0, 1, 11}, {b, -1, 0, 17}, {b, 0, 0, -16}, {c, -1, 1, -3}, {c, 0, 0, -34},
           {c, 0, 1, -2}, {p, -1, 0, -7}, {p, 0, 1, -2}}}},
        {{{{p, -2, 0, -3}, {p, -1, 0, 14}, {p, -1, 1, -2}, {p, 0, -2, -3}, {p, 0, -1, 13}, {p, 0, 1, -13},
           {p, 0, 2, 4}, {p, 1, 0, -13}, {p, 2, 0, 3}},
          {{a, -1, 0, 5}, {a, 0, -1, 2}, {a, 0, 0, -44}, {a, 0, 1, -7}, {a, 1, 0, -15}, {a, 1, 1, 7},
           {a, 2, 0, -2}, {p, -1, 0, -10}, {p, 0, -1, -5}, {p, 0, 1, 8}, {p, 1, 0, 16}, {p, 1, 1, -6}},
          {{a, 0, 0, -22}, {a, 0, 1, -11}, {a, 1, 0, 21}, {b, -1, -1, -1}, {b, -1, 0, -15}, {b, 0, -1, 11},
           {b, 0, 0, -30}, {b, 1, -1, -2}, {b, 1, 0, 2}, {p, -1, 0, 3}, {p, -1, 1, 3}, {p, 0, -1, -4},
           {p, 0, 1, 2}, {p, 1, 0, -10}},
          {{a, 0, 0, -53}, {a, 0, 1, 3}, {b, -1, 0, 5}, {b, 0, 0, -51}, {c, 0, 0, -57}, {p, -1, 0, -4}}}}}};
    // clang-format on
    return {shift, taps[number - 1], number};
}

}  // namespace furl::height::detail
