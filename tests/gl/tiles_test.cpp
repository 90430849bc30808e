// A pager's tiles on the GPU: in place, through the cache, and the feedback that asks for them.
#include <set>

#include "paged_prober.hpp"
#include "support/imagery.hpp"
#include "support/samples/samples.hpp"
#include "support/terrain.hpp"
#include "support/tiled.hpp"
#include "support/values.hpp"

namespace {

using test::PagedProber;

/// Half of them lie within a texel of a tile's corner. None lies so near a texel's edge that rounding decides.
test::Probes probes_over(const furl::Tiling& tiling) {
    test::Probes probes = test::random_probes(tiling.overviews());
    const glm::vec2 extent(tiling.extent);
    const auto side = static_cast<float>(tiling.side);
    for (bool at_corner = false; glm::vec4 & probe : probes) {
        glm::vec2 at = glm::vec2(probe) * extent;
        if ((at_corner = !at_corner)) at = glm::round(at / side) * side + 2.0F * glm::fract(at) - 1.0F;
        at = (glm::floor(64.0F * at) + 0.5F) / 64.0F;
        probe = {at / extent, probe.z, probe.w};
    }
    return probes;
}

/// GL 3.3, GL 4.5 and OpenGL ES 3, each in a context of its own.
void on_each_context(const std::function<void(const std::string& version, bool buffer)>& run) {
    using Context = test::OtherContext;
    for (const auto& [api, number, version] :
         {std::tuple(Context::core, 33, "330 core"), {Context::core, 45, "450 core"}, {Context::es, 30, "300 es"}}) {
        CAPTURE(version);
        const Context context(api, number / 10, number % 10);
        run(version, number == 45);
    }
}

template <class Texel>
void check_colors_in_place(const furl::TiledFile& file) {
    std::string body = R"(
        highp int overview = int(probe.w);
        highp ivec2 at = ivec2(floor(probe.xy * 64.0));
        FurlValidSample valid;
        if (which == 0) color = vec4(furl_@_tiles_fetch(words, t, at, overview).r, furl_tiles_overview(words, t, probe.xy, overview), 0, 0);
        if (which == 1) color = furl_@_tiles_nearest(words, t, probe.xy, overview);
        if (which == 2) color = furl_@_tiles_texture_lod(words, t, probe.xy, probe.w);
        if (which == 3) valid = furl_@_tiles_valid(words, t, probe.xy, probe.w), color = vec4(valid.color.rgb, 1) * valid.coverage;
        if (which == 4) color = furl_@_tiles_stochastic(words, t, probe.xy, vec2(0), vec2(0), vec4(0.5));)";
    const std::string codec = to_string(must(file.tile_set()).codec);
    for (std::size_t at = 0; (at = body.find('@')) != std::string::npos;) body.replace(at, 1, codec);
    CAPTURE(codec);
    unsigned seed = 0;
    on_each_context([&](const std::string& version, bool buffer) {
        furl::Pager pager = test::partly_resident(file, ++seed);
        const auto cpu = must(furl::TilesReader<Texel>::open(pager));
        PagedProber gpu(pager, version, body, {.buffer = buffer});
        gpu.update();
        const test::Probes probes = probes_over(file.tiling());
        CHECK(gpu.worst(probes, 0, [&](glm::vec2 uv, float lod) {
            const auto overview = static_cast<int>(lod);
            return glm::vec4(cpu.fetch(glm::floor(uv * 64.0F), overview).r, pager.overview_at(uv, overview), 0, 0);
        }) == 0);
        CHECK(gpu.worst(probes, 1, [&](glm::vec2 uv, float lod) {
            return cpu.sample(uv, std::trunc(lod), furl::Filter::nearest);
        }) < 0.01F);
        CHECK(gpu.worst(probes, 2, [&](glm::vec2 uv, float lod) { return cpu.sample(uv, lod); }) <= 1);
        CHECK(gpu.worst(probes, 3, [&](glm::vec2 uv, float lod) {
            const furl::ValidSample valid = cpu.sample_valid(uv, lod);
            return glm::vec4(glm::vec3(valid.color), 1) * valid.coverage;
        }) <= 1);
        CHECK(gpu.worst(probes, 4, [&](glm::vec2 uv, float) { return cpu.sample(uv, 0, furl::Filter::nearest); }) <
              0.01F);
    });
}

