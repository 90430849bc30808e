// Heights as 32-bit integers, so that every CPU and GPU reconstructs the same bits, and the header that both forms
// share.
//
//   word 8       bit 0 float bits, bit 1 has a no-data value, bit 2 shared edges, bit 3 layout 2, bit 4 coded border
//   word 9       the exponent
//   words 10-11  the lowest and the highest lattice point
//   words 12-19  doubles: the lowest height, the highest, the no-data value, and level 0's bound
#pragma once

#include <cmath>
#include <optional>

#include "../core/simd.hpp"
#include "../core/voids.hpp"

namespace furl::height {

/// What a height blob's header says, in either form.
struct Info : BlobInfo {
    /// No height of any level, in the source or decoded, lies outside these. Both are 0 if there is only no-data.
    double lowest = 0;
    double highest = 0;
    std::optional<double> no_data;  // floats match it as in GDAL, to a few units in the last place
    double max_error = 0;           // of level 0
    bool shared_edges = false;
    int layout = 1;  // as in the options
};

namespace detail {

using namespace furl::detail;

/// Whether a blob stores its border apart from its other samples.
inline bool has_coded_border(const Info& info) {
    return info.shared_edges && info.layout == 2 && info.max_error != 0;
}

/// Float bits in the order of the numbers that they stand for. It is its own inverse.
constexpr std::int32_t reorder_float_bits(std::int32_t bits) {
    return bits ^ static_cast<std::int32_t>(static_cast<std::uint32_t>(bits >> 31) >> 1);
}

/// A height as the bits of a sample.
FURL_DETAIL_RARE inline std::uint64_t sample_bits(Scalar scalar, double height) {
    std::array<std::uint64_t, 1> bits{};
    store_scalars(scalar, &height, 1, bits.data());
    return bits[0];
}

FURL_DETAIL_RARE inline double sample_value(Scalar scalar, std::uint64_t bits) {
    double height = 0;
    load_scalars(scalar, &bits, 1, &height);
    return height;
}

struct Lattice {
    Scalar scalar = Scalar::i16;
    bool float_bits = false;  // a point is a float's reordered bits; else a height is point * 2^exponent
    int exponent = 0;
    std::int32_t lowest = 0;  // every point is clamped to these
    std::int32_t highest = 0;

    /// uint32 heights are moved down, to fit.
    double offset() const { return scalar == Scalar::u32 ? 0x1p31 : 0; }
    double unit() const { return std::ldexp(1.0, exponent); }

    /// Writes points as the heights that a user gets. Every conversion here is exact.
    void store(const std::int32_t* points, std::size_t count, std::byte* to) const {
        with_scalar(scalar, [&]<class T>(T) {
            const auto store_each = [=](auto convert) {
                for_lanes(count, [=](std::size_t i) {
                    store_unaligned(to + i * sizeof(T), static_cast<T>(convert(points[i])));
                });
            };
            if constexpr (std::is_floating_point_v<T>) {
                if (float_bits)
                    return store_each(
                        [](std::int32_t point) { return std::bit_cast<float>(reorder_float_bits(point)); });
                store_each(
                    [scale = static_cast<T>(unit())](std::int32_t point) { return static_cast<T>(point) * scale; });
            } else if constexpr (std::is_same_v<T, std::uint32_t>) {
                store_each([](std::int32_t point) { return static_cast<std::uint32_t>(point) ^ 0x80000000; });
            } else {
                store_each([](std::int32_t point) { return point; });
            }
        });
    }

    std::uint64_t bits_of(std::int32_t point) const {
        std::uint64_t bits = 0;
        store(&point, 1, reinterpret_cast<std::byte*>(&bits));
        return bits;
    }
};

/// How coarsely a level's points are kept.
struct Quantizer {
    std::uint32_t step = 1;
    int snap_bits = 0;  // predictions are rounded to a multiple of 2^snap_bits
};

inline constexpr std::size_t flags_word = 8, exponent_word = 9, heights_word = 12, common_words = 20;
inline constexpr Field float_bits_flag{0, 1}, no_data_flag{1, 1}, shared_edges_flag{2, 1}, layout_2_flag{3, 1},
    border_flag{4, 1};

// Within these, point * 2^exponent is neither denormal, which GPUs flush, nor infinite.
constexpr int lowest_exponent(Scalar scalar) {
    return scalar == Scalar::f32 ? -126 : (scalar == Scalar::f64 ? -1000 : 0);
}

constexpr int highest_exponent(Scalar scalar) {
    return scalar == Scalar::f32 ? 103 : (scalar == Scalar::f64 ? 960 : 0);
}

/// The largest magnitude of a point that a float type holds exactly.
constexpr double lattice_reach(Scalar scalar) {
    return scalar == Scalar::f32 ? 0x1p24 : 0x1p30;
}

struct Header {
    Info info;
    Lattice lattice;
};

inline void write_header(const Header& header, std::uint32_t* words) {
    const auto& [info, lattice] = header;
    furl::detail::write_header(info, words);
    words[flags_word] = float_bits_flag.put(lattice.float_bits) | no_data_flag.put(info.no_data.has_value()) |
                        shared_edges_flag.put(info.shared_edges) | layout_2_flag.put(info.layout == 2) |
                        border_flag.put(has_coded_border(info));
    store_unaligned(words + exponent_word, std::array{lattice.exponent, lattice.lowest, lattice.highest});
    store_unaligned(words + heights_word,
                    std::array{info.lowest, info.highest, info.no_data.value_or(0), info.max_error});
}

inline Result<void> check_supported(const Shape& shape) {
    if (shape.dimensions == 2 && shape.format.channels == 1) return {};
    return Error{ErrorCode::unsupported, "heights are a 2D grid with one channel, not " + to_string(shape)};
}

inline Result<void> check_layout(int layout) {
    if (layout == 1 || layout == 2) return {};
    return Error{ErrorCode::invalid_argument, "the layout must be 1 or 2, not " + std::to_string(layout)};
}

inline Result<Header> read_header(Words words, Codec codec, int newest_version) {
    const auto blob = inspect_as(words, codec, newest_version);
    if (!blob) return blob.error();
    if (auto supported = check_supported(blob->shape); !supported) return supported.error();
    if (words.size() < common_words) return truncated_blob(words.size_bytes(), common_words * 4);

    const auto [lowest, highest, no_data, max_error] = load_unaligned<std::array<double, 4>>(&words[heights_word]);
    const auto [exponent, lowest_point, highest_point] =
        load_unaligned<std::array<std::int32_t, 3>>(&words[exponent_word]);
    const std::uint32_t flags = words[flags_word];
    const Scalar scalar = blob->shape.format.scalar;
    const int layout = blob->version > 1 && layout_2_flag.get(flags) != 0 ? 2 : 1;
    const Header header{{*blob, lowest, highest, no_data_flag.get(flags) != 0 ? std::optional(no_data) : std::nullopt,
                         max_error, shared_edges_flag.get(flags) != 0, layout},
                        {scalar, float_bits_flag.get(flags) != 0, exponent, lowest_point, highest_point}};
    if (exponent < lowest_exponent(scalar) || exponent > highest_exponent(scalar) || lowest_point > highest_point ||
        (header.lattice.float_bits && !blob->shape.format.is_float()) || !is_finite(no_data) ||
        (layout == 2 && (!is_finite(max_error) || max_error < 0))) {
        return corrupt_blob("its scale of heights is impossible");
    }
    if (blob->version > 1 && (border_flag.get(flags) != 0) != has_coded_border(header.info))
        return corrupt_blob("its flags contradict each other");
    return header;
}

}  // namespace detail
}  // namespace furl::height
