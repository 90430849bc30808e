#include <atomic>

#include <furl/core/fitting/kmeans.hpp>

#include "support/catch.hpp"
#include "support/grids.hpp"

using furl::ColorSpace;
using furl::ErrorCode;
using furl::Scalar;
using Values = std::vector<double>;

TEST_CASE("level sizes are halved, rounded down and at least 1") {
    CHECK(furl::level_extent(glm::ivec2(5, 3), 1) == glm::ivec2(2, 1));
    CHECK(furl::level_extent(glm::ivec3(1000, 1, 33), 5) == glm::ivec3(31, 1, 1));
}

TEST_CASE("a checkerboard's mip is 188 as sRGB and 128 as plain data") {
    const auto board = test::make_grid(test::image_shape({Scalar::u8, 1}, 4, 2),
                                       [](glm::ivec4 at, int) { return (at.x + at.y) % 2 * 255; });
    CHECK(test::values_of(must(furl::next_mip(board.view(), ColorSpace::srgb))) == Values{188, 188});
    CHECK(test::values_of(must(furl::next_mip(board.view(), ColorSpace::data))) == Values{128, 128});
}

TEST_CASE("a mip keeps every constant sRGB value") {
    for (const Scalar scalar : {Scalar::u8, Scalar::u16}) {
        const auto ramp = [](glm::ivec4 at, int) { return at.x; };
        const auto doubled =
            test::make_grid(test::image_shape({scalar, 1}, 512, 3), [](glm::ivec4 at, int) { return at.x >> 1; });
        CHECK(must(furl::next_mip(doubled.view(), ColorSpace::srgb)) ==
              test::make_grid(test::image_shape({scalar, 1}, 256, 1), ramp));
    }
}

TEST_CASE("transparent green does not tint a mip of opaque red") {
    const std::array pixels{glm::u8vec4(255, 0, 0, 255), glm::u8vec4(0, 255, 0, 0)};
    const furl::GridView<const glm::u8vec4, 2> image{pixels.data(), {2, 1}};
    CHECK(test::values_of(must(furl::next_mip(image, ColorSpace::srgb))) == Values{255, 0, 0, 128});
    CHECK(test::values_of(must(furl::next_mip(image, ColorSpace::data))) == Values{128, 128, 0, 128});
}

TEST_CASE("the last row and column of an odd size reach the mip") {
    const auto corner = test::make_grid(test::image_shape({Scalar::f32, 1}, 5, 3),
                                        [](glm::ivec4 at, int) { return at.x == 4 && at.y == 2 ? 15 : 0; });
    CHECK(test::values_of(must(furl::next_mip(corner.view(), ColorSpace::data))) == Values{0, 2});
}

TEST_CASE("compare gives the largest error and the PSNR") {
    const auto shape = test::image_shape({Scalar::u8, 2}, 2, 2);
    const auto source = test::make_grid(shape, [](glm::ivec4, int) { return 100; });
    const auto other =
        test::make_grid(shape, [](glm::ivec4 at, int c) { return c == 0 && at.x == 1 && at.y == 1 ? 151 : 100; });
    const furl::Difference difference = must(furl::compare(source.view(), other.view()));
    CHECK(difference.max_error == 51);
    CHECK(std::abs(difference.psnr(1) - 20) < 1e-9);
    CHECK(std::abs(difference.psnr() - 23.0103) < 1e-4);
    check_refused(furl::compare(source.view(), furl::AnyGrid(shape.at_level(1)).view()), ErrorCode::invalid_argument,
                  "1 x 1");
}

TEST_CASE("voids do not flatter the RMS error") {
    const std::array<float, 4> source{0, NAN, -9999, -9999}, other{2, NAN, -9999, -9999};
    using View = furl::GridView<const float, 2>;
    CHECK(must(furl::compare(View{source.data(), {2, 2}}, View{other.data(), {2, 2}}, -9999)).rms_error() == 2);
}

TEST_CASE("compare counts a NaN that became a number") {
    const std::array<float, 2> source{NAN, 1};
    const std::array<float, 2> other{0, 1};
    using View = furl::GridView<const float, 2>;
    CHECK(must(furl::compare(View{source.data(), {2, 1}}, View{other.data(), {2, 1}})).non_finite_mismatches == 1);
    CHECK(must(furl::compare(View{source.data(), {2, 1}}, View{source.data(), {2, 1}})).non_finite_mismatches == 0);
}

TEST_CASE("k-means finds separate clusters, and revives a centre that has no points") {
    furl::detail::Points points(90, 2);
    for (int i = 0; i < 90; ++i) {
        points.plane(0)[i] = static_cast<float>(100 * (i % 3) + i % 2 * 2);
        points.weights()[i] = 1;
    }
    furl::detail::Centres centres{0, 0, 90, 0, 1e6F, 0};
    const furl::Execution execution;
    furl::detail::Workers workers(execution);
    furl::detail::refine_centres(points, {10, 0}, workers, centres);
    CHECK(centres == furl::detail::Centres{1, 0, 101, 0, 201, 0});
}

TEST_CASE("an exception on a worker thread reaches the caller") {
    const furl::Execution execution{.threads = 3};
    furl::detail::Workers workers(execution);
    CHECK_THROWS_AS(workers.for_each(50,
                                     [](std::size_t i) {
                                         if (i == 31) throw std::bad_alloc();
                                     }),
                    std::bad_alloc);
}