constexpr const char* cached_and_in_place = R"(
    highp vec2 pixel = exp2(probe.w) / vec2(t.grid.extent.xy);
    if (which == 0) color = furl_tiles_cached_grad(words, cache, t, probe.xy, vec2(pixel.x, 0), vec2(0, pixel.y));
    if (which == 1) color = furl_rle_tiles_linear(words, t, probe.xy, 0);)";

test::Probes at_lod(test::Probes probes, float lod) {
    for (glm::vec4& probe : probes) probe.w = lod;
    return probes;
}

}  // namespace

TEST_CASE("with any tiles resident, each codec's shader equals the CPU reader on GL 3.3, 4.5 and ES 3") {
    const furl::AnyGrid patches = test::patchwork(test::image_shape({furl::Scalar::u8, 4}, 145, 97), 1);
    check_colors_in_place<glm::u8vec4>(
        test::tiled(test::with_voids(patches, {1, 2, 3, 4}, 1), furl::Codec::rle, {{"no_data", {1, 2, 3, 4}}}, 24));
    check_colors_in_place<glm::u16vec2>(
        test::tiled(test::ripples(test::image_shape({furl::Scalar::u16, 2}, 99, 65)), furl::Codec::vq, {}, 16));
    check_colors_in_place<glm::u8vec3>(
        test::tiled(support::sample_imagery({257, 200}), furl::Codec::codebook, {{"bpp", 5}}, 64));
}

TEST_CASE("with any tiles of heights resident, the shader equals the CPU reader on GL 3.3, 4.5 and ES 3") {
    const furl::AnyGrid grid =
        test::with_voids(test::scene(test::image_shape({furl::Scalar::i16, 1}, 98, 65), 2, 0), -9999, 2);
    unsigned seed = 0;
    on_each_context([&](const std::string& version, bool buffer) {
        ++seed;
        const furl::TiledFile file = test::tiled(grid, seed == 1 ? furl::Codec::height : furl::Codec::height_resident,
                                                 {{"max_error", 50}, {"no_data", -9999}, {"layout", seed % 2 + 1}}, 16);
        furl::Pager pager = test::partly_resident(file, seed);
        const auto cpu = must(furl::TilesReader<std::int16_t>::open(pager));
        PagedProber gpu(pager, version, R"(
            FurlHeightSample found = furl_height_resident_tiles_texture_lod(words, t, probe.xy, probe.w);
            if (which == 0) color = vec4(found.height * found.coverage / 256.0, found.coverage, 0, 0);
            if (which == 1) color = vec4(furl_height_resident_tiles_normal(words, t, probe.xy, int(probe.w), vec2(900, 700)), 0);
            if (which == 2) color = vec4(int(furl_height_resident_tiles_fetch(words, t, ivec2(floor(probe.xy * 64.0)), int(probe.w)).x));)",
                        {.buffer = buffer});
        gpu.update();
        const test::Probes probes = probes_over(file.tiling());
        CHECK(gpu.worst(probes, 0, [&](glm::vec2 uv, float lod) {
            const glm::vec4 found = cpu.sample(uv, lod);
            return glm::vec4(found.x * found.y / 256, found.y, 0, 0);
        }) <= 1);
        CHECK(gpu.worst(probes, 1, [&](glm::vec2 uv, float lod) {
            return glm::vec4(cpu.normal(uv, static_cast<int>(lod), {900, 700}), 0);
        }) <= 1);
        CHECK(gpu.worst(probes, 2, [&](glm::vec2 uv, float lod) {
            return glm::vec4(cpu.fetch(glm::floor(uv * 64.0F), static_cast<int>(lod)));
        }) == 0);
    });
}

TEST_CASE("lossless tiles draw as one blob does, in place and through the cache, across edges and corners") {
    const glm::ivec2 extent = GENERATE(glm::ivec2(129, 75), glm::ivec2(127, 97));
    const furl::AnyGrid grid = test::patchwork(test::image_shape({furl::Scalar::u8, 3}, extent.x, extent.y), 1);
    const furl::TiledFile file = test::tiled(grid, furl::Codec::rle, {}, 32);
    const furl::Blob blob = must(furl::rle::encode(grid.view()));
    const auto one = must(furl::rle::Reader<glm::u8vec3, 2>::open(blob.words()));
    const auto of_one_blob = [&](glm::vec2 uv, float) { return one.sample(uv); };
    on_each_context([&](const std::string& version, bool buffer) {
        furl::Pager pager = must(furl::Pager::open(file, {1 << 20, 300, 2}));
        PagedProber gpu(pager, version, cached_and_in_place, {.buffer = buffer});
        // Slots are filled before their neighbours come, so their borders have to be drawn again.
        gpu.settle(file, 0, {{40, 40}, {1, 1}});
        gpu.settle(file, 0, {{0, 0}, extent});
        const test::Probes probes = probes_over(file.tiling());
        CHECK(gpu.worst(at_lod(probes, -2), 0, of_one_blob) <= 2);
        CHECK(gpu.worst(probes, 1, of_one_blob) <= 1);
    });
}

