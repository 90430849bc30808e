// The shader of vulkan.cpp. The build compiles it with: glslangValidator -V -I furl/shaders
#version 450
#extension GL_GOOGLE_include_directive : require
layout(local_size_x = 8, local_size_y = 8) in;
layout(std430, binding = 0) readonly buffer Blob { uint blobs[]; };
layout(std430, binding = 1) writeonly buffer Picture { vec4 pixels[]; };

#define FURL_STORAGE_BUFFER blobs
#include "common.glsl"
#include "rle.glsl"

void main() {
    uvec2 at = gl_GlobalInvocationID.xy, size = gl_NumWorkGroups.xy * gl_WorkGroupSize.xy;
    FurlRle t = furl_rle_open(0u, 0u);
    pixels[at.y * size.x + at.x] = furl_rle_texture_lod(0u, t, (vec2(at) + 0.5) / vec2(size), 0.5);
}
