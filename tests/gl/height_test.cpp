#include "sampling.hpp"
#include "support/corpus.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/terrain.hpp"

using furl::Scalar;
namespace height = furl::height;

namespace {

std::string resident_preamble(const std::string& version = "#version 410 core\n") {
    return version + support::shader_text({furl::Codec::height_resident}) + "uniform FURL_WORDS words;";
}

furl::Blob holed_hills() {
    const auto grid = test::height_grid(Scalar::i16, {150, 101}, [](int x, int y) {
        return (x / 5 + y / 3) % 11 == 0 ? -32768 : 500 * std::sin(x / 9.0) * std::sin(y / 7.0);
    });
    return must(height::resident::encode(grid.view(), {.max_error = 1, .no_data = -32768, .mips = true}));
}

}  // namespace

TEST_CASE("both height shaders equal the CPU for every type, bound and kind of void") {
    for (unsigned seed = 0; seed < 96; ++seed) {
        test::Random random(~seed);
        const Scalar scalar = test::all_scalars[seed % 8];
        const test::Terrain terrain =
            test::random_terrain(scalar, {1 + random.below(150), 1 + random.below(110)}, seed);
        const double bound = random.below(3) == 0 ? 0 : std::pow(10, 6 * random.unit() - 4);
        CAPTURE(seed, to_string(terrain.grid.shape()), bound);
        const height::Options options{bound,
                                      {},
                                      terrain.no_data,
                                      seed % 3 == 0,
                                      static_cast<height::Prediction>(seed % 5 % 3),
                                      static_cast<height::Entropy>(seed % 7 / 6),
                                      {},
                                      static_cast<int>(1 + seed % 9 / 3 % 2)};
        CHECK(test::levels_that_differ(must(height::encode(terrain.grid.view(), options))) == 0);
        for (int layout = 1; layout <= 2 && scalar != Scalar::f64; ++layout)
            CHECK(test::levels_that_differ(test::encode_terrain(terrain, {true, bound, seed % 3 == 0, layout})) == 0);
    }
    const auto fractions =
        test::height_grid(Scalar::f32, {99, 70}, [](int x, int y) { return 1000 + x * y % 300 / 256.0; });
    CHECK(test::levels_that_differ(must(height::encode(fractions.view()))) == 0);
}

TEST_CASE("both height shaders equal the CPU on real terrain", "[corpus]") {
    for (const auto& path : test::corpus_files("dem")) {
        const test::Terrain source = test::read_terrain(path);
        for (const double bound : {0.0, 2.0}) {
            if (bound == 0 && source.grid.shape().texels() > 1e7) continue;  // one pass over the largest is enough
            CAPTURE(path, bound);
            CHECK(test::levels_that_differ(
                      must(height::encode(source.grid.view(), {.max_error = bound, .no_data = source.no_data}))) == 0);
            CHECK(test::levels_that_differ(
                      must(height::resident::encode(source.grid.view(), {bound, source.no_data, false, true}))) == 0);
            CHECK(test::levels_that_differ(test::encode_terrain(source, {true, 3 * bound, true, 2})) == 0);
        }
    }
}

TEST_CASE("a height texture can be sampled after each level, and has NaN at voids") {
    const test::Terrain terrain{
        test::height_grid(Scalar::i16, {64, 64},
                          [](int x, int y) { return x < 20 && y > 40 ? -32768 : 7 * x - y * y; }),
        -32768};
    const furl::Blob blob = must(height::encode(terrain.grid.view(), {.max_error = 2, .no_data = terrain.no_data}));
    const auto reader = must(height::Reader<std::int16_t>::open(blob.words()));
    const test::Prober prober("#version 330 core\nuniform sampler2D heights;",
                              "color = texelFetch(heights, ivec2(gl_FragCoord.xy) % textureSize(heights, 0), 0);");

    furl::gl::HeightRefiner refiner(support::current_gl());
    for (int level = reader.levels() - 1; level >= 0; --level) {
        const furl::Words arrived = blob.words().first(reader.bytes_needed(level) / 4);
        check_refused(refiner.refine(arrived.first(arrived.size() - 1)), furl::ErrorCode::truncated, "truncated");
        must(refiner.refine(arrived));
        prober.program().bind("heights", 0, refiner.texture());
        const std::vector<glm::vec4> drawn = prober.run(test::random_probes(1));
        std::vector<double> expected = test::values_of(must(furl::decode(arrived, level)));
        std::replace(expected.begin(), expected.end(), -32768.0, double{NAN});
        const glm::ivec2 extent = reader.extent(level);
        CHECK(
            test::largest_error(
                test::height_grid(Scalar::f32, extent, [&](int x, int y) { return drawn[y * test::probe_side + x].x; }),
                test::height_grid(Scalar::f32, extent, [&](int x, int y) { return expected[y * extent.x + x]; })) == 0);
    }
}

