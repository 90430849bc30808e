#include "side_files.hpp"

#include "gdal/gdal.hpp"
#include "support/failure.hpp"
#include "text_header.hpp"

namespace support {
namespace {

/// What follows the stem in the names of a picture's own world files: .pgw and .pngw for .png.
std::vector<std::string> own_world_endings(const Path& path) {
    const std::string extension = extension_of(path);
    if (extension.size() < 3) return {};
    return {std::string{'.', extension[1], extension.back(), 'w'}, extension + "w"};
}

/// The first of the path's `namesakes` that has one of these endings.
std::optional<Path> side_file(const Path& path, const std::vector<Path>& namesakes,
                              const std::vector<std::string>& endings) {
    for (const std::string& ending : endings) {
        for (const Path& file : namesakes) {
            if (lower_case(path_text(file.filename())) == lower_case(path_text(path.stem())) + ending &&
                is_regular_file(file) && file_size(file) > 0)
                return file;
        }
    }
    return std::nullopt;
}

void read_projection(const Path& file, furl::Metadata& metadata) {
    const std::vector<std::byte> bytes = read_bytes(file);
    const std::string text(text_of(file, bytes));
    // The older form, a list of keys, is no WKT.
    const std::string wkt = text.find('[') != std::string::npos ? text : wkt_of_old_projection(text);
    if (wkt.empty())
        return warn(file, "its coordinate system is not understood, and is not kept" +
                              std::string(has_gdal ? "" : "; GDAL would read it"));
    metadata["crs"] = wkt;
}

}  // namespace

std::optional<std::array<double, 6>> parse_world_file(std::string_view text) {
    WordReader words(text);
    std::array<double, 6> terms{};
    for (double& term : terms) {
        const auto number = number_of_word(words.next());
        if (!number || !std::isfinite(*number)) return std::nullopt;
        term = *number;
    }
    // Some programs add lines, but more numbers on the six lines are one number with spaces in it.
    const std::string_view more = words.next();
    if (number_of_word(more) && std::count(text.data(), more.data(), '\n') < 6) return std::nullopt;
    // A world file gives the centre of the first pixel, and GDAL its corner.
    const auto [a, d, b, e, x, y] = terms;
    return std::array{x - (a + b) / 2, a, b, y - (d + e) / 2, d, e};
}

void read_world_and_projection(const Path& path, furl::Metadata& metadata) {
    const std::vector<Path> namesakes = namesakes_of(path);
    std::vector<std::string> endings = own_world_endings(path);
    endings.emplace_back(".wld");
    if (const auto file = side_file(path, namesakes, endings); file && !metadata.contains("geotransform")) {
        const std::string text(text_of(*file, read_bytes(*file)));
        const auto transform = parse_world_file(text);
        check_commas(*file, text, false);
        if (transform) metadata["geotransform"] = numbers_text(*transform);
        if (!transform) warn(*file, "this world file is not six numbers, so the picture has no place");
    }
    if (const auto file = side_file(path, namesakes, {".prj"});
        file && metadata.contains("geotransform") && !metadata.contains("crs"))
        read_projection(*file, metadata);
}

void read_side_files(const Path& path, Raster& raster) {
    const std::vector<Path> namesakes = namesakes_of(path);
    if (const auto file = side_file(path, namesakes, {extension_of(path) + ".aux.xml"}))
        read_aux_xml(path, *file, raster);
    read_world_and_projection(path, raster.metadata);
    if (const auto file = side_file(path, namesakes, {extension_of(path) + ".msk"}))
        warn(*file, "this mask is not kept: gdal_translate to a .tif file brings it along");
}

void clear_stale_side_files(const Path& path, bool replaced) {
    const std::vector<Path> namesakes = namesakes_of(path);
    const auto clear = [&](const std::string& ending, bool is_its_own) {
        const auto file = side_file(path, namesakes, {ending});
        std::error_code ignored;
        if (file && !(is_its_own && !was_read(*file) && remove(*file, ignored)) && (replaced || ending != ".prj"))
            warn(*file,
                 "this side file is from before, and programs may apply it to the new " + path_text(path.filename()));
    };
    for (const char* derived : {".aux.xml", ".ovr", ".msk"}) clear(extension_of(path) + derived, true);
    for (const std::string& ending : own_world_endings(path)) {
        // As map.tif and map.tiff do with map.tfw.
        const bool is_shared = std::ranges::any_of(namesakes, [&](const Path& other) {
            return other.stem() == path.stem() && std::ranges::count(own_world_endings(other), ending) > 0 &&
                   !extension_of(other).ends_with('w');
        });
        clear(ending, replaced && !is_shared);
    }
    if (extension_of(path) != ".png") return;  // a GeoTIFF's own place comes first
    for (const char* shared : {".wld", ".prj"}) clear(shared, false);
}

}  // namespace support