TEST_CASE("the cache blends overviews as the CPU reader does, and follows a tile that is replaced") {
    const furl::AnyGrid grid = test::scene(test::image_shape({furl::Scalar::u8, 3}, 256, 128), 1);
    const furl::TiledFile file = test::tiled(grid, furl::Codec::rle, {}, 32);
    furl::Pager pager = must(furl::Pager::open(file, {1 << 20, 400, 8, 1}));
    const auto cpu = must(furl::TilesReader<glm::u8vec3>::open(pager));
    const auto on_cpu = [&](glm::vec2 uv, float lod) { return cpu.sample(uv, lod); };
    PagedProber gpu(pager, "330 core", cached_and_in_place);
    gpu.settle(file, 0, {{0, 0}, {256, 128}});
    const test::Probes probes = probes_over(file.tiling());
    for (const float lod : {0.0F, 0.5F, 1.25F, 2.75F}) CHECK(gpu.worst(at_lod(probes, lod), 0, on_cpu) <= 3);

    const furl::AnyGrid black(test::image_shape({furl::Scalar::u8, 3}, 32, 32));
    must<void>(pager.add({0, {3, 1}}, furl::rle::encode(black.view())));
    gpu.settle(file, 0, {{0, 0}, {256, 128}});
    REQUIRE(cpu.fetch({100, 40}) == glm::u8vec3(0));
    CHECK(gpu.worst(at_lod(probes, 0), 0, on_cpu) <= 2);

    // As after a lost context.
    PagedProber again(pager, "330 core", cached_and_in_place);
    again.settle(file, 0, {{0, 0}, {256, 128}});
    CHECK(again.worst(at_lod(probes, 0), 0, on_cpu) <= 2);
}

TEST_CASE("a cache with too few slots goes coarser, and rests") {
    const furl::AnyGrid grid = test::scene(test::image_shape({furl::Scalar::u8, 3}, 256, 128), 1);
    const furl::TiledFile file = test::tiled(grid, furl::Codec::rle, {}, 32);
    furl::Pager pager = must(furl::Pager::open(file, {1 << 20, 4 * 48}));
    const auto cpu = must(furl::TilesReader<glm::u8vec3>::open(pager));
    PagedProber gpu(pager, "330 core", cached_and_in_place);
    gpu.settle(file, 0, {{0, 0}, {256, 128}});
    CHECK(gpu.worst(at_lod(probes_over(file.tiling()), 0), 0, [&](glm::vec2 uv, float) { return cpu.sample(uv, 1); }) <=
          2);
}

TEST_CASE("through the cache, stripes squeezed 8 times keep their contrast, and sRGB blends as light") {
    const auto stripes = [](glm::ivec4 at, int) { return at.x / 2 % 2 * 255; };
    const furl::TiledFile file =
        test::tiled(test::make_grid(test::image_shape({furl::Scalar::u8, 3}, 128, 512), stripes), furl::Codec::rle,
                    {{"color_space", "srgb"}}, 32);
    // Each pixel is a texel wide, and `which` tall. The last 32 of each row lie between black and white.
    const std::string body = R"(
        highp vec2 at = gl_FragCoord.xy * vec2(1, which) + vec2(gl_FragCoord.x < 32.0 ? 16.0 : 1.5, 0);
        color = furl_tiles_cached_grad(words, cache, t, at / vec2(128, 512), vec2(1, 0) / 128.0, vec2(0, which) / 512.0);)";
    const auto draw = [&](int anisotropy, bool srgb, int squeeze, bool insists = false) {
        furl::Pager pager = must(furl::Pager::open(file, {1 << 20, 480, 8, anisotropy}));
        PagedProber gpu(pager, "330 core", body, {.srgb = srgb});
        gpu.settle(file, 0, {{0, 0}, {128, 512}});
        // No quad of pixels spans two slots here, so even llvmpipe's own anisotropic filter works.
        gpu.bind();
        if (insists) glTexParameteri(GL_TEXTURE_2D, furl::gl::detail::texture_max_lod, 1000);
        if (insists) glTexParameteri(GL_TEXTURE_2D, furl::gl::detail::texture_max_anisotropy, anisotropy);
        return gpu.run(test::random_probes(1), squeeze);
    };
    const auto least_contrast = [](const std::vector<glm::vec4>& pixels) {
        float least = 1;
        for (std::size_t i = 0; i < pixels.size(); i += 4)
            least = i % 64 < 32 ? std::min(least, pixels[i + 2].g - pixels[i].g) : least;
        return least;
    };
    CHECK(least_contrast(draw(8, false, 8)) > 0.7F);
    CHECK(least_contrast(draw(8, false, 8, true)) > 0.5F);
    CHECK(least_contrast(draw(1, false, 8)) < 0.05F);

    // Light is halved between black and white. The mean of two overviews is 188, which is that as sRGB.
    CHECK(std::abs(draw(1, true, 1)[32].g - 0.5F) < 0.01F);
    CHECK(std::abs(draw(1, true, 4)[32].g - 0.5F) < 0.01F);
    CHECK(std::abs(draw(1, false, 4)[32].g - 188.0F / 255) < 0.01F);
}

