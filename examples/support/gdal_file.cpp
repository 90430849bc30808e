#include "gdal_file.hpp"

#include "failure.hpp"

#if FURL_HAS_GDAL
#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <furl/core/channels.hpp>
#include <memory>

namespace support {
namespace {

using furl::Scalar;
using Dataset = std::unique_ptr<void, void (*)(void*)>;

Dataset owned(GDALDatasetH dataset) {
    return {dataset, [](void* open) { GDALClose(open); }};
}

/// GDAL keeps signed bytes as bytes, with a note.
GDALDataType gdal_type(Scalar scalar) {
    constexpr std::array types{GDT_Byte,   GDT_Byte,  GDT_UInt16,  GDT_Int16,
                               GDT_UInt32, GDT_Int32, GDT_Float32, GDT_Float64};
    return types.at(static_cast<std::size_t>(scalar));
}

void start_gdal() {
    GDALAllRegister();
    CPLSetErrorHandler(CPLQuietErrorHandler);
    CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");
    CPLSetThreadLocalConfigOption("GDAL_PAM_ENABLED", nullptr);
    CPLErrorReset();
}

Failure gdal_failure(const Path& path, const std::string& what) {
    std::string cause = CPLGetLastErrorMsg();
    while (!cause.empty() && (cause.back() == '.' || cause.back() == '\n')) cause.pop_back();
    return {path, what + (cause.empty() ? "" : ": " + cause)};
}

/// GDAL opens a zipped tile itself only if the archive is named just so.
std::string name_for_gdal(const Path& path) {
    std::error_code error;
    if (file_size(path, error) == static_cast<std::uintmax_t>(-1))
        throw Failure(furl::detail::io_error("read", path, error).message);
    // Absolute, so that no name is taken for one of GDAL's connection strings.
    std::string name = furl::detail::path_text(absolute(path));
    if (extension_of(path) != ".zip") return name;
    const std::string archive = "/vsizip/" + name;
    const std::unique_ptr<char*, void (*)(char**)> members(VSIReadDirRecursive(archive.c_str()), CSLDestroy);
    std::vector<std::string> tiles;
    for (char** member = members.get(); member != nullptr && *member != nullptr; ++member) {
        if (extension_of(*member) == ".hgt" && !Path(*member).filename().string().starts_with('.'))
            tiles.emplace_back(*member);
    }
    if (tiles.size() != 1)
        throw Failure(path, "a .zip file must hold one .hgt file, and " + std::to_string(tiles.size()) +
                                " can be read in this one");
    return archive + "/" + tiles[0];
}

Scalar scalar_of(const Path& path, GDALRasterBandH band) {
    const GDALDataType type = GDALGetRasterDataType(band);
    const char* note = GDALGetMetadataItem(band, "PIXELTYPE", "IMAGE_STRUCTURE");
    if (std::string(GDALGetDataTypeName(type)) == "Int8" || (note != nullptr && std::string(note) == "SIGNEDBYTE"))
        return Scalar::i8;
    for (int i = 0; i <= static_cast<int>(Scalar::f64); ++i) {
        if (gdal_type(static_cast<Scalar>(i)) == type) return static_cast<Scalar>(i);
    }
    throw Failure(path, std::string("its samples are ") + GDALGetDataTypeName(type) + ", which Furl does not take");
}

CPLErr transfer(GDALDatasetH dataset, GDALRWFlag direction, const furl::Shape& shape, void* data, GDALDataType type) {
    const auto texel = static_cast<GSpacing>(shape.format.bytes());
    return GDALDatasetRasterIOEx(dataset, direction, 0, 0, shape.extent.x, shape.extent.y, data, shape.extent.x,
                                 shape.extent.y, type, shape.format.channels, nullptr, texel, texel * shape.extent.x,
                                 texel / shape.format.channels, nullptr);
}

furl::AnyGrid apply_palette(const Path& path, const furl::AnyGrid& indices, GDALColorTableH table) {
    std::vector<glm::u8vec4> palette(GDALGetColorEntryCount(table));
    bool opaque = true;
    for (int i = 0; i < std::ssize(palette); ++i) {
        const GDALColorEntry& entry = *GDALGetColorEntry(table, i);
        palette[i] = {entry.c1, entry.c2, entry.c3, entry.c4};
        opaque = opaque && entry.c4 == 255;
    }
    if (indices.shape().format.channels != 1)
        throw Failure(path, "it has both a palette and further bands: expand it with gdal_translate -expand rgba");
    furl::AnyGrid colors({{Scalar::u8, opaque ? 3 : 4}, 2, indices.shape().extent});
    const std::size_t size = colors.shape().format.bytes();
    for (std::size_t i = 0; i < colors.shape().texels(); ++i) {
        double index = 0;
        furl::detail::load_scalars(indices.shape().format.scalar, indices.data() + i * indices.shape().format.bytes(),
                                   1, &index);
        if (!(index >= 0 && index < static_cast<double>(palette.size())))
            throw Failure(path, "a pixel lies outside its palette");
        std::memcpy(colors.data() + i * size, &palette[static_cast<std::size_t>(index)], size);
    }
    return colors;
}

furl::Metadata metadata_of(GDALDatasetH dataset, GDALRasterBandH band) {
    furl::Metadata metadata;
    const auto keep_number = [&](const char* key, double (*get)(GDALRasterBandH, int*), std::optional<double> usual) {
        int present = 0;
        if (const double value = get(band, &present); present != 0 && value != usual)
            metadata[key] = numbers_text(std::array{value});
    };
    const auto keep_text = [&](const char* key, const char* text) {
        if (text != nullptr && *text != '\0') metadata[key] = text;
    };
    keep_number("no_data", GDALGetRasterNoDataValue, std::nullopt);
    keep_number("scale", GDALGetRasterScale, 1);
    keep_number("offset", GDALGetRasterOffset, 0);
    keep_text("unit", GDALGetRasterUnitType(band));
    keep_text("crs", GDALGetProjectionRef(dataset));
    if (std::array<double, 6> transform{}; GDALGetGeoTransform(dataset, transform.data()) == CE_None) {
        metadata["geotransform"] = numbers_text(transform);
        keep_text("area_or_point", GDALGetMetadataItem(dataset, GDALMD_AREA_OR_POINT, nullptr));
    }
    return metadata;
}

void describe(const Path& path, GDALDatasetH dataset, const Source& source) {
    const auto text = [&](const char* key) { return source.metadata.contains(key) ? source.metadata.at(key) : ""; };
    for (int index = 1; index <= source.grid.shape().format.channels; ++index) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, index);
        if (const auto value = source.number("no_data")) GDALSetRasterNoDataValue(band, *value);
        if (const auto value = source.number("scale")) GDALSetRasterScale(band, *value);
        if (const auto value = source.number("offset")) GDALSetRasterOffset(band, *value);
        if (!text("unit").empty()) GDALSetRasterUnitType(band, text("unit").c_str());
    }
    if (!text("area_or_point").empty())
        GDALSetMetadataItem(dataset, GDALMD_AREA_OR_POINT, text("area_or_point").c_str(), nullptr);
    if (std::vector<double> transform = parse_numbers(text("geotransform")); transform.size() == 6)
        GDALSetGeoTransform(dataset, transform.data());

