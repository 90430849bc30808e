// Choosing one image of a file, and reading it a window at a time.
#if FURL_HAS_GDAL

#include "dataset.hpp"
#include "declared_length.hpp"
#include "support/formats/formats.hpp"
#include "support/formats/side_files.hpp"
#include "xyz_check.hpp"

namespace support {
namespace {

furl::Scalar scalar_of(const Path& path, GDALRasterBandH band) {
    using furl::Scalar;
    const GDALDataType type = GDALGetRasterDataType(band);
    const std::string name = GDALGetDataTypeName(type);
    if (name == "Int8" || item_of(band, "PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE") return Scalar::i8;
    if (name == "Float16") return Scalar::f32;
    for (int i = 0; i <= static_cast<int>(Scalar::f64); ++i) {
        if (gdal_type(static_cast<Scalar>(i)) == type) return static_cast<Scalar>(i);
    }
    if (name == "Int64" || name == "UInt64") {
        glm::dvec2 range(0);
        GDALComputeRasterMinMax(band, FALSE, &range.x);
        if (std::max(-range.x, range.y) < 0x1p53) return Scalar::f64;
    }
    throw Failure(path, "its samples are " + name + ", which no type of Furl's holds");
}

/// Such as "time=3", for a band that is a step along a further axis or a message of its own, and so no channel.
std::string step_of(GDALRasterBandH band) {
    constexpr std::string_view axis = "NETCDF_DIM_";
    std::string step = item_of(band, "GRIB_ELEMENT");
    for (CSLConstList line = GDALGetMetadata(band, nullptr); line != nullptr && *line != nullptr; ++line) {
        if (const std::string_view text = *line; text.starts_with(axis))
            step.append(step.empty() ? "" : " ").append(text.substr(axis.size()));
    }
    return step;
}

std::vector<int> choose_bands(const Path& path, GDALDatasetH dataset, const std::vector<int>& wanted) {
    const int count = GDALGetRasterCount(dataset);
    if (count == 0) throw Failure(path, "it has no bands");
    check_bands(path, wanted, count);
    if (!wanted.empty()) return wanted;
    std::vector<int> all;
    std::vector<std::string> names;
    for (int index = 1; index <= count; ++index) {
        const std::string step = step_of(GDALGetRasterBand(dataset, index));
        const std::string description = step.empty() ? GDALGetDescription(GDALGetRasterBand(dataset, index)) : step;
        all.push_back(index);
        names.push_back(std::to_string(index) + (description.empty() ? "" : " " + description));
    }
    if (count > 4 || (count > 1 && !step_of(GDALGetRasterBand(dataset, 1)).empty()))
        throw Failure(path, "it has " + std::to_string(count) +
                                " bands, so choose one to four with --bands: " + listed_briefly(names));
    return all;
}

/// The dataset itself, unless it is only a list of others.
Dataset choose_dataset(const Path& path, Dataset dataset, const std::string& wanted) {
    std::vector<std::string> places, names;
    for (std::string place;
         !(place = item_of(dataset.get(), ("SUBDATASET_" + std::to_string(places.size() + 1) + "_NAME").c_str(),
                           "SUBDATASETS"))
              .empty();) {
        places.push_back(place);
        // Most are like NETCDF:"file":name, and a TIFF's pages have only a description.
        const std::string name = place.substr(place.rfind(':') + 1);
        names.push_back(place.starts_with("GTIFF_DIR")
                            ? item_of(dataset.get(), ("SUBDATASET_" + std::to_string(places.size()) + "_DESC").c_str(),
                                      "SUBDATASETS")
                            : name.substr(std::min(name.find_first_not_of('/'), name.size())));
    }
    const bool has_bands = GDALGetRasterCount(dataset.get()) > 0;
    if (places.empty() && !wanted.empty() && has_bands && wanted != "1" &&
        item_of(GDALGetRasterBand(dataset.get(), 1), "NETCDF_VARNAME") != wanted)
        throw Failure(path, "it has only one variable, so leave out --variable");
    if (places.empty() || (has_bands && places.size() == 1 && wanted.empty())) return dataset;
    return open_dataset(
        path, places[places.size() == 1 && wanted.empty()
                         ? 0
                         : choose_variable(
                               path, places[0].starts_with("GTIFF_DIR") ? "pages of different sizes" : "variables",
                               names, wanted)]);
}

/// These drivers fill a short file of plain samples with zeros.
void check_plain_size(const Path& path, GDALDatasetH dataset) {
    const std::string driver = driver_of(dataset);
    const double count = 1.0 * GDALGetRasterXSize(dataset) * GDALGetRasterYSize(dataset) * GDALGetRasterCount(dataset);
    const double bytes = count * GDALGetDataTypeSizeBytes(GDALGetRasterDataType(GDALGetRasterBand(dataset, 1)));
    const auto require = [](const Path& file, double needed) {
        if (static_cast<double>(readable_size(file)) < needed)
            throw Failure(file, "it is truncated: its header asks for " + fixed(needed, 0) + " bytes");
    };
    if (driver == "ENVI" && item_of(dataset, "data_type", "ENVI").empty())
        throw Failure(path, "its header has no data type: it may be truncated");
    if (driver == "ENVI" && item_of(dataset, "file_compression", "ENVI") != "1")
        require(path, std::atof(item_of(dataset, "header_offset", "ENVI").c_str()) + bytes);
    if (driver == "PCRaster") require(path, 256 + bytes);
    // ILWIS may store a smaller type than GDAL gives.
    if (const Path data = Path(path).replace_extension(".mp#"); driver == "ILWIS" && exists(data))
        require(data, count * std::ceil(static_cast<double>(readable_size(data)) / count));
}

std::vector<Path> files_of(const Dataset& dataset) {
    const CPLStringList names(GDALGetFileList(dataset.get()));
    std::vector<Path> files(names.size());
    for (int i = 0; i < names.size(); ++i) files[i] = reinterpret_cast<const char8_t*>(names[i]);
    return files;
}

/// GDAL lists a VRT's sources, but not theirs.
void note_files_read(const Dataset& dataset, std::set<Path>& seen) {  // NOLINT(misc-no-recursion)
    const std::vector<Path> files = files_of(dataset);
    for (const Path& file : files) {
        note_read(file);
        if (&file != files.data() && start_of(file).find("<VRTDataset") != std::string::npos &&
            seen.insert(canonical(file)).second)
            note_files_read(open_dataset(file), seen);
    }
}

/// GDAL opens ENVI's, Esri's, SAGA's and Idrisi's grids only by their data files. Any other path comes back as it is.
Path data_file_of(const Path& path) {
    if (!std::set<std::string>{".hdr", ".sgrd", ".rdc"}.contains(extension_of(path)) || gdal_recognizes(path))
        return path;
    // Their drivers take any file of the header's name for its data.
    const std::set<std::string> usual{".bil", ".bip", ".bsq", ".bin",  ".dat", ".dem",
                                      ".flt", ".img", ".raw", ".sdat", ".rst"};
    std::vector<Path> found = namesakes_of(path);
    found.push_back(Path(path).replace_extension());
    std::erase_if(found, [&](const Path& file) {
        const bool is_named_so = file == Path(path).replace_extension() ||
                                 (file.stem() == path.stem() && usual.contains(extension_of(file)));
        return !is_named_so || !is_regular_file(file);
    });
    if (found.size() != 1)
        throw Failure(path, "it is only a header, and has no one data file beside it: give the file with the samples");
    return found[0];
}

}  // namespace

Raster stored_samples(const Path& path, const Dataset& dataset, const std::vector<int>& bands) {
    const furl::Shape shape{
        {scalar_of(path, GDALGetRasterBand(dataset.get(), bands[0])), static_cast<int>(bands.size())},
        2,
        {GDALGetRasterXSize(dataset.get()), GDALGetRasterYSize(dataset.get()), 1, 1}};
    must(furl::check_shape({shape.format, 2, {shape.extent.x, 1, 1, 1}}), path);
    must(furl::check_shape({shape.format, 2, {1, shape.extent.y, 1, 1}}), path);
    for (const int index : std::span(bands).subspan(1)) {
        if (scalar_of(path, GDALGetRasterBand(dataset.get(), index)) != shape.format.scalar)
            throw Failure(path, "its bands have different types, so choose some with --bands");
    }
    const auto read = [path, dataset, bands, format = shape.format](const furl::Window& window) {
        must(furl::check_shape({format, 2, {window.extent, 1, 1}}), path);
        furl::AnyGrid grid({format, 2, {window.extent, 1, 1}});
        if (!transfer(dataset.get(), GF_Read, window.origin, grid.view(), bands))
            throw gdal_failure(path, extension_of(path) == ".vrt" ? "one of its sources cannot be read"
                                                                  : "it is truncated or corrupt");
        return grid;
    };
    // A short file that declares a huge image fails here, before any room is made for it.
    read({glm::ivec2(shape.extent) - 1, {1, 1}});
    // What a sparse file or a mosaic does not cover reads as its no-data value, or as 0.
    const auto is_empty = [dataset, bands](const furl::Window& window) {
        return std::ranges::all_of(bands, [&](int index) {
            return GDALGetDataCoverageStatus(GDALGetRasterBand(dataset.get(), index), window.origin.x, window.origin.y,
                                             window.extent.x, window.extent.y, GDAL_DATA_COVERAGE_STATUS_DATA,
                                             nullptr) == GDAL_DATA_COVERAGE_STATUS_EMPTY;
        });
    };
    return {shape, {}, read, nullptr, is_empty};
}

Raster open_one_image(const Path& path, const Dataset& dataset, const ReadOptions& options) {
    const std::vector<int> bands = choose_bands(path, dataset.get(), options.bands);
    check_plain_size(path, dataset.get());
    Raster raster = stored_samples(path, dataset, bands);
    raster.metadata = metadata_of(path, dataset.get(), bands);
    return interpreted(path, dataset, bands, options, by_conventions(path, dataset, bands, std::move(raster)));
}

namespace {

Raster open_data_file(const Path& path, const ReadOptions& options) {
    if (!is_directory(path)) check_declared_length(path);
    const std::string start = start_of(path);
    if (start.starts_with("FURL"))
        throw Failure(path, "it cannot be read as an image, since it is a .furl file: decode it first");
    if (start.starts_with("RIFF") && start.substr(0, 64).find("ANIM") != std::string::npos)
        throw Failure(path, "it is an animation, which is not read: a folder of numbered frames becomes a volume");
    const Dataset dataset = open_dataset(path);
    if (driver_of(dataset.get()) == "XYZ") check_xyz_columns(path);
    if (driver_of(dataset.get()) == "GSAG") check_surfer_numbers(path);
    std::set<Path> virtual_rasters;
    note_files_read(dataset, virtual_rasters);
    auto stack = options.variable.empty() ? open_tiff_stack(path, dataset, options) : std::nullopt;
    Raster raster =
        stack ? std::move(*stack) : open_one_image(path, choose_dataset(path, dataset, options.variable), options);
    if (!is_directory(path) && raster.shape.dimensions == 2) read_world_and_projection(path, raster.metadata);
    return raster;
}

}  // namespace

Raster open_with_gdal(const Path& path, const ReadOptions& options) {
    return open_data_file(is_regular_file(path) ? data_file_of(path) : path, options);
}

}  // namespace support

#endif
