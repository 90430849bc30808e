#include "support/catch.hpp"
#include "support/corpus.hpp"
#include "support/formats/source.hpp"
#include "support/grids.hpp"
#include "support/light_fields.hpp"
#include "support/positions.hpp"
#include "support/samples/samples.hpp"

using furl::ErrorCode;
using furl::Scalar;
namespace lightfield = furl::lightfield;

namespace {

/// Also checks the budget, and leaves the blob in `kept` if it is given.
double field_psnr(const furl::AnyView& field, const lightfield::Options& options, furl::Blob* kept = nullptr) {
    const furl::Blob blob = must(lightfield::encode(field, options));
    if (kept != nullptr) *kept = blob;
    CHECK((options.bpp == 0 || 8.0 * static_cast<double>(blob.size_bytes() + options.overhead_bytes) <=
                                   options.bpp * static_cast<double>(field.shape.texels())));
    return must(furl::compare(field, must(furl::decode(blob.words())).view(), furl::Meaning{furl::ColorSpace::srgb}))
        .psnr();
}

template <int Channels>
void check_fetches_and_decoding(glm::ivec4 extent) {
    CAPTURE(Channels, extent.x, extent.y, extent.z, extent.w);
    using Texel = std::array<std::uint8_t, Channels>;
    furl::AnyGrid field = test::light_field({extent, Channels});
    const furl::Blob blob = must(lightfield::encode(test::typed<const Texel, 4>(field)));
    const auto reader = must(lightfield::Reader<Texel>::open(blob.words()));
    furl::AnyGrid decoded = must(furl::decode(blob.words()));
    int wrong = 0;
    for (const glm::ivec4 at : support::Positions(extent))
        wrong += reader.fetch(at) == test::typed<Texel, 4>(decoded)[at] ? 0 : 1;
    CHECK(wrong == 0);
    CHECK(reader.fetch(extent + 5) == reader.fetch(extent - 1));
    CHECK(must(furl::compare(field.view(), decoded.view(), furl::Meaning{furl::ColorSpace::srgb})).psnr() > 34);
}

}  // namespace

TEST_CASE("light fields of every size, grid and number of channels come back, alike by fetch and by decode") {
    for (const glm::ivec4 extent : {glm::ivec4(1, 1, 1, 1),
                                    {1, 1000, 2, 1},
                                    {1000, 1, 1, 2},
                                    {5, 3, 4, 4},
                                    {33, 17, 5, 3},
                                    {40, 25, 9, 1},
                                    {25, 40, 1, 7},
                                    {9, 9, 150, 1},
                                    {30, 30, 1, 1}}) {
        check_fetches_and_decoding<1>(extent);
        check_fetches_and_decoding<2>(extent);
        check_fetches_and_decoding<3>(extent);
        check_fetches_and_decoding<4>(extent);
    }
}

TEST_CASE("a light field of one colour is exact") {
    const auto field = test::make_grid({{Scalar::u8, 4}, 4, {20, 11, 3, 2}}, [](glm::ivec4, int channel) {
        return std::array{3, 254, 77, 255}[channel];
    });
    CHECK(must(furl::decode(must(lightfield::encode(field.view())).words())) == field);
}

TEST_CASE("the parallax is found in a light field that is mirrored, turned or stretched") {
    const double upright = field_psnr(test::light_field({}).view(), {.bpp = 2.5});
    CHECK(upright > field_psnr(test::light_field({}).view(), {.bpp = 2.5, .key_spacing = 1}) + 6);
    for (const glm::mat2 parallax : {glm::mat2(1, 0, 0, -1), glm::mat2(-1, 0, 0, 1), glm::mat2(0, 1, 1, 0),
                                     glm::mat2(0, -1, 1, 0), glm::mat2(0.8, 0.6, -0.6, 0.8), glm::mat2(1, 0, 0, 0.4)}) {
        CAPTURE(parallax[0].x, parallax[0].y, parallax[1].x, parallax[1].y);
        const furl::AnyGrid field = test::light_field({.parallax = parallax});
        furl::Blob blob;
        CHECK(field_psnr(field.view(), {.bpp = 2.5}, &blob) > upright - 1);
        const lightfield::Info info = must(lightfield::inspect(blob.words()));
        const float sign = glm::dot(info.across, parallax[0]) > 0 ? 1 : -1;
        CHECK(glm::length(sign * glm::vec4(info.across, info.down) - glm::vec4(parallax[0], parallax[1])) < 0.1);
        CHECK(info.disparities.x <= std::min(1.3F * sign, -0.6F * sign));
        CHECK(info.disparities.y >= std::max(1.3F * sign, -0.6F * sign));
    }
}

