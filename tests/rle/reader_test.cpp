#include "support/catch.hpp"
#include "support/rle_cases.hpp"

using furl::ErrorCode;
using furl::Scalar;
namespace rle = furl::rle;

namespace {

struct Bgra {
    std::uint8_t b, g, r, a;
    friend bool operator==(Bgra, Bgra) = default;
};

template <class Texel, int Dim>
void check_fetch_equals_decode(const furl::Shape& shape) {
    for (const rle::Options& options : test::rle_modes(shape.format)) {
        const furl::Blob blob = must(rle::encode(test::patchwork(shape, 1).view(), options));
        const auto reader = must(rle::Reader<Texel, Dim>::open(blob.words()));
        for (int level = 0; level < reader.levels(); ++level) {
            furl::AnyGrid grid(shape.at_level(level));
            const auto decoded = test::typed<Texel, Dim>(grid);
            must(reader.decode(level, decoded));
            int different = 0;
            furl::detail::for_each_position(grid.shape().extent, [&](glm::ivec4 at) {
                different += reader.fetch(furl::Coord<Dim>(at), level) == decoded[furl::Coord<Dim>(at)] ? 0 : 1;
            });
            REQUIRE(different == 0);
        }
    }
}

bool close(glm::vec4 a, glm::vec4 b) {
    return glm::length(a - b) < 1e-5F;
}

}  // namespace

template <>
struct furl::texel_traits<Bgra> {
    using scalar = std::uint8_t;
    static constexpr int channels = 4;
    static std::array<scalar, 4> to_channels(Bgra t) { return {t.r, t.g, t.b, t.a}; }
    static Bgra from_channels(std::array<scalar, 4> c) { return {c[2], c[1], c[0], c[3]}; }
};

TEST_CASE("fetch equals the bulk decoder at every texel of every level") {
    check_fetch_equals_decode<glm::u8vec3, 2>(test::image_shape({Scalar::u8, 3}, 210, 133));
    check_fetch_equals_decode<glm::u16vec3, 2>(test::image_shape({Scalar::u16, 3}, 210, 133));
    check_fetch_equals_decode<std::array<float, 4>, 2>(test::image_shape({Scalar::f32, 4}, 210, 133));
    check_fetch_equals_decode<std::int16_t, 3>(test::volume_shape({Scalar::i16, 1}, 40, 33, 21));
}

TEST_CASE("a user's own texel struct goes in and out") {
    const std::array<Bgra, 2> pixels{{{1, 2, 3, 4}, {5, 6, 7, 8}}};
    const furl::Blob blob = must(rle::encode(furl::GridView<const Bgra, 2>{pixels.data(), {2, 1}}));
    CHECK(must(rle::Reader<glm::u8vec4, 2>::open(blob.words())).fetch({1, 0}) == glm::u8vec4(7, 6, 5, 8));
    const auto reader = must(rle::Reader<Bgra, 2>::open(blob.words()));
    std::array<Bgra, 2> decoded{};
    must(reader.decode(0, {decoded.data(), {2, 1}}));
    CHECK(decoded == pixels);
    CHECK(reader.fetch({0, 0}) == pixels[0]);
}

TEST_CASE("views may have any pitch, and decoding writes nothing between rows") {
    furl::AnyGrid whole = test::patchwork(test::image_shape({Scalar::u8, 3}, 150, 90), 2);
    const auto all = test::typed<glm::u8vec3, 2>(whole);
    const furl::GridView<glm::u8vec3, 2> upside_down{&all[{3, 80}], {131, 77}, {-all.pitches[0]}};
    const furl::Blob blob = must(rle::encode(upside_down));
    const auto reader = must(rle::Reader<glm::u8vec3, 2>::open(blob.words()));
    CHECK(reader.fetch({130, 76}) == all[{133, 4}]);

    const furl::AnyGrid before = whole;
    furl::detail::for_each_position({131, 77, 1, 1},
                                    [&](glm::ivec4 at) { upside_down[glm::ivec2(at)] = glm::u8vec3(9); });
    must(reader.decode(0, upside_down));
    CHECK(whole == before);
}

TEST_CASE("samples put texel centres where GL does, and clamp or repeat") {
    const std::array<float, 6> values{0, 1, 2, 10, 11, 12};
    const furl::Blob blob = must(rle::encode(furl::GridView<const float, 2>{values.data(), {3, 2}}, {.mips = true}));
    const auto reader = must(rle::Reader<float, 2>::open(blob.words()));
    CHECK(close(reader.sample({0.5F, 0.25F}), {1, 0, 0, 1}));
    CHECK(close(reader.sample({2.0F / 3, 0.5F}), {6.5F, 0, 0, 1}));
    CHECK(close(reader.sample({-3, 9}), {10, 0, 0, 1}));
    CHECK(close(reader.sample({-1, 0.25F}, 0, {.wrap = {furl::Wrap::repeat, furl::Wrap::repeat}}), {1, 0, 0, 1}));
    CHECK(close(reader.sample({0.7F, 0.6F}, 0, {furl::Filter::nearest}), {12, 0, 0, 1}));
    CHECK(close(reader.sample({0.5F, 0.25F}, 0.5F), {3.5F, 0, 0, 1}));
    CHECK(close(reader.sample({NAN, INFINITY}, NAN), {6, 0, 0, 1}));
    CHECK(reader.fetch({-5, 99}, -2) == 10);
}

