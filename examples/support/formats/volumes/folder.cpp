#include "folder.hpp"

#include <map>
#include <set>

#include "support/formats/formats.hpp"
#include "support/formats/gdal/gdal.hpp"
#include "support/formats/pictures/image_file.hpp"
#include "support/positions.hpp"
#include "support/program.hpp"
#include "volume_file.hpp"

namespace support {
namespace {

std::string view_name(int row, int column) {
    const auto padded = [](int number) { return (number < 10 ? "0" : "") + std::to_string(number); };
    return "view_" + padded(row) + "_" + padded(column);
}

/// Pads its numbers, so that cam2 sorts before cam10.
std::string sort_key(const Path& image) {
    std::string key;
    std::size_t digits = 0;
    for (const char letter : image.filename().string() + "/") {
        const bool is_digit = letter >= '0' && letter <= '9';
        if (!is_digit && digits > 0) key.insert(key.size() - digits, 20 - std::min<std::size_t>(digits, 20), '0');
        digits = is_digit ? digits + 1 : 0;
        key += letter;
    }
    return key;
}

/// In natural order. Hidden files, and those that only describe another, are left out.
std::vector<Path> pictures_in(const Path& folder) {
    const std::set<std::string> of_gdal{".tif", ".tiff", ".webp", ".jp2"},
        of_others{".raw", ".gz", ".zip", ".nrrd", ".nhdr", ".mha", ".mhd", ".nii", ".hgt", ".asc"};
    std::map<std::string, Path> sorted;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        const Path& file = entry.path();
        const std::string extension = extension_of(file);
        if (!entry.is_regular_file() || path_text(file.filename()).starts_with('.') || of_others.contains(extension))
            continue;
        const Format& format = format_to_read(file);
        if (of_gdal.contains(extension) || (!format.takes_choices && format.name != "NIfTI"))
            sorted.emplace(sort_key(file) + file.string(), file);
    }
    std::vector<Path> pictures;
    pictures.reserve(sorted.size());
    for (const auto& [key, file] : sorted) pictures.push_back(file);
    // Files that need a converter count only where there is nothing else, so that the refusal can name it.
    const auto is_foreign = [](const Path& file) { return !format_to_read(file).obstacle.empty(); };
    if (!std::ranges::all_of(pictures, is_foreign)) std::erase_if(pictures, is_foreign);
    return pictures;
}

/// The row and column in a name like view_03_12.
std::optional<std::pair<int, int>> place_of_view(const Path& file) {
    std::pair<int, int> place;
    if (std::sscanf(lower_case(file.stem().string()).c_str(), "view_%4d_%4d", &place.first, &place.second) != 2)
        return std::nullopt;
    return place;
}

/// The pictures one after another, along z and then w.
Source stack(const std::vector<Path>& pictures, int dimensions, glm::ivec2 counts, const ReadOptions& options) {
    Source all;
    furl::Shape shape;
    for (std::size_t i = 0; i < pictures.size(); ++i) {
        Source one = read_all(
            open_as_stored(pictures[i], {.labels = options.labels, .bands = options.bands, .plain_pages = true}));
        if (i == 0) {
            shape = one.grid.shape();
            if (shape.dimensions != 2) throw Failure(pictures[i], "it is a volume of its own, and no single picture");
            const furl::Shape whole{shape.format, dimensions, {shape.extent.x, shape.extent.y, counts}};
            must(furl::check_shape(whole), pictures[i]);
            all = {furl::AnyGrid(whole), one.metadata};
        }
        if (one.grid.shape() != shape)
            throw Failure(pictures[i], std::string(dimensions == 4 ? "the views" : "the slices") +
                                           " are of unequal size: this is " + to_string(one.grid.shape()) +
                                           ", and the first is " + to_string(shape));
        compare_with_first(pictures[i].parent_path(), all.metadata, one.metadata);
        std::copy_n(one.grid.data(), shape.bytes(), all.grid.data() + i * shape.bytes());
    }
    fit_spacing(pictures[0].parent_path(), dimensions, all.metadata);
    return all;
}

Source read_named_views(const Path& folder, const std::vector<Path>& pictures, const ReadOptions& options) {
    std::map<std::pair<int, int>, Path> views;
    glm::ivec2 first(INT32_MAX), last(INT32_MIN);
    for (const Path& picture : pictures) {
        const auto place = place_of_view(picture);
        if (!place) continue;
        if (!views.emplace(*place, picture).second)
            throw Failure(folder, "it has two images for " + view_name(place->first, place->second));
        first = glm::min(first, glm::ivec2(place->second, place->first));
        last = glm::max(last, glm::ivec2(place->second, place->first));
    }
    std::vector<Path> ordered;
    for (const glm::ivec4 at : Positions(last - first + 1)) {
        const auto view = views.find({first.y + at.y, first.x + at.x});
        if (view == views.end()) throw Failure(folder, view_name(first.y + at.y, first.x + at.x) + " is missing");
        ordered.push_back(view->second);
    }
    return stack(ordered, 4, last - first + 1, options);
}

/// The runs of digits in a picture's name. The rest of it goes to `pattern`.
std::vector<double> numbers_in_name(const Path& picture, std::string& pattern) {
    std::vector<double> numbers;
    for (const char letter : path_text(picture.stem())) {
        const bool is_digit = letter >= '0' && letter <= '9';
        if (is_digit && !pattern.ends_with('/')) numbers.push_back(0);
        if (is_digit) numbers.back() = 10 * numbers.back() + (letter - '0');
        if (!is_digit || !pattern.ends_with('/')) pattern += is_digit ? '/' : letter;
    }
    pattern = lower_case(pattern) + extension_of(picture);
    return numbers;
}

/// Slices are the largest set of pictures whose names differ in just one number.
Source read_slices(const Path& folder, const std::vector<Path>& pictures, const ReadOptions& options) {
    std::map<std::string, std::vector<std::pair<Path, std::vector<double>>>> series;
    for (const Path& picture : pictures) {
        std::string pattern;
        std::vector<double> numbers = numbers_in_name(picture, pattern);
        series[pattern].emplace_back(picture, std::move(numbers));
    }
    auto& slices = std::ranges::max_element(series, {}, [](const auto& each) { return each.second.size(); })->second;
    std::ranges::stable_sort(slices, {}, [](const auto& slice) { return slice.second; });  // whatever the letters' case
    std::set<std::size_t> changing;
    for (const auto& [path, numbers] : slices) {
        for (std::size_t i = 0; i < numbers.size(); ++i) {
            if (numbers[i] != slices[0].second[i]) changing.insert(i);
        }
    }
    if (changing.size() != 1 || 2 * slices.size() <= pictures.size())
        throw Failure(
            folder,
            "it has neither one series of numbered slices, nor views named view_RR_CC: rename them, or give --grid");
    for (const auto& [pattern, others] : series) {
        if (&others != &slices) warn(others[0].first, "it is not named like the slices, so it is not read");
    }
    const auto number = [&](std::size_t slice) { return slices[slice].second[*changing.begin()]; };
    std::vector<Path> ordered;
    for (std::size_t i = 0; i < slices.size(); ++i) {
        if (i > 0 && number(i) == number(i - 1)) throw Failure(slices[i].first, "another slice has the same number");
        if (i > 1 && number(i) - number(i - 1) != number(1) - number(0))
            warn(folder, "the numbers of its slices are not evenly spaced, so some may be missing");
        ordered.push_back(slices[i].first);
    }
    return stack(ordered, 3, {slices.size(), 1}, options);
}

Raster open_folder(const Path& folder, const ReadOptions& options) {
    const std::vector<Path> pictures = pictures_in(folder);
    if (const std::vector<int>& grid = options.grid; !grid.empty()) {
        if (grid.size() != 2 || grid[0] < 1 || std::int64_t{grid[0]} * grid[1] != std::ssize(pictures))
            throw Failure(folder, "--grid must be columns x rows, and account for all of its " +
                                      std::to_string(pictures.size()) + " images");
        return in_memory(stack(pictures, 4, {grid[0], grid[1]}, options));
    }
    if (std::ranges::any_of(pictures, [](const Path& picture) { return place_of_view(picture).has_value(); }))
        return in_memory(read_named_views(folder, pictures, options));
    // Esri's grids and Zarr are folders too.
    if (pictures.empty() && (gdal_recognizes(folder) || exists(folder / "hdr.adf")))
        return open_with_gdal(folder, options);
    if (pictures.empty()) throw Failure(folder, "it has no pictures, as slices or as views named view_RR_CC");
    for (const Path& picture : pictures) {
        if (const std::string& obstacle = format_to_read(picture).obstacle; !obstacle.empty())
            throw Failure(folder, obstacle);
    }
    return in_memory(read_slices(folder, pictures, options));
}

}  // namespace

