// A case as a whole compute shader, in each language.
#pragma once

#include "cases.hpp"

namespace apis {

/// Where every language binds things. The textures follow the sampler.
enum Binding : std::uint32_t {
    at_binding,
    uv_binding,
    results_binding,
    words_binding,
    sampler_binding,
    first_texture_binding
};

inline constexpr std::size_t group_size = 64;

/// "glsl", "hlsl" or "wgsl". The last two go through shaders/translate.sh.
std::string compute_shader(const Case& test, const std::string& language);

/// From GLSL or HLSL.
std::vector<std::byte> compile_to_spirv(const std::string& source, const std::string& language);

}  // namespace apis
