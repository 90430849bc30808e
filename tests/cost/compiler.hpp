// What a real GPU's compiler makes of a shader: Mesa's, for AMD RDNA 2, which runs without the device.
#pragma once

#include <string>

namespace cost {

/// Static counts, so they bound what runs only where there is no loop.
struct Counts {
    int instructions = 0;
    int loops = 0;
    int loads = 0;      // from buffers and textures, for each pixel; a header is read once for all
    int registers = 0;  // vector registers
};

/// Of a compute shader that stores one `expression`, a vec4. That sees `text`, a vec4 `uv`, a sampler3D `atlas` and a
/// sampler2D `cache`. The words are in a storage buffer. Throws support::Failure without glslangValidator or Mesa's
/// radeon driver.
Counts compile(const std::string& text, const std::string& expression);

/// Such as "Mesa 22.3.6".
std::string compiler_name();

}  // namespace cost
