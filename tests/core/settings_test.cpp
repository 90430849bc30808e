#include "support/catch.hpp"
#include "support/light_fields.hpp"
#include "support/values.hpp"

using furl::Codec;
using furl::ErrorCode;

namespace {

/// Any field of an aggregate, to count them with.
struct AnyField {
    template <class Field>
    operator Field() const {  // NOLINT(google-explicit-constructor)
        std::abort();
    }
};

template <class Options, class... Fields>
constexpr std::size_t count_fields() {
    if constexpr (requires { Options{Fields()..., {}}; }) {
        return count_fields<Options, Fields..., AnyField>();
    } else {
        return sizeof...(Fields);
    }
}

/// Each setting must reach its own field: alone, it changes the bytes as that field does.
template <class Options>
void check_settings(Codec codec, const furl::AnyGrid& grid, const furl::Settings& base,
                    std::initializer_list<std::pair<furl::Settings, Options>> cases) {
    const furl::Blob plain = must(furl::encode(codec, grid.view(), base));
    for (auto [settings, options] : cases) {
        CAPTURE(to_string(codec), settings.begin()->first);
        settings.insert(base.begin(), base.end());
        const furl::Blob blob = must(furl::encode(codec, grid.view(), settings));
        CHECK(blob == must(encode(grid.view(), options)));
        CHECK(blob != plain);
    }
}

}  // namespace

TEST_CASE("every field of a codec's Options but its Execution is a setting") {
    CHECK(furl::setting_names(Codec::rle).size() == count_fields<furl::rle::Options>() - 1);
    CHECK(furl::setting_names(Codec::adaptive).size() == count_fields<furl::adaptive::Options>() - 1);
    CHECK(furl::setting_names(Codec::vq).size() == count_fields<furl::vq::Options>() - 1);
    CHECK(furl::setting_names(Codec::codebook).size() == count_fields<furl::codebook::Options>() - 1);
    CHECK(furl::setting_names(Codec::lightfield).size() == count_fields<furl::lightfield::Options>() - 1);
    CHECK(furl::setting_names(Codec::height_resident).size() == count_fields<furl::height::resident::Options>() - 1);
    CHECK(furl::setting_names(Codec::height).size() == count_fields<furl::height::Options>());  // and "mips"
    CHECK(furl::setting_names(Codec::public_codebook).empty());
}

TEST_CASE("settings of every kind give the bytes that the typed options give") {
    using furl::height::Entropy;
    using furl::height::Prediction;
    const furl::AnyGrid image = test::scene(test::image_shape({furl::Scalar::u8, 3}, 45, 30), 1);
    const furl::AnyGrid heights = test::scene(test::image_shape({furl::Scalar::i16, 1}, 45, 30), 1);
    const furl::Blob book = must(furl::vq::encode(image.view(), {.codewords = 5}));
    check_settings<furl::rle::Options>(Codec::rle, image, {},
                                       {{{{"colors", 7}}, {.colors = 7}},
                                        {{{"max_error", 2.5}}, {.max_error = 2.5}},
                                        {{{"mips", true}}, {.mips = true}},
                                        {{{"color_space", "data"}}, {.color_space = furl::ColorSpace::data}},
                                        {{{"no_data", 9}}, {.no_data = 9}},
                                        {{{"no_data", {1, 2, 3}}}, {.no_data = furl::NoData(1, 2, 3)}},
                                        {{{"bpp", 9}, {"overhead_bytes", 200}}, {.bpp = 9, .overhead_bytes = 200}}});
    check_settings<furl::adaptive::Options>(
        Codec::adaptive, image, {{"max_error", 90}},
        {{{{"empty_value", {120, 130, 140}}}, {.max_error = 90, .empty_value = {120, 130, 140, 0}}}});
    check_settings<furl::vq::Options>(Codec::vq, image, {},
                                      {{{{"block", {4, 2}}}, {.block = glm::ivec3(4, 2, 1)}},
                                       {{{"seed", 5}}, {.seed = 5}},
                                       {{{"codebook_of", book.words()}}, {.codebook_of = book.words()}}});
    check_settings<furl::codebook::Options>(Codec::codebook, image, {}, {{{{"block", 16}}, {.block = 16}}});
    check_settings<furl::lightfield::Options>(Codec::lightfield, test::light_field({}), {},
                                              {{{{"key_spacing", 1}}, {.key_spacing = 1}}});
    check_settings<furl::height::Options>(Codec::height, heights, {{"mips", true}},
                                          {{{{"coarse_max_errors", {40, 90}}}, {.coarse_max_errors = {40, 90}}},
                                           {{{"no_data", 3}}, {.no_data = 3}},
                                           {{{"prediction", "neville4"}}, {.prediction = Prediction::neville4}},
                                           {{{"entropy", "zlib"}}, {.entropy = Entropy::packed_zlib}}});
    check_settings<furl::height::resident::Options>(Codec::height_resident, heights, {},
                                                    {{{{"layout", 2}}, {.layout = 2}}});
}

TEST_CASE("a setting that a codec lacks, or whose value does not suit, is refused by name") {
    const furl::AnyGrid image = test::scene(test::image_shape({furl::Scalar::u8, 3}, 9, 9), 1);
    const auto check = [&](Codec codec, const furl::Settings& settings, const std::string& cause) {
        check_refused(furl::encode(codec, image.view(), settings), ErrorCode::invalid_argument, cause);
    };
    check(Codec::vq, {{"max_error", 0}}, "max_error does not apply to vq");
    check(Codec::rle, {{"colours", 4}}, "colours does not apply to rle");
    for (const furl::Setting& wrong : std::vector<furl::Setting>{2.5, 1e10, NAN, "many", {2, 3}, {}})
        check(Codec::rle, {{"colors", wrong}}, "colors takes a whole number");
    check(Codec::rle, {{"overhead_bytes", -1}}, "overhead_bytes takes a whole number");
    check(Codec::rle, {{"mips", 2}}, "mips takes true or false");
    check(Codec::rle, {{"no_data", {1, 2}}}, "no_data takes one number, or one for each channel");
    check(Codec::rle, {{"color_space", "sRGB"}}, "color_space takes one of data, linear, srgb");
    check(Codec::vq, {{"block", 2}}, "block takes two or three");
    check(Codec::vq, {{"codebook_of", "earlier.furl"}}, "codebook_of takes the words of a blob");
    check_refused(furl::encode(Codec::public_codebook, image.view()), ErrorCode::unsupported, "collection");
    check_refused(furl::encode(static_cast<Codec>(99), image.view()), ErrorCode::unsupported, "99");
    check_refused(furl::encode(Codec::rle, image.view(), {}, {.progress = [](float) { return false; }}),
                  ErrorCode::cancelled, "cancelled");
}
