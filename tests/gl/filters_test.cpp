// The filters that codecs share: in specialised shaders, at levels that do not exist, and the stochastic tap.
#include "sampling.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/imagery.hpp"
#include "support/light_fields.hpp"
#include "support/samples/samples.hpp"
#include "support/values.hpp"

namespace {

using furl::Codec;
using furl::Scalar;

/// A blob on the GPU, and shaders that call one function of its codec.
class Sampled {
public:
    explicit Sampled(furl::Blob blob) : blob_(std::move(blob)), info_(must(furl::inspect(blob_.words()))) {
        if (info_.codec == Codec::adaptive) {
            textures_ = must(furl::gl::upload_adaptive(support::current_gl(), blob_.words()));
        } else {
            textures_.index = must(furl::gl::upload(support::current_gl(), blob_.words()));
        }
    }

    furl::Words words() const { return blob_.words(); }
    const furl::BlobInfo& info() const { return info_; }

    /// Such as "furl_rle".
    std::string prefix() const {
        std::string name = "furl_" + to_string(info_.codec);
        std::ranges::replace(name, '-', '_');
        return name;
    }

    /// `body` has the macros TEXTURE_LOD, STOCHASTIC, ALL for their first arguments, and UV(vector).
    std::vector<glm::vec4> run(const std::string& text, const std::string& body, const test::Probes& probes,
                               bool repeat) const {
        const std::string codec = prefix();
        const std::map<Codec, std::string> opening{
            {Codec::rle, "FurlRle t = furl_rle_open(words, 0u);\n#define ALL words, t"},
            {Codec::vq, "FurlVq t = furl_vq_open(words, 0u);\n#define ALL words, t"},
            {Codec::adaptive, "FurlAdaptive t = furl_adaptive_open(words, 0u);\n#define ALL words, atlas, t"},
            {Codec::codebook, "FurlCodebook t = furl_codebook_open(words, 0u, 0u);\n#define ALL words, words, t"},
            {Codec::lightfield, "FurlLightfield t = furl_lightfield_open(words, 0u);\n#define ALL words, t"},
            {Codec::height_resident,
             "FurlHeightResident t = furl_height_resident_open(words, 0u);\n#define ALL words, t"}};
        const std::string grid = info_.codec == Codec::height_resident ? "t.height.grid" : "t.grid";
        const bool volume = info_.shape.dimensions == 3;
        const test::Prober prober("#version 330 core\n" + text + "uniform usampler2D words; uniform sampler" +
                                      (volume ? "3D" : "2D") + " atlas;\n#define UV(v) (v)." + (volume ? "xyz" : "xy") +
                                      "\n#define TEXTURE_LOD " + codec + "_texture_lod\n#define STOCHASTIC " + codec +
                                      "_stochastic",
                                  opening.at(info_.codec) + "\n" + grid + ".repeat = bvec3(repeat);" + body);
        prober.program().bind("words", 0, textures_.index);
        if (info_.codec == Codec::adaptive) prober.program().bind("atlas", 1, textures_.atlas);
        return prober.run(probes, repeat);
    }

    std::vector<glm::vec4> filtered(const std::string& text, const test::Probes& probes, bool repeat) const {
        return run(text, "color = TEXTURE_LOD(ALL, UV(probe), probe.w);", probes, repeat);
    }

    /// The mean of 400 taps along Roberts's R4 sequence, weighted by alpha. The derivatives are in texels, and may use
    /// `probe`.
    std::vector<glm::vec4> mean_of_taps(const std::string& ddx, const std::string& ddy, const test::Probes& probes,
                                        bool repeat = false) const {
        return run(must(furl::shader_for(words())),
                   "vec3 ddx = " + ddx + " / vec3(t.grid.extent), ddy = " + ddy + R"( / vec3(t.grid.extent);
                   color = vec4(0.0);
                   for (int i = 0; i < 400; ++i) {
                       vec4 noise = fract(0.5 + float(i) * vec4(0.85667488, 0.73389186, 0.62870672, 0.53859726));
                       vec4 tap = STOCHASTIC(ALL, UV(probe), UV(ddx), UV(ddy), noise);
                       color += vec4(tap.rgb * tap.a, tap.a) / 400.0;
                   })",
                   probes, repeat);
    }

private:
    furl::Blob blob_;
    furl::BlobInfo info_;
    furl::gl::AdaptiveTextures textures_;
};

