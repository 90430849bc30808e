// From the samples that a file stores to the colours and voids that they stand for.
#if FURL_HAS_GDAL

#include <furl/core/voids.hpp>

#include "dataset.hpp"
#include "support/formats/color_table.hpp"
#include "support/formats/mask.hpp"
#include "support/formats/pictures/tiff_tags.hpp"

namespace support {
namespace {

/// GDAL has already made a no-data entry transparent.
ColorTable colors_of(GDALColorTableH table) {
    ColorTable colors;
    for (int i = 0; i < GDALGetColorEntryCount(table); ++i) {
        const GDALColorEntry& entry = *GDALGetColorEntry(table, i);
        colors.emplace_back(entry.c1, entry.c2, entry.c3, entry.c4);
    }
    return colors;
}

/// With alpha only if it needs one.
Raster through_palette(const Path& path, Raster codes, const ColorTable& colors) {
    const bool opaque = std::ranges::all_of(colors, [](glm::u8vec4 color) { return color.a == 255; });
    if (codes.metadata.contains("scale") || codes.metadata.contains("offset"))
        warn(path, "its palette's colours are read, and not its scaled values: --labels keeps those");
    for (const char* key : {"no_data", "scale", "offset", "unit", "max_value"}) codes.metadata.erase(key);
    codes.metadata[had_palette] = "1";
    // Of the codes that have been seen, the first with each colour.
    const auto seen = std::make_shared<std::pair<std::vector<bool>, std::map<std::uint32_t, std::size_t>>>(
        std::vector<bool>(colors.size()), std::map<std::uint32_t, std::size_t>());
    return converted(
        std::move(codes), {furl::Scalar::u8, opaque ? 3 : 4},
        [path, colors, seen](std::span<const double> from, std::span<double> to) {
            if (!(from[0] >= 0 && from[0] < static_cast<double>(colors.size())))
                throw Failure(path, "a pixel lies outside its palette");
            const auto code = static_cast<std::size_t>(from[0]);
            for (int c = 0; c < std::ssize(to); ++c) to[c] = colors[code][c];
            if (seen->first[code]) return;
            seen->first[code] = true;
            if (!seen->second.emplace(std::bit_cast<std::uint32_t>(colors[code]), code).second)
                warn(path, "some of its palette's codes share a colour, and become one: --labels keeps the codes");
        });
}

/// From greys of `bits` bits to those of the whole type, with black at 0.
Raster as_plain_greys(const Path& path, Raster greys, int bits, bool from_white) {
    const furl::TexelFormat format = greys.shape.format;
    if (format.is_signed() || bits < 1 || bits > 16)
        throw Failure(
            path,
            "it has white as 0 or under 8 bits a sample, which Furl takes only with unsigned samples of up to 16 bits");
    const auto plain = [last = (1 << bits) - 1, white = format.unit(), from_white](double grey) {
        return std::round((from_white ? last - grey : grey) * white / last);
    };
    greys.metadata.erase("max_value");
    if (const auto no_data = number_in(greys.metadata, "no_data"))
        greys.metadata["no_data"] = numbers_text(std::array{plain(*no_data)});
    return converted(std::move(greys), format,
                     [plain](std::span<const double> from, std::span<double> to) { to[0] = plain(from[0]); });
}

/// GDAL converts only inks of 8 bits.
Raster from_inks(const Path& path, Raster inks) {
    const furl::TexelFormat format = inks.shape.format;
    if (format.channels != 4) throw Failure(path, "it has inks other than the four of CMYK: convert it to RGB");
    inks.metadata.erase("last_band");
    const double full = number_in(inks.metadata, "max_value").value_or(format.unit());
    return converted(std::move(inks), {format.scalar, 3}, [full](std::span<const double> from, std::span<double> to) {
        for (int c = 0; c < 3; ++c) to[c] = (full - from[c]) * (full - from[3]) / full;
    });
}

/// A separate mask says which pixels are void, and overrules a no-data value. It becomes alpha in pictures.
Raster with_mask(const Path& path, const Dataset& dataset, const std::vector<int>& bands, const ReadOptions& options,
                 Raster raster) {
    const auto read_mask = [=](const furl::Window& window) {
        std::vector<std::uint8_t> mask(static_cast<std::size_t>(window.extent.x) * window.extent.y), own(mask.size());
        for (const int band : std::span(bands).first(
                 GDALGetMaskFlags(GDALGetRasterBand(dataset.get(), bands[0])) == 0 ? bands.size() : 1)) {
            start_gdal();
            if (GDALRasterIO(GDALGetMaskBand(GDALGetRasterBand(dataset.get(), band)), GF_Read, window.origin.x,
                             window.origin.y, window.extent.x, window.extent.y, own.data(), window.extent.x,
                             window.extent.y, GDT_Byte, 0, 0) != CE_None ||
                gdal_failed())
                throw gdal_failure(path, "its mask is truncated or corrupt");
            std::ranges::transform(mask, own, mask.begin(),
                                   [](std::uint8_t a, std::uint8_t b) { return std::max(a, b); });
        }
        return mask;
    };
    const furl::TexelFormat format = raster.shape.format;
    if (format.scalar != furl::Scalar::u8 || format.channels % 2 == 0)
        return with_voids(path, raster, read_mask, options.no_data, numbers_in(raster.metadata, "no_data"));
    raster.metadata.erase("no_data");
    raster.metadata[alpha_is_mask] = "1";
    const furl::TexelFormat masked{format.scalar, format.channels + 1};
    const auto read = [=, read = raster.read](const furl::Window& window) {
        const furl::AnyGrid texels = read(window);
        furl::AnyGrid result({masked, 2, texels.shape().extent});
        const std::vector<std::uint8_t> mask = read_mask(window);
        for (std::size_t i = 0; i < mask.size(); ++i)
            *std::copy_n(texels.data() + i * format.bytes(), format.bytes(), result.data() + i * masked.bytes()) =
                std::byte{mask[i]};
        return result;
    };
    return {{masked, 2, raster.shape.extent}, raster.metadata, read};
}

/// To GDAL each band has voids of its own, and to the codecs only whole texels do. Warns on reading one that differs.
void watch_for_lone_voids(const Path& path, int bands, Raster& raster) {
    std::vector<furl::detail::Voids> voids;
    voids.reserve(bands);
    for (int c = 0; c < bands; ++c)
        voids.emplace_back(furl::TexelFormat{raster.shape.format.scalar}, no_data_of(raster.metadata)->channels[c]);
    raster.read = [=, read = raster.read](const furl::Window& window) {
        furl::AnyGrid grid = read(window);
        bool found = false;
        visit_texels(grid.view(), [&](std::span<const double> texel) {
            for (int c = 1; c < bands; ++c) found |= voids[c].contains(&texel[c]) != voids[0].contains(texel.data());
        });
        if (found)
            warn(path,
                 "some texels are void in only some bands, which mips and lossy coding do not heed: encode each band "
                 "alone with --bands");
        return grid;
    };
}

/// Scripts often leave the bands of a photograph undefined. Then a TIFF's own tag tells, and in other formats three
/// bands of bytes without names are taken for one. A lone band may be a grey picture.
bool are_colors(GDALDatasetH dataset, const std::vector<int>& bands, const TiffTags& tags, const Raster& raster) {
    const auto kind = [&](int index) { return GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, index)); };
    const int count = GDALGetRasterCount(dataset), besides_alpha = count - (kind(count) == GCI_AlphaBand ? 1 : 0);
    const bool is_photograph = driver_of(dataset) == "GTiff"
                                   ? tags.photometric > 1
                                   : besides_alpha == 3 && raster.shape.format.scalar == furl::Scalar::u8 &&
                                         !raster.metadata.contains("band_names");
    return std::ranges::all_of(bands, [&](int index) {
        if (kind(index) == GCI_Undefined || kind(index) == GCI_GrayIndex)
            return besides_alpha == 1 || (is_photograph && index <= 3);
        return kind(index) <= GCI_AlphaBand || (kind(index) >= GCI_CyanBand && kind(index) <= GCI_BlackBand);
    });
}

