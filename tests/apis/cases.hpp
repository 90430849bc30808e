// Calls of Furl's shader functions with the CPU's answers, in a form that any graphics API can run.
#pragma once

#include <furl/furl.hpp>

namespace apis {

struct Call {
    /// Valid in GLSL, HLSL and WGSL alike, with the probe as `at` and `uv`. An @ stands for the suffix that WGSL adds.
    std::string expression;

    /// What it gives: "bits" (uvec4), "pair" (uvec2), "point" (int), "color" (vec4) or "height" (float).
    std::string result;

    /// For each probe. A scalar is in every channel, a pair is there twice, and floats are their bits.
    std::vector<glm::uvec4> expected;
    float tolerance = 0;  // for floats
};

struct Case {
    std::string name;
    std::string glsl;  // Furl's text
    int dimensions = 2;
    std::vector<std::uint32_t> words{};
    std::vector<furl::AnyGrid> textures{};  // of uint8, uint8x4 or int32, and named texture0 and so on
    std::vector<glm::ivec4> at{};
    std::vector<glm::vec4> uv{};
    std::vector<Call> calls{};
};

inline constexpr std::size_t probe_count = 1024;

/// Every codec, with its general text and specialised.
const std::vector<Case>& cases();

/// The number of probes at which call number `call` is wrong. `results` has those of all calls, one after another.
int wrong_results(const Case& test, std::size_t call, const std::vector<glm::uvec4>& results);

}  // namespace apis
