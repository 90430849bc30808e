#include "raster.hpp"
#include <furl/core/channels.hpp>
#include "support/failure.hpp"
#include "support/positions.hpp"

namespace support {

Raster in_memory(Source source) {
    const auto grid = std::make_shared<furl::AnyGrid>(std::move(source.grid));
    return {grid->shape(), std::move(source.metadata),
            [grid](const furl::Window& window) { return furl::AnyGrid::copy_of(part_of(grid->view(), window)); }, grid};
}

Raster converted(Raster raster, furl::TexelFormat format, Conversion convert) {
    const furl::Shape shape{format, raster.shape.dimensions, raster.shape.extent};
    furl::Metadata metadata = std::move(raster.metadata);
    auto is_uniform = raster.is_uniform;
    return {shape, std::move(metadata),
            [raster = std::move(raster), format, convert = std::move(convert)](const furl::Window& window) {
                furl::AnyGrid grid(
                    {format, raster.shape.dimensions, {window.extent, raster.shape.extent.z, raster.shape.extent.w}});
                const std::size_t width = window.extent.x, before = raster.shape.format.channels,
                                  after = format.channels;
                std::vector<double> from(width * before), to(width * after);
                with_window(raster, window, [&](const furl::AnyView& old) {
                    for (std::size_t row = 0; row < old.shape.rows(); ++row) {
                        furl::load_scalars(old.shape.format.scalar, old.row(row), from.size(), from.data());
                        for (std::size_t x = 0; x < width; ++x)
                            convert({&from[x * before], before}, {&to[x * after], after});
                        furl::store_scalars(format.scalar, to.data(), to.size(), grid.mutable_view().row(row));
                    }
                });
                return grid;
            },
            nullptr, std::move(is_uniform)};
}

void check_bands(const Path& path, const std::vector<int>& bands, int count) {
    if (bands.size() > 4) throw UsageError("--bands takes at most four bands");
    for (const int band : bands) {
        if (band < 1 || band > count)
            throw Failure(path,
                          "it has no band " + std::to_string(band) + ": its bands are 1 to " + std::to_string(count));
    }
}

Source read_all(Raster raster) {
    return {raster.held ? std::move(*raster.held) : raster.read(raster.whole()), std::move(raster.metadata)};
}

void with_window(const Raster& raster, const furl::Window& window,
                 const std::function<void(const furl::AnyView&)>& use) {
    if (raster.held) return use(part_of(raster.held->view(), window));
    const furl::AnyGrid texels = raster.read(window);
    use(texels.view());
}

void compare_with_first(const Path& path, const furl::Metadata& first, const furl::Metadata& later) {
    for (const std::string key : {"scale", "offset", "unit", "no_data", "max_value", "spacing", "geotransform"}) {
        if (first.contains(key) != later.contains(key) || (first.contains(key) && first.at(key) != later.at(key)))
            warn(path,
                 "its pictures differ in their " + key + ", and the first one's is taken for all: " +
                     (key == "scale" || key == "offset" ? "apply each one's with gdal_translate -unscale -ot Float32"
                                                        : "make them alike, or encode each alone"));
    }
}

glm::dvec2 range_of(const furl::AnyView& view) {
    glm::dvec2 range(INFINITY, -INFINITY);
    visit_texels(view, [&](std::span<const double> texel) {
        for (const double value : texel) {
            if (std::isfinite(value)) range = {std::min(range.x, value), std::max(range.y, value)};
        }
    });
    return range;
}

std::vector<furl::Window> pieces_of(const furl::Window& window, const furl::Shape& shape, int side) {
    const std::size_t square_bytes = shape.format.bytes() * side * side;
    const glm::ivec2 size(side * std::max<std::size_t>((16 << 20) / square_bytes, 1), side);
    const glm::ivec2 end = window.origin + window.extent, first = window.origin / size;
    std::vector<furl::Window> pieces;
    for (const glm::ivec4 step : Positions((end - 1) / size - first + 1)) {
        const glm::ivec2 corner = (first + glm::ivec2(step)) * size, origin = glm::max(corner, window.origin);
        pieces.push_back({origin, glm::min(corner + size, end) - origin});
    }
    return pieces;
}

}  // namespace support
