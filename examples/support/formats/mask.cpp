#include "mask.hpp"

#include "support/failure.hpp"

namespace support {
namespace {

/// A value for each channel that could mark the voids.
struct Marker {
    std::vector<double> channels;
    bool is_taken = false;         // by a valid texel
    bool is_partly_taken = false;  // by a channel of one
};

/// Empty unless the type holds them. A single value stands for all channels.
std::vector<double> as_texel(const std::vector<double>& values, furl::TexelFormat format) {
    std::vector<double> texel(values.empty() ? 0 : format.channels);
    for (std::size_t c = 0; c < texel.size(); ++c) {
        texel[c] = values[std::min(c, values.size() - 1)];
        if (!format.is_float() && !furl::stored_no_data(texel[c], format.scalar)) return {};
    }
    return texel;
}

Marker first_free_marker(const Raster& raster, const Mask& mask, const std::vector<double>& preferred) {
    const furl::TexelFormat format = raster.shape.format;
    const double top = format.unit(), first = format.is_signed() ? -top - 1 : top, other = format.is_signed() ? top : 0;
    std::vector<Marker> markers;
    // The last is magenta, which photographs hardly ever have.
    for (const std::vector<double>& values : {preferred, {first}, {other}, {first, other, first}}) {
        if (const auto texel = as_texel(values, format); !texel.empty()) markers.push_back({texel});
    }
    for (const furl::Window& window : pieces_of(raster.whole(), raster.shape, 256)) {
        const std::vector<std::uint8_t> valid = mask(window);
        std::size_t next = 0;
        visit_texels(raster.read(window).view(), [&](std::span<const double> texel) {
            if (valid[next++] == 0) return;
            for (Marker& marker : markers) {
                int equal = 0;
                for (int c = 0; c < format.channels; ++c) equal += texel[c] == marker.channels[c] ? 1 : 0;
                marker.is_taken |= equal == format.channels;
                marker.is_partly_taken |= equal > 0;
            }
        });
    }
    return *std::ranges::min_element(markers, {}, &Marker::is_taken);
}

}  // namespace

Raster with_voids(const Path& path, Raster raster, const Mask& mask, const std::vector<double>& given,
                  const std::vector<double>& preferred, bool may_move) {
    furl::TexelFormat format = raster.shape.format;
    Marker marker{as_texel(given, format)};
    const bool is_given = !marker.channels.empty();
    if (!is_given && !format.is_float()) marker = first_free_marker(raster, mask, preferred);
    if (marker.is_taken) {
        warn(path, "its samples leave no value free for its voids, so " +
                       (may_move ? "those of " + numbers_text(marker.channels) + " move by 1" : "they become floats"));
        if (!may_move) format.scalar = format.channel_bits() <= 16 ? furl::Scalar::f32 : furl::Scalar::f64;
    }
    if (!is_given && format.is_float()) marker = {as_texel({NAN}, format)};

    // Other programs take a single value to hold for each band on its own.
    const auto& channels = marker.channels;
    const bool is_single = std::isnan(channels[0]) ||
                           (!marker.is_partly_taken && std::ranges::count(channels, channels[0]) == format.channels);
    raster.metadata["no_data"] = numbers_text(std::span(channels).first(is_single ? 1 : channels.size()));
    if (is_given) raster.metadata["input_no_data"] = raster.metadata["no_data"];

    const auto read = [=, read = raster.read](const furl::Window& window) {
        const std::vector<std::uint8_t> valid = mask(window);
        furl::AnyGrid grid({format, 2, {window.extent, 1, 1}});
        std::size_t next = 0;
        visit_texels(read(window).view(), [&](std::span<double> texel) {
            if (marker.is_taken && std::ranges::equal(texel, marker.channels)) texel[0] += texel[0] > 0 ? -1 : 1;
            furl::store_scalars(format.scalar, valid[next] != 0 ? texel.data() : marker.channels.data(), texel.size(),
                                grid.data() + next * format.bytes());
            ++next;
        });
        return grid;
    };
    return {{format, 2, raster.shape.extent}, raster.metadata, read};
}

}  // namespace support
