// A terrain as square patches of one mesh, with coarser ones further from the eye.
#pragma once

#include <functional>
#include <glm/geometric.hpp>
#include <vector>

#include "support/gl/draw.hpp"

namespace viewer {

class Patches {
public:
    static constexpr int quads = 32;  // along a patch's side

    /// Gives the vertex shader `patch_sample()`: the sample that its vertex stands on. On an edge, vertices move to
    /// those of a coarser neighbour, so that both patches have the very same edge and no crack can open.
    static constexpr const char* glsl = R"(
        uniform ivec2 patch_origin, last_sample;
        uniform int patch_stride;
        uniform ivec4 edge_strides;  // left, right, top and bottom
        ivec2 patch_sample() {
            ivec2 node = ivec2(gl_VertexID % 33, gl_VertexID / 33);
            ivec2 at = patch_origin + node * patch_stride;
            if (node.x % 32 == 0) at.y &= -edge_strides[node.x / 32];
            if (node.y % 32 == 0) at.x &= -edge_strides[2 + node.y / 32];
            return min(at, last_sample);
        }
    )";

    Patches();
    Patches(const Patches&) = delete;
    Patches& operator=(const Patches&) = delete;
    ~Patches() { glDeleteBuffers(1, &indices_); }

    struct Patch {
        glm::ivec2 origin;
        int stride;  // between its vertices, in samples

        int side() const { return stride * quads; }

        /// `eye` is in samples, with its height above the ground last.
        float distance_from(glm::vec3 eye) const;
    };

    /// Which patches of a terrain to draw.
    struct Choice {
        glm::ivec2 extent;
        std::function<bool(const Patch&)> is_visible;
        std::function<bool(const Patch&)> is_too_coarse;
    };

    static std::vector<Patch> choose(const Choice& choice);
    void draw(const support::Program& program, const Choice& choice) const;

private:
    GLuint indices_ = 0;
};

}  // namespace viewer
