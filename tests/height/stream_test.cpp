#include "support/catch.hpp"
#include "support/terrain.hpp"

using furl::ErrorCode;
using furl::Scalar;
namespace height = furl::height;

namespace {

furl::AnyGrid hills(glm::ivec2 extent) {
    test::Random random(1);
    return test::height_grid(Scalar::i16, extent, [&](int x, int y) {
        return 900 * std::sin(x / 11.0) * std::sin(y / 17.0) + random.below(9);
    });
}

/// Makes the checksums right again, as a hostile file would.
void reseal(std::vector<std::uint32_t>& words, int levels) {
    using namespace height::detail;
    std::size_t start = stream_header_words(levels);
    for (int level = levels - 1; level >= 0; --level) {
        const std::size_t end = std::clamp<std::size_t>(words[common_words + 2 * level], start, words.size());
        words[common_words + 2 * level + 1] = crc_of(std::as_bytes(std::span(words).subspan(start, end - start)));
        start = end;
    }
    words[stream_header_words(levels) - 1] =
        crc_of(std::as_bytes(std::span(words).first(stream_header_words(levels) - 1)));
}

}  // namespace

TEST_CASE("every predictor and entropy stage keeps the bound, and each beats the one before") {
    const test::Terrain terrain{hills({301, 200})};
    std::size_t previous = SIZE_MAX;
    for (const auto& [prediction, entropy] : {std::pair{height::Prediction::neville2, height::Entropy::packed_zlib},
                                              {height::Prediction::neville2, height::Entropy::rans},
                                              {height::Prediction::neville4, height::Entropy::rans},
                                              {height::Prediction::fitted, height::Entropy::rans}}) {
        const furl::Blob blob =
            must(height::encode(terrain.grid.view(), {.max_error = 1, .prediction = prediction, .entropy = entropy}));
        CHECK(test::first_broken_promise(terrain, blob, {1}).empty());
        CHECK(blob.size_bytes() < previous);
        previous = blob.size_bytes();
    }
}

TEST_CASE("each level can have its own bound") {
    for (const Scalar scalar : {Scalar::i16, Scalar::f32}) {
        const test::Terrain terrain{
            test::height_grid(scalar, {150, 99}, [](int x, int y) { return 300 * std::sin(x * y / 200.0); })};
        const furl::Blob blob =
            must(height::encode(terrain.grid.view(), {.max_error = 8, .coarse_max_errors = {0, 30, 1}}));
        CHECK(test::first_broken_promise(terrain, blob, {8, 0, 30, 1}).empty());
        CHECK_FALSE(test::first_broken_promise(terrain, blob, {8, 0, 8, 1}).empty());
    }
}

TEST_CASE("a stream refines level by level as its bytes arrive") {
    const furl::Blob blob = must(height::encode(hills({301, 200}).view(), {.max_error = 2}));
    const auto head = must(height::Reader<std::int16_t>::open(blob.words().first(height::max_header_bytes / 4)));
    CHECK(head.bytes_needed(0) == blob.size_bytes());

    height::Refiner<std::int16_t> refiner;
    for (int level = head.levels() - 1; level >= 0; --level) {
        CAPTURE(level);
        furl::AnyGrid grid(head.info().shape.at_level(level));
        const furl::Blob arrived(blob.words().first(head.bytes_needed(level) / 4));
        const auto too_soon =
            must(height::Reader<std::int16_t>::open(arrived.words().first(arrived.words().size() - 1)));
        CHECK(too_soon.finest_level() == level + 1);
        check_refused(refiner.refine(too_soon, test::typed<std::int16_t, 2>(grid)), ErrorCode::truncated,
                      "level " + std::to_string(level) + " needs");

        must(refiner.refine(must(height::Reader<std::int16_t>::open(arrived.words())),
                            test::typed<std::int16_t, 2>(grid)));
        CHECK(refiner.level() == level);
        CHECK(grid == must(furl::decode(blob.words(), level)));
        CHECK(grid == must(furl::decode(arrived.words(), level)));
    }
    check_refused(refiner.refine(head, {}), ErrorCode::invalid_argument, "no finer");
}

