// Runs a GLSL expression at many texture coordinates, to compare it with the CPU.
#pragma once

#include "support/catch.hpp"
#include "support/gl/draw.hpp"
#include "support/grids.hpp"

namespace test {

/// xyz is a texture coordinate, and w a level of detail.
using Probes = std::vector<glm::vec4>;

inline constexpr int probe_side = 64;

/// Reaching a little outside the texture and its levels.
inline Probes random_probes(int levels) {
    Random random(3);
    Probes probes(std::size_t{probe_side} * probe_side);
    for (glm::vec4& probe : probes) {
        for (int axis = 0; axis < 3; ++axis) probe[axis] = static_cast<float>(1.4 * random.unit() - 0.2);
        probe.w = static_cast<float>(random.unit() * random.unit() * (levels + 1) - 0.5);
    }
    return probes;
}

class Prober {
public:
    /// `body` sets `color` from `probe`, `words`, `base` and `repeat`.
    Prober(const std::string& preamble, const std::string& body)
        : program_(
              preamble +
              "\nuniform highp sampler2D probes; uniform highp uint base; uniform bool repeat; out highp vec4 color;\n"
              "void main() { highp vec4 probe = texelFetch(probes, ivec2(gl_FragCoord.xy), 0);\n" +
              body + "}") {}

    const support::Program& program() const { return program_; }

    std::vector<glm::vec4> run(const Probes& probes, bool repeat = false) const {
        GLuint texture = 0;
        glGenTextures(1, &texture);
        program_.bind("probes", 7, GL_TEXTURE_2D, texture);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, probe_side, probe_side, 0, GL_RGBA, GL_FLOAT, probes.data());
        program_.set("repeat", repeat ? 1 : 0);
        const support::Target target({probe_side, probe_side}, GL_RGBA32F);
        target.draw(program_);
        auto colors = target.read<glm::vec4>();
        glDeleteTextures(1, &texture);
        return colors;
    }

private:
    support::Program program_;
};

/// The largest difference in any channel, in 255ths. `expected(probe)` gives the CPU's colour.
template <class Expected>
float worst_difference(const Probes& probes, const std::vector<glm::vec4>& colors, Expected&& expected) {
    float worst = 0;
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const glm::vec4 difference = glm::abs(colors[i] - expected(probes[i]));
        for (int c = 0; c < 4; ++c) worst = std::isnan(difference[c]) ? INFINITY : std::max(worst, 255 * difference[c]);
    }
    return worst;
}

inline furl::Sampler sampler(furl::Filter filter, bool repeat) {
    furl::Sampler result{filter};
    result.wrap.fill(repeat ? furl::Wrap::repeat : furl::Wrap::clamp);
    return result;
}

/// The general shader of a blob's codec, and the one that is specialised for it.
std::vector<std::string> both_texts(furl::Words words);

/// The number of levels at which the shader's `_fetch` is not the CPU's decoding, bit for bit. Without a shader, both
/// texts are tried.
int levels_that_differ(const furl::Blob& blob, const std::string& shader = "");

}  // namespace test