TEST_CASE("texts for two tilings can be pasted together, and a vertex lies on whatever surface is resident") {
    const furl::AnyGrid plane = test::height_grid(furl::Scalar::f32, {65, 65}, [](int x, int y) { return x + 2 * y; });
    const furl::TiledFile ground = test::tiled(plane, furl::Codec::height_resident, {}, 16);
    const furl::TileSet map = must(test::tiled(plane, furl::Codec::rle, {}, 32).tile_set());
    furl::Pager pager = must(furl::Pager::open(ground, {1 << 20}));
    test::settle(pager, ground, [&] { pager.want({0, {1, 1}}); });
    const std::string text = must(furl::shader_for(map)) + must(furl::shader_for(pager.tile_set()));
    CHECK(furl::check_shader(text, map));
    CHECK(furl::check_shader(text, pager.tile_set()));

    const test::Prober prober("#version 330 core\n" + text + "uniform FURL_WORDS words;", R"(
        color = vec4(furl_height_resident_tiles_at(words, furl_tiles_open(words, 0u), ivec2(gl_FragCoord.xy), 0).height);)");
    const furl::gl::Tiles tiles = must(furl::gl::Tiles::open(support::current_gl(), pager));
    prober.program().bind("words", 0, tiles.words());
    float worst = 0;
    for (int i = 0; const glm::vec4& found : prober.run(test::random_probes(1))) {
        const int expected = i % 64 + i / 64 * 2;
        worst = std::max(worst, std::abs(found.x - static_cast<float>(expected)));
        ++i;
    }
    CHECK(worst < 1e-3F);
}

TEST_CASE("the cache holds heights and their coverage") {
    const furl::AnyGrid grid =
        test::with_voids(test::scene(test::image_shape({furl::Scalar::f32, 1}, 97, 70), 2), -9999, 2);
    const furl::TiledFile file = test::tiled(grid, furl::Codec::height_resident, {{"no_data", -9999}}, 32);
    furl::Pager pager = must(furl::Pager::open(file, {1 << 20, 250, 8, 1}));
    const auto cpu = must(furl::TilesReader<float>::open(pager));
    PagedProber gpu(pager, "330 core", "color = furl_tiles_cached_grad(words, cache, t, probe.xy, vec2(0), vec2(0));");
    gpu.settle(file, 0, {{0, 0}, {97, 70}});
    CHECK(gpu.worst(probes_over(file.tiling()), 0, [&](glm::vec2 uv, float) {
        const glm::vec4 found = cpu.sample(uv);
        return glm::vec4(found.x * found.y, found.y, 0, 1);
    }) <= 2);
}

