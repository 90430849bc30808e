#include <furl/core/channels.hpp>
#include <iomanip>
#include <sstream>

#include "support/failure.hpp"
#include "support/formats/formats.hpp"
#include "support/formats/raw_file.hpp"
#include "support/formats/text_header.hpp"
#include "volume_file.hpp"

namespace support {
namespace {

/// By furl::Scalar, between bars. Whole numbers of 64 bits, signed and then not, follow.
constexpr std::array type_names{
    "|uint8|uchar|unsigned char|uint8_t|",
    "|int8|signed char|int8_t|",
    "|uint16|ushort|unsigned short|unsigned short int|uint16_t|",
    "|int16|short|short int|signed short|signed short int|int16_t|",
    "|uint32|uint|unsigned int|uint32_t|",
    "|int32|int|signed int|int32_t|",
    "|float|",
    "|double|",
    "|int64|longlong|long long|long long int|signed long long|signed long long int|int64_t|",
    "|uint64|ulonglong|unsigned long long|unsigned long long int|uint64_t|"};
constexpr std::ptrdiff_t int64_type = 8;

std::ptrdiff_t type_number(const Path& path, const std::string& type) {
    const auto* const found = std::find_if(type_names.begin(), type_names.end(), [&](std::string_view names) {
        return names.find("|" + type + "|") != std::string_view::npos;
    });
    if (found == type_names.end()) throw Failure(path, "its samples are \"" + type + "\", which Furl does not take");
    return found - type_names.begin();
}

/// The axis that is the channels of a texel, and not a direction in space.
struct ChannelAxis {
    std::size_t number;
    std::string kind;
};

std::optional<ChannelAxis> channel_axis(const Path& path, const TextHeader& header, const std::vector<double>& sizes) {
    if (sizes.size() < 3) return std::nullopt;
    std::vector<ChannelAxis> found;
    const std::string kinds = header.has("kinds") ? header.word("kinds") : "";
    WordReader words(kinds);
    for (std::size_t axis = 0; axis < sizes.size(); ++axis) {
        const std::string kind(words.next());
        if (!std::set<std::string>{"", "domain", "space", "time", "???", "none"}.contains(kind))
            found.push_back({axis, kind});
    }
    if (found.size() > 1) throw Failure(path, "its kinds give it more than one axis of channels");
    // A long list is a series, such as one in time.
    if (!found.empty())
        return found[0].kind == "list" && sizes[found[0].number] > 4 ? std::nullopt : std::optional(found[0]);
    const std::string directions = lower_case(header.text("spacedirections"));
    if (directions.ends_with("none") && sizes.back() <= 4) return ChannelAxis{sizes.size() - 1, "vector"};
    if (directions.starts_with("none") || (kinds.empty() && sizes.size() > 3 && sizes[0] <= 4))
        return ChannelAxis{0, "vector"};
    return std::nullopt;
}

/// The words of a field like "um" "um" "um", without the empty ones.
std::set<std::string> quoted_in(const std::string& field) {
    std::set<std::string> words;
    std::istringstream parts(field);
    for (std::string word; parts >> std::quoted(word);) words.insert(word);
    words.erase("");
    return words;
}

/// The vectors of a field like "none (1,0,0) (0,2,0)".
std::vector<std::vector<double>> vectors_of(const Path& path, const TextHeader& header, const std::string& key) {
    const double longest = (header.has("spacedimension") ? std::min(header.numbers("spacedimension")[0], 4.0) : 3) +
                           (header.text("space").ends_with("time") ? 1 : 0);
    std::vector<std::vector<double>> vectors;
    std::istringstream field(header.text(key));
    for (std::string vector; std::getline(field, vector, '(') && std::getline(field, vector, ')');) {
        std::replace(vector.begin(), vector.end(), ',', ' ');
        vectors.push_back(parse_numbers(vector));
        if (static_cast<double>(vectors.back().size()) > longest)
            throw Failure(path, "a vector has too many numbers: commas set them apart there, so use decimal points");
    }
    return vectors;
}

void read_placement(const Path& path, const TextHeader& header, Source& source) {
    std::vector<double> spacing = header.has("spacings") ? header.numbers("spacings") : std::vector<double>();
    std::erase_if(spacing, [](double value) { return std::isnan(value); });
    std::vector<double> directions;
    for (const std::vector<double>& step : vectors_of(path, header, "spacedirections")) {
        double length = 0;
        for (const double part : step) length = std::hypot(length, part);
        spacing.push_back(length);
        for (const double part : step) directions.push_back(length > 0 ? part / length : 0);
    }
    if (std::ssize(spacing) != source.grid.shape().dimensions) {
        if (!spacing.empty())
            warn(path, "only some of its axes have a spacing or a direction, so its placement is not kept");
        return;
    }
    source.metadata["spacing"] = numbers_text(spacing);
    const std::set<std::string> units = quoted_in(header.text(header.has("spaceunits") ? "spaceunits" : "units"));
    if (units.size() == 1) source.metadata["spacing_unit"] = *units.begin();
    if (units.size() > 1) warn(path, "its axes have different units, which are not kept");
    const auto origin = vectors_of(path, header, "spaceorigin");
    place_volume(source, header.has("space") ? header.word("space") : "", directions,
                 origin.empty() ? std::vector<double>() : origin[0]);
    if (!origin.empty() && !source.metadata.contains("origin"))
        warn(path, "its origin is not kept, since it has no directions to go with it");
}

furl::AnyGrid grid_from_text(const Path& path, const furl::Shape& shape, Bytes data) {
    // Commas are decimal points if the count comes out right that way, and otherwise set the numbers apart.
    std::string text(text_of(path, data));
    std::size_t count = 0;
    for (WordReader words(text); !words.next().empty();) ++count;
    const bool are_decimal = count == shape.texels() * shape.format.channels && text.find(", ") == std::string::npos;
    if (are_decimal) check_commas(path, text, true);
    std::replace(text.begin(), text.end(), ',', are_decimal ? '.' : ' ');
    std::vector<double> values;
    WordReader words(text);
    for (std::string_view word; !(word = words.next()).empty();) {
        const auto value = number_of_word(word);
        if (!value)
            throw Failure(path, "its data has \"" + std::string(word.substr(0, 40)) + "\", which is not a number");
        values.push_back(*value);
    }
    if (values.size() != shape.texels() * shape.format.channels)
        throw Failure(path, "it has " + std::to_string(values.size()) + " numbers, which is not " + to_string(shape));
    furl::AnyGrid grid(shape);
    furl::store_scalars(shape.format.scalar, values.data(), values.size(), grid.data());
    std::vector<double> held(values.size());
    furl::load_scalars(shape.format.scalar, grid.data(), held.size(), held.data());
    if (!shape.format.is_float() && held != values) throw Failure(path, "one of its numbers does not fit its type");
    return grid;
}

Source read_nrrd(const Path& path) {
    const TextHeader header(path, ':');
    if (!lower_case(header.first_line()).starts_with("nrrd000")) throw Failure(path, "this is not an NRRD file");
    std::vector<double> sizes = header.numbers("sizes");
    if (header.numbers("dimension")[0] != static_cast<double>(sizes.size()))
        throw Failure(path, "its sizes do not match its dimension");
    const std::ptrdiff_t type = type_number(path, header.word("type"));
    furl::TexelFormat format{type >= int64_type ? furl::Scalar::f64 : static_cast<furl::Scalar>(type)};
    const auto channels = channel_axis(path, header, sizes);
    if (channels) {
        format.channels = clamped<std::uint8_t>(sizes[channels->number]);
        sizes.erase(sizes.begin() + static_cast<std::ptrdiff_t>(channels->number));
    }
    const furl::Shape shape = shape_of(path, format, sizes);

    std::vector<std::byte> data = header.data(header.text("datafile"));
    auto start = data.begin();
    for (double line = header.has("lineskip") ? header.numbers("lineskip")[0] : 0; line > 0 && start != data.end();
         --line) {
        start = std::find(start, data.end(), std::byte{'\n'});
        start += start == data.end() ? 0 : 1;
    }
    data.erase(data.begin(), start);
    const std::string encoding = header.word("encoding");
    const bool is_text = encoding == "ascii" || encoding == "text" || encoding == "txt";
    const double skip = header.has("byteskip") ? header.numbers("byteskip")[0] : 0;
    if (encoding == "gzip" || encoding == "gz") {
        data = inflate_samples(path, data, shape.bytes() + clamped<std::uint32_t>(skip));
    } else if (encoding != "raw" && !is_text) {
        throw Failure(path, "its encoding is \"" + encoding + "\", and Furl reads raw, gzip and ascii");
    }

    const Bytes samples = after_skip(path, data, skip, shape.bytes());
    const std::string endian = is_text || format.channel_bits() == 8 ? "little" : header.word("endian");
    if (endian != "little" && endian != "big") throw Failure(path, "its byte order is \"" + endian + "\"");
    Source source{is_text
                      ? grid_from_text(path, shape, samples)
                      : (type >= int64_type ? grid_from_int64(path, shape, samples, endian == "big", type == int64_type)
                                            : grid_from_bytes(path, shape, samples, endian == "big"))};
    if (channels && channels->number > 0) {
        std::size_t stride = 1;
        for (int axis = 0; std::cmp_less(axis, channels->number); ++axis) stride *= shape.extent[axis];
        source.grid = interleaved(source.grid, stride);
    }
    // A plain vector may be either, and is what Furl writes for colours.
    if (channels &&
        !std::set<std::string>{"vector", "list", "stub", "scalar", "rgb-color", "rgba-color", "3-color", "4-color"}
             .contains(channels->kind))
        source.metadata["samples"] = "data";
    read_placement(path, header, source);
    for (const std::string key : {"scale", "offset", "no_data", "max_value"}) {
        std::vector<double> values;
        const std::string text = header.text(key + ":");
        for (WordReader words(text); const auto value = number_of_word(words.next());) values.push_back(*value);
        check_commas(path, text, false);
        if (values.size() == 1 || (key == "no_data" && std::ssize(values) == format.channels)) {
            source.metadata[key] = numbers_text(values);
        } else if (!text.empty()) {
            warn(path, "its " + key + " is not one plain number, and is not kept");
        }
    }
    return source;
}

}  // namespace

furl::AnyGrid interleaved(const furl::AnyGrid& planar, std::size_t stride) {
    furl::AnyGrid grid(planar.shape());
    const std::size_t channels = planar.shape().format.channels, size = planar.shape().format.bytes() / channels;
    for (std::size_t i = 0; i < planar.shape().texels() * channels; ++i) {
        const std::size_t texel = i / (stride * channels) * stride + i % stride;
        std::memcpy(grid.data() + (texel * channels + i / stride % channels) * size, planar.data() + i * size, size);
    }
    return grid;
}

Format nrrd_format() {
    return {.name = "NRRD",
            .extensions = {".nrrd", ".nhdr"},
            .recognizes = [](const Path&, std::string_view start) { return start.starts_with("NRRD000"); },
            .open = open_whole<read_nrrd>,
            .written = {".nrrd"},
            .create =
                [](const Path& path, const furl::Shape& shape, const furl::Metadata& metadata) {
                    if (metadata.contains("geotransform"))
                        warn(path, "an NRRD file does not keep the geotransform or the crs; a .tif file does");
                    for (const std::string key : {"unit", "band_names", "copyright"}) {
                        if (metadata.contains(key))
                            warn(path, "an NRRD file does not keep the " + key + "; a .tif file does");
                    }
                    return create_plain(path, shape, nrrd_header(shape, metadata));
                }};
}

}  // namespace support