std::vector<furl::Blob> blobs_of(const furl::AnyGrid& grid, bool mips) {
    std::vector<furl::Blob> blobs{must(furl::rle::encode(grid.view(), {.mips = mips})),
                                  must(furl::vq::encode(grid.view(), {.mips = mips}))};
    if (auto blob = furl::codebook::encode(grid.view(), {.bpp = 8, .mips = mips})) blobs.push_back(*blob);
    return blobs;
}

std::vector<furl::AnyGrid> grids_to_filter() {
    return {test::imagery_tiles(90, 2)[1], test::patchwork(test::image_shape({Scalar::u8, 4}, 131, 70), 1),
            test::patchwork(test::volume_shape({Scalar::u8, 1}, 37, 22, 19), 1)};
}

/// Over all probes and channels, in 255ths.
double mean_difference(const std::vector<glm::vec4>& taps, const std::vector<glm::vec4>& filtered) {
    glm::dvec4 sum(0);
    for (std::size_t i = 0; i < taps.size(); ++i)
        sum += glm::abs(taps[i] - filtered[i] * glm::vec4(glm::vec3(filtered[i].w), 1));
    return 255 * std::max({sum.x, sum.y, sum.z, sum.w}) / static_cast<double>(taps.size());
}

template <template <class, int> class Reader, class Texel, int Dim>
void check_valid_filter(const furl::Blob& blob) {
    const Sampled sampled(blob);
    const auto reader = must(Reader<Texel, Dim>::open(blob.words()));
    const test::Probes probes = test::random_probes(reader.levels());
    CAPTURE(to_string(sampled.info().codec), to_string(sampled.info().shape));
    const std::string body = "FurlValidSample s = furl_" + to_string(sampled.info().codec) +
                             "_valid(ALL, UV(probe), probe.w); color = vec4(s.color.rgb, 1.0) * s.coverage;";
    bool repeat = false;
    for (const std::string& text : test::both_texts(blob.words())) {
        float least_coverage = 1;
        CHECK(test::worst_difference(probes, sampled.run(text, body, probes, repeat), [&](glm::vec4 probe) {
                  const furl::ValidSample valid = reader.sample_valid(glm::vec<Dim, float>(probe), probe.w,
                                                                      test::sampler(furl::Filter::linear, repeat));
                  least_coverage = std::min(least_coverage, valid.coverage);
                  return glm::vec4(glm::vec3(valid.color), 1) * valid.coverage;
              }) < 1);
        CHECK(least_coverage == 0);
        repeat = true;
    }
}

template <class Texel, int Dim>
void check_valid_filters(const furl::NoData& marker) {
    const furl::Shape shape{furl::texel_format_of<Texel>, Dim, {45, 38, Dim == 3 ? 11 : 1, 1}};
    const furl::AnyGrid grid = test::with_voids(test::scene(shape, 1), marker, 1);
    check_valid_filter<furl::rle::Reader, Texel, Dim>(
        must(furl::rle::encode(grid.view(), {.colors = 50, .mips = true, .no_data = marker})));
    check_valid_filter<furl::vq::Reader, Texel, Dim>(
        must(furl::vq::encode(grid.view(), {.mips = true, .no_data = marker})));
    check_valid_filter<furl::adaptive::Reader, Texel, Dim>(
        must(furl::adaptive::encode(grid.view(), {.mips = true, .no_data = marker})));
    if constexpr (std::is_same_v<Texel, glm::u8vec3>)
        check_valid_filter<furl::codebook::Reader, Texel, Dim>(
            must(furl::codebook::encode(grid.view(), {.mips = true, .no_data = marker})));
}

