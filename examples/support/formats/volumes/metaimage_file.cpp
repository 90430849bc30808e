#include <furl/core/channels.hpp>

#include "support/failure.hpp"
#include "support/formats/formats.hpp"
#include "support/formats/raw_file.hpp"
#include "support/formats/text_header.hpp"
#include "volume_file.hpp"

namespace support {

namespace {

Source read_metaimage(const Path& path) {
    const TextHeader header(path, '=', "elementdatafile");
    const auto flag = [&](const char* key) { return header.has(key) && header.word(key).find_first_of("t1") == 0; };
    const auto number = [&](const char* key, double usual) { return header.has(key) ? header.numbers(key)[0] : usual; };

    // By furl::Scalar, and then whole numbers of 64 bits. A long has 32.
    const std::map<std::string, int> types{{"met_uchar", 0},  {"met_char", 1},      {"met_ushort", 2},
                                           {"met_short", 3},  {"met_uint", 4},      {"met_ulong", 4},
                                           {"met_int", 5},    {"met_long", 5},      {"met_float", 6},
                                           {"met_double", 7}, {"met_long_long", 8}, {"met_ulong_long", 9}};
    std::string name = header.word("elementtype");
    if (name.ends_with("_array")) name.resize(name.rfind('_'));
    if (!types.contains(name))
        throw Failure(path, "its samples are " + header.text("elementtype") + ", which Furl does not take");
    const int type = types.at(name);
    if (header.has("binarydata") && !flag("binarydata"))
        throw Failure(path, "its samples are text, which Furl does not read from MetaImage");
    const furl::TexelFormat format{static_cast<furl::Scalar>(std::min(type, 7)),
                                   clamped<std::uint8_t>(number("elementnumberofchannels", 1))};
    const furl::Shape shape = shape_of(path, format, header.numbers("dimsize"));
    if (number("ndims", shape.dimensions) != shape.dimensions)
        throw Failure(path, "its DimSize does not match its NDims");

    std::vector<std::byte> data =
        header.data(header.word("elementdatafile") == "local" ? "" : header.text("elementdatafile"));
    Bytes samples = after_skip(path, data, number("headersize", 0), shape.bytes());
    if (flag("compresseddata")) samples = data = inflate_samples(path, samples, shape.bytes());

    const bool big_endian = flag("binarydatabyteordermsb") || flag("elementbyteordermsb");
    Source source{type > 7 ? grid_from_int64(path, shape, samples, big_endian, type == 8)
                           : grid_from_bytes(path, shape, samples, big_endian)};
    if (header.has("distanceunits") && header.text("distanceunits") != "?")
        source.metadata["spacing_unit"] = header.text("distanceunits");
    for (const auto& [key, field] : {std::pair{"spacing", "elementsize"},
                                     {"spacing", "elementspacing"},
                                     {"scale", "elementtointensityfunctionslope"},
                                     {"offset", "elementtointensityfunctionoffset"}}) {
        if (header.has(field)) source.metadata[key] = numbers_text(header.numbers(field));
    }
    const auto synonyms = [&](std::initializer_list<const char*> keys) {
        const auto* const key = std::find_if(keys.begin(), keys.end(), [&](auto each) { return header.has(each); });
        return key == keys.end() ? std::vector<double>() : header.numbers(*key);
    };
    std::vector<double> directions = synonyms({"transformmatrix", "rotation", "orientation"});
    const std::vector<double> origin = synonyms({"offset", "origin", "position"});
    const std::size_t axes = shape.dimensions;
    if (origin.size() > std::max<std::size_t>(axes, 3) ||
        numbers_in(source.metadata, "spacing").size() > std::max<std::size_t>(axes, 3))
        throw Failure(path,
                      "its spacing or offset has more numbers than axes, as it would with spaces between thousands");
    if (directions.empty() && !origin.empty())
        directions =
            origin.size() == 2 ? std::vector<double>{1, 0, 0, 1} : std::vector<double>{1, 0, 0, 0, 1, 0, 0, 0, 1};
    place_volume(source, "left-posterior-superior", directions, origin);  // as ITK, which writes these files, has it
    return source;
}

}  // namespace

Format metaimage_format() {
    const auto recognizes = [](const Path& /*path*/, std::string_view start) {
        return start.starts_with("ObjectType") || start.starts_with("NDims");
    };
    return {.name = "MetaImage",
            .extensions = {".mha", ".mhd"},
            .recognizes = recognizes,
            .open = open_whole<read_metaimage>};
}

}  // namespace support
