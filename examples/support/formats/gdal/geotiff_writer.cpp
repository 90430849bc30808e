#if FURL_HAS_GDAL

#include <sstream>

#include "dataset.hpp"
#include "support/formats/color_table.hpp"
#include "support/formats/side_files.hpp"
#include "support/program.hpp"

namespace support {
namespace {

void describe(const Path& path, GDALDatasetH dataset, const furl::Metadata& metadata) {
    const auto text = [&](const char* key) { return metadata.contains(key) ? metadata.at(key) : ""; };
    std::istringstream names(text("band_names"));
    for (int index = 1; index <= GDALGetRasterCount(dataset); ++index) {
        GDALRasterBandH band = GDALGetRasterBand(dataset, index);
        if (std::string name; std::getline(names, name)) GDALSetDescription(band, name.c_str());
        if (const auto value = number_in(metadata, "no_data")) GDALSetRasterNoDataValue(band, *value);
        if (const auto value = number_in(metadata, "scale")) GDALSetRasterScale(band, *value);
        if (const auto value = number_in(metadata, "offset")) GDALSetRasterOffset(band, *value);
        if (!text("unit").empty()) GDALSetRasterUnitType(band, text("unit").c_str());
    }
    if (numbers_in(metadata, "no_data").size() > 1)
        GDALSetMetadataItem(dataset, "NODATA_VALUES", text("no_data").c_str(), nullptr);
    if (const ColorTable colors = color_table_of(metadata); !colors.empty()) {
        const std::unique_ptr<void, void (*)(void*)> table(GDALCreateColorTable(GPI_RGB), GDALDestroyColorTable);
        for (int code = 0; code < std::ssize(colors); ++code) {
            const GDALColorEntry entry{colors[code].r, colors[code].g, colors[code].b, colors[code].a};
            GDALSetColorEntry(table.get(), code, &entry);
        }
        if (GDALSetRasterColorTable(GDALGetRasterBand(dataset, 1), table.get()) != CE_None)
            warn(path, "it has no colour table, since TIFF has none for these samples");
    }
    if (!text("max_value").empty()) GDALSetMetadataItem(dataset, "max_value", text("max_value").c_str(), nullptr);
    if (!text("copyright").empty())
        GDALSetMetadataItem(dataset, "TIFFTAG_COPYRIGHT", text("copyright").c_str(), nullptr);
    if (metadata.contains("spacing"))
        warn(path, "a TIFF file does not keep the spacing or the placement; an .nrrd file does");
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
    OSRSetCoordinateEpoch(reference.get(), number_in(metadata, "crs_epoch").value_or(0));
    if (status != OGRERR_NONE || GDALSetSpatialRef(dataset, reference.get()) != CE_None)
        warn(path, "it has no coordinate system, since GDAL does not understand the source's");
}

class GeoTiffWriter : public RasterWriter {
public:
    GeoTiffWriter(const Path& path, const furl::Shape& shape, const furl::Metadata& metadata)
        : path_(path), file_(create_output<furl::OutputFile>(path)) {
        remove_on_signal(side_file_);
        start_gdal();
        std::vector<const char*> options{"COMPRESS=DEFLATE", "BIGTIFF=IF_SAFER"};
        if (shape.extent.x > 2048) options.push_back("TILED=YES");
        const std::string last_band = metadata.contains("last_band") ? metadata.at("last_band") : "";
        // TIFF's alpha must follow the colours at once.
        const bool is_data = metadata.contains("samples") && (shape.format.channels == 3 || last_band == "data");
        if (shape.format.channels >= 3) options.push_back(is_data ? "PHOTOMETRIC=MINISBLACK" : "PHOTOMETRIC=RGB");
        if (shape.format.channels % 2 == 0 && last_band != "data")
            options.push_back(last_band.empty() ? "ALPHA=YES" : "ALPHA=PREMULTIPLIED");
        if (shape.format.scalar == furl::Scalar::i8) options.push_back("PIXELTYPE=SIGNEDBYTE");
        // A range of whole bits is one that other programs know of. Voids may lie beyond it.
        const auto top = clamped<unsigned>(number_in(metadata, "max_value").value_or(0));
        const std::string bits = "NBITS=" + std::to_string(std::bit_width(top));
        if (shape.format.scalar == furl::Scalar::u16 && top > 255 && std::has_single_bit(top + 1) &&
            number_in(metadata, "no_data").value_or(0) <= top)
            options.push_back(bits.c_str());
        options.push_back(nullptr);
        dataset_ = owned(GDALCreate(GDALGetDriverByName("GTiff"), path_text(absolute(file_.temporary_path())).c_str(),
                                    shape.extent.x, shape.extent.y, shape.format.channels,
                                    gdal_type(shape.format.scalar), const_cast<char**>(options.data())));
        if (!dataset_) throw gdal_failure(path, "cannot be written");
        describe(path, dataset_.get(), metadata);
    }

    void write(glm::ivec2 origin, const furl::AnyView& piece) override {
        if (!transfer(dataset_.get(), GF_Write, origin, piece)) throw gdal_failure(path_, "cannot be written");
    }

    void commit() override {
        start_gdal();
        dataset_.reset();
        if (gdal_failed()) throw gdal_failure(path_, "cannot be written");
        const bool replaced = exists(path_);
        const HeldSignals held;
        put_in_place(file_.commit());
        clear_stale_side_files(path_, replaced);
        if (exists(side_file_)) rename(side_file_, Path(path_).concat(".aux.xml"));
    }

    GeoTiffWriter(const GeoTiffWriter&) = delete;
    GeoTiffWriter& operator=(const GeoTiffWriter&) = delete;
    ~GeoTiffWriter() override {
        dataset_.reset();
        std::error_code ignored;
        remove(side_file_, ignored);
    }

private:
    Path path_;
    furl::OutputFile file_;
    Path side_file_ =
        Path(file_.temporary_path()).concat(".aux.xml");  // for a coordinate system that GeoTIFF's keys cannot hold
    Dataset dataset_;
};

}  // namespace

std::unique_ptr<RasterWriter> create_geotiff(const Path& path, const furl::Shape& shape,
                                             const furl::Metadata& metadata) {
    if (shape.dimensions != 2)
        throw Failure(path, "a TIFF file cannot hold " + to_string(shape) + ": choose another extension, such as .raw");
    return std::make_unique<GeoTiffWriter>(path, shape, metadata);
}

}  // namespace support

#endif
