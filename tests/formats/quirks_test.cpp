// Files as other programs, and people, save them.
#include <fstream>

#include "support/catch.hpp"
#include "support/formats/pictures/tiff_tags.hpp"
#include "support/formats/source.hpp"
#include "support/grids.hpp"
#include "support/scratch.hpp"

namespace {

using namespace std::string_literals;
using Values = std::vector<double>;

support::Source read_written(const std::string& name, const std::string& text) {
    const test::Scratch scratch;
    std::ofstream(scratch / name, std::ios::binary) << text;
    return support::read_source(scratch / name);
}

/// As Windows, and a locale with decimal commas, would have it.
std::string as_typed_elsewhere(const std::string& text) {
    std::string other = "\xEF\xBB\xBF";
    for (const char letter : text)
        other += letter == '\n'
                     ? "\r\n"
                     : std::string(
                           1, letter == ' ' ? '\t' : (letter == '.' ? ',' : static_cast<char>(std::toupper(letter))));
    return other;
}

/// A grey TIFF of 2 x 1 pixels, with these tags besides.
std::string tiny_tiff(std::map<int, int> tags, const std::string& pixels) {
    tags.insert({{256, 2},
                 {257, 1},
                 {258, 8},
                 {259, 1},
                 {262, 1},
                 {273, 8},
                 {277, 1},
                 {278, 1},
                 {279, static_cast<int>(pixels.size())}});
    const auto number = [](std::size_t value, int size) {
        return std::string(reinterpret_cast<const char*>(&value), size);
    };
    std::string file = "II*\0"s + number(8 + pixels.size(), 4) + pixels + number(tags.size(), 2);
    for (const auto& [tag, value] : tags) file += number(tag, 2) + number(3, 2) + number(1, 4) + number(value, 4);
    return file + number(0, 4);
}

}  // namespace

TEST_CASE("text formats read the same with a byte-order mark, CRLF, capitals, tabs, decimal commas and blank lines") {
    const auto [name, header, data] = GENERATE(table<std::string, std::string, std::string>(
        {{"h\xC3\xB6he 1.ASC",
          "ncols 2\nnrows 2\nxllcenter 10.5\nyllcorner 20\ncellsize 0.5\nnodata_value -9.5\n1.25 -9.5\n3 4e1\n", ""},
         {"a.NRRD",
          "nrrd0004\ntype: float\ndimension: 2\nsizes: 2 2\nspacings: 0.5 2\nencoding: ascii\n\n1.25 -9.5\n3 4e1\n",
          ""},
         {"b.Nrrd", "nrrd0004\ntype: unsigned char\ndimension: 2\nsizes: 2 2\nspacings: 0.5 2\nencoding: raw\n\n",
          "ab\r\n"},
         {"c.MHA",
          "ndims = 2\ndimsize = 2 2\nelementspacing = 0.5 2\nelementtype = met_uchar\nelementdatafile = local\n",
          "ab\r\n"}}));
    CAPTURE(name);
    const support::Source plain = read_written(name, header + data),
                          other = read_written(name, as_typed_elsewhere(header) + data + "\r\n\r\n");
    CHECK(test::values_of(plain.grid) == (data.empty() ? Values{1.25, -9.5, 3, 40} : Values{97, 98, 13, 10}));
    CHECK(other.grid == plain.grid);
    CHECK(other.metadata == plain.metadata);
    CHECK((plain.metadata.contains("spacing") ? plain.metadata.at("spacing") == "0.5 2"
                                              : plain.metadata.at("geotransform") == "10.25 0.5 0 21 0 -0.5"));
}

