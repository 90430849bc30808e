// Images and heights that are read a window at a time, so that they need never be in memory whole.
#pragma once

#include <furl/tiles/tiling.hpp>
#include <memory>

#include "source.hpp"

namespace support {

/// Keys by which a reader tells `fitted` where the channels came from, and a white that the samples may exceed. They
/// reach no blob.
inline constexpr const char *alpha_is_mask = "alpha_is_mask", *had_palette = "had_palette",
                            *claimed_white = "claimed_white";

struct Raster {
    furl::Shape shape;
    furl::Metadata metadata;
    std::function<furl::AnyGrid(const furl::Window&)> read;  // the window must lie inside
    std::shared_ptr<furl::AnyGrid> held{};                   // all texels, if they are in memory
    std::function<bool(const furl::Window&)> is_uniform{};   // as in furl::TileSource

    furl::Window whole() const { return {{0, 0}, glm::ivec2(shape.extent)}; }
};

/// Raw files and those that GDAL reads stay on the disk. Other kinds are read whole at once.
Raster open_raster(const Path& path, const ReadOptions& options = {});

/// The same with the samples as the file has them, whatever the options say of their encoding, voids and fit.
Raster open_as_stored(const Path& path, const ReadOptions& options);

/// Volumes and light fields too, of which a window has every slice.
Raster in_memory(Source source);

/// The same place and metadata, with each texel made from the old one. Channels are stored values.
using Conversion = std::function<void(std::span<const double> from, std::span<double> to)>;
Raster converted(Raster raster, furl::TexelFormat format, Conversion convert);

/// Throws unless they are from one to four of `count` bands, numbered from 1.
void check_bands(const Path& path, const std::vector<int>& bands, int count);

/// All of it. Texels that are in memory already are moved, not copied.
Source read_all(Raster raster);

/// Calls `use` with the texels of a window, and copies them only if they are not in memory.
void with_window(const Raster& raster, const furl::Window& window,
                 const std::function<void(const furl::AnyView&)>& use);

/// Calls `use` with a copy of each texel's stored values, x fastest.
template <class Use>
void visit_texels(const furl::AnyView& view, const Use& use) {
    furl::detail::for_each_texel(
        view, [&](double* texel, glm::ivec4) { use(std::span<double>(texel, view.shape.format.channels)); });
}

/// Warns if a later slice or view gives its samples another meaning than the first, whose metadata stands for all.
void compare_with_first(const Path& path, const furl::Metadata& first, const furl::Metadata& later);

/// The lowest and highest of the finite values. The first is the greater if there are none.
glm::dvec2 range_of(const furl::AnyView& view);

using furl::detail::copy_texels;
using furl::detail::part_of;

/// Cuts a window into pieces of at most 16 MiB where it can, row by row, along multiples of `side`.
std::vector<furl::Window> pieces_of(const furl::Window& window, const furl::Shape& shape, int side);

}  // namespace support
