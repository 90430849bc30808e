// Grids of texels with two to four dimensions: typed views, and their run-time typed counterparts.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <glm/common.hpp>
#include <string>
#include <utility>
#include <vector>

#include "bits.hpp"
#include "result.hpp"
#include "texel.hpp"

namespace furl {

/// A position in a grid, or its extent.
template <int Dim>
using Coord = glm::vec<Dim, int>;

/// A rectangle of texels.
struct Window {
    glm::ivec2 origin{0};
    glm::ivec2 extent{0};
};

/// The extent of a mip level, as in GL: halved, rounded down, at least 1.
template <glm::length_t Dim>
glm::vec<Dim, int> level_extent(glm::vec<Dim, int> extent, int level) {
    for (glm::length_t axis = 0; axis < Dim; ++axis)
        extent[axis] = std::max(extent[axis] >> std::clamp(level, 0, 31), 1);
    return extent;
}

/// Borrowed texels, x fastest. Row 0 is y = 0.
template <class Texel, int Dim>
struct GridView {
    static_assert(Dim >= 2 && Dim <= 4);

    /// Bytes from one row, slice or volume to the next; negative for bottom-up images.
    using Pitches = std::array<std::ptrdiff_t, Dim - 1>;

    Texel* data = nullptr;
    Coord<Dim> extent{0};
    Pitches pitches{};

    GridView() = default;

    /// Views `size` texels from `first` on, which is the texel at the origin. A pitch of 0 means tightly packed.
    GridView(Texel* first, Coord<Dim> size, Pitches byte_pitches = {})
        : data(first), extent(size), pitches(byte_pitches) {
        std::size_t tight = sizeof(Texel);  // unsigned, so that an absurd extent wraps and is refused later
        for (int axis = 0; axis < Dim - 1; ++axis) {
            tight *= static_cast<std::size_t>(extent[axis]);
            if (pitches[axis] == 0) pitches[axis] = static_cast<std::ptrdiff_t>(tight);
            tight = static_cast<std::size_t>(pitches[axis]);
        }
    }

    /// A view of mutable texels converts to one of constant texels.
    template <class Mutable>
    requires std::is_same_v<const Mutable, Texel> GridView(const GridView<Mutable, Dim>& view)
        : data(view.data), extent(view.extent), pitches(view.pitches) {}

    /// The texel at a position, which must lie within the extent. Nothing checks that.
    Texel& operator[](Coord<Dim> at) const {
        auto* row = reinterpret_cast<std::conditional_t<std::is_const_v<Texel>, const std::byte, std::byte>*>(data);
        for (int axis = 1; axis < Dim; ++axis) row += at[axis] * pitches[axis - 1];
        return reinterpret_cast<Texel*>(row)[at.x];
    }
};

namespace detail {

template <glm::length_t Dim>
glm::ivec4 widen(glm::vec<Dim, int> coord, int fill) {
    glm::ivec4 wide(fill);
    for (glm::length_t axis = 0; axis < Dim; ++axis) wide[axis] = coord[axis];
    return wide;
}

}  // namespace detail

/// The type and size of a grid, as values.
struct Shape {
    TexelFormat format;
    int dimensions = 2;
    glm::ivec4 extent{0};  // 1 beyond `dimensions`

    /// The rows of all slices together.
    std::size_t rows() const { return static_cast<std::size_t>(extent.y) * extent.z * extent.w; }

    /// The product of the extent.
    std::size_t texels() const { return rows() * extent.x; }

    /// The size when tightly packed.
    std::size_t bytes() const { return texels() * format.bytes(); }

    /// The same type with the extent of a mip level.
    Shape at_level(int level) const { return {format, dimensions, level_extent(extent, level)}; }
    friend bool operator==(const Shape&, const Shape&) = default;
};

/// Such as "640 x 480 uint8x3".
inline std::string to_string(const Shape& shape) {
    std::string text = std::to_string(shape.extent.x);
    for (int axis = 1; axis < std::min(shape.dimensions, 4); ++axis) text += " x " + std::to_string(shape.extent[axis]);
    return text + " " + to_string(shape.format);
}

namespace detail {

/// What AnyView and MutableAnyView have: borrowed texels, x fastest, with their type as a value.
template <class Byte>
struct BasicAnyView {
    Byte* data = nullptr;
    Shape shape;
    std::array<std::ptrdiff_t, 3> pitches{};  // in bytes

    BasicAnyView() = default;

    /// A pitch of 0 means tightly packed.
    BasicAnyView(std::conditional_t<std::is_const_v<Byte>, const void, void>* first, const Shape& grid_shape,
                 std::array<std::ptrdiff_t, 3> byte_pitches = {})
        : data(static_cast<Byte*>(first)), shape(grid_shape), pitches(byte_pitches) {
        std::size_t tight = shape.format.bytes();
        for (int axis = 0; axis < 3; ++axis) {
            tight *= static_cast<std::size_t>(shape.extent[axis]);
            if (pitches[axis] == 0) pitches[axis] = static_cast<std::ptrdiff_t>(tight);
            tight = static_cast<std::size_t>(pitches[axis]);
        }
    }