TEST_CASE("text that could be misread is refused, with its cause") {
    const auto [name, text, cause] = GENERATE(table<std::string, std::string, std::string>(
        {{"a.asc", "ncols 2\nnrows 2\n1 2\n3 n/a\n", "row 2 has \"n/a\""},
         {"a.asc", "ncols 2\nnrows 2\n1 2\n3\n", "truncated"},
         {"a.asc", "ncols 2\nnrows 1\n1,234.5 2\n", "not a number"},
         {"a.asc", "ncols 262144\nnrows 16384\n1 2\n", "truncated"},
         {"a.asc", "\xFF\xFEn\0c\0"s, "UTF-16"},
         {"a.nrrd",
          "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 1 1 1\nspace directions: (0,5,0,0) (0,1,0) (0,0,1)\nencoding: "
          "raw\n\na",
          "decimal points"},
         {"a.tga", "\0\0\2\0\0\0\0\0\0\0\0\0\0\x50\0\x50\x18\0abc"s, "too short for 20480 x 20480"}}));
    CHECK_THROWS_WITH(read_written(name, text), Catch::Matchers::Predicate<std::string>(
                                                    [&, cause = cause](const std::string& message) {
                                                        return message.find(cause) != std::string::npos;
                                                    },
                                                    cause));
}

TEST_CASE("every Exif orientation turns a picture upright") {
    const furl::AnyGrid stored =
        test::make_grid(test::image_shape({}, 3, 2), [](glm::ivec4 at, int) { return 3 * at.y + at.x + 1; });
    const std::vector<Values> shown{{1, 2, 3, 4, 5, 6}, {3, 2, 1, 6, 5, 4}, {6, 5, 4, 3, 2, 1}, {4, 5, 6, 1, 2, 3},
                                    {1, 4, 2, 5, 3, 6}, {4, 1, 5, 2, 6, 3}, {6, 3, 5, 2, 4, 1}, {3, 6, 2, 5, 1, 4}};
    for (int orientation = 1; orientation <= 8; ++orientation) {
        const std::string jpeg =
            "\xFF\xD8\xFF\xE0\0\4ab\xFF\xE1\0\xA0"s + "Exif\0\0"s + tiny_tiff({{274, orientation}}, "ab");
        CHECK(test::values_of(support::upright(
                  stored, support::exif_tags(std::as_bytes(std::span(jpeg))).orientation)) == shown[orientation - 1]);
    }
}

TEST_CASE("a 16-bit PGM is big-endian") {
    CHECK(test::values_of(read_written("a.pgm", "P5 2 1 65535\n\1\2\3\4").grid) == Values{258, 772});
    CHECK(test::values_of(read_written("a.pgm", "P5 # 3 4\n2 1 65535\n\1\2\3\4\n").grid) == Values{258, 772});
}

TEST_CASE("an ASCII grid's no-data value may be the limit of its type") {
    const std::string header = "ncols 2\nnrows 1\nNODATA_value ";
    CHECK(test::values_of(read_written("a.asc", header + "-2147483648\n-2147483648 16777217").grid) ==
          Values{INT32_MIN, 16777217});
    const support::Source floats = read_written("a.asc", header + "-3.402824e38\n-3.402824e38 0.5");
    CHECK(floats.number("no_data") == test::values_of(floats.grid)[0]);
}

TEST_CASE("a TGA file's columns may run from the right") {
    CHECK(test::values_of(read_written("a.tga", "\0\0\3\0\0\0\0\0\0\0\0\0\2\0\1\0\10\20ab"s).grid) == Values{98, 97});
}

#if FURL_HAS_GDAL
TEST_CASE("a TIFF's orientation, white as 0, and few bits are all heeded") {
    const auto values = [](const std::map<int, int>& tags, const std::string& pixels) {
        return test::values_of(read_written("a.TIF", tiny_tiff(tags, pixels)).grid);
    };
    CHECK(values({{274, 2}}, "\1\2") == Values{2, 1});
    CHECK(values({{262, 0}}, "\1\2") == Values{254, 253});
    CHECK(values({{262, 0}, {258, 16}}, "\1\0\2\1"s) == Values{65534, 65277});
    CHECK(values({{258, 4}}, "\x1F\0"s) == Values{17, 255});
}
#endif