TEST_CASE("transparent green does not tint a filtered sample of opaque red") {
    const std::array pixels{glm::u8vec4(255, 0, 0, 255), glm::u8vec4(0, 255, 0, 0)};
    const furl::Blob blob = must(rle::encode(furl::GridView<const glm::u8vec4, 2>{pixels.data(), {2, 1}}));
    CHECK(close(must(rle::Reader<glm::u8vec4, 2>::open(blob.words())).sample({0.5F, 0.5F}), {1, 0, 0, 0.5F}));
}

TEST_CASE("pseudo-bilinear leaves long runs flat, and has no step beside them") {
    const auto dot = test::make_grid(test::image_shape({Scalar::f32, 1}, 8, 8),
                                     [](glm::ivec4 at, int) { return at.x == 2 && at.y == 2 ? 1 : 0; });
    const furl::Blob blob = must(rle::encode(dot.view()));
    const auto reader = must(rle::Reader<float, 2>::open(blob.words()));
    const auto at = [&](float x, float y) {
        return reader.sample(glm::vec2(x, y) / 8.0F, 0, {furl::Filter::pseudo_linear}).x;
    };
    CHECK(at(2.5F, 2.5F) == 1);
    CHECK(at(2.75F, 2.5F) == 0.5F);
    CHECK(at(2.999F, 2.6F) < 0.01F);
    CHECK(at(3.001F, 2.6F) == 0);
}

TEST_CASE("a reader refuses the wrong blob, and names what is wrong") {
    using Reader = rle::Reader<std::uint8_t, 2>;
    const furl::Blob blob = must(rle::encode(test::patchwork(test::image_shape({Scalar::u8, 1}, 70, 70), 2).view()));
    const auto changed = [&](std::size_t index, std::uint32_t value) {
        std::vector<std::uint32_t> words(blob.words().begin(), blob.words().end());
        words[index] = value;
        return words;
    };
    check_refused(rle::Reader<float, 2>::open(blob.words()), ErrorCode::invalid_argument, "uint8");
    check_refused(Reader::open(blob.words().first(blob.words().size() - 1)), ErrorCode::truncated, "truncated");
    check_refused(Reader::open(changed(0, 5)), ErrorCode::corrupt, "not a Furl blob");
    check_refused(Reader::open(changed(1, 0x0701)), ErrorCode::unsupported, "rle format version 7");
    auto vast = changed(4, 262144);
    vast[5] = 16384;
    check_refused(furl::decode(vast), ErrorCode::corrupt, "outside");
    check_refused(furl::decode(blob.words(), 1), ErrorCode::invalid_argument, "no level 1");
    std::uint8_t texel = 0;
    check_refused(must(Reader::open(blob.words())).decode(0, {&texel, {1, 1}}), ErrorCode::invalid_argument, "70 x 70");
}

TEST_CASE("a damaged blob is refused, or decodes the same way by every path") {
    const furl::Shape shape = test::image_shape({Scalar::u8, 3}, 130, 70);
    test::Random random(9);
    int refused = 0;
    for (const rle::Options& options : test::rle_modes(shape.format)) {
        const furl::Blob blob = must(rle::encode(test::patchwork(shape, 1).view(), options));
        for (int attempt = 0; attempt < 300; ++attempt) {
            std::vector<std::uint32_t> words(blob.words().begin(), blob.words().end());
            words[random.below(attempt % 2 == 0 ? 60 : static_cast<int>(words.size()))] ^=
                attempt % 3 == 0 ? random.bits() : 1U << random.below(32);
            const auto reader = rle::Reader<glm::u8vec3, 2>::open(words);
            refused += reader ? 0 : 1;
            if (!reader) continue;
            furl::AnyGrid grid = must(furl::decode(words, 0, {.threads = 1}));
            REQUIRE(grid == must(furl::decode(words, 0, {.threads = 1, .simd = false})));
            const glm::ivec2 at(random.below(reader->extent().x), random.below(reader->extent().y));
            REQUIRE(reader->fetch(at) == test::typed<glm::u8vec3, 2>(grid)[at]);
        }
    }
    CHECK(refused > 100);
}
