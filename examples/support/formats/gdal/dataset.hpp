// What reading and writing through GDAL share.
#pragma once

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include "gdal.hpp"
#include "support/failure.hpp"

namespace support {

using Dataset = std::shared_ptr<void>;

inline Dataset owned(GDALDatasetH dataset) {
    return dataset == nullptr ? Dataset() : Dataset(dataset, GDALClose);
}

/// GDAL keeps signed bytes as bytes, with a note.
inline GDALDataType gdal_type(furl::Scalar scalar) {
    constexpr std::array types{GDT_Byte,   GDT_Byte,  GDT_UInt16,  GDT_Int16,
                               GDT_UInt32, GDT_Int32, GDT_Float32, GDT_Float64};
    return types.at(static_cast<std::size_t>(scalar));
}

/// Sets GDAL up, the first time, and forgets this thread's errors.
void start_gdal();

/// Whether GDAL has reported a failure on this thread since then. Many drivers report one, and then read on.
bool gdal_failed();

/// Throws std::bad_alloc if GDAL has said so, or has just had no memory in silence.
void stop_if_gdal_lacked_memory();
Failure gdal_failure(const Path& path, const std::string& what);

/// With the drivers of local files alone. `name` is the path's, or that of one of its variables.
Dataset open_dataset(const Path& path, const std::string& name = "", const char* option = nullptr);

/// Empty if there is none.
inline std::string item_of(GDALMajorObjectH object, const char* key, const char* domain = nullptr) {
    const char* value = GDALGetMetadataItem(object, key, domain);
    // Some drivers give a domain only as a whole.
    if (value == nullptr && domain != nullptr) value = CSLFetchNameValue(GDALGetMetadata(object, domain), key);
    return value != nullptr ? value : "";
}

inline std::string driver_of(GDALDatasetH dataset) {
    GDALDriverH driver = GDALGetDatasetDriver(dataset);
    return driver != nullptr ? GDALGetDriverShortName(driver) : "";
}

/// False if GDAL reported a failure. No `bands` means the first ones.
bool transfer(GDALDatasetH dataset, GDALRWFlag direction, glm::ivec2 origin, const furl::AnyView& view,
              std::vector<int> bands = {});

/// The place, and what the first of `bands` says of its values. It warns of what has no key.
furl::Metadata metadata_of(const Path& path, GDALDatasetH dataset, const std::vector<int>& bands);

/// Turns palettes, inks, greys of few bits and masks into plain samples. Labels keep their codes.
Raster interpreted(const Path& path, const Dataset& dataset, const std::vector<int>& bands, const ReadOptions& options,
                   Raster raster);

/// Heeds the missing values, the valid range and the order of axes of a NetCDF, Zarr or HDF5 variable.
Raster by_conventions(const Path& path, const Dataset& dataset, const std::vector<int>& bands, Raster raster);

/// The chosen bands of one dataset, as they are stored.
Raster stored_samples(const Path& path, const Dataset& dataset, const std::vector<int>& bands);

/// A TIFF file whose pages, if it has several, are of one size. Empty for any other file.
std::optional<Raster> open_tiff_stack(const Path& path, const Dataset& first, const ReadOptions& options);

/// The same steps for one page or variable.
Raster open_one_image(const Path& path, const Dataset& dataset, const ReadOptions& options);

}  // namespace support
