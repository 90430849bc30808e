// Sampling a pager's tiles on the CPU, against one blob of the same grid.
#include "support/catch.hpp"
#include "support/terrain.hpp"
#include "support/tiled.hpp"
#include "support/values.hpp"

namespace {

furl::Pager wholly_resident(const furl::TiledFile& file) {
    furl::Pager pager = must(furl::Pager::open(file, {4 << 20}));
    test::settle(pager, file, [&] { pager.want(0, {{0, 0}, file.tiling().extent}); });
    return pager;
}

/// Within a texel of the edges and corners of tiles, and of the grid.
glm::vec2 near_an_edge(test::Random& random, const furl::Tiling& tiling) {
    const glm::ivec2 counts = tiling.counts(0) + 1;
    const glm::ivec2 corner{random.below(counts.x), random.below(counts.y)};
    const glm::dvec2 off{2 * random.unit() - 1, 2 * random.unit() - 1};
    return (glm::dvec2(glm::min(corner * tiling.side, tiling.extent)) + off) / glm::dvec2(tiling.extent);
}

}  // namespace

TEST_CASE("tiles of an image filter across their edges as one blob does") {
    const furl::AnyGrid grid =
        test::with_voids(test::patchwork(test::image_shape({furl::Scalar::u8, 4}, 97, 51), 1), {1, 2, 3, 4}, 1);
    const furl::TiledFile file = test::tiled(grid, furl::Codec::rle, {{"no_data", {1, 2, 3, 4}}}, 16);
    const furl::Blob blob = must(furl::rle::encode(grid.view(), {.no_data = furl::NoData(1, 2, 3, 4)}));
    const auto one = must(furl::rle::Reader<glm::u8vec4, 2>::open(blob.words()));
    // It outlives its pager.
    const auto tiles = must(furl::TilesReader<glm::u8vec4>::open(wholly_resident(file)));
    test::Random random(1);
    float worst = 0;
    for (int i = 0; i < 2000; ++i) {
        const glm::vec2 uv = near_an_edge(random, file.tiling());
        const furl::ValidSample a = tiles.sample_valid(uv), b = one.sample_valid(uv);
        worst = std::max({worst, glm::distance(tiles.sample(uv), one.sample(uv)), std::abs(a.coverage - b.coverage),
                          a.coverage * glm::distance(a.color, b.color)});
    }
    CHECK(255 * worst < 1);
    CHECK(tiles.fetch({-5, 1 << 30}, -1) == one.fetch({0, 50}));
    CHECK(tiles.sample({NAN, INFINITY}, NAN) == tiles.sample({0, 0}));
}

TEST_CASE("tiles of heights have the heights and the normals of one blob, also from streams") {
    const furl::Codec codec = GENERATE(furl::Codec::height, furl::Codec::height_resident);
    const furl::AnyGrid grid =
        test::with_voids(test::scene(test::image_shape({furl::Scalar::i16, 1}, 82, 49), 2, 0), -9999, 2);
    const furl::TiledFile file = test::tiled(grid, codec, {{"no_data", -9999}}, 16);
    const furl::Blob blob = must(furl::height::resident::encode(grid.view(), {.no_data = -9999}));
    const auto one = must(furl::height::resident::Reader<std::int16_t>::open(blob.words()));
    const auto tiles = must(furl::TilesReader<std::int16_t>::open(wholly_resident(file)));
    test::Random random(1);
    for (int i = 0; i < 500; ++i) {
        const glm::vec2 uv = near_an_edge(random, file.tiling()), spacing(900, 700);
        const glm::vec4 found = tiles.sample(uv);
        const auto expected = one.sample(uv);
        CAPTURE(codec, uv.x, uv.y);
        REQUIRE(std::abs(found.y - expected.coverage) < 1e-4F);
        if (expected.coverage < 0.05F) continue;
        REQUIRE(std::abs(found.x - expected.height) < 0.5F);
        REQUIRE(glm::distance(tiles.normal(uv, 0, spacing), one.normal(uv, 0, spacing)) < 1e-3F);
    }
}