    // Only a code or WKT: GDAL's more general parser would open any file or URL that the text names.
    std::string crs = text("crs");
    if (crs.empty()) return;
    const std::unique_ptr<void, void (*)(void*)> reference(OSRNewSpatialReference(nullptr), OSRRelease);
    char* wkt = crs.data();
    const OGRErr status = crs.starts_with("EPSG:") ? OSRImportFromEPSG(reference.get(), std::atoi(&crs[5]))
                                                   : OSRImportFromWkt(reference.get(), &wkt);
    if (status != OGRERR_NONE || GDALSetSpatialRef(dataset, reference.get()) != CE_None)
        throw gdal_failure(path, "its coordinate system cannot be written");
}

}  // namespace

Source read_with_gdal(const Path& path) {
    start_gdal();
    const std::array<const char*, 5> drivers{"GTiff", "AAIGrid", "VRT", "SRTMHGT", nullptr};
    const Dataset dataset = owned(GDALOpenEx(name_for_gdal(path).c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR,
                                             drivers.data(), nullptr, nullptr));
    if (!dataset) throw gdal_failure(path, "cannot be read");
    const int bands = GDALGetRasterCount(dataset.get());
    if (bands < 1 || bands > 4)
        throw Failure(path, "it has " + std::to_string(bands) + " bands, and Furl takes 1 to 4");

    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
    const furl::Shape shape{{scalar_of(path, band), bands},
                            2,
                            {GDALGetRasterXSize(dataset.get()), GDALGetRasterYSize(dataset.get()), 1, 1}};
    must(furl::detail::check_shape(shape), path);
    for (int index = 2; index <= bands; ++index) {
        if (scalar_of(path, GDALGetRasterBand(dataset.get(), index)) != shape.format.scalar)
            throw Failure(path, "its bands have different types");
    }
    Source source{furl::AnyGrid(shape), metadata_of(dataset.get(), band)};
    CPLErrorReset();
    // A VRT reports a missing part, and then reads on.
    if (transfer(dataset.get(), GF_Read, shape, source.grid.data(), GDALGetRasterDataType(band)) != CE_None ||
        CPLGetLastErrorType() >= CE_Failure) {
        throw gdal_failure(path, "it is truncated or corrupt");
    }
    if (GDALColorTableH table = GDALGetRasterColorTable(band)) {
        source.grid = apply_palette(path, source.grid, table);
        source.metadata.erase("no_data");  // the palette has made it transparent
    }
    return source;
}