TEST_CASE("a sparse grid of 2^20 a side shows no steps at its far corner, magnified 16 times") {
    constexpr int side = 1 << 20, first = side - 4;
    const auto read = [](const furl::Window& window, const furl::MutableAnyView& texels) {
        const auto ramp = [&](glm::ivec4 at, int) {
            const glm::ivec2 from_first = window.origin + glm::ivec2(at) - first;
            return std::min(from_first.x, from_first.y) < 0 ? 0 : 64 * from_first.x + 16 * from_first.y;
        };
        furl::detail::copy_texels(test::make_grid(texels.shape, ramp).view(), texels);
        return furl::Result<void>();
    };
    const auto is_empty = [](const furl::Window& window) { return window.origin + window.extent != glm::ivec2(side); };
    const std::vector<std::byte> bytes =
        test::tiled_bytes({test::image_shape({}, side, side), read, is_empty}, furl::Codec::rle, {}, {.side = 1024});
    CHECK(bytes.size() < 200'000);
    const furl::TiledFile file = must(furl::TiledFile::open(bytes));
    furl::Pager pager = must(furl::Pager::open(file, {12 << 20, 4 * 1040, 8, 1}));
    const auto cpu = must(furl::TilesReader<std::uint8_t>::open(pager));
    PagedProber gpu(pager, "330 core",
                    "t.origin = ivec2(" + std::to_string(first) + "); probe.xy = gl_FragCoord.xy / 16.0 / " +
                        std::to_string(side) + ".0; probe.w = -4.0;" + cached_and_in_place);
    gpu.settle(file, 0, {{first, first}, {4, 4}});
    for (const int which : {0, 1}) {
        const std::vector<glm::vec4> pixels = gpu.run(test::random_probes(1), which);
        for (int i = 0; i < 48 * 48; ++i) {
            const glm::ivec2 pixel(8 + i % 48, 8 + i / 48);
            const glm::dvec2 at = (glm::dvec2(pixel) + 0.5) / 16.0;
            const double expected = 64 * (at.x - 0.5) + 16 * (at.y - 0.5);
            CAPTURE(which, pixel.x, pixel.y);
            REQUIRE(std::abs(255 * pixels[pixel.y * 64 + pixel.x].r - expected) <= (which == 0 ? 1.5 : 0.01));
            REQUIRE(std::abs(255 * cpu.sample((at + double{first}) / double{side}).r - expected) <= 0.01);
        }
    }
}

TEST_CASE("feedback brings the tiles that a view needs, and gives the host its framebuffer back") {
    const furl::TiledFile file =
        test::tiled(test::patchwork(test::image_shape({furl::Scalar::u8, 3}, 500, 300), 1), furl::Codec::rle, {}, 32);
    furl::Pager pager = must(furl::Pager::open(file, {2 << 20}));
    const furl::gl::Device& device = support::current_gl();
    furl::gl::Tiles tiles = must(furl::gl::Tiles::open(device, pager));
    furl::gl::Feedback feedback = must(furl::gl::Feedback::open(device, {16, 8}));
    // The left half sees texels 64 to 128 from close by, and the right half those from 256 at a fifth of their size.
    const support::Program program("#version 330 core\n" + must(furl::shader_for(pager.tile_set())) + R"(
        uniform FURL_WORDS words; out uint request;
        void main() {
            vec2 texel = 1.0 / vec2(500, 300), at = gl_FragCoord.xy * 8.0 + (gl_FragCoord.x < 8.0 ? 64.0 : 192.0);
            float size = gl_FragCoord.x < 8.0 ? 0.7 : 5.0;
            request = furl_tiles_request(furl_tiles_open(words, 0u), at * texel, vec2(size, 0) * texel, vec2(0, size) * texel);
        })");
    const support::Target own({3, 3}, GL_RGBA8);
    std::set<std::string> loaded;
    for (int frame = 0; frame < 8; ++frame) {
        pager.want(feedback.collect([&] {
            program.bind("words", 0, tiles.words());
            glDrawArrays(GL_TRIANGLES, 0, 3);
        }));
        for (const furl::TileId& tile : pager.missing(8)) {
            must<void>(pager.add(tile, file.read(tile)));
            loaded.insert(tile.name().substr(6));
        }
        must(tiles.update(pager));
        glClear(GL_COLOR_BUFFER_BIT);
        glFinish();
    }
    CHECK(loaded ==
          std::set<std::string>{"0/2/2", "0/2/3", "0/3/2", "0/3/3", "1/1/1", "2/0/0", "2/2/1", "3/0/0", "3/1/0"});
    std::array<GLint, 4> viewport{};
    glGetIntegerv(GL_VIEWPORT, viewport.data());
    CHECK(viewport == std::array{0, 0, 3, 3});
    CHECK(glGetError() == GL_NO_ERROR);

    furl::Pager other = must(furl::Pager::open(file, {1 << 20}));
    check_refused(tiles.update(other), furl::ErrorCode::invalid_argument, "another pager");
}