TEST_CASE("on a plane, heights and normals are right beside tiles that are not resident") {
    const furl::AnyGrid plane =
        test::height_grid(furl::Scalar::f32, {129, 129}, [](int x, int y) { return x + 2 * y; });
    const furl::TiledFile file = test::tiled(plane, furl::Codec::height_resident, {}, 16);
    const glm::ivec2 wanted = GENERATE(glm::ivec2(3, 3), glm::ivec2(4, 2), glm::ivec2(2, 7));
    furl::Pager pager = must(furl::Pager::open(file, {1 << 20}));
    test::settle(pager, file, [&] { pager.want({0, wanted}); });
    const auto tiles = must(furl::TilesReader<float>::open(pager));
    test::Random random(1);
    for (int i = 0; i < 1000; ++i) {
        const glm::dvec2 at =
            glm::min(glm::dvec2(wanted * 16) + glm::dvec2(random.unit(), random.unit()) * 20.0 - 2.0, 128.0);
        CAPTURE(at.x, at.y);
        REQUIRE(std::abs(tiles.sample((at + 0.5) / 129.0).x - (at.x + 2 * at.y)) < 1e-3);
        REQUIRE(glm::distance(tiles.normal((at + 0.5) / 129.0, 0, {1, 1}), glm::normalize(glm::vec3(-1, -2, 1))) <
                1e-4F);
    }
    const glm::ivec2 on_its_edge = wanted * 16 + glm::ivec2(16, 5);
    CHECK(tiles.fetch(on_its_edge) == static_cast<float>(on_its_edge.x + 2 * on_its_edge.y));
}

TEST_CASE("height streams keep their bound in the pool") {
    const furl::AnyGrid grid = test::scene(test::image_shape({furl::Scalar::f32, 1}, 70, 50), 2);
    const int layout = GENERATE(1, 2);
    const furl::TiledFile file = test::tiled(grid, furl::Codec::height, {{"max_error", 0.01}, {"layout", layout}}, 32);
    const auto tiles = must(furl::TilesReader<float>::open(wholly_resident(file)));
    const furl::AnyGrid paged = test::height_grid(furl::Scalar::f32, {70, 50}, [&](int x, int y) {
        return tiles.fetch({x, y});
    });
    CHECK(paged == must(file.decode(0, {{0, 0}, {70, 50}})));
    CHECK(test::largest_error(paged, grid) <= 0.01);
}

TEST_CASE("where a tile is not resident, a fetch reads the finest one above it") {
    const furl::AnyGrid grid = test::patchwork(test::image_shape({furl::Scalar::u16, 1}, 129, 67), 1);
    const furl::TiledFile file = test::tiled(grid, furl::Codec::rle, {}, 16);
    const furl::Pager pager = test::partly_resident(file, 1);
    const auto tiles = must(furl::TilesReader<std::uint16_t>::open(pager));
    std::vector<int> times_shown(file.tiling().overviews());
    for (int i = 0; i < 129 * 67; i += 29) {
        const glm::ivec2 at(i % 129, i / 129);
        const int shown = pager.overview_at((glm::dvec2(at) + 0.5) / glm::dvec2(129, 67));
        ++times_shown.at(shown);
        REQUIRE(tiles.fetch(at) == test::values_of(must(file.decode(shown, {at >> shown, {1, 1}})))[0]);
    }
    CHECK(std::ranges::count(times_shown, 0) <= 2);
}

TEST_CASE("a tiled file of version 1 pages") {
    const auto file = must(furl::TiledFile::open(std::filesystem::path(FURL_FROZEN_FOLDER) / "tiles-1.furl"));
    const furl::Pager pager = wholly_resident(file);
    const furl::AnyGrid expected = must(file.decode(0, {{0, 0}, file.tiling().extent}));
    const auto tiles = must(furl::TilesReader<float>::open(pager));
    CHECK(test::height_grid(furl::Scalar::f32, file.tiling().extent, [&](int x, int y) {
              return tiles.fetch({x, y});
          }) == expected);
    check_refused(file.bounds({}), furl::ErrorCode::unsupported, "version 2");
}

TEST_CASE("codebook tiles of version 1 page, with their public codebook") {
    const auto file = must(furl::TiledFile::open(std::filesystem::path(FURL_FROZEN_FOLDER) / "tiles-1-codebook.furl"));
    const furl::AnyGrid expected = must(file.decode(0, {{0, 0}, file.tiling().extent}));
    const auto tiles = must(furl::TilesReader<glm::u8vec3>::open(wholly_resident(file)));
    CHECK(test::make_grid(expected.shape(), [&](glm::ivec4 at, int c) { return tiles.fetch(at)[c]; }) == expected);
}
