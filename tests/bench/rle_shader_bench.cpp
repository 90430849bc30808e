#include <furl/furl.hpp>
#include "shader_cost.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"
#include "support/gl/gpu_decode.hpp"

namespace bench {

using support::must;

void rle_in_shaders() {
    const std::string nearest = "furl_rle_nearest(words, t, uv, 0)";
    const std::string bilinear = "furl_rle_linear(words, t, uv, 0)";
    const std::string stochastic = "furl_rle_stochastic(words, t, uv, dFdx(uv), dFdy(uv), fract(997.0 * uv.xyyx))";
    // The floor under a lookup: cluster, block, run ends, index and palette, with nothing done in between.
    std::string chain = "uint(gl_FragCoord.x)";
    for (int fetch = 0; fetch < 5; ++fetch) chain.insert(0, "FURL_WORD(words, 65535u & ").append(")");

    Table table("rle: time over native RGBA8 with the same filter, on " + support::gl_description(),
                {"map", "nearest, specialised", "buffer texture", "nearest, general", "buffer texture",
                 "bilinear, specialised", "buffer texture", "bilinear, general", "buffer texture",
                 "stochastic, specialised, over bilinear", "five bare fetches"});
    for (const auto& path : test::corpus_files("maps")) {
        const furl::Blob blob = must(furl::rle::encode(support::read_source(path).grid.view(), {.colors = 256}));
        const auto native = must(furl::gl::expand(support::current_gl(), blob.words()));
        const auto setup = [&](const support::Program& program) {
            set_grid(program, "t.grid", blob.words());
            glUniform1ui(program.uniform("t.clusters"), blob.words()[8]);
        };
        const std::string declarations = "uniform FurlRle t;";
        const ShaderCost made(blob.words(), must(furl::shader_for(blob.words())) + declarations, setup, {2048, 2048});
        const ShaderCost general(blob.words(), support::shader_text({furl::Codec::rle}) + declarations, setup,
                                 {2048, 2048});
        std::vector<double> ratios;
        const auto race_native = [&](GLint filter, const std::string& call, const Job& other) {
            const std::vector<double> times =
                race({made.native_job(native, filter), made.job(call, Storage::texture),
                      made.job(call, Storage::buffer_texture), general.job(call, Storage::texture),
                      general.job(call, Storage::buffer_texture), other});
            for (std::size_t i = 1; i < 5; ++i) ratios.push_back(times[i] / times[0]);
            return times[5] / times[0];
        };
        const double bare =
            race_native(GL_NEAREST, nearest, made.job("unpackUnorm4x8(" + chain + ")", Storage::texture));
        const double one_tap = race_native(GL_LINEAR, bilinear, made.job(stochastic, Storage::texture));
        ratios.insert(ratios.end(), {one_tap, bare});
        table.add(path.stem().string(), ratios);
    }
    table.add_means();
}

}  // namespace bench
