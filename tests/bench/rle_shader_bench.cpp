#include "shader_cost.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/furl.hpp"
#include "support/gpu_decode.hpp"
#include "support/source.hpp"

namespace bench {

using support::must;

void rle_in_shaders() {
    const std::string nearest = "furl_rle_nearest(words, t, uv, 0)";
    const std::string bilinear = "furl_rle_linear(words, t, uv, 0)";
    const std::string pseudo = "furl_rle_pseudo_linear(words, t, uv, 0)";
    const auto with_constant = [](std::string call) { return call.replace(call.find(" t,"), 3, " known(),"); };
    // The floor under a lookup: cluster, block, run ends, index and palette, with nothing done in between.
    std::string chain = "uint(gl_FragCoord.x)";
    for (int fetch = 0; fetch < 5; ++fetch) chain.insert(0, "FURL_WORD(words, 65535u & ").append(")");
    std::vector<std::vector<std::string>> fetches;

    Table table(
        "rle: time over native RGBA8 with the same filter, on " + support::gl_description(),
        {"map", "nearest, texture", "nearest, buffer texture", "bilinear, texture", "bilinear, buffer texture",
         "nearest, texture, constant format", "bilinear, texture, constant format", "five bare fetches, texture"});
    for (const auto& path : test::corpus_files("maps")) {
        const furl::Blob blob = must(furl::rle::encode(support::read_source(path).grid.view(), {.colors = 256}));
        const auto native = must(furl::gl::expand(support::current_gl(), blob.words()));
        const auto setup = [&](const support::Program& program) {
            set_grid(program, "t.grid", blob.words());
            glUniform1ui(program.uniform("t.clusters"), blob.words()[8]);
        };
        const std::string declarations = "uniform FurlRle t; FurlRle known() { FurlRle copy = t; copy.grid.format = " +
                                         std::to_string(blob.words()[3]) + "u; return copy; }";
        const ShaderCost cost(blob.words(), support::shader_text({furl::Codec::rle}) + declarations, setup,
                              {2048, 2048});
        const std::vector<double> times = race(
            {cost.native_job(native, GL_NEAREST), cost.job(nearest, Storage::texture),
             cost.job(nearest, Storage::buffer_texture), cost.native_job(native, GL_LINEAR),
             cost.job(bilinear, Storage::texture), cost.job(bilinear, Storage::buffer_texture),
             cost.job(with_constant(nearest), Storage::texture), cost.job(with_constant(bilinear), Storage::texture),
             cost.job("unpackUnorm4x8(" + chain + ")", Storage::texture)});
        table.add(path.stem().string(),
                  {times[1] / times[0], times[2] / times[0], times[4] / times[3], times[5] / times[3],
                   times[6] / times[0], times[7] / times[3], times[8] / times[0]});
        fetches.push_back({path.stem().string(), cost.words_fetched(nearest), cost.words_fetched(bilinear),
                           cost.words_fetched(pseudo)});
    }
    table.add_means();

    heading("rle: words fetched for a sample, palette included",
            {"mean / worst", "nearest", "bilinear", "pseudo-bilinear"});
    for (const auto& cells : fetches) row(cells);
}

}  // namespace bench