TEST_CASE("smooth things without corners are within the range of disparities") {
    const furl::Blob blob = must(lightfield::encode(support::sample_light_field({256, 256, 5, 5}).view()));
    const glm::vec2 range = must(lightfield::inspect(blob.words())).disparities;
    CHECK((range.x < -2.5F && range.y > 2 && range.y - range.x < 16));
}

TEST_CASE("cameras that are far apart still predict one another") {
    const furl::AnyGrid field = test::light_field({{160, 120, 4, 3}, 3, glm::mat2(7)});
    CHECK(field_psnr(field.view(), {.bpp = 3}) > field_psnr(field.view(), {.bpp = 3, .key_spacing = 1}) + 2);
}

TEST_CASE("a light field's budget is kept and used, down to the smallest that an error names") {
    const furl::AnyGrid field = test::light_field({});
    double before = 0;
    for (const double bpp : {0.4, 0.7, 1.3, 2.0, 4.0}) {
        const lightfield::Options options{.bpp = bpp, .overhead_bytes = 300};
        furl::Blob blob;
        const double psnr = field_psnr(field.view(), options, &blob);
        CHECK(psnr > std::exchange(before, psnr) + 1);
        const auto bits = 8.0 * static_cast<double>(blob.size_bytes() + 300);
        CHECK(bits > 0.98 * bpp * static_cast<double>(field.shape().texels()));
    }
    const auto refused = lightfield::encode(field.view(), {.bpp = 0.01});
    check_refused(refused, ErrorCode::unreachable_goal, "smallest possible is ");
    const std::string& message = refused.error().message;
    CHECK(field_psnr(field.view(), {.bpp = std::stod(message.substr(message.find("possible is ") + 12))}) > 10);
}

TEST_CASE("unrelated views are no worse than with each coded alone") {
    const furl::AnyGrid field = test::unrelated_views(4);
    for (const double bpp : {1.2, 1.75, 2.25, 2.5, 4.0}) {
        CAPTURE(bpp);
        CHECK(field_psnr(field.view(), {.bpp = bpp}) >= field_psnr(field.view(), {.bpp = bpp, .key_spacing = 1}));
    }
}

TEST_CASE("clear and opaque texels of a light field stay so, and hidden colour tints nothing") {
    furl::AnyGrid field = test::light_field({.channels = 4});
    for (const int spacing : {0, 1}) {
        const furl::Blob blob = must(lightfield::encode(field.view(), {.bpp = 2.5, .key_spacing = spacing}));
        const auto reader = must(lightfield::Reader<glm::u8vec4>::open(blob.words()));
        int spoiled = 0;
        float green = 0;
        for (const glm::ivec4 at : support::Positions(field.shape().extent)) {
            const int alpha = test::typed<glm::u8vec4, 4>(field)[at].a;
            spoiled += alpha % 255 == 0 && reader.fetch(at).a != alpha ? 1 : 0;
            if (at.z + at.w == 3) green = std::max(green, reader.sample(glm::vec4(at) / glm::vec4(reader.extent())).g);
        }
        CAPTURE(spacing);
        CHECK(spoiled == 0);
        CHECK(green < 2.0F / 255);
    }
}

TEST_CASE("a focused sample between views is sharp where a plain one is doubled") {
    const test::FieldScene coarse{{64, 48, 3, 3}, 3, glm::mat2(3, 0, 0, -3)};
    const furl::Blob blob = must(lightfield::encode(test::light_field(coarse).view(), {.bpp = 8}));
    const auto reader = must(lightfield::Reader<glm::u8vec3>::open(blob.words()));
    furl::AnyGrid between = test::light_field({{64, 48, 5, 5}, 3, coarse.parallax / 2.0F});
    float focused = 0, plain = 0;
    for (const glm::ivec4 step : support::Positions(glm::ivec4(12, 12, 1, 1))) {
        const glm::ivec4 at = step + glm::ivec4(26, 18, 1, 3);
        const glm::vec4 uv = (glm::vec4(at.x, at.y, 0.5, 1.5) + 0.5F) / glm::vec4(coarse.extent);
        const float truth = test::typed<glm::u8vec3, 4>(between)[at].r;
        focused += std::abs(255 * reader.sample_focused(uv, 3 * 1.3F).r - truth);
        plain += std::abs(255 * reader.sample(uv).r - truth);
        CHECK(glm::length(reader.sample_focused(uv, 0) - reader.sample(uv)) < 1e-5);
    }
    CHECK(focused < plain / 5);
}

