#include <chrono>

#include "measure.hpp"
#include "support/failure.hpp"
#include "support/gl/draw.hpp"
#include "support/gl/gpu_decode.hpp"

namespace bench {

void shader_compilation() {
    using furl::Codec;
    const std::vector<std::tuple<std::string, Codec, std::string>> snippets{
        {"rle, image", Codec::rle, "furl_rle_texture(words, furl_rle_open(words, 0u), p.xy)"},
        {"rle, volume", Codec::rle, "furl_rle_texture(words, furl_rle_open(words, 0u), p.xyz)"},
        {"adaptive, image", Codec::adaptive,
         "furl_adaptive_texture(words, flat_atlas, furl_adaptive_open(words, 0u), p.xy)"},
        {"adaptive, volume", Codec::adaptive,
         "furl_adaptive_texture(words, deep_atlas, furl_adaptive_open(words, 0u), p.xyz)"},
        {"vq", Codec::vq, "furl_vq_texture(words, furl_vq_open(words, 0u), p.xyz)"},
        {"codebook", Codec::codebook, "furl_codebook_texture(words, words, furl_codebook_open(words, 0u, 0u), p.xy)"},
        {"lightfield, `_linear`", Codec::lightfield,
         "furl_lightfield_linear(words, furl_lightfield_open(words, 0u), p)"},
        {"resident heights", Codec::height_resident,
         "vec4(furl_height_resident_texture(words, furl_height_resident_open(words, 0u), p.xy).height)"}};
    heading("Compiling a shader with one `_texture`, up to its first pixel, on " + support::gl_description(),
            {"snippet", "seconds"});
    const support::Target target({1, 1}, GL_RGBA8);
    // Whatever is drawn, the shader is compiled, and a tiny blob of zeros ends every loop at once.
    const auto words = support::must(furl::gl::upload(support::current_gl(), std::vector<std::uint32_t>(64)));
    for (const auto& [name, codec, call] : snippets) {
        const Job compile = [&, codec = codec, call = call] {
            // A number of its own keeps each shader out of the driver's cache.
            const auto unique = std::chrono::system_clock::now().time_since_epoch().count() % 1000003;
            const support::Program program(
                "#version 410 core\n" + support::shader_text({codec}) +
                "uniform usampler2D words; uniform sampler2D flat_atlas; uniform sampler3D deep_atlas; out vec4 color;"
                "void main() { vec4 p = gl_FragCoord / " +
                std::to_string(unique) + ".5; color = " + call + "; }");
            program.bind("words", 0, words);
            program.set("flat_atlas", 1);
            program.set("deep_atlas", 2);
            target.draw(program);
            target.read<glm::u8vec4>();
        };
        row({name, fixed(race({compile}, 3)[0], 2)});
    }
}

}  // namespace bench
