#if FURL_HAS_GDAL

#include "stack_layout.hpp"

#include <cpl_json.h>
#include <cpl_minixml.h>

#include <numeric>
#include <sstream>

#include "dataset.hpp"
#include "support/formats/text_header.hpp"

namespace support {
namespace {

/// The letter and the length of each axis that the pages run along, the fastest first.
using PageAxes = std::vector<std::pair<char, int>>;

/// `pages` has the page of each plane in the order of the axes, or is empty if that is the order of the file.
void arrange(PageAxes axes, const std::vector<int>& pages, StackLayout& layout) {
    std::erase_if(axes, [](const auto& axis) { return axis.second == 1; });
    double planes = 1;
    for (const auto& [letter, length] : axes) planes *= std::max(length, 0);
    const auto channel = std::ranges::find(axes, 'C', &PageAxes::value_type::first);
    if (planes != layout.count || axes.size() > (channel == axes.end() ? 1U : 2U)) {
        layout.doubt = planes != layout.count
                           ? "its description does not match its pages, which are all taken for slices"
                           : "its pages run along several axes, such as channels or times, and are all taken for "
                             "slices: save one volume alone";
        return;
    }
    layout.channels = channel == axes.end() ? 1 : channel->second;
    const int slices = layout.count / layout.channels;
    for (int i = 0; i < layout.count; ++i) {
        const int plane = channel == axes.begin() ? i : i % layout.channels * slices + i / layout.channels;
        layout.pages.push_back(pages.empty() ? plane : pages[plane]);
    }
}

void note_spacing(std::vector<double> steps, const std::string& unit, furl::Metadata& metadata) {
    steps.erase(std::ranges::find_if(steps, [](double step) { return !(step > 0 && std::isfinite(step)); }),
                steps.end());
    if (steps.size() < 2) return;
    metadata["spacing"] = numbers_text(steps);
    const std::set<std::string> microns{"micron", "microns", "\\u00B5m", "\xC2\xB5m", "\xCE\xBCm"};
    if (!unit.empty()) metadata["spacing_unit"] = microns.contains(unit) ? "um" : unit;
}

/// TIFF's own tags have the pixels in a unit, and the description has that unit and the step between slices.
std::vector<double> steps_of(GDALDatasetH dataset, double between_slices) {
    return {1 / std::atof(item_of(dataset, "TIFFTAG_XRESOLUTION").c_str()),
            1 / std::atof(item_of(dataset, "TIFFTAG_YRESOLUTION").c_str()), between_slices};
}

void read_imagej(const Path& path, GDALDatasetH dataset, const std::string& description, StackLayout& layout) {
    furl::Metadata settings;
    std::istringstream lines(description);
    for (std::string key, value; std::getline(lines, key, '=') && std::getline(lines, value);) settings[key] = value;
    const auto number = [&](const char* key, double usual) {
        return number_of_word(WordReader(settings[key]).next()).value_or(usual);
    };
    layout.is_imagej = true;
    layout.count = std::max(layout.count, clamped<int>(number("images", 1)));
    layout.channels = std::clamp(clamped<int>(number("channels", 1)), 1, layout.count);
    if (number("slices", 1) > 1 && number("frames", 1) > 1)
        throw Failure(path, "it holds a series of volumes, and Furl takes one: duplicate one frame in ImageJ");
    if (const std::string unit = settings["unit"]; !unit.empty() || settings.contains("spacing"))
        note_spacing(steps_of(dataset, number("spacing", 1)), unit, layout.metadata);
    for (const char* key : {"yunit", "zunit"}) {
        if (settings.contains(key) && settings[key] != settings["unit"]) {
            warn(path, "its axes have different units, so its spacing is not kept");
            layout.metadata.clear();
        }
    }
    // Function 0 is a straight line, which is also how ImageJ stores signed samples.
    if (const double function = number("cf", -1); function == 0) {
        layout.metadata["offset"] = numbers_text(std::array{number("c0", 0)});
        layout.metadata["scale"] = numbers_text(std::array{number("c1", 1)});
        if (!settings["vunit"].empty() && settings["vunit"] != "Gray Value")
            layout.metadata["unit"] = settings["vunit"];
    } else if (function > 0) {
        warn(path, "its calibration is no straight line, and is not kept: ImageJ applies it in converting to 32 bits");
    }
}

/// Such as {"shape": [6, 2, 16, 20], "axes": "ZCYX"}, where the axes are optional.
void read_tifffile(GDALDatasetH dataset, const std::string& description, StackLayout& layout) {
    CPLJSONDocument document;
    if (!document.LoadMemory(description)) return;
    const CPLJSONObject root = document.GetRoot();
    const CPLJSONArray shape = root.GetArray("shape");
    const std::string letters = root.GetString("axes");
    if (!shape.IsValid()) return;
    // The last axes lie within a page.
    double within = 1.0 * GDALGetRasterXSize(dataset) * GDALGetRasterYSize(dataset) * GDALGetRasterCount(dataset);
    PageAxes axes;
    for (int i = shape.Size() - 1; i >= 0; --i) {
        if (within <= 1) axes.emplace_back(i < std::ssize(letters) ? letters[i] : '?', shape[i].ToInteger());
        if (within > 1) within /= std::max(shape[i].ToInteger(), 1);
    }
    // As ImageJ does, it can keep all planes behind the first page.
    double planes = 1;
    for (const auto& [letter, length] : axes) planes *= length;
    if (root.GetBool("truncated") && layout.count == 1) layout.count = std::max(clamped<int>(planes), 1);
    // Pages that were appended one by one each describe only themselves.
    if (!axes.empty()) arrange(axes, {}, layout);
    if (const double step = root.GetDouble("spacing"); step > 0)
        note_spacing(steps_of(dataset, step), root.GetString("unit"), layout.metadata);
}

std::vector<const CPLXMLNode*> children_named(const CPLXMLNode* parent, std::string_view name) {
    std::vector<const CPLXMLNode*> found;
    for (const CPLXMLNode* node = parent->psChild; node != nullptr; node = node->psNext) {
        if (node->eType == CXT_Element && node->pszValue == name) found.push_back(node);
    }
    return found;
}

void read_ome_spacing(const Path& path, const CPLXMLNode* pixels, furl::Metadata& metadata) {
    const std::map<std::string, double> in_microns{{"nm", 1e-3}, {"um", 1},   {"\xC2\xB5m", 1},
                                                   {"mm", 1e3},  {"cm", 1e4}, {"m", 1e6}};
    const std::string unit = CPLGetXMLValue(pixels, "PhysicalSizeXUnit", "um");
    std::vector<double> steps;
    for (const std::string key : {"PhysicalSizeX", "PhysicalSizeY", "PhysicalSizeZ"}) {
        const std::string own = CPLGetXMLValue(pixels, (key + "Unit").c_str(), "um");
        steps.push_back(number_of_word(CPLGetXMLValue(pixels, key.c_str(), "")).value_or(0));
        if (own == unit || steps.back() == 0) continue;
        if (!in_microns.contains(own) || !in_microns.contains(unit))
            return warn(path, "its axes have different units, so its spacing is not kept");
        steps.back() *= in_microns.at(own) / in_microns.at(unit);
    }
    note_spacing(steps, unit, metadata);
}

void read_ome(const Path& path, GDALDatasetH dataset, const std::string& description, StackLayout& layout) {
    const CPLXMLTreeCloser tree(CPLParseXMLString(description.c_str()));
    if (tree) CPLStripXMLNamespace(tree.get(), nullptr, TRUE);
    const CPLXMLNode* pixels = tree ? CPLGetXMLNode(tree.get(), "=OME.Image.Pixels") : nullptr;
    if (pixels == nullptr) {
        layout.doubt = "its OME description is damaged or lies in other files, so its spacing and axes are not known";
        return;
    }
    const auto number = [](const CPLXMLNode* node, const std::string& key, int usual) {
        return clamped<int>(number_of_word(CPLGetXMLValue(node, key.c_str(), "")).value_or(usual));
    };
    read_ome_spacing(path, pixels, layout.metadata);
    if (const int bits = number(pixels, "SignificantBits", 0);
        bits > 8 && bits < 16 && GDALGetRasterDataType(GDALGetRasterBand(dataset, 1)) == GDT_UInt16)
        layout.metadata[claimed_white] = std::to_string((1 << bits) - 1);

    PageAxes axes;
    for (const char letter : std::string(CPLGetXMLValue(pixels, "DimensionOrder", "XYZCT"))) {
        const int length = number(pixels, std::string("Size") + letter, 1);
        if (letter != 'X' && letter != 'Y')
            axes.emplace_back(letter, letter == 'C' ? std::max(length / GDALGetRasterCount(dataset), 1) : length);
    }
    // Each TiffData puts a run of pages at a place along those axes.
    std::vector<int> pages(layout.count);
    std::iota(pages.begin(), pages.end(), 0);
    std::set<std::string> files;
    for (const CPLXMLNode* run : children_named(pixels, "TiffData")) {
        files.insert(CPLGetXMLValue(run, "UUID.FileName", ""));
        double plane = 0, stride = 1;
        for (const auto& [letter, length] : axes) {
            plane += stride * number(run, std::string("First") + letter, 0);
            stride *= length;
        }
        const int page = number(run, "IFD", 0), first = clamped<int>(plane);
        for (int i = 0;
             i < number(run, "PlaneCount", 1) && std::min(page, first) >= 0 && std::max(page, first) < layout.count - i;
             ++i)
            pages[first + i] = page + i;
    }
    arrange(axes, pages, layout);
    if (!layout.doubt.empty() && files.size() > 1)
        layout.doubt =
            "its other planes are in other files, which are not read: give their folder, or join them with bfconvert";
    std::string names;
    for (const CPLXMLNode* channel : children_named(pixels, "Channel")) names += CPLGetXMLValue(channel, "Name", "");
    if (!names.empty()) warn(path, "the names of its channels are not kept");
}

}  // namespace

StackLayout layout_of(const Path& path, void* dataset, int page_count) {
    StackLayout layout{.count = page_count};
    const std::string description = item_of(dataset, "TIFFTAG_IMAGEDESCRIPTION");
    if (description.starts_with("ImageJ")) {
        read_imagej(path, dataset, description, layout);
    } else if (description.starts_with('{')) {
        read_tifffile(dataset, description, layout);
    } else if (description.find("<OME") != std::string::npos || description.find(":OME ") != std::string::npos) {
        read_ome(path, dataset, description, layout);
    }
    return layout;
}

}  // namespace support

#endif