    template <class Texel, int Dim>
    requires is_plain_texel<std::remove_const_t<Texel>> BasicAnyView(const GridView<Texel, Dim>& view)
        : BasicAnyView(view.data, {texel_format_of<std::remove_const_t<Texel>>, Dim, widen(view.extent, 1)}) {
        std::copy(view.pitches.begin(), view.pitches.end(), pitches.begin());
    }

    template <class Mutable>
    requires std::is_same_v<const Mutable, Byte> BasicAnyView(const BasicAnyView<Mutable>& view)
        : data(view.data), shape(view.shape), pitches(view.pitches) {}

    /// The first byte of the texel at a position, which must lie within the extent.
    Byte* at(glm::ivec4 p) const {
        return data + (p.x * static_cast<std::ptrdiff_t>(shape.format.bytes()) + p.y * pitches[0] + p.z * pitches[1] +
                       p.w * pitches[2]);
    }

    /// The first byte of a row. Rows are numbered through all slices, up to `shape.rows()`.
    Byte* row(std::size_t index) const {
        const std::size_t slice = index / shape.extent.y;
        return at(glm::ivec4(0, index % shape.extent.y, slice % shape.extent.z, slice / shape.extent.z));
    }
};

}  // namespace detail

/// Views whose texel type is known only at run time. Make one from a pointer, a Shape and optional pitches in bytes, or
/// from a GridView of numbers, glm vectors or std::arrays. BasicAnyView, above, has their members.
using AnyView = detail::BasicAnyView<const std::byte>;
using MutableAnyView = detail::BasicAnyView<std::byte>;

/// Tightly packed texels of any type, owned.
class AnyGrid {
public:
    AnyGrid() = default;

    /// Allocates a grid of zeros. A shape that comes from outside should pass `check_shape` first.
    explicit AnyGrid(const Shape& shape) : shape_(shape), bytes_(shape.bytes()) {}

    /// A tightly packed copy of a sound view.
    static AnyGrid copy_of(const AnyView& view) {
        AnyGrid copy(view.shape);
        const std::size_t row_bytes = view.shape.format.bytes() * view.shape.extent.x;
        for (std::size_t row = 0; row < view.shape.rows(); ++row)
            std::memcpy(copy.data() + row * row_bytes, view.row(row), row_bytes);
        return copy;
    }

    /// The type and the extent of the texels.
    const Shape& shape() const { return shape_; }

    /// The texels, x fastest, in `shape().bytes()` bytes.
    std::byte* data() { return bytes_.data(); }
    const std::byte* data() const { return bytes_.data(); }

