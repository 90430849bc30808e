// What GDAL knows of where a raster lies, and of what its values mean.
#if FURL_HAS_GDAL

#include <numeric>

#include "dataset.hpp"

namespace support {
namespace {

/// The first version of WKT, which more programs read, unless that cannot say it.
std::string wkt_of(OGRSpatialReferenceH reference) {
    for (const char* format : {"FORMAT=WKT1", "FORMAT=WKT2"}) {
        const std::array<const char*, 2> options{format, nullptr};
        char* text = nullptr;
        const bool exported = OSRExportToWktEx(reference, &text, options.data()) == OGRERR_NONE;
        const std::unique_ptr<char, void (*)(void*)> owner(text, VSIFree);
        if (exported && text != nullptr && *text != '\0') return text;
    }
    return "";
}

void warn_of_what_is_not_kept(const Path& path, GDALDatasetH dataset, const std::vector<int>& bands,
                              const furl::Metadata& kept) {
    if (GDALGetGCPCount(dataset) > 0 && !kept.contains("geotransform"))
        warn(path, "its ground control points are not kept: gdalwarp turns them into a geotransform");
    if (GDALGetMetadata(dataset, "RPC") != nullptr)
        warn(path, "its RPC sensor model is not kept: gdalwarp -rpc turns it into a geotransform");
    if (GDALGetMetadata(dataset, "GEOLOCATION") != nullptr && !kept.contains("geotransform"))
        warn(path, "its arrays of coordinates are not kept: gdalwarp -geoloc turns them into a geotransform");
    const auto scaling = [&](int index) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, index);
        return std::pair(GDALGetRasterScale(band, nullptr), GDALGetRasterOffset(band, nullptr));
    };
    if (!std::ranges::all_of(bands, [&](int index) { return scaling(index) == scaling(bands[0]); }))
        warn(path, "its bands differ in scale or offset, and only the first band's are kept");
    const auto unit = [&](int index) { return std::string(GDALGetRasterUnitType(GDALGetRasterBand(dataset, index))); };
    if (!std::ranges::all_of(bands, [&](int index) { return unit(index).empty() || unit(index) == unit(bands[0]); }))
        warn(path, "its bands differ in their unit, and only the first band's is kept");
    if (bands.size() >= 3 && GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, bands[0])) == GCI_BlueBand)
        warn(path, "its first band is blue, and will be taken for red: --bands 3,2,1 reorders them");
    if (GDALGetDefaultRAT(GDALGetRasterBand(dataset, bands[0])) != nullptr &&
        GDALGetRasterColorTable(GDALGetRasterBand(dataset, bands[0])) != nullptr)
        warn(path, "its table of attributes is not kept");
}

/// One value if the bands agree, and else one for each.
std::vector<double> no_data_in(const Path& path, GDALDatasetH dataset, const std::vector<int>& bands) {
    const std::vector<double> color = parse_numbers(item_of(dataset, "NODATA_VALUES"));
    std::vector<double> values;
    for (const int index : bands) {
        int present = 0;
        GDALRasterBandH band = GDALGetRasterBand(dataset, index);
        double own = GDALGetRasterNoDataValue(band, &present);
        // Halves are read as floats, and -9999 is -10000 among them.
        if (const GDALDataType type = GDALGetRasterDataType(band);
            GDALGetDataTypeName(type) == std::string("Float16")) {
            std::uint16_t half = 0;
            GDALCopyWords(&own, GDT_Float64, 0, &half, type, 0, 1);
            GDALCopyWords(&half, type, 0, &own, GDT_Float64, 0, 1);
        }
        if (std::ssize(color) == GDALGetRasterCount(dataset)) values.push_back(color[index - 1]);
        if (std::ssize(color) != GDALGetRasterCount(dataset) && present != 0) values.push_back(own);
    }
    if (!values.empty() && values.size() < bands.size())
        warn(path, "only some of its bands have a no-data value, which is taken for all");
    const auto is_first = [&](double value) {
        return value == values[0] || (std::isnan(value) && std::isnan(values[0]));
    };
    if (!values.empty() && (values.size() < bands.size() || (color.empty() && std::ranges::all_of(values, is_first))))
        return {values[0]};
    return values;
}