Raster as_plain_samples(const Path& path, GDALDatasetH dataset, GDALRasterBandH band, bool labels, Raster raster) {
    const bool from_white = item_of(dataset, "MINISWHITE", "IMAGE_STRUCTURE") == "YES";
    if (from_white && !labels && raster.shape.format.is_signed()) {
        warn(path, "it asks to be shown inverted, and its values are read as they are");
        return raster;
    }
    const std::string declared_bits = item_of(band, "NBITS", "IMAGE_STRUCTURE");
    const int bits = declared_bits.empty() ? raster.shape.format.channel_bits() : std::atoi(declared_bits.c_str());
    GDALColorTableH table = GDALGetRasterColorTable(band);
    const bool one_band = raster.shape.format.channels == 1;
    // The table of a grid of heights or measurements only suggests how to show it.
    if (table != nullptr && (raster.shape.format.is_signed() || raster.shape.format.channel_bits() > 16))
        table = nullptr;
    if (labels && table != nullptr && one_band) note_color_table(colors_of(table), raster.metadata);
    if (labels || (!from_white && table == nullptr && bits >= 8)) return raster;
    if (!one_band) {
        throw Failure(path,
                      std::string("it has several bands, and ") +
                          (from_white ? "white as 0" : (table != nullptr ? "a palette" : "under 8 bits a sample")) +
                          ": make it plain RGBA with gdal_translate");
    }
    if (table != nullptr && !from_white) return through_palette(path, std::move(raster), colors_of(table));
    return as_plain_greys(path, std::move(raster), bits, from_white);
}

}  // namespace