void write_views(const Path& path, const furl::AnyGrid& field) {
    const Path folder = Path(path).replace_extension();
    const glm::ivec4 extent = field.shape().extent;
    const furl::Shape view{field.shape().format, 2, {extent.x, extent.y, 1, 1}};
    check_fits_png(path, view);
    std::set<Path> old_views;
    for (const Path& picture : is_directory(folder) ? pictures_in(folder) : std::vector<Path>()) {
        if (!is_signed_by_furl(picture) || !place_of_view(picture))
            throw Failure(
                folder, "it has " + path_text(picture.filename()) +
                            ", which Furl did not write as a view, so nothing in it is replaced: choose another name");
        old_views.insert(picture);
    }
    create_directory(folder);
    std::vector<furl::OutputFile> files;  // none replaces an old view until all are written
    for (const glm::ivec4 at : Positions(glm::ivec4{1, 1, extent.z, extent.w})) {
        const Path name = folder / (view_name(at.w, at.z) + ".png");
        files.push_back(prepare_png(name, furl::AnyGrid::copy_of({field.view().at(at), view}), true));
        old_views.erase(name);
    }
    const HeldSignals held;
    for (furl::OutputFile& file : files) put_in_place(file.commit());
    for (const Path& left_over : old_views) remove(left_over);
}

Format folder_format() {
    return {.name = "a folder of numbered slices, or of views named view_RR_CC",
            .extensions = {},
            .recognizes = [](const Path& path, std::string_view) { return is_directory(path); },
            .open = open_folder,
            .takes_choices = true};
}

}  // namespace support
