#include "languages.hpp"

#include <fstream>
#include <regex>

#include "support/failure.hpp"
#include "support/files.hpp"
#include "support/scratch.hpp"

namespace apis {
namespace {

/// In the declaration of a texture, # is its binding, $ its name, and % its type.
struct Language {
    std::string start;
    std::string texture;
    std::array<std::string, 3> texture_types;  // 2D, 3D, and of points
    std::string atlas;
    std::string main;
};

const std::map<std::string, Language>& languages() {
    static const std::map<std::string, Language> all{{"glsl",
                                                      {R"(
            layout(std430, binding = 0) readonly buffer Places { ivec4 places[]; };
            layout(std430, binding = 1) readonly buffer Coordinates { vec4 coordinates[]; };
            layout(std430, binding = 2) writeonly buffer Results { uvec4 results[]; };
            uvec4 from_bits(uvec4 bits) { return bits; }
            uvec4 from_pair(uvec2 pair) { return pair.xyxy; }
            uvec4 from_point(int value) { return uvec4(value); }
            uvec4 from_color(vec4 color) { return floatBitsToUint(color); }
            uvec4 from_height(float height) { return floatBitsToUint(vec4(height)); })",
                                                       "layout(binding = #) uniform % $;",
                                                       {"sampler2D", "sampler3D", "isampler2D"},
                                                       "texture0",
                                                       R"(layout(local_size_x = 64) in;
            void main() { uint i = gl_GlobalInvocationID.x; ivec4 at = places[i]; vec4 uv = coordinates[i];)"}},
                                                     {"hlsl",
                                                      {R"(
            StructuredBuffer<int4> places : register(t0);
            StructuredBuffer<float4> coordinates : register(t1);
            RWStructuredBuffer<uint4> results : register(u2);
            SamplerState filtering : register(s4);
            uint4 from_bits(uint4 bits) { return bits; }
            uint4 from_pair(uint2 pair) { return pair.xyxy; }
            uint4 from_point(int value) { return asuint(value.xxxx); }
            uint4 from_color(float4 color) { return asuint(color); }
            uint4 from_height(float height) { return asuint(height.xxxx); })",
                                                       "% $ : register(t#);",
                                                       {"Texture2D<float4>", "Texture3D<float4>", "Texture2D<int4>"},
                                                       "texture0, filtering",
                                                       R"([numthreads(64, 1, 1)]
            void main(uint3 id : SV_DispatchThreadID) { uint i = id.x; int4 at = places[i]; float4 uv = coordinates[i];)"}},
                                                     {"wgsl",
                                                      {R"(
            @group(0) @binding(0) var<storage> places: array<vec4i>;
            @group(0) @binding(1) var<storage> coordinates: array<vec4f>;
            @group(0) @binding(2) var<storage, read_write> results: array<vec4u>;
            @group(0) @binding(4) var filtering: sampler;
            fn from_bits(bits: vec4u) -> vec4u { return bits; }
            fn from_pair(pair: vec2u) -> vec4u { return pair.xyxy; }
            fn from_point(value: i32) -> vec4u { return bitcast<vec4u>(vec4i(value)); }
            fn from_color(color: vec4f) -> vec4u { return bitcast<vec4u>(color); }
            fn from_height(height: f32) -> vec4u { return bitcast<vec4u>(vec4f(height)); })",
                                                       "@group(0) @binding(#) var $: %;",
                                                       {"texture_2d<f32>", "texture_3d<f32>", "texture_2d<i32>"},
                                                       "texture0, filtering",
                                                       R"(@compute @workgroup_size(64)
            fn main(@builtin(global_invocation_id) id: vec3u) { let i = id.x; let at = places[i]; let uv = coordinates[i];)"}}};
    return all;
}

std::string with(const std::string& text, const std::string& pattern, const std::string& replacement) {
    return std::regex_replace(text, std::regex(pattern), replacement);
}

/// The command reads $IN and writes $OUT. They are in the environment, so that no name of a folder is read as a
/// command.
std::vector<std::byte> through_program(const std::string& command, const std::string& input) {
    const test::Scratch scratch;
    std::ofstream(scratch / "in.comp") << input;
    setenv("IN", (scratch / "in.comp").c_str(), 1);
    setenv("OUT", (scratch / "out").c_str(), 1);
    setenv("TRANSLATE", FURL_FROZEN_FOLDER "/../../shaders/translate.sh", 1);
    if (std::system(command.c_str()) != 0) throw support::Failure("this failed: " + command);
    return support::read_bytes(scratch / "out");
}

std::string decoders_in(const std::string& language, const std::string& glsl) {
    if (language == "glsl")
        return "#version 450\nlayout(std430, binding = 3) readonly buffer Blobs { uint blobs[]; };\n#define "
               "FURL_STORAGE_BUFFER blobs\n" +
               glsl;
    const auto bytes = through_program(R"("$TRANSLATE" )" + language + R"( --binding 3 <"$IN" >"$OUT")", glsl);
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace

std::string compute_shader(const Case& test, const std::string& language) {
    const Language& parts = languages().at(language);
    std::string source = decoders_in(language, test.glsl) + parts.start;
    for (std::size_t i = 0; i < test.textures.size(); ++i) {
        const furl::Shape& shape = test.textures[i].shape();
        const std::string& type = parts.texture_types[shape.format.is_signed() ? 2 : shape.dimensions - 2];
        source += with(with(with(parts.texture, "#", std::to_string(first_texture_binding + i)), "[$]",
                            "texture" + std::to_string(i)),
                       "%", type);
    }
    source += "\n" + parts.main;
    const std::string suffix =
        language == "wgsl" && test.dimensions > 2 ? "_" + std::to_string(test.dimensions) + "d" : "";
    for (std::size_t i = 0; i < test.calls.size(); ++i) {
        source += "\nresults[i + " + std::to_string(i * probe_count) + "u] = from_" + test.calls[i].result + "(" +
                  with(with(test.calls[i].expression, "@", suffix), "ATLAS", parts.atlas) + ");";
    }
    return source + "\n}\n";
}

std::vector<std::byte> compile_to_spirv(const std::string& source, const std::string& language) {
    return through_program(
        std::string("glslangValidator -V --quiet ") + (language == "hlsl" ? "-D -e main " : "") + R"("$IN" -o "$OUT")",
        source);
}

}  // namespace apis
