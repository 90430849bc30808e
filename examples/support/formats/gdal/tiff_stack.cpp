// Volumes in TIFF files: a page for each slice, or the slices of ImageJ behind one page.
#if FURL_HAS_GDAL

#include "dataset.hpp"
#include "stack_layout.hpp"
#include "support/formats/raw_file.hpp"
#include "support/formats/volumes/volume_file.hpp"
#include "support/positions.hpp"

namespace support {
namespace {

/// ImageJ writes only the first page's tags where a stack is large, and then all samples in a row.
furl::AnyGrid read_behind_one_page(const Path& path, GDALDatasetH dataset, const furl::Shape& shape) {
    const std::string offset = item_of(GDALGetRasterBand(dataset, 1), "BLOCK_OFFSET_0_0", "TIFF");
    if (offset.empty() || !item_of(dataset, "COMPRESSION", "IMAGE_STRUCTURE").empty() ||
        GDALGetRasterCount(dataset) != shape.format.channels || shape.format.scalar == furl::Scalar::f64)
        throw Failure(path, "it is a stack that lacks pages for its slices: save it again with a page for each");
    const std::vector<std::byte> samples = InputFile(path).part(std::stoull(offset), shape.bytes());
    if (samples.size() < shape.bytes()) throw Failure(path, "it is truncated: its stack lacks some slices");
    return grid_from_bytes(path, shape, samples, start_of(path).starts_with("MM"));
}

/// Channels that are pages of their own lie one after another for each slice. `chosen` counts them from 1.
furl::AnyGrid with_pages_as_channels(const furl::AnyGrid& pages, int channels, const std::vector<int>& chosen) {
    furl::Shape shape = pages.shape();
    const std::size_t size = shape.format.bytes();
    shape.format.channels = static_cast<int>(chosen.size());
    shape.extent.z /= channels;
    shape.dimensions = shape.extent.z > 1 ? 3 : 2;
    furl::AnyGrid grid(shape);
    for (const glm::ivec4 at : Positions(shape.extent)) {
        for (std::size_t c = 0; c < chosen.size(); ++c)
            std::memcpy(grid.mutable_view().at(at) + c * size,
                        pages.view().at({at.x, at.y, at.z * channels + chosen[c] - 1, 0}), size);
    }
    return grid;
}

Source read_pages(const Path& path, const Dataset& first, const std::vector<std::string>& places,
                  const StackLayout& layout, const ReadOptions& options) {
    Source stack = read_all(open_one_image(path, first, options));
    const furl::Shape page = stack.grid.shape(), shape{page.format, 3, {page.extent.x, page.extent.y, layout.count, 1}};
    must(furl::check_shape(shape), path);
    if (std::cmp_less(places.size(), layout.count)) {
        if (places.size() > 1) throw Failure(path, "it is truncated: its stack lacks some slices");
        if (GDALGetRasterColorTable(GDALGetRasterBand(first.get(), 1)) != nullptr && !options.labels)
            throw Failure(path, "its stack has a palette: --labels keeps its codes");
        stack.grid = read_behind_one_page(path, first.get(), shape);
        return stack;
    }
    stack.grid = furl::AnyGrid(shape);
    for (int z = 0; z < layout.count; ++z) {
        Source slice = read_all(
            open_one_image(path, open_dataset(path, places[layout.pages.empty() ? z : layout.pages[z]]), options));
        if (slice.grid.shape() != page)
            throw Failure(path, "its pages are of different types, so choose one with --variable");
        slice.metadata.insert(stack.metadata.begin(), stack.metadata.end());  // often only the first page has any
        compare_with_first(path, stack.metadata, slice.metadata);
        std::copy_n(slice.grid.data(), page.bytes(), stack.grid.mutable_view().at({0, 0, z, 0}));
    }
    return stack;
}

}  // namespace

std::optional<Raster> open_tiff_stack(const Path& path, const Dataset& first, const ReadOptions& options) {
    if (driver_of(first.get()) != "GTiff") return std::nullopt;
    // Each line is like "Page 2 (20P x 16L x 1B)". A list of pages that ends early is reported only as an error.
    start_gdal();
    std::vector<std::string> places;
    std::set<std::string> sizes;
    for (CSLConstList line = GDALGetMetadata(first.get(), "SUBDATASETS"); line != nullptr && *line != nullptr; ++line) {
        const std::string text = *line, value = text.substr(text.find('=') + 1);
        if (value.starts_with("GTIFF_DIR")) places.push_back(value);
        if (value.starts_with("Page")) sizes.insert(value.substr(value.find('(')));
    }
    if (gdal_failed()) throw gdal_failure(path, "it is truncated or corrupt");
    if (sizes.size() > 1) return std::nullopt;
    StackLayout layout = layout_of(path, first.get(), std::max(static_cast<int>(places.size()), 1));
    const bool has_too_many = layout.channels > 4 && options.bands.empty();
    if (has_too_many && !layout.is_imagej && !options.plain_pages)
        warn(path, "its " + std::to_string(layout.channels) +
                       " channels are all taken for slices: --bands chooses one to four");
    if ((options.plain_pages || has_too_many) && !layout.is_imagej)
        layout = {.count = layout.count, .metadata = layout.metadata};
    if (!layout.doubt.empty()) warn(path, layout.doubt);

    ReadOptions of_page = options;
    std::vector<int> chosen = options.bands;
    if (layout.channels > 1) {
        if (GDALGetRasterCount(first.get()) > 1 || layout.count % layout.channels != 0)
            throw Failure(path, "its pages do not make up " + std::to_string(layout.channels) +
                                    " grey channels: split them in ImageJ");
        if (has_too_many)
            throw Failure(
                path, "it has " + std::to_string(layout.channels) + " channels, so choose one to four with --bands");
        check_bands(path, chosen, layout.channels);
        for (int c = 1; options.bands.empty() && c <= layout.channels; ++c) chosen.push_back(c);
        of_page.bands.clear();
    }
    // How ImageJ shows measurements is no part of them. One plain page of 8 bits may be just a picture.
    const bool is_calibrated = layout.metadata.contains("scale");
    const bool is_inverted =
        layout.is_imagej && item_of(first.get(), "MINISWHITE", "IMAGE_STRUCTURE") == "YES" && !options.labels;
    const bool is_picture =
        layout.count == 1 && !is_calibrated && GDALGetRasterDataType(GDALGetRasterBand(first.get(), 1)) == GDT_Byte;
    if (is_inverted)
        warn(path, is_picture ? "its values are inverted, as ImageJ shows them: --labels keeps them"
                              : "it asks to be shown inverted, and its values are read as they are");
    of_page.labels |= (is_inverted && !is_picture) || is_calibrated || layout.channels > 1;

    Raster raster;
    if (layout.count == 1) {
        raster = open_one_image(path, first, of_page);
    } else {
        Source stack = read_pages(path, first, places, layout, of_page);
        if (layout.channels > 1) stack.grid = with_pages_as_channels(stack.grid, layout.channels, chosen);
        raster = in_memory(std::move(stack));
    }
    furl::Metadata& metadata = raster.metadata;
    if (!options.labels) metadata.erase("color_table");
    if (layout.channels > 1) metadata["samples"] = "data";
    if (layout.channels > 1 && chosen.size() % 2 == 0) metadata["last_band"] = "data";
    if (!layout.is_imagej && (layout.channels > 1 || !std::ranges::is_sorted(layout.pages)))
        metadata["input_pages"] = "described";
    metadata.merge(layout.metadata);
    // A folder's slice keeps its distance to the next.
    if (!options.plain_pages) fit_spacing(path, raster.shape.dimensions, metadata);
    return raster;
}

}  // namespace support

#endif