TEST_CASE("a light field's bytes depend neither on threads and SIMD, nor on how it lies in memory") {
    const furl::AnyGrid field = test::light_field({{70, 150, 6, 4}});
    const furl::Blob expected = must(lightfield::encode(field.view(), {.bpp = 2, .execution = {.threads = 1}}));
    CHECK(must(lightfield::encode(field.view(), {.bpp = 2, .execution = {.threads = 2}})) == expected);
    CHECK(must(lightfield::encode(field.view(), {.bpp = 2, .execution = {.threads = 7, .simd = false}})) == expected);

    furl::AnyView reversed = field.view();
    reversed.data = reversed.at({0, 149, 5, 0});
    reversed.pitches = {-reversed.pitches[0], -reversed.pitches[1], reversed.pitches[2]};
    CHECK(must(lightfield::encode(reversed, {.bpp = 2})) ==
          must(lightfield::encode(furl::AnyGrid::copy_of(reversed).view(), {.bpp = 2})));
}

TEST_CASE("the lightfield encoder names what it cannot take, and stops wherever it is cancelled") {
    const furl::AnyGrid field = test::light_field({{40, 24, 3, 3}});
    check_refused(lightfield::encode(test::ripples(test::image_shape({Scalar::u8, 3}, 9, 9)).view()),
                  ErrorCode::unsupported, "grid of views");
    check_refused(lightfield::encode(furl::AnyGrid({{Scalar::u16, 3}, 4, {4, 4, 2, 2}}).view()), ErrorCode::unsupported,
                  "uint16");
    check_refused(lightfield::encode(furl::AnyView(field.data(), {{Scalar::u8, 3}, 4, {4, 4, 0, 2}})),
                  ErrorCode::invalid_argument, "empty");
    check_refused(lightfield::encode(field.view(), {.bpp = NAN}), ErrorCode::invalid_argument, "budget");
    check_refused(lightfield::encode(field.view(), {.key_spacing = 65}), ErrorCode::invalid_argument, "spacing");

    int calls = 0, allowed = INT32_MAX;
    const lightfield::Options options{
        .execution = {.threads = 1, .progress = [&](float) { return ++calls <= allowed; }}};
    must(lightfield::encode(field.view(), options));
    for (allowed = std::exchange(calls, 0) - 1; allowed >= 0; allowed -= 1 + allowed / 16, calls = 0)
        check_refused(lightfield::encode(field.view(), options), ErrorCode::cancelled, "cancelled");
}

TEST_CASE("the corpus light fields reach their quality", "[corpus]") {
    if (test::corpus().empty()) return;
    const auto read = [](const char* name) { return support::read_source(test::corpus() / "lightfields" / name).grid; };
    const furl::AnyGrid knights = read("lego-knights-17x17");
    const auto part = [&](glm::ivec2 first, int count, int stride) {
        furl::AnyView view = knights.view();
        view.data = view.at({0, 0, first});
        view.shape.extent = {256, 256, count, count};
        view.pitches = {view.pitches[0], view.pitches[1] * stride, view.pitches[2] * stride};
        return view;
    };
    CHECK(field_psnr(knights.view(), {.bpp = 1.5}) > 41);
    CHECK(field_psnr(knights.view(), {.bpp = 0.5}) > 35.6);  // ASTC has 33.0 dB at 2 bits, and BC1 33.6 at 4
    CHECK(field_psnr(part({8, 3}, 9, 1), {.bpp = 2}) > 42);
    CHECK(field_psnr(part({0, 0}, 5, 4), {.bpp = 1.5}) > 36.5);
    CHECK(field_psnr(read("fish-black-5x5").view(), {.bpp = 1.5}) > 46);
}
