// Light fields for the lightfield codec's tests.
#pragma once

#include <glm/mat2x2.hpp>

#include <furl/furl.hpp>

namespace test {

struct FieldScene {
    glm::ivec4 extent{64, 48, 5, 5};
    int channels = 3;
    glm::mat2 parallax{1};  // takes a step among the views to the motion of a point of disparity 1
};

/// A patterned disc of disparity 1.3 before a patterned wall of disparity -0.6. With alpha, the wall is transparent
/// green.
furl::AnyGrid light_field(const FieldScene& scene);

/// Views that have nothing to do with one another.
furl::AnyGrid unrelated_views(int across);

}  // namespace test