    /// Views of all texels, which are valid for as long as the grid is.
    AnyView view() const { return {data(), shape_}; }
    MutableAnyView mutable_view() { return {data(), shape_}; }
    friend bool operator==(const AnyGrid&, const AnyGrid&) = default;

private:
    Shape shape_;
    std::vector<std::byte> bytes_;
};

namespace detail {

inline constexpr int max_side = 1 << 24;  // texel coordinates stay exact as floats
inline constexpr double max_texels = 0x1p36;

inline int full_mip_count(glm::ivec4 extent) {
    return static_cast<int>(std::bit_width(static_cast<unsigned>(std::max({extent.x, extent.y, extent.z, extent.w}))));
}

}  // namespace detail

/// Whether Furl can hold a grid of this shape: 1 to 4 channels, 2 to 4 dimensions, from 1 to 2^24 texels a side, and
/// at most 2^36 in all. Call it before you make room for a size that comes from a file.
inline Result<void> check_shape(const Shape& shape) {
    if (shape.format.scalar > Scalar::f64 || shape.format.channels < 1 || shape.format.channels > 4) {
        return Error{ErrorCode::unsupported, "a texel has 1 to 4 channels of a known type"};
    }
    if (shape.dimensions < 2 || shape.dimensions > 4)
        return Error{ErrorCode::unsupported, "a grid has 2 to 4 dimensions"};
    double texels = 1;
    for (int axis = 0; axis < 4; ++axis) {
        const int side = shape.extent[axis];
        if (side < 1) return Error{ErrorCode::invalid_argument, "the grid is empty (" + to_string(shape) + ")"};
        if (axis >= shape.dimensions && side != 1) {
            return Error{ErrorCode::invalid_argument,
                         "the extent must be 1 along the axes that the grid does not have"};
        }
        texels *= side;
        if (side > detail::max_side || texels > detail::max_texels) {
            return Error{ErrorCode::too_large,
                         to_string(shape) + " is beyond the limits of 2^24 texels a side and 2^36 in all"};
        }
    }
    return {};
}

namespace detail {

inline Result<void> check_view(const AnyView& view) {
    if (auto valid = check_shape(view.shape); !valid) return valid;
    if (view.data == nullptr) return Error{ErrorCode::invalid_argument, "the view has no texels: its pointer is null"};
    const auto row_bytes = static_cast<std::ptrdiff_t>(view.shape.format.bytes() * view.shape.extent.x);
    if (std::abs(view.pitches[0]) < row_bytes) {
        return Error{ErrorCode::invalid_argument, "the row pitch is shorter than a row; pitches are in bytes"};
    }
    return {};
}

inline std::size_t count_of(glm::ivec4 extent) {
    return static_cast<std::size_t>(extent.x) * extent.y * extent.z * extent.w;
}

/// Positions are numbered x fastest.
inline std::size_t index_of(glm::ivec4 at, glm::ivec4 extent) {
    return ((static_cast<std::size_t>(at.w) * extent.z + at.z) * extent.y + at.y) * extent.x + at.x;
}

/// The same in `Dim` dimensions, for lookups that must not pay for the others.
template <glm::length_t Dim>
FURL_INLINE std::size_t index_in(glm::vec<Dim, int> at, glm::vec<Dim, int> extent) {
    std::size_t index = static_cast<unsigned>(at[Dim - 1]);
    if constexpr (Dim > 3) index = index * static_cast<unsigned>(extent.z) + static_cast<unsigned>(at.z);
    if constexpr (Dim > 2) index = index * static_cast<unsigned>(extent.y) + static_cast<unsigned>(at.y);
    return index * static_cast<unsigned>(extent.x) + static_cast<unsigned>(at.x);
}

/// A vector of `make(axis)`. Unlike a loop or GLM's functions, this leaves compilers nothing to unroll at -O2.
template <int Dim, class Make>
FURL_INLINE Coord<Dim> for_axes(Make&& make) {
    return [&]<int... Axis>(std::integer_sequence<int, Axis...>) {
        return Coord<Dim>(make(Axis)...);
    }
    (std::make_integer_sequence<int, Dim>());
}

inline glm::ivec4 position_of(std::size_t index, glm::ivec4 extent) {
    glm::ivec4 at(0);
    for (int axis = 0; axis < 4; index /= extent[axis++]) at[axis] = static_cast<int>(index % extent[axis]);
    return at;
}

/// A borrowed window of a grid, with all its slices.
template <class View>
View part_of(const View& view, const Window& window) {
    Shape shape = view.shape;
    shape.extent = {window.extent, shape.extent.z, shape.extent.w};
    return {view.at({window.origin, 0, 0}), shape, view.pitches};
}

/// The views have the same shape.
inline void copy_texels(const AnyView& from, const MutableAnyView& to) {
    for (std::size_t row = 0; row < from.shape.rows(); ++row)
        std::memcpy(to.row(row), from.row(row), from.shape.format.bytes() * from.shape.extent.x);
}

/// What rle, adaptive and vq take.
inline Result<void> check_texture_format(TexelFormat format, const std::string& codec) {
    if (format.channel_bits() <= 16 || format.scalar == Scalar::f32) return {};
    return Error{ErrorCode::unsupported,
                 codec + " takes channels of 8 or 16 bits or float32, not " + to_string(format.scalar)};
}

/// Calls `visit` with every position from 0 to `extent`, x fastest.
template <class Visit>
void for_each_position(glm::ivec4 extent, Visit&& visit) {
    for (int w = 0; w < extent.w; ++w) {
        for (int z = 0; z < extent.z; ++z) {
            for (int y = 0; y < extent.y; ++y) {
                for (int x = 0; x < extent.x; ++x) visit(glm::ivec4(x, y, z, w));
            }
        }
    }
}

/// Runs `read` on an AnyView of `view`. A user's own texel struct goes through a copy.
template <class MaybeConst, int Dim, class Read>
std::invoke_result_t<Read, AnyView> read_as_any(const GridView<MaybeConst, Dim>& view, Read&& read) {
    using Texel = std::remove_const_t<MaybeConst>;
    if constexpr (is_plain_texel<Texel>) {
        return read(AnyView(view));
    } else {
        const Shape shape{texel_format_of<Texel>, Dim, widen(view.extent, 1)};
        if (auto valid = check_view({view.data, shape}); !valid) return valid.error();
        AnyGrid copy(shape);
        for_each_position(shape.extent, [&, to = copy.mutable_view()](glm::ivec4 at) {
            const auto channels = texel_traits<Texel>::to_channels(view[Coord<Dim>(at)]);
            std::memcpy(to.at(at), channels.data(), sizeof channels);
        });
        return read(copy.view());
    }
}

/// Runs `write` on a MutableAnyView of `view`. A user's own texel struct goes through a copy.
template <class Texel, int Dim, class Write>
Result<void> write_as_any(const GridView<Texel, Dim>& view, Write&& write) {
    if constexpr (is_plain_texel<Texel>) {
        return write(MutableAnyView(view));
    } else {
        const Shape shape{texel_format_of<Texel>, Dim, widen(view.extent, 1)};
        if (auto valid = check_view({view.data, shape}); !valid) return valid;
        AnyGrid copy(shape);
        if (auto written = write(copy.mutable_view()); !written) return written;
        for_each_position(shape.extent, [&, from = copy.view()](glm::ivec4 at) {
            ChannelArray<Texel> channels{};
            std::memcpy(channels.data(), from.at(at), sizeof channels);
            view[Coord<Dim>(at)] = texel_traits<Texel>::from_channels(channels);
        });
        return {};
    }
}

}  // namespace detail
}  // namespace furl