TEST_CASE("resident samples and normals match the CPU in each GLSL version") {
    const furl::Blob blob = holed_hills();
    const auto reader = must(height::resident::Reader<std::int16_t>::open(blob.words()));
    const auto words = must(furl::gl::upload(support::current_gl(), blob.words()));
    const test::Probes probes = test::random_probes(reader.levels());
    const std::string opening =
        "FurlHeightResident t = furl_height_resident_open(words, base); t.height.grid.repeat = bvec3(repeat);";

    for (const char* version : {"#version 330 core\n", "#version 450 core\n",
                                "#version 300 es\nprecision mediump float; precision mediump int;\n"}) {
        const test::Prober samples(
            resident_preamble(version),
            opening +
                "FurlHeightSample s = furl_height_resident_texture_lod(words, t, probe.xy, probe.w);"
                "FurlHeightSample n = furl_height_resident_nearest(words, t, probe.xy, 1); color = vec4(s.height * "
                "s.coverage, s.coverage, n.height, n.coverage);");
        const test::Prober normals(
            resident_preamble(version),
            opening + "color = vec4(furl_height_resident_normal(words, t, probe.xy, 1, vec2(30.0, 20.0)), 0.0);");
        for (const bool repeat : {false, true}) {
            CAPTURE(version, repeat);
            const furl::Sampler sampler = test::sampler(furl::Filter::linear, repeat);
            samples.program().bind("words", 0, words);
            CHECK(test::worst_difference(probes, samples.run(probes, repeat), [&](glm::vec4 probe) {
                      const auto linear = reader.sample(glm::vec2(probe), probe.w, sampler);
                      const auto nearest =
                          reader.sample(glm::vec2(probe), 1, test::sampler(furl::Filter::nearest, repeat));
                      return glm::vec4(linear.height * linear.coverage, linear.coverage, nearest.height,
                                       nearest.coverage);
                  }) <= 1);
            normals.program().bind("words", 0, words);
            CHECK(test::worst_difference(probes, normals.run(probes, repeat), [&](glm::vec4 probe) {
                      return glm::vec4(reader.normal(glm::vec2(probe), 1, {30, 20}, sampler), 0);
                  }) <= 1);
        }
    }
}

TEST_CASE("the shader finds the voids that GDAL does among floats near the no-data value") {
    const test::Probes probes = test::random_probes(1);
    const test::Prober prober(resident_preamble(),
                              "color = vec4(furl_height_resident_nearest(words, furl_height_resident_open(words, 0u), "
                              "probe.xy, 0).coverage);");
    // A float's last place is 2^-10 here, and GDAL reaches four of them. The first void is on the value, or beside it.
    for (const int first : {0, 1}) {
        for (const int most : {2, 8}) {
            const auto places = [&](int x, int y) { return (first + x + y + most) % (2 * most + 1) - most; };
            const auto grid = test::height_grid(
                Scalar::f32, {32, 32}, [&](int x, int y) { return y < 16 ? -9999 + places(x, y) / 1024.0 : x; });
            const furl::Blob blob =
                must(height::resident::encode(grid.view(), {.max_error = 1, .no_data = -9999, .layout = 1 + first}));
            const auto words = must(furl::gl::upload(support::current_gl(), blob.words()));
            prober.program().bind("words", 0, words);
            CHECK(test::worst_difference(probes, prober.run(probes), [&](glm::vec4 probe) {
                      const glm::ivec2 at = glm::clamp(glm::ivec2(32.0F * glm::vec2(probe)), 0, 31);
                      return glm::vec4(at.y < 16 && std::abs(places(at.x, at.y)) <= 4 ? 0 : 1);
                  }) == 0);
        }
    }
}

TEST_CASE("a vertex shader reads every resident height") {
    const furl::Blob blob = holed_hills();
    const auto words = must(furl::gl::upload(support::current_gl(), blob.words()));
    const support::Program program(
        resident_preamble() + R"(
        flat out uvec4 fetched;
        void main() {
            FurlHeightResident t = furl_height_resident_open(words, 0u);
            ivec2 extent = t.height.grid.extent.xy;
            ivec2 at = ivec2(gl_VertexID % extent.x, gl_VertexID / extent.x);
            fetched = furl_height_resident_fetch(words, t, at, 0);
            gl_Position = vec4((vec2(at) + 0.5) / vec2(extent) * 2.0 - 1.0, 0.0, 1.0);
        })",
        "#version 410 core\nflat in uvec4 fetched; out uvec4 result; void main() { result = fetched; }");
    const furl::AnyGrid expected = must(furl::decode(blob.words()));
    const glm::ivec2 extent(expected.shape().extent);
    const support::Target target(extent, GL_RGBA32UI);
    program.bind("words", 0, words);
    glDrawArrays(GL_POINTS, 0, extent.x * extent.y);
    const auto drawn = target.read<glm::uvec4>();
    CHECK(test::height_grid(Scalar::i16, extent,
                            [&](int x, int y) { return static_cast<int>(drawn[y * extent.x + x].x); }) == expected);
}
