#if FURL_HAS_GDAL

#include <cpl_vsi.h>

#include "dataset.hpp"
#include "support/signals.hpp"

namespace support {
namespace {

thread_local std::string first_gdal_failure;
thread_local bool gdal_lacked_memory = false;

void note_gdal_error(CPLErr kind, CPLErrorNum number, const char* message) {
    gdal_lacked_memory |= number == CPLE_OutOfMemory || errno == ENOMEM ||
                          std::string_view(message).find("out of memory") != std::string_view::npos;
    if (kind == CE_Fatal && gdal_lacked_memory) errno = ENOMEM;  // for the handler of the abort that follows
    // libtiff goes on without a tag whose value it rejects, and fails again if it needed that one.
    if (std::string_view(message).find("_TIFFVSetField") != std::string_view::npos) return;
    if (kind >= CE_Failure && first_gdal_failure.empty())
        first_gdal_failure = *message != '\0' ? message : "no cause given";
}

/// Ends with a null.
const std::vector<const char*>& local_drivers() {
    static const std::vector<const char*> names = [] {
        // A small file of these names a server or a place in memory, and holds no samples.
        const std::set<std::string> remote{"DAAS",   "DERIVED", "EEDAI",  "GeoRaster", "HTTP",     "JPIPKAK",
                                           "MEM",    "NGW",     "OGCAPI", "PLMOSAIC",  "PLSCENES", "PostGISRaster",
                                           "STACIT", "STACTA",  "WCS",    "WMS",       "WMTS"};
        start_gdal();
        std::vector<const char*> found;
        for (int i = 0; i < GDALGetDriverCount(); ++i) {
            GDALDriverH driver = GDALGetDriver(i);
            if (item_of(driver, GDAL_DCAP_RASTER) == "YES" && !remote.contains(GDALGetDriverShortName(driver)))
                found.push_back(GDALGetDriverShortName(driver));
        }
        found.push_back(nullptr);
        return found;
    }();
    return names;
}

/// Absolute, so that no name is taken for one of GDAL's connection strings.
std::string name_for_gdal(const Path& path) {
    return path_text(absolute(path));
}

}  // namespace

void start_gdal() {
    static std::once_flag once;
    std::call_once(once, [] {
        CPLSetErrorHandler(note_gdal_error);
        GDALAllRegister();
        CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");
        CPLSetConfigOption("GDAL_ONE_BIG_READ", "NO");  // that way of reading fills a short file with zeros
        CPLSetConfigOption("GRIB_NORMALIZE_UNITS", "NO");
        // Enough for the strips behind a row of tiles. GDAL's own default is a twentieth of the machine's memory.
        if (CPLGetConfigOption("GDAL_CACHEMAX", nullptr) == nullptr) GDALSetCacheMax64(GIntBig{160} << 20);
    });
    first_gdal_failure.clear();
    errno = 0;
}

void stop_if_gdal_lacked_memory() {
    if (gdal_lacked_memory || errno == ENOMEM) throw std::bad_alloc();
}

bool gdal_failed() {
    return !first_gdal_failure.empty();
}

Failure gdal_failure(const Path& path, const std::string& what) {
    if (gdal_lacked_memory) throw std::bad_alloc();
    std::string cause = first_gdal_failure;
    while (!cause.empty() && (cause.back() == '.' || cause.back() == '\n')) cause.pop_back();
    return {path, what + (cause.empty() ? "" : ": " + cause)};
}

std::vector<std::string> gdal_driver_names() {
    std::vector<std::string> names;
    for (const char* name : local_drivers()) {
        if (name != nullptr)
            names.push_back(std::string(name) + ": " + GDALGetDriverLongName(GDALGetDriverByName(name)));
    }
    return names;
}

bool gdal_recognizes(const Path& path) {
    return exists(path) && GDALIdentifyDriverEx(name_for_gdal(path).c_str(), GDAL_OF_RASTER, local_drivers().data(),
                                                nullptr) != nullptr;
}

Dataset open_dataset(const Path& path, const std::string& name, const char* option) {
    const std::array<const char*, 2> options{option, nullptr};
    const char* const* drivers = local_drivers().data();
    start_gdal();
    Dataset dataset = owned(GDALOpenEx((name.empty() ? name_for_gdal(path) : name).c_str(), GDAL_OF_RASTER, drivers,
                                       options.data(), nullptr));
    if (!dataset)
        throw gdal_failure(
            path, gdal_failed() ? "cannot be read"
                                : "cannot be read as an image, a grid or a volume; furl formats lists those that can");
    return dataset;
}

bool transfer(GDALDatasetH dataset, GDALRWFlag direction, glm::ivec2 origin, const furl::AnyView& view,
              std::vector<int> bands) {
    const glm::ivec4 extent = view.shape.extent;
    const furl::TexelFormat format = view.shape.format;
    // Signed bytes go as the band has them, so that GDAL does not clamp them.
    const GDALDataType type = format.channel_bits() == 8
                                  ? GDALGetRasterDataType(GDALGetRasterBand(dataset, bands.empty() ? 1 : bands[0]))
                                  : gdal_type(format.scalar);
    start_gdal();
    return GDALDatasetRasterIOEx(dataset, direction, origin.x, origin.y, extent.x, extent.y,
                                 const_cast<std::byte*>(view.data), extent.x, extent.y, type, format.channels,
                                 bands.empty() ? nullptr : bands.data(), static_cast<GSpacing>(format.bytes()),
                                 view.pitches[0], format.channel_bits() / 8, nullptr) == CE_None &&
           !gdal_failed();
}

void unpack_with_gdal(const Path& archive, const std::string& prefix, const Path& folder) {
    start_gdal();
    note_read(archive);
    const std::string root = prefix + "{" + name_for_gdal(archive) + "}";
    const CPLStringList members(VSIReadDirRecursive(root.c_str()));
    if (members.empty()) throw gdal_failure(archive, "the archive is truncated, corrupt or empty");
    for (int i = 0; i < members.size(); ++i) {
        const Path name = Path(members[i]).lexically_normal();
        if (!name.has_filename() || name.has_root_path() || *name.begin() == "..") continue;
        Path inside = folder;
        for (const Path& part : name) remove_on_signal(inside /= part);
        create_directories((folder / name).parent_path());
        VSIStatBufL status{};
        const std::string from = root + "/" + members[i];
        if (VSIStatL(from.c_str(), &status) != 0 || CPLCopyFile(path_text(folder / name).c_str(), from.c_str()) != 0 ||
            gdal_failed() || std::cmp_not_equal(file_size(folder / name), status.st_size))
            throw gdal_failure(
                archive, std::string(members[i]) + " in it is truncated or corrupt, or there is no room to unpack it");
    }
}

}  // namespace support

#endif
