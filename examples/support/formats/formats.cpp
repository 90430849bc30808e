#include "formats.hpp"

#include <set>
#include "support/failure.hpp"
#include "support/text.hpp"

namespace support {

// NOLINTBEGIN(readability-redundant-declaration): only where these files are compiled as one
Format folder_format(), raw_format(), hgt_format(), png_format(), picture_format(), netpbm_format(), radiance_format(),
    nrrd_format(), metaimage_format(), nifti_format(), ascii_grid_format(), archive_format(), gdal_format();
std::vector<Format> convertible_formats();
// NOLINTEND(readability-redundant-declaration)

const std::vector<Format>& formats() {
    // Bare samples come first, since they may start with any signature by chance.
    static const std::vector<Format> table = [] {
        std::vector<Format> all{folder_format(),    raw_format(),    hgt_format(),        png_format(),
                                picture_format(),   netpbm_format(), radiance_format(),   nrrd_format(),
                                metaimage_format(), nifti_format(),  ascii_grid_format(), archive_format()};
        std::ranges::move(convertible_formats(), std::back_inserter(all));
        all.push_back(gdal_format());
        return all;
    }();
    return table;
}

const Format& format_to_read(const Path& path) {
    const std::string start = start_of(path);
    for (const Format& format : formats()) {
        if (format.recognizes != nullptr && format.recognizes(path, start)) return format;
    }
    for (const Format& format : formats()) {
        if (std::ranges::count(format.extensions, extension_of(path)) > 0) return format;
    }
    return formats().back();
}

const Format* format_to_write(const Path& path) {
    for (const Format& format : formats()) {
        if (std::ranges::count(format.written, extension_of(path)) > 0) return &format;
    }
    return nullptr;
}

std::size_t choose_variable(const Path& path, const std::string& things, const std::vector<std::string>& names,
                            const std::string& wanted) {
    if (const auto named = std::ranges::find(names, wanted); !wanted.empty() && named != names.end())
        return named - names.begin();
    std::vector<std::string> numbered;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (wanted == std::to_string(i + 1)) return i;
        numbered.push_back(std::to_string(i + 1) + " " + names[i]);
    }
    throw Failure(path, (wanted.empty() ? "it has several " + things : "it has no \"" + wanted + "\"") +
                            ", so choose one with --variable: " + listed_briefly(numbered));
}

std::string written_extensions() {
    std::set<std::string> usual;
    for (const Format& format : formats()) {
        if (!format.written.empty()) usual.insert(format.written[0]);
    }
    return listed(usual);
}

}  // namespace support