/// Each of `calls` is a vec4 from one function of the codec, with $ for its prefix. It may use `level`, and the texel
/// `at` of the level that `level` is clamped to.
void check_levels_are_clamped(const furl::Blob& blob, const std::vector<std::string>& calls) {
    const Sampled sampled(blob);
    const int last = sampled.info().levels - 1;
    const std::array missing{-1, -40, last + 1, last + 40};
    // The first half of the probes asks for levels that do not exist, and the second for those that they stand for.
    test::Probes probes = test::random_probes(1);
    const std::size_t half = probes.size() / 2;
    for (std::size_t i = 0; i < half; ++i) {
        const int level = missing[i % missing.size()];
        probes[i].w = static_cast<float>(level);
        probes[half + i] = {glm::vec3(probes[i]), std::clamp(level, 0, last)};
    }
    const std::string setup =
        "int level = int(probe.w); ivec3 at = furl_nearest_texel(furl_grid_open(words, 0u), "
        "probe.xyz, clamp(level, 0, " +
        std::to_string(last) + "));";
    for (const std::string& text : test::both_texts(blob.words())) {
        for (const std::string& call : calls) {
            CAPTURE(to_string(sampled.info().shape), sampled.prefix(), last, call, text.substr(0, text.find('\n')));
            std::string body = setup;
            body.append("color = ").append(call).append(";");
            body.replace(body.find('$'), 1, sampled.prefix());
            const std::vector<glm::vec4> colors = sampled.run(text, body, probes, false);
            const std::span<const glm::vec4> asked(colors.data(), half), clamped(colors.data() + half, half);
            CHECK(std::ranges::equal(asked, clamped));
            CHECK(std::ranges::any_of(clamped, [&](const glm::vec4& color) { return color != clamped[0]; }));
        }
    }
}

}  // namespace

TEST_CASE("every function that takes a level clamps it to those that exist") {
    const std::string fetch = "vec4($_fetch(ALL, UV(at), level))", nearest = "$_nearest(ALL, UV(probe), level)";
    const std::string linear = "$_linear(ALL, UV(probe), level)", lod = "$_texture_lod(ALL, UV(probe), probe.w)";
    const std::string valid = "$_valid(ALL, UV(probe), probe.w).color";
    const std::string run = "vec4($_run(ALL, at, level).number)";
    const furl::AnyGrid image = test::imagery_tiles(90, 2)[1], volume = support::sample_volume(24);
    const bool mips = GENERATE(true, false);

    check_levels_are_clamped(must(furl::rle::encode(image.view(), {.mips = mips})),
                             {fetch, nearest, linear, lod, valid, run, "$_pseudo_linear(ALL, probe.xy, level)"});
    check_levels_are_clamped(must(furl::rle::encode(volume.view(), {.mips = mips})), {fetch, nearest, linear, run});
    check_levels_are_clamped(must(furl::vq::encode(image.view(), {.mips = mips})),
                             {fetch, nearest, linear, lod, valid});
    check_levels_are_clamped(must(furl::vq::encode(volume.view(), {.mips = mips})), {fetch, nearest, linear});
    check_levels_are_clamped(must(furl::adaptive::encode(image.view(), {.mips = mips})), {fetch, nearest, lod, valid});
    check_levels_are_clamped(
        must(furl::adaptive::encode(volume.view(), {.mips = mips})),
        {fetch, nearest, "$_clamped(ALL, probe.xyz, level)", "$_cell(words, t, probe.xyz, level).upper.xyzz"});
    // So that `_block` finds blocks of both kinds.
    const furl::AnyGrid half_flat = test::make_grid(
        image.shape(), [](glm::ivec4 at, int channel) { return at.x < 48 ? 128 : (at.x * at.y + 50 * channel) % 256; });
    check_levels_are_clamped(must(furl::codebook::encode(half_flat.view(), {.mips = mips})),
                             {fetch, nearest, linear, lod, valid, "vec4($_block(words, t, at.xy, level).is_flat)"});
    check_levels_are_clamped(
        must(furl::height::resident::encode(support::sample_terrain({72, 50}).view(), {.mips = mips})),
        {fetch, "vec4(" + nearest + ".height)", "vec4(" + linear + ".height)", "vec4(" + lod + ".height)",
         "vec4($_at(ALL, at.xy, level).height)", "$_normal(ALL, probe.xy, level, vec2(30.0)).xyzz"});
    if (!mips)
        check_levels_are_clamped(must(furl::lightfield::encode(test::light_field({{24, 24, 3, 3}}).view())),
                                 {"vec4($_fetch(ALL, ivec4(at, 0), level))"});
}

TEST_CASE("the filter that leaves voids out is the CPU's") {
    check_valid_filters<glm::u8vec3, 2>({255, 0, 255});
    check_valid_filters<std::int16_t, 3>(-9999);
    check_valid_filters<float, 2>(NAN);
}