void write_geotiff(const Path& path, const Source& source) {
    const furl::Shape& shape = source.grid.shape();
    if (shape.dimensions != 2)
        throw Failure(path, "a TIFF file cannot hold " + to_string(shape) + ": choose another extension, such as .raw");
    start_gdal();
    CPLSetThreadLocalConfigOption("GDAL_PAM_ENABLED", "NO");  // or it might leave a side file under the temporary name
    std::vector<const char*> options{"COMPRESS=DEFLATE", "BIGTIFF=IF_SAFER"};
    if (shape.format.channels >= 3) options.push_back("PHOTOMETRIC=RGB");
    if (shape.format.channels % 2 == 0) options.push_back("ALPHA=YES");
    if (shape.format.scalar == Scalar::i8) options.push_back("PIXELTYPE=SIGNEDBYTE");
    options.push_back(nullptr);

    auto output = must(furl::detail::OutputFile::create(path));
    const GDALDataType type = gdal_type(shape.format.scalar);
    Dataset dataset = owned(
        GDALCreate(GDALGetDriverByName("GTiff"), furl::detail::path_text(absolute(output.temporary_path())).c_str(),
                   shape.extent.x, shape.extent.y, shape.format.channels, type, const_cast<char**>(options.data())));
    if (!dataset) throw gdal_failure(path, "cannot be written");
    describe(path, dataset.get(), source);
    CPLErrorReset();
    const CPLErr status = transfer(dataset.get(), GF_Write, shape, const_cast<std::byte*>(source.grid.data()), type);
    dataset.reset();
    if (status != CE_None || CPLGetLastErrorType() >= CE_Failure) throw gdal_failure(path, "cannot be written");
    must(output.commit());
}

}  // namespace support

#else

namespace support {

Source read_with_gdal(const Path& path) {
    throw Failure(path, "reading this kind of file needs GDAL, and this furl was built without it");
}

void write_geotiff(const Path& path, const Source& /*source*/) {
    throw Failure(path, "writing TIFF needs GDAL, and this furl was built without it");
}

}  // namespace support

#endif
