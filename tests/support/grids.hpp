// Seeded grids for tests.
#pragma once

#include <functional>
#include <random>
#include <vector>

#include <furl/furl.hpp>

namespace test {

/// The same numbers everywhere, which the standard's distributions are not.
class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}

    std::uint32_t bits() { return static_cast<std::uint32_t>(engine_()); }
    int below(int limit) { return static_cast<int>(bits() % limit); }
    double unit() { return bits() / 0x1p32; }

private:
    std::mt19937 engine_;
};

/// 8 and 16 bits, signed or not, and float, each with 1 to 4 channels.
std::vector<furl::TexelFormat> texture_formats();

furl::Shape image_shape(furl::TexelFormat format, int width, int height);
furl::Shape volume_shape(furl::TexelFormat format, int width, int height, int depth);

/// `value(at, channel)` gives stored values, which are rounded and clamped to the type.
furl::AnyGrid make_grid(const furl::Shape& shape, const std::function<double(glm::ivec4, int)>& value);

/// Regions that are flat, lined, two-coloured, speckled, smooth and noisy, over the type's whole range.
furl::AnyGrid patchwork(const furl::Shape& shape, unsigned seed);

/// Empty at low x, then ripples that grow ever finer, so that every scale of detail is there.
furl::AnyGrid ripples(const furl::Shape& shape);

/// The stored values, channel after channel.
std::vector<double> values_of(const furl::AnyGrid& grid);

/// Computed here, apart from the library's own metrics.
double largest_error(const furl::AnyGrid& a, const furl::AnyGrid& b);

/// The grid and its mips, `levels` in all.
std::vector<furl::AnyGrid> mip_chain(const furl::AnyGrid& grid, int levels, furl::ColorSpace space);

std::size_t distinct_texels(const std::vector<furl::AnyGrid>& grids);

template <class Texel, int Dim>
furl::GridView<Texel, Dim> typed(furl::AnyGrid& grid) {
    return {reinterpret_cast<Texel*>(grid.data()), furl::Coord<Dim>(grid.shape().extent)};
}

}  // namespace test
