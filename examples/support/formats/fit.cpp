#include "fit.hpp"

#include <furl/core/voids.hpp>

#include "mask.hpp"
#include "support/failure.hpp"

namespace support {
namespace {

/// Whether `test(channels)` holds for every texel.
bool all_texels(const Raster& raster, const std::function<bool(std::span<const double>)>& test) {
    bool holds = true;
    for (const furl::Window& window : pieces_of(raster.whole(), raster.shape, 256)) {
        with_window(raster, window, [&](const furl::AnyView& piece) {
            visit_texels(piece, [&](std::span<const double> texel) { holds = holds && test(texel); });
        });
        if (!holds) return false;
    }
    return true;
}

/// Integers of 64 bits are read as doubles, so this is all that tells them.
bool may_be_integer(double value) {
    return value == std::floor(value) && std::abs(value) <= 0x1p53;
}

/// The smallest type that holds every sample exactly. Where floats hold all but the voids, or would take a valid
/// integer for the no-data value, the voids become NaN. Heights keep their type.
Raster narrowed(const Path& path, Raster raster, Fit fit) {
    const furl::TexelFormat format = raster.shape.format;
    const furl::TexelFormat floats{fit == Fit::heights ? format.scalar : furl::Scalar::f32, format.channels};
    const furl::detail::Voids before(format, no_data_of(raster.metadata)), after(floats, no_data_of(raster.metadata));
    const auto is_void = [before](std::span<const double> texel) {
        for (int c = 0; c < std::ssize(texel); ++c) {
            if (!std::isfinite(texel[c]) || (texel[c] != before.marker()[c] && may_be_integer(texel[c]))) return false;
        }
        return before.contains(texel.data());
    };
    glm::dvec2 range(0);
    bool whole = true, marker_fails = false;
    const bool floats_do = all_texels(raster, [&](std::span<const double> texel) {
        bool held = true, finite = true;
        for (const double value : texel) {
            range = {std::min(range.x, value), std::max(range.y, value)};
            whole &= value == std::floor(value);
            finite &= std::isfinite(value);
            held &= !std::isfinite(value) || furl::stored_no_data(value, floats.scalar) == value;
        }
        marker_fails |= is_void(texel) ? !held : finite && after.contains(texel.data());
        return held || is_void(texel);
    });
    if (!floats_do)
        throw Failure(
            path,
            "this codec takes channels of 8 or 16 bits or float32, which would round its " + to_string(format.scalar) +
                " samples: if they may be rounded, convert them with gdal_translate -ot Float32 or NumPy's astype");
    if (fit == Fit::heights && !marker_fails) return raster;
    furl::TexelFormat narrow = floats;
    for (const furl::Scalar scalar : {furl::Scalar::u16, furl::Scalar::i16, furl::Scalar::u8}) {
        if (fit != Fit::heights && whole && furl::stored_no_data(range.x, scalar) &&
            furl::stored_no_data(range.y, scalar))
            narrow.scalar = scalar;
    }
    furl::Metadata& metadata = raster.metadata;
    marker_fails &= narrow.is_float();
    if (marker_fails) {
        warn(path, "its voids become NaN, since " + to_string(narrow.scalar) + " cannot tell " + metadata["no_data"] +
                       " from the numbers next to it");
        metadata["input_no_data"] = std::exchange(metadata["no_data"], "nan");
    }
    // Other programs would clamp a value that the new type lacks onto a valid one.
    if (!narrow.is_float() && !furl::detail::Voids(narrow, no_data_of(metadata)).declared()) metadata.erase("no_data");
    metadata["input_fit"] = fit == Fit::heights ? "grey" : "texture";
    metadata["samples"] = "data";  // small whole numbers would otherwise be taken for colours
    return converted(std::move(raster), narrow, [=](std::span<const double> from, std::span<double> to) {
        std::ranges::copy(from, to.begin());
        if (marker_fails && is_void(from)) std::ranges::fill(to, NAN);
    });
}

bool has_plain_alpha(const Raster& raster) {
    return raster.shape.format.channels % 2 == 0 && !raster.metadata.contains("last_band") &&
           !raster.metadata.contains("samples");
}

/// Whether the colour channels are equal, and any alpha is opaque. With `but_for_alpha`, that may be anything.
bool is_one_grey(const Raster& raster, bool but_for_alpha = false) {
    const furl::TexelFormat format = raster.shape.format;
    const bool has_alpha = format.channels % 2 == 0;
    const double white = number_in(raster.metadata, "max_value").value_or(format.unit());
    return format.channels > 1 && (but_for_alpha || !has_alpha || has_plain_alpha(raster)) &&
           all_texels(raster, [&](std::span<const double> texel) {
               return (but_for_alpha || !has_alpha || texel.back() == white) &&
                      (texel.size() < 3 || (texel[0] == texel[1] && texel[1] == texel[2]));
           });
}

/// Empty unless each texel is either clear or opaque. gdalwarp's opaque is 255 in floats and in wide integers.
std::optional<Raster> alpha_as_voids(const Path& path, const Raster& raster, Fit fit) {
    const furl::TexelFormat format = raster.shape.format;
    const double white = number_in(raster.metadata, "max_value").value_or(format.unit());
    std::vector<double> hidden;  // the first clear texel, which is a PNG file's no-data value if all are alike
    bool are_alike = true;
    const bool is_binary = all_texels(raster, [&](std::span<const double> texel) {
        if (texel.back() == 0 && hidden.empty()) hidden.assign(texel.begin(), texel.end());
        are_alike &= texel.back() != 0 || std::ranges::equal(texel, hidden);
        return texel.back() == 0 || texel.back() == white || texel.back() == 255;
    });
    if (!is_binary || (hidden.empty() && format.channels == 4)) return std::nullopt;
    const bool is_grey = format.channels == 2 || (fit == Fit::heights && is_one_grey(raster, true));
    Raster colors = with_bands(path, raster, is_grey ? std::vector{1} : std::vector{1, 2, 3});
    colors.metadata["input_fit"] = fit == Fit::heights ? "grey" : (fit == Fit::imagery ? "imagery" : "texture");
    if (hidden.empty()) return colors;
    const auto mask = [read = raster.read](const furl::Window& window) {
        std::vector<std::uint8_t> valid;
        visit_texels(read(window).view(),
                     [&](std::span<const double> texel) { valid.push_back(texel.back() != 0 ? 1 : 0); });
        return valid;
    };
    return with_voids(path, colors, mask, numbers_in(colors.metadata, "no_data"),
                      are_alike ? hidden : std::vector<double>(), fit == Fit::imagery);
}

}  // namespace

Raster fitted(const Path& path, Raster raster, Fit fit) {
    const furl::TexelFormat format = raster.shape.format;
    const bool is_masked = raster.metadata.erase(alpha_is_mask) > 0 && format.channels % 2 == 0;
    const bool is_paletted_volume = raster.metadata.erase(had_palette) > 0 && raster.shape.dimensions == 3;
    if (const auto claimed = raster.metadata.extract(claimed_white)) {
        const double white = parse_numbers(claimed.mapped()).at(0);
        if (all_texels(raster, [&](std::span<const double> texel) { return std::ranges::max(texel) <= white; }))
            raster.metadata["max_value"] = claimed.mapped();
    }
    if (fit == Fit::any) return raster;
    if ((fit == Fit::heights || (fit == Fit::imagery && format.channels == 2) || is_paletted_volume) &&
        is_one_grey(raster)) {
        raster.metadata["input_fit"] = "grey";
        return with_bands(path, std::move(raster), {1});
    }
    // In heights and on a map, alpha says where there is data. The texture codecs heed it only among colours.
    const bool alpha_marks_voids =
        is_masked || (has_plain_alpha(raster) && (fit == Fit::heights || raster.metadata.contains("geotransform")));
    const bool takes_alpha = fit == Fit::texture && (!color_space_of(raster.metadata) ||
                                                     furl::usual_color_space(format, 2) == furl::ColorSpace::data);
    if (alpha_marks_voids && !takes_alpha && raster.shape.dimensions == 2) {
        if (auto masked = alpha_as_voids(path, raster, fit)) return std::move(*masked);
    }
    // Below this, no other integer is near enough to a no-data value to match it as a float.
    constexpr double crowded = 0x1p20;
    const double no_data = number_in(raster.metadata, "no_data").value_or(0);
    const bool is_too_wide = fit == Fit::texture && format.channel_bits() > 16 && format.scalar != furl::Scalar::f32;
    const bool may_confuse = fit == Fit::heights && format.scalar == furl::Scalar::f64 && may_be_integer(no_data) &&
                             std::abs(no_data) > crowded;
    return is_too_wide || may_confuse ? narrowed(path, std::move(raster), fit) : raster;
}

Raster with_bands(const Path& path, Raster raster, const std::vector<int>& bands) {
    const furl::TexelFormat format = raster.shape.format;
    check_bands(path, bands, format.channels);
    if (const std::vector<double> all = numbers_in(raster.metadata, "no_data"); std::ssize(all) == format.channels) {
        std::vector<double> chosen;
        chosen.reserve(bands.size());
        for (const int band : bands) chosen.push_back(all[band - 1]);
        raster.metadata["no_data"] = numbers_text(chosen);
    }
    raster.metadata.erase("last_band");
    if (bands.size() % 2 == 0 && (format.channels % 2 == 1 || bands.back() != format.channels))
        raster.metadata["last_band"] = "data";
    return converted(std::move(raster), {format.scalar, static_cast<int>(bands.size())},
                     [bands](std::span<const double> from, std::span<double> to) {
                         for (std::size_t c = 0; c < to.size(); ++c) to[c] = from[bands[c] - 1];
                     });
}

}  // namespace support
