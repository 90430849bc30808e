// Runs a case on Vulkan.
#pragma once

#include "cases.hpp"

namespace apis {

/// The results of all its calls, from the shader in "glsl" or "hlsl". It prefers a device that is the CPU: lavapipe.
std::vector<glm::uvec4> run_on_vulkan(const Case& test, const std::string& language);

}  // namespace apis
