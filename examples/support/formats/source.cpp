#include "source.hpp"

#include <furl/core/voids.hpp>

#include "fit.hpp"
#include "formats.hpp"
#include "raw_file.hpp"
#include "side_files.hpp"
#include "support/bytes.hpp"
#include "support/failure.hpp"

namespace support {
namespace {

/// Terrain-RGB counts tenths of a metre, which no float holds exactly, so the heights are the nearest floats.
/// A pixel that is transparent or has the no-data colour is a void.
Raster heights_from_colors(const Path& path, Raster image, const ReadOptions& options) {
    const furl::TexelFormat format = image.shape.format;
    if (format.scalar != furl::Scalar::u8 || format.channels < 3)
        throw Failure(path, "encoded heights need 8-bit RGB, and this is " + to_string(format));
    if (options.no_data.size() > 1) image.metadata["no_data"] = numbers_text(options.no_data);
    const auto marker = no_data_of(image.metadata);
    for (const char* key : {"no_data", "last_band"}) image.metadata.erase(key);
    return converted(
        std::move(image), furl::texel_format_of<float>,
        [marker, encoding = options.encoding](std::span<const double> pixel, std::span<double> height) {
            const glm::dvec3 color(pixel[0], pixel[1], pixel[2]);
            const double code = color.r * 65536 + color.g * 256 + color.b;
            const bool is_void =
                (pixel.size() == 4 && pixel[3] == 0) || (marker && color == glm::dvec3(marker->channels));
            height[0] = is_void ? NAN : (encoding == Encoding::terrarium ? code / 256 - 32768 : (code - 100000) / 10);
        });
}

void apply_options(const Path& path, const ReadOptions& options, furl::TexelFormat format, furl::Metadata& metadata) {
    std::vector<double> given = options.no_data;
    if (given.empty() || (given.size() > 1 && options.encoding != Encoding::plain)) return;
    if (given.size() == 3 && format.channels == 4)
        given.push_back(number_in(metadata, "max_value").value_or(format.unit()));  // an opaque colour
    if (given.size() > 1 && std::ssize(given) != format.channels)
        throw UsageError("--no-data takes one value, or one for each channel, and " + path.string() + " has " +
                         std::to_string(format.channels));
    metadata["no_data"] = numbers_text(given);
    for (const double value : given) {
        if (!format.is_float() && !furl::stored_no_data(value, format.scalar))
            throw Failure(path, "its samples are " + to_string(format.scalar) + ", so none can be " +
                                    numbers_text(std::array{value}));
    }
}

}  // namespace

Raster open_raster(const Path& path, const ReadOptions& options) {
    Raster raster = open_as_stored(path, options);
    if (options.encoding != Encoding::plain) raster = heights_from_colors(path, std::move(raster), options);
    apply_options(path, options, raster.shape.format, raster.metadata);
    return fitted(path, std::move(raster), options.fit);
}

Raster open_as_stored(const Path& path, const ReadOptions& options) {
    if (std::error_code ignored;
        exists(path, ignored) && !is_regular_file(path, ignored) && !is_directory(path, ignored))
        throw Failure(path, "it is a pipe or a device, and Furl reads only files and folders");
    const Format& format = format_to_read(path);
    Raster raster = format.open(path, options);
    if (format.takes_choices) return raster;
    if (!options.variable.empty()) throw Failure(path, "it has no variables to choose from");
    if (raster.shape.dimensions == 2) read_side_files(path, raster);
    if (raster.metadata.contains(alpha_is_mask) && !options.bands.empty() &&
        options.bands.back() != raster.shape.format.channels) {
        raster.metadata.erase(alpha_is_mask);
        if (options.no_data.empty())
            warn(path,
                 "the alpha that marks its voids is not among the bands chosen, so they are not kept: leave out "
                 "--bands");
    }
    return options.bands.empty() ? raster : with_bands(path, std::move(raster), options.bands);
}

Source read_source(const Path& path, const ReadOptions& options) {
    Raster raster = open_raster(path, options);
    if (options.check_shape != nullptr) must(options.check_shape(raster.shape), path);
    return read_all(std::move(raster));
}

void note_how_it_was_read(const ReadOptions& options, furl::Metadata& metadata) {
    if (options.encoding != Encoding::plain)
        metadata["input_encoding"] = options.encoding == Encoding::terrarium ? "terrarium" : "terrain-rgb";
    for (const auto& [key, numbers] :
         {std::pair{"input_size", options.size}, {"input_grid", options.grid}, {"input_bands", options.bands}}) {
        if (!numbers.empty()) metadata[key] = numbers_text(std::vector<double>(numbers.begin(), numbers.end()));
    }
    if (!options.variable.empty()) metadata["input_variable"] = options.variable;
    if (options.labels) metadata["labels"] = "1";
    if (options.scalar) metadata["input_type"] = to_string(*options.scalar);
}

ReadOptions how_it_was_read(ReadOptions given, const furl::Metadata& metadata) {
    if (given.encoding == Encoding::plain && metadata.contains("input_encoding")) {
        given.encoding = metadata.at("input_encoding") == "terrarium" ? Encoding::terrarium : Encoding::terrain_rgb;
    }
    for (const auto& [key, numbers] :
         {std::pair{"input_size", &given.size}, {"input_grid", &given.grid}, {"input_bands", &given.bands}}) {
        if (!numbers->empty()) continue;
        for (const double number : numbers_in(metadata, key)) numbers->push_back(clamped<int>(number));
    }
    if (given.variable.empty() && metadata.contains("input_variable")) given.variable = metadata.at("input_variable");
    if (metadata.contains("input_fit")) {
        const std::string& fit = metadata.at("input_fit");
        given.fit = fit == "grey" ? Fit::heights : (fit == "imagery" ? Fit::imagery : Fit::texture);
    }
    if (given.no_data.empty()) given.no_data = numbers_in(metadata, "input_no_data");
    given.plain_pages = !metadata.contains("input_pages");
    given.labels = given.labels || metadata.contains("labels");
    if (!given.scalar && metadata.contains("input_type")) given.scalar = scalar_named(metadata.at("input_type"));
    return given;
}

std::optional<furl::ColorSpace> color_space_of(const furl::Metadata& metadata) {
    const bool is_measured = metadata.contains("unit") || number_in(metadata, "scale").value_or(1) != 1 ||
                             number_in(metadata, "offset").value_or(0) != 0;
    if (is_measured || metadata.contains("last_band") || metadata.contains("samples")) return furl::ColorSpace::data;
    return std::nullopt;
}

std::optional<furl::NoData> no_data_of(const furl::Metadata& metadata) {
    std::vector<double> values = numbers_in(metadata, "no_data");
    if (values.empty()) return std::nullopt;
    values.resize(4, values.back());
    return furl::NoData(values[0], values[1], values[2], values[3]);
}

double max_value_of(const furl::Metadata& metadata, furl::TexelFormat format) {
    const auto white = furl::stored_no_data(number_in(metadata, "max_value"), format.scalar);
    return format.is_float() ? 0 : std::max(white.value_or(0), 0.0);
}

double height_unit(const furl::Metadata& metadata) {
    return std::abs(number_in(metadata, "scale").value_or(1));
}

double stored_bound(double bound, const furl::Metadata& metadata) {
    const double unit = height_unit(metadata);
    if (!(unit > 0) || !std::isfinite(unit)) throw Failure("the heights have a scale of " + metadata.at("scale"));
    return bound / unit * unit > bound ? std::nextafter(bound / unit, 0.0) : bound / unit;
}

furl::AnyGrid heights_with_nans(const furl::AnyGrid& heights, const furl::Metadata& metadata) {
    const furl::Shape& shape = heights.shape();
    if (shape.format.channels != 1) throw Failure("heights have one channel, and this is " + to_string(shape));
    const furl::detail::Voids voids(shape.format, no_data_of(metadata));
    furl::AnyGrid floats({furl::texel_format_of<float>, shape.dimensions, shape.extent});
    auto* next = reinterpret_cast<float*>(floats.data());
    visit_texels(heights.view(), [&](std::span<const double> height) {
        *next++ = voids.contains(height.data()) ? NAN : static_cast<float>(height[0]);
    });
    return floats;
}

}  // namespace support