TEST_CASE("a specialised shader filters as the general one does") {
    for (const furl::AnyGrid& grid : grids_to_filter()) {
        for (const bool mips : {false, true}) {
            std::vector<furl::Blob> blobs = blobs_of(grid, mips);
            blobs.push_back(must(furl::adaptive::encode(grid.view(), {.max_error = 30, .mips = mips})));
            for (const furl::Blob& blob : blobs) {
                const Sampled sampled(blob);
                CAPTURE(to_string(grid.shape()), to_string(sampled.info().codec), mips);
                const test::Probes probes = test::random_probes(sampled.info().levels);
                const std::vector<std::string> texts = test::both_texts(blob.words());
                const std::vector<glm::vec4> general = sampled.filtered(texts[0], probes, mips);
                auto next = general.begin();
                CHECK(test::worst_difference(probes, sampled.filtered(texts[1], probes, mips),
                                             [&](glm::vec4) { return *next++; }) < 0.1F);
            }
        }
    }
}

TEST_CASE("the mean of stochastic taps is the bilinear filter when magnified, and the trilinear one when minified") {
    for (const furl::AnyGrid& grid : grids_to_filter()) {
        for (const furl::Blob& blob : blobs_of(grid, true)) {
            const Sampled sampled(blob);
            const test::Probes probes = test::random_probes(sampled.info().levels);  // a negative level magnifies
            for (const bool repeat : {false, true}) {
                CAPTURE(to_string(grid.shape()), to_string(sampled.info().codec), repeat);
                CHECK(mean_difference(sampled.mean_of_taps("vec3(0.6, 0.8, 0.0) * exp2(probe.w)",
                                                           "vec3(-0.8, 0.6, 0.0) * exp2(probe.w)", probes, repeat),
                                      sampled.filtered(must(furl::shader_for(blob.words())), probes, repeat)) < 1.5);
            }
            test::Probes magnified = probes;
            for (glm::vec4& probe : magnified) probe.w = 0;
            CHECK(mean_difference(sampled.mean_of_taps("vec3(0.7, 0.0, 0.0)", "vec3(0.0, 0.1, 0.0)", magnified),
                                  sampled.filtered(must(furl::shader_for(blob.words())), magnified, false)) < 1.5);
        }
    }
}

TEST_CASE("stochastic taps keep stripes that are squeezed along their length, and smooth those squeezed across it") {
    for (const furl::Shape& shape :
         {test::image_shape({Scalar::u8, 1}, 128, 64), test::volume_shape({Scalar::u8, 1}, 64, 64, 8)}) {
        const furl::AnyGrid stripes = test::make_grid(shape, [](glm::ivec4 at, int) { return 255 * (at.y / 2 % 2); });
        test::Probes probes = test::random_probes(1);
        for (std::size_t i = 0; i < probes.size(); ++i) probes[i].y = (static_cast<float>(i % 48) + 8.5F) / 64;
        for (const furl::Blob& blob : blobs_of(stripes, true)) {
            const Sampled sampled(blob);
            CAPTURE(to_string(shape), to_string(sampled.info().codec));
            const auto contrast = [&](const std::string& ddx, const std::string& ddy) {
                const std::vector<glm::vec4> colors = sampled.mean_of_taps(ddx, ddy, probes);
                double sum = 0;
                for (std::size_t i = 0; i < colors.size(); ++i) sum += i / 2 % 2 == 1 ? colors[i].x : -colors[i].x;
                return 2 * sum / static_cast<double>(colors.size());
            };
            const double sharp = contrast("vec3(1.0, 0.0, 0.0)", "vec3(0.0, 1.0, 0.0)");
            CHECK(sharp > 0.9);
            CHECK(contrast("vec3(8.0, 0.0, 0.0)", "vec3(0.0, 1.0, 0.0)") > 0.98 * sharp);
            // The same footprint, on a screen that is turned by 45 degrees.
            CHECK(contrast("vec3(8.0, 1.0, 0.0) * 0.7071", "vec3(-8.0, 1.0, 0.0) * 0.7071") > 0.98 * sharp);
            CHECK(std::abs(contrast("vec3(1.0, 0.0, 0.0)", "vec3(0.0, 8.0, 0.0)")) < 0.2);
        }
    }
}