/// A line for each band. Empty if they have only the numbers that some formats give them.
std::string band_names_in(GDALDatasetH dataset, const std::vector<int>& bands) {
    std::string lines;
    bool is_named = false;
    for (const int index : bands) {
        const std::string name = printable(GDALGetDescription(GDALGetRasterBand(dataset, index))),
                          number = std::to_string(index);
        is_named |= !name.empty() && name != "Band " + number && name != "Layer_" + number;
        lines += name + "\n";
    }
    return is_named ? lines.substr(0, lines.size() - 1) : "";
}

}  // namespace

furl::Metadata metadata_of(const Path& path, GDALDatasetH dataset, const std::vector<int>& bands) {
    GDALRasterBandH band = GDALGetRasterBand(dataset, bands[0]);
    furl::Metadata metadata;
    const auto keep_number = [&](const char* key, double value, double usual) {
        if (value != usual) metadata[key] = numbers_text(std::array{value});
    };
    const auto keep_text = [&](const char* key, const std::string& text) {
        if (!text.empty()) metadata[key] = text;
    };
    keep_text("no_data", numbers_text(no_data_in(path, dataset, bands)));
    keep_number("scale", GDALGetRasterScale(band, nullptr), 1);
    keep_number("offset", GDALGetRasterOffset(band, nullptr), 0);
    keep_text("unit", GDALGetRasterUnitType(band));
    keep_text("band_names", band_names_in(dataset, bands));
    for (const char* tag : {"COPYRIGHT", "EXIF_Copyright", "NC_GLOBAL#copyright", "TIFFTAG_COPYRIGHT"})
        keep_text("copyright", item_of(dataset, tag));
    errno = 0;
    if (OGRSpatialReferenceH reference = GDALGetSpatialRef(dataset)) {
        keep_text("crs", wkt_of(reference));
        keep_number("crs_epoch", OSRGetCoordinateEpoch(reference), 0);
    }
    // Without memory for its database, GDAL goes on with a poorer description.
    stop_if_gdal_lacked_memory();
    if (std::array<double, 6> transform{}; GDALGetGeoTransform(dataset, transform.data()) == CE_None) {
        metadata["geotransform"] = numbers_text(transform);
        keep_text("area_or_point", item_of(dataset, GDALMD_AREA_OR_POINT));
    }
    const int bits = std::atoi(item_of(band, "NBITS", "IMAGE_STRUCTURE").c_str());
    keep_text("max_value", item_of(dataset, "max_value"));
    if (GDALGetRasterDataType(band) == GDT_UInt16 && bits > 8 && bits < 16)
        metadata["max_value"] = std::to_string((1 << bits) - 1);
    warn_of_what_is_not_kept(path, dataset, bands, metadata);
    return metadata;
}

void read_aux_xml(const Path& picture, const Path& side_file, Raster& raster) {
    note_read(side_file);
    Dataset dataset;
    try {
        dataset = open_dataset(picture);
    } catch (const Failure&) {
        return warn(side_file,
                    "any place or no-data value in this side file is not kept, since GDAL cannot open its picture");
    }
    std::vector<int> bands(GDALGetRasterCount(dataset.get()));
    std::iota(bands.begin(), bands.end(), 1);
    if (bands.empty()) return;
    furl::Metadata found = metadata_of(picture, dataset.get(), bands);
    // A transparent colour has become alpha already.
    if (std::ssize(bands) != raster.shape.format.channels) found.erase("no_data");
    for (auto& [key, value] : found) raster.metadata[key] = std::move(value);
}

std::string wkt_of_old_projection(const std::string& text) {
    start_gdal();
    CPLStringList lines(CSLTokenizeString2(text.c_str(), "\r\n", 0));
    const std::unique_ptr<void, void (*)(void*)> reference(OSRNewSpatialReference(nullptr), OSRRelease);
    const bool understood = !lines.empty() && OSRImportFromESRI(reference.get(), lines.List()) == OGRERR_NONE &&
                            OSRIsLocal(reference.get()) == 0;
    return understood ? wkt_of(reference.get()) : "";
}

}  // namespace support

#endif
