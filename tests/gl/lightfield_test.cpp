#include "sampling.hpp"
#include "support/corpus.hpp"
#include "support/formats/source.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/light_fields.hpp"

TEST_CASE("the lightfield shader equals the CPU for every number of channels, grid and spacing of keys") {
    for (int channels = 1; channels <= 4; ++channels) {
        for (const auto& [extent, spacing] : {std::pair{glm::ivec4(45, 37, 7, 6), 3},
                                              {{33, 17, 9, 1}, 0},
                                              {{9, 30, 1, 8}, 4},
                                              {{20, 20, 2, 3}, 1},
                                              {{1, 1, 1, 1}, 0}}) {
            CAPTURE(channels, extent.x, spacing);
            const furl::AnyGrid field = test::light_field({extent, channels, glm::mat2(0.3, -2, 1.7, 0.2)});
            CHECK(test::levels_that_differ(must(furl::lightfield::encode(field.view(), {.key_spacing = spacing}))) ==
                  0);
        }
        // Noise takes the deepest codes, and reaches both ends of a channel.
        const furl::AnyGrid noise = test::patchwork({{furl::Scalar::u8, channels}, 4, {70, 40, 3, 3}}, 1);
        CHECK(test::levels_that_differ(must(furl::lightfield::encode(noise.view(), {.bpp = 32, .key_spacing = 2}))) ==
              0);
    }
}

TEST_CASE("samples between the views of a light field match the CPU") {
    const int rows = GENERATE(1, 4);
    const bool repeat = GENERATE(false, true);
    const furl::Blob blob =
        must(furl::lightfield::encode(test::light_field({{45, 37, 5, rows}, 4, glm::mat2(0, 2, 2, 0)}).view()));
    const auto reader = must(furl::lightfield::Reader<glm::u8vec4>::open(blob.words()));
    std::vector<std::uint32_t> words{1, 2, 3};
    words.insert(words.end(), blob.words().begin(), blob.words().end());
    const auto texture = must(furl::gl::upload(support::current_gl(), words));
    test::Probes probes = test::random_probes(1);
    for (std::size_t i = 0; i < probes.size(); ++i) probes[i].w = probes[(i + 1) % probes.size()].z;

    const auto worst = [&](const std::string& call, furl::Filter filter, float focus) {
        const test::Prober prober(
            "#version 330 core\n" + must(furl::shader_for(blob.words())) + "uniform FURL_WORDS words;",
            "FurlLightfield t = furl_lightfield_open(words, 3u); t.grid.repeat = bvec3(repeat); color = " + call + ";");
        prober.program().bind("words", 0, texture);
        furl::Sampler sampler = test::sampler(filter, repeat);
        sampler.wrap[2] = sampler.wrap[3] = furl::Wrap::clamp;
        return test::worst_difference(probes, prober.run(probes, repeat), [&](glm::vec4 uv) {
            return focus == 0 ? reader.sample(uv, 0, sampler) : reader.sample_focused(uv, focus, sampler);
        });
    };
    CHECK(worst("furl_lightfield_nearest(words, t, probe)", furl::Filter::nearest, 0) <= 0.01);
    CHECK(worst("furl_lightfield_linear(words, t, probe)", furl::Filter::linear, 0) <= 1);
    CHECK(worst("furl_lightfield_focused(words, t, probe, 2.6)", furl::Filter::linear, 2.6F) <= 1);
}

TEST_CASE("the lightfield shader equals the CPU on the corpus", "[corpus]") {
    for (const auto& folder : test::corpus_files("lightfields")) {
        const furl::Blob blob = must(furl::lightfield::encode(support::read_source(folder).grid.view(), {.bpp = 1.5}));
        CHECK(test::levels_that_differ(blob, must(furl::shader_for(blob.words()))) == 0);
    }
}