Raster interpreted(const Path& path, const Dataset& dataset, const std::vector<int>& bands, const ReadOptions& options,
                   Raster raster) {
    const TiffTags tags = is_regular_file(path)
                              ? read_tiff_tags([file = InputFile(path)](std::uint64_t offset, std::size_t size) {
                                    return file.part(offset, size);
                                })
                              : TiffTags();
    if (tags.depth > 1)
        throw Failure(path, "its pages have a depth of " + std::to_string(tags.depth) +
                                " slices, which GDAL does not read: save it with a page for each slice");
    const bool is_converted = !item_of(dataset.get(), "SOURCE_COLOR_SPACE", "IMAGE_STRUCTURE").empty();
    constexpr std::uint64_t inks = 5, first_lab = 8, last_lab = 10;
    if (tags.photometric >= first_lab && tags.photometric <= last_lab && !is_converted)
        warn(path, "its bands are Lab, and will be taken for red, green and blue");

    // Neither near infrared nor an alpha that the colours already hold may weight them.
    const auto is_alpha = [&](int index) {
        return GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset.get(), index)) == GCI_AlphaBand;
    };
    if (tags.premultiplied || (bands.size() % 2 == 0 && !is_alpha(bands.back())))
        raster.metadata["last_band"] = tags.premultiplied ? "premultiplied alpha" : "data";
    const bool has_extra_band = bands.size() == 4 && !is_alpha(bands.back());  // which `last_band` tells of
    if (!are_colors(dataset.get(), {bands.begin(), bands.end() - (has_extra_band ? 1 : 0)}, tags, raster)) {
        raster.metadata["samples"] = "data";
        if (is_alpha(bands.back())) raster.metadata[alpha_is_mask] = "1";
    }
    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), bands[0]);
    raster = tags.photometric == inks && !is_converted
                 ? from_inks(path, std::move(raster))
                 : as_plain_samples(path, dataset.get(), band, options.labels, std::move(raster));
    const int mask = GDALGetMaskFlags(band);
    // GDAL's own flags know only of alpha bands of 8 or 16 unsigned bits.
    if (is_alpha(GDALGetRasterCount(dataset.get())) && !is_alpha(bands.back()) && (mask & GMF_NODATA) == 0)
        warn(path, "its alpha band is not among those chosen, so its mask is not kept: choose it too, as the last");
    // In an 8-bit photograph, a channel that happens to have the no-data value is a colour like any other.
    const int valued_bands =
        std::min(raster.shape.format.channels, static_cast<int>(bands.size()) - (is_alpha(bands.back()) ? 1 : 0));
    if (mask == GMF_NODATA && valued_bands > 1 && no_data_of(raster.metadata) && options.no_data.empty() &&
        (raster.shape.format.scalar != furl::Scalar::u8 || color_space_of(raster.metadata)))
        watch_for_lone_voids(path, valued_bands, raster);
    if (mask == 0 || mask == GMF_PER_DATASET) raster = with_mask(path, dataset, bands, options, std::move(raster));

    if (tags.orientation == 1) return raster;
    if (raster.metadata.contains("geotransform") || tags.photometric == inks)
        throw Failure(
            path,
            "its orientation tag turns it, which programs read in different ways together with CMYK or georeferencing");
    return in_memory({upright(raster.read(raster.whole()), tags.orientation), raster.metadata});
}

}  // namespace support

#endif
