// Esri's and GRASS's ASCII grids. GDAL's reader refuses a byte-order mark, and reads a word that is no number as 0.
#include <cfloat>
#include <furl/core/channels.hpp>
#include <set>

#include "formats.hpp"
#include "support/failure.hpp"
#include "text_header.hpp"

namespace support {
namespace {

using Header = std::map<std::string, double>;

double header_number(const Path& path, const std::string& key, std::string_view word) {
    const auto value = number_of_word(word);
    if (!value)
        throw Failure(path, "its " + key + " is \"" + std::string(word.substr(0, 40)) + "\", which is not a number");
    return *value;
}

bool is_grass_grid(WordReader words) {
    return lower_case(std::string(words.next())).starts_with("north:");
}

/// With Esri's keys. `null` becomes the word that marks voids, if that is no number.
Header read_grass_header(const Path& path, WordReader& words, std::string& null) {
    Header own, header;
    null = "*";
    for (std::size_t colon = 0; (colon = WordReader(words).next().find(':')) != std::string_view::npos;) {
        const std::string_view first = words.next(),
                               word = colon + 1 < first.size() ? first.substr(colon + 1) : words.next();
        const std::string key = lower_case(std::string(first.substr(0, colon)));
        if (key == "null" && !number_of_word(word)) {
            null = word;
        } else if (key != "type") {
            own[key] = header_number(path, key, word);
        }
    }
    for (const std::string key : {"north", "south", "east", "west", "rows", "cols"}) {
        if (!own.contains(key)) throw Failure(path, "this is not a GRASS grid: its header has no " + key);
    }
    if (own.contains("null")) header["nodata_value"] = own["null"];
    if (own.contains("multiplier")) header["multiplier"] = own["multiplier"];
    header.insert({{"ncols", own["cols"]},
                   {"nrows", own["rows"]},
                   {"xllcorner", own["west"]},
                   {"yllcorner", own["south"]},
                   {"dx", (own["east"] - own["west"]) / std::max(own["cols"], 1.0)},
                   {"dy", (own["north"] - own["south"]) / std::max(own["rows"], 1.0)}});
    return header;
}

Header read_header(const Path& path, WordReader& words) {
    const std::set<std::string> keys{"ncols",     "nrows",    "xllcorner", "yllcorner", "xllcenter",
                                     "yllcenter", "cellsize", "dx",        "dy",        "nodata_value"};
    Header header;
    for (std::string key; keys.contains(key = lower_case(std::string(WordReader(words).next())));) {
        words.next();
        if (!header.emplace(key, header_number(path, key, words.next())).second)
            throw Failure(path, "its header has " + key + " twice");
    }
    for (const std::string key : {"ncols", "nrows"}) {
        if (!header.contains(key)) throw Failure(path, "this is not an ASCII grid: its header has no " + key);
    }
    return header;
}

furl::Metadata describe(const Header& header) {
    const auto either = [&](const char* key, const char* other) {
        return header.contains(key) ? header.at(key) : (header.contains(other) ? header.at(other) : 0);
    };
    furl::Metadata metadata;
    if (header.contains("nodata_value")) metadata["no_data"] = numbers_text(std::array{header.at("nodata_value")});
    if (header.contains("multiplier")) metadata["scale"] = numbers_text(std::array{header.at("multiplier")});
    if (const glm::dvec2 cell(either("dx", "cellsize"), either("dy", "cellsize")); cell.x > 0 && cell.y > 0) {
        const double west = either("xllcorner", "xllcenter") - (header.contains("xllcorner") ? 0 : cell.x / 2);
        const double south = either("yllcorner", "yllcenter") - (header.contains("yllcorner") ? 0 : cell.y / 2);
        metadata["geotransform"] =
            numbers_text(std::array{west, cell.x, 0.0, south + header.at("nrows") * cell.y, 0.0, -cell.y});
    }
    return metadata;
}

/// int32 if every value is written as a whole number that fits, and otherwise float32.
Source read_ascii_grid(const Path& path) {
    const std::vector<std::byte> bytes = read_bytes(path);
    const std::string_view text = text_of(path, bytes);
    WordReader words(text);
    std::string null;
    const Header header = is_grass_grid(words) ? read_grass_header(path, words, null) : read_header(path, words);
    furl::Shape shape = shape_of(path, furl::texel_format_of<float>, {header.at("ncols"), header.at("nrows")});

    CommaCheck commas;
    const std::string_view before_samples = text.substr(0, WordReader(words).next().data() - text.data());
    std::vector<double> values;
    bool whole = true;
    for (std::string_view word; !(word = words.next()).empty();) {
        const auto value = word == null ? std::optional<double>(NAN) : number_of_word(word);
        if (!value) {
            throw Failure(path, "row " + std::to_string(values.size() / shape.extent.x + 1) + " has \"" +
                                    std::string(word.substr(0, 40)) + "\", which is not a number");
        }
        if (!header.contains("nodata_value") || *value != header.at("nodata_value")) commas.see(word);
        whole = whole && word.find_first_not_of("+-0123456789") == std::string_view::npos && *value >= INT32_MIN &&
                *value <= INT32_MAX;
        // Rounding may take the usual no-data value, a float's limit, just beyond it.
        if (std::isfinite(*value) && std::abs(*value) > 3.40284e38)
            throw Failure(path, "it has " + std::string(word) + ", which a float cannot hold");
        values.push_back(std::isfinite(*value) ? std::clamp<double>(*value, -FLT_MAX, FLT_MAX) : *value);
    }
    if (values.size() != shape.texels()) {
        throw Failure(path, "it has " + std::to_string(values.size()) + " values, and its header asks for " +
                                std::to_string(shape.texels()) +
                                (values.size() < shape.texels() ? ": it may be truncated" : ""));
    }
    WordReader header_words(before_samples);
    for (std::string_view word; !(word = header_words.next()).empty();) commas.see(word, false);
    commas.finish(path);
    if (whole) shape.format.scalar = furl::Scalar::i32;
    Source source{furl::AnyGrid(shape), describe(header)};
    if (const auto no_data = source.number("no_data"); no_data && std::abs(*no_data) > FLT_MAX) {
        if (const auto limit = furl::stored_no_data(no_data, furl::Scalar::f32))
            source.metadata["no_data"] = numbers_text(std::array{*limit});
    }
    furl::store_scalars(shape.format.scalar, values.data(), values.size(), source.grid.data());
    return source;
}

}  // namespace

Format ascii_grid_format() {
    const auto recognizes = [](const Path& /*path*/, std::string_view start) {
        const WordReader words(start.substr(start.starts_with("\xEF\xBB\xBF") ? 3 : 0));
        if (is_grass_grid(words)) return true;
        const std::string first = lower_case(std::string(WordReader(words).next()));
        // Esri's binary grids have a header with the same first word, and a byte order.
        return (first == "ncols" || first == "nrows") &&
               lower_case(std::string(start)).find("byteorder") == std::string::npos;
    };
    return {.name = "Esri and GRASS ASCII grid",
            .extensions = {".asc"},
            .recognizes = recognizes,
            .open = open_whole<read_ascii_grid>};
}

}  // namespace support