TEST_CASE("levels that are decoded together equal those that are refined one by one") {
    const glm::ivec2 extent = GENERATE(glm::ivec2(301, 200), glm::ivec2(3, 515), glm::ivec2(257, 1));
    const furl::Blob blob = must(height::encode(hills(extent).view(), {.max_error = 2}));
    const auto reader = must(height::Reader<std::int16_t>::open(blob.words()));
    std::vector<furl::AnyGrid> together(reader.levels());
    std::vector<furl::GridView<std::int16_t, 2>> views(reader.levels());
    for (int level = 0; level < reader.levels(); ++level) {
        together[level] = furl::AnyGrid(reader.info().shape.at_level(level));
        views[level] = test::typed<std::int16_t, 2>(together[level]);
    }
    must(reader.decode_levels(0, views));
    height::Refiner<std::int16_t> refiner;
    for (int level = reader.levels() - 1; level >= 0; --level) {
        furl::AnyGrid alone(together[level].shape());
        must(refiner.refine(reader, test::typed<std::int16_t, 2>(alone)));
        CHECK(alone == together[level]);
    }
    check_refused(reader.decode_levels(1, views), ErrorCode::invalid_argument, "but the output is");
}

TEST_CASE("a refiner refuses another stream") {
    const furl::Blob first = must(height::encode(hills({2, 2}).view()));
    const furl::Blob second = must(height::encode(hills({2, 2}).view(), {.max_error = 3}));
    std::array<std::int16_t, 4> heights{};
    height::Refiner<std::int16_t> refiner;
    must(refiner.refine(must(height::Reader<std::int16_t>::open(first.words())), {heights.data(), {1, 1}}));
    check_refused(refiner.refine(must(height::Reader<std::int16_t>::open(second.words())), {heights.data(), {2, 2}}),
                  ErrorCode::invalid_argument, "not the stream");
}

TEST_CASE("a stream with any word changed is refused") {
    const furl::Blob blob = must(height::encode(hills({40, 30}).view(), {.max_error = 2}));
    for (std::size_t i = 0; i < blob.words().size(); ++i) {
        std::vector<std::uint32_t> words(blob.words().begin(), blob.words().end());
        words[i] ^= 1U << i % 32;
        REQUIRE_FALSE(static_cast<bool>(furl::decode(words)));
    }
}

TEST_CASE("damage behind right checksums is refused, or decodes the same way by every path") {
    test::Random random(4);
    int refused = 0;
    for (const height::Entropy entropy : {height::Entropy::rans, height::Entropy::packed_zlib}) {
        const test::Terrain terrain = test::random_terrain(Scalar::f32, {140, 120}, 6);
        const furl::Blob blob =
            must(height::encode(terrain.grid.view(), {.max_error = 0.5, .shared_edges = true, .entropy = entropy}));
        for (int attempt = 0; attempt < 500; ++attempt) {
            std::vector<std::uint32_t> words(blob.words().begin(), blob.words().end());
            words[random.below(std::min(static_cast<int>(words.size()), 400))] ^=
                static_cast<std::uint32_t>(1 + random.below(255)) << 8 * random.below(4);
            reseal(words, 8);
            const auto grid = furl::decode(words);
            const auto portable = furl::decode(words, 0, {.simd = false});
            REQUIRE(static_cast<bool>(grid) == static_cast<bool>(portable));
            REQUIRE((!grid || *grid == *portable));
            refused += grid ? 0 : 1;
        }
    }
    CHECK(refused > 300);
}

TEST_CASE("a short stream that declares a vast extent is refused") {
    const furl::Blob blob = must(height::encode(hills({262144, 1}).view(), {.max_error = 5000}));
    std::vector<std::uint32_t> words(blob.words().begin(), blob.words().end());
    words[5] = 16384;
    reseal(words, 19);
    check_refused(furl::decode(words), ErrorCode::corrupt, "too short");
}

TEST_CASE("the median filter removes a spike, by no more than it may") {
    for (const Scalar scalar : {Scalar::i16, Scalar::f32}) {
        const auto spiked = [&](double spike) {
            return test::height_grid(scalar, {6, 5}, [&](int x, int y) {
                return x == 2 && y == 2 ? spike : (x >= 3 && y != 2 ? -9999 : 10);
            });
        };
        furl::AnyGrid grid = spiked(19);
        must(height::median_filter(grid.mutable_view(), {.max_shift = 4, .no_data = -9999}));
        CHECK(grid == spiked(15));
        must(height::median_filter(grid.mutable_view(), {.max_shift = 100, .no_data = -9999}));
        CHECK(grid == spiked(10));
    }
    const furl::AnyGrid rough = test::height_grid(Scalar::f32, {40, 40}, [](int x, int y) { return 8000 + x * y % 7; });
    furl::AnyGrid smoothed = rough;
    must(height::median_filter(smoothed.mutable_view(), {.max_shift = 0.1, .keep_edges = true}));
    CHECK(test::largest_error(rough, smoothed) <= 0.1);
    CHECK(test::largest_error(rough, smoothed) > 0.099);
    CHECK(test::crop(rough, {39, 0}, {1, 40}) == test::crop(smoothed, {39, 0}, {1, 40}));
}
