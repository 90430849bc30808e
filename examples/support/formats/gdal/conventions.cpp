// What the attributes of a NetCDF, Zarr or HDF5 variable say by the CF conventions, and GDAL's bands leave out.
#if FURL_HAS_GDAL

#include "dataset.hpp"

namespace support {
namespace {

using Variable = std::shared_ptr<GDALMDArrayHS>;

/// The array behind a dataset. Null for other formats.
Variable variable_of(const Path& path, GDALDatasetH dataset) {
    const std::string driver = driver_of(dataset), place = GDALGetDescription(dataset);
    if (driver != "netCDF" && driver != "Zarr" && driver != "HDF5Image") return nullptr;
    const std::array drivers{driver == "HDF5Image" ? "HDF5" : driver.c_str(), static_cast<const char*>(nullptr)};
    const std::string file_name = path_text(absolute(path));
    const Dataset file =
        owned(GDALOpenEx(file_name.c_str(), GDAL_OF_MULTIDIM_RASTER, drivers.data(), nullptr, nullptr));
    const std::shared_ptr<GDALGroupHS> root(file ? GDALDatasetGetRootGroup(file.get()) : nullptr, GDALGroupRelease);
    if (!root) return nullptr;
    // One of several is named like NETCDF:"file":name. A lone one is the first that is a grid.
    CPLStringList names(GDALGroupGetMDArrayNames(root.get(), nullptr));
    if (const std::string name = item_of(GDALGetRasterBand(dataset, 1), "NETCDF_VARNAME"); !name.empty())
        names.InsertString(0, name.c_str());
    if (const std::size_t end = place.rfind("\":"); end != std::string::npos)
        names.InsertString(0, place.substr(end + (driver == "HDF5Image" ? 3 : 2)).c_str());
    for (int i = 0; i < names.size(); ++i) {
        Variable found(GDALGroupResolveMDArray(root.get(), names[i], "/", nullptr),
                       [file, root](GDALMDArrayH array) { GDALMDArrayRelease(array); });
        if (found && GDALMDArrayGetDimensionCount(found.get()) >= 2) return found;
    }
    return nullptr;
}

struct Attribute {
    std::vector<double> numbers;  // none if it is missing, or text
    bool is_float = false;
};

Attribute attribute_of(const Variable& variable, const char* name) {
    const std::shared_ptr<GDALAttributeHS> attribute(GDALMDArrayGetAttribute(variable.get(), name),
                                                     GDALAttributeRelease);
    if (!attribute) return {};
    const std::shared_ptr<GDALExtendedDataTypeHS> type(GDALAttributeGetDataType(attribute.get()),
                                                       GDALExtendedDataTypeRelease);
    if (GDALExtendedDataTypeGetClass(type.get()) != GEDTC_NUMERIC) return {};
    std::size_t count = 0;
    const std::shared_ptr<double> numbers(GDALAttributeReadAsDoubleArray(attribute.get(), &count), VSIFree);
    return {{numbers.get(), numbers.get() + count},
            GDALDataTypeIsFloating(GDALExtendedDataTypeGetNumericDataType(type.get())) != 0};
}

bool has_x_before_y(const Variable& variable) {
    std::size_t count = 0;
    GDALDimensionH* axes = GDALMDArrayGetDimensions(variable.get(), &count);
    const std::string name = lower_case(GDALDimensionGetName(axes[count - 2]));
    const bool is_x = GDALDimensionGetType(axes[count - 2]) == std::string(GDAL_DIM_TYPE_HORIZONTAL_X) || name == "x" ||
                      name == "lon" || name == "longitude";
    GDALReleaseDimensions(axes, count);
    return is_x;
}

}  // namespace

Raster by_conventions(const Path& path, const Dataset& dataset, const std::vector<int>& bands, Raster raster) {
    const Variable variable = variable_of(path, dataset.get());
    if (!variable) return raster;
    furl::Metadata& metadata = raster.metadata;
    const furl::TexelFormat format = raster.shape.format;
    for (const auto& [key, name] : {std::pair{"scale", "scale_factor"}, {"offset", "add_offset"}}) {
        if (const auto numbers = attribute_of(variable, name).numbers;
            numbers.size() == 1 && numbers[0] != (key == std::string("scale") ? 1 : 0))
            metadata.emplace(key, numbers_text(numbers));
    }
    if (has_x_before_y(variable)) {
        warn(path, "it has x or longitude before y or latitude, so its picture is transposed: ncpdq -a reorders them");
        if (std::vector<double> transform = numbers_in(metadata, "geotransform"); transform.size() == 6) {
            std::rotate(transform.begin(), transform.begin() + 3, transform.end());
            metadata["geotransform"] = numbers_text(transform);
        }
    }
    if (driver_of(dataset.get()) == "Zarr" && number_in(metadata, "no_data") == 0)
        warn(path,
             "its fill value of 0, which may be only Zarr's default, is taken to mark voids: --no-data gives another");

    std::vector<double> missing;
    for (const char* name : {"_FillValue", "missing_value"}) {
        for (const double value : attribute_of(variable, name).numbers) {
            if (const auto stored = furl::stored_no_data(value, format.scalar)) missing.push_back(*stored);
        }
    }
    glm::dvec2 valid(-INFINITY, INFINITY);
    bool is_float = false;
    for (const auto& [name, first] : {std::pair{"valid_min", 0}, {"valid_max", 1}, {"valid_range", 0}}) {
        const Attribute limits = attribute_of(variable, name);
        for (int i = 0; i < std::ssize(limits.numbers) && first + i < 2; ++i) valid[first + i] = limits.numbers[i];
        is_float |= limits.is_float;
    }
    // Limits of the unpacked type are in real units. GDAL would hold the packed values against them.
    if (is_float && !format.is_float() && (metadata.contains("scale") || metadata.contains("offset"))) {
        valid =
            glm::round((valid - number_in(metadata, "offset").value_or(0)) / number_in(metadata, "scale").value_or(1));
        valid = {std::min(valid.x, valid.y), std::max(valid.x, valid.y)};
    }
    if (valid.x > valid.y) valid = {-INFINITY, INFINITY};  // unsigned limits in a signed type
    if (driver_of(dataset.get()) == "netCDF" && std::isfinite(valid.x + valid.y)) {
        const Dataset unfiltered = open_dataset(path, GDALGetDescription(dataset.get()), "HONOUR_VALID_RANGE=NO");
        raster.read = stored_samples(path, unfiltered, bands).read;
    }
    if (format.scalar == furl::Scalar::f32) valid = glm::vec2(valid);

    std::vector<double> markers = numbers_in(metadata, "no_data");
    markers.insert(markers.end(), missing.begin(), missing.end());
    for (const double beyond : {std::ceil(valid.x) - 1, std::floor(valid.y) + 1}) {
        if (furl::stored_no_data(beyond, format.scalar)) markers.push_back(format.is_float() ? NAN : beyond);
    }
    if (markers.empty()) return raster;
    metadata.emplace("no_data", numbers_text(std::span(markers).first(1)));
    return converted(std::move(raster), format, [=](std::span<const double> from, std::span<double> to) {
        std::ranges::transform(from, to.begin(), [&](double value) {
            return value < valid.x || value > valid.y || std::ranges::count(missing, value) > 0 ? markers[0] : value;
        });
    });
}

}  // namespace support

#endif
