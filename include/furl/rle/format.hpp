// The words of an rle blob. docs/formats.md has the whole description.
//
//   | header | address of each level's | shared  | cluster entries, | cluster | 8 words of |
//   |        | cluster entries         | palette | level by level   | bodies  | padding    |
//
// A cluster is 64 blocks, and a block is 64 texels along a Hilbert curve: 8 x 8 in 2D, 4 x 4 x 4 in 3D.
//
//   cluster entry   | coding 2 | bits - 1 4 | wide 1 | address / 4 25 |
//                                                      v
//   cluster body                      ... own palette | 64 block entries | blocks ...
//
//   block entry     | form 3 | palette index, or words from the block entries to the anchor: 13, or 29 if wide |
//                                          v anchor
//   list of 1 to 4                         | ends, 6 bits each | values ...
//   mask            ... values of runs     | 64 bits, one set  | values of the
//                   that end in first half | where a run ends  | other runs ...
//   pair            | odd value, even value| 64 bits           |
//   raw                                    | 64 values ...
//
// Palettes grow downwards from an address that the decoder already holds. Values lie either side of a mask so that a
// texel needs only its own half of it.
#pragma once

#include <array>
#include <cstdint>

#include "../core/voids.hpp"

namespace furl::rle::detail {

using namespace furl::detail;

inline constexpr int format_version = 1;
inline constexpr int block_texels = 64;
inline constexpr int cluster_blocks = 64;
inline constexpr int cluster_texels = block_texels * cluster_blocks;
inline constexpr std::size_t level_table = header::words;
inline constexpr std::size_t padding_words = 8;  // lets decoders read ahead without a test
inline constexpr std::size_t address_unit = 4;

/// What the values in a cluster's blocks are.
enum class Coding : std::uint8_t {
    uniform,  // there are no blocks: every texel is entry 0 of its own palette
    shared,   // indices into the blob's palette
    own,      // indices into the cluster's palette
    direct,   // channels; uniform blocks still use the cluster's palette
};

namespace cluster_entry {
inline constexpr Field coding{0, 2}, bits{2, 4}, wide{6, 1}, address{7, 25};
}

inline constexpr std::size_t max_blob_words = address_unit << cluster_entry::address.bits;

/// Forms 1 to 4 are lists of that many ends. The last run's end is never stored.
enum Form : std::uint8_t { uniform_form = 0, longest_list = 4, pair_form, mask_form, raw_form };

inline constexpr int form_bits = 3;
inline constexpr int end_bits = 6;
inline constexpr std::uint32_t max_narrow_payload = low_bits(16 - form_bits);
inline constexpr std::uint64_t last_end = std::uint64_t{1} << 63;

constexpr std::uint32_t block_entry(Form form, std::uint32_t payload) {
    return form | payload << form_bits;
}

constexpr std::size_t index_words(bool wide) {
    return wide ? cluster_blocks : cluster_blocks / 2;
}

/// A cluster entry, unpacked.
struct Cluster {
    Coding coding = Coding::uniform;
    int bits = 1;       // of a palette index, or of each channel of a direct integer colour
    bool wide = false;  // block entries have 32 bits, not 16
    std::uint32_t address = 0;

    static Cluster unpack(std::uint32_t entry) {
        return {static_cast<Coding>(cluster_entry::coding.get(entry)),
                static_cast<int>(cluster_entry::bits.get(entry)) + 1, cluster_entry::wide.get(entry) != 0,
                static_cast<std::uint32_t>(cluster_entry::address.get(entry) * address_unit)};
    }

    std::uint32_t pack() const {
        return cluster_entry::coding.put(coding) | cluster_entry::bits.put(bits - 1) | cluster_entry::wide.put(wide) |
               cluster_entry::address.put(address / address_unit);
    }

    int value_bits(TexelFormat format) const {
        return coding == Coding::direct ? format.channels * (format.is_float() ? 32 : bits) : bits;
    }

    /// Whether direct colours have lost their low bits, as in RGB 6:6:6.
    bool is_reduced(TexelFormat format) const {
        return coding == Coding::direct && !format.is_float() && bits != format.channel_bits();
    }
};

/// A direct colour with `depth` bits a channel, as a whole texel. High bits repeat below, so that white stays white.
inline std::uint32_t widen_color(std::uint32_t value, int depth, TexelFormat format) {
    const int bits = format.channel_bits();
    std::uint32_t texel = 0;
    for (int c = 0; c < format.channels; ++c) {
        const std::uint32_t channel = value >> (c * depth) & low_bits(depth);
        texel |= (channel << (bits - depth) | channel >> (2 * depth - bits)) << (c * bits);
    }
    return texel;
}

inline std::uint32_t narrow_color(std::uint32_t texel, int depth, TexelFormat format) {
    const int bits = format.channel_bits();
    std::uint32_t value = 0;
    for (int c = 0; c < format.channels; ++c)
        value |= (texel >> (c * bits + bits - depth) & low_bits(depth)) << (c * depth);
    return value;
}

/// How a level is cut into clusters, blocks and texels. Each is numbered x fastest within the next larger.
class Tiling {
public:
    explicit Tiling(const Shape& level)
        : extent_(level.extent),
          shift_(level.dimensions == 2 ? glm::ivec3(3, 3, 0) : glm::ivec3(2)),
          clusters_((extent_ + cluster_side() - 1) >> (2 * shift_)) {}

    glm::ivec3 extent() const { return extent_; }
    glm::ivec3 block_side() const { return glm::ivec3(1) << shift_; }
    glm::ivec3 cluster_side() const { return glm::ivec3(1) << (2 * shift_); }
    std::size_t cluster_count() const { return static_cast<std::size_t>(clusters_.x) * clusters_.y * clusters_.z; }

    glm::ivec3 cluster_origin(std::size_t cluster) const {
        const std::size_t row = cluster / clusters_.x;
        return glm::ivec3(cluster % clusters_.x, row % clusters_.y, row / clusters_.y) << (2 * shift_);
    }
    glm::ivec3 block_offset(int block) const { return slot_offset(block) << shift_; }
    glm::ivec3 slot_offset(int slot) const {
        return glm::ivec3(slot, slot >> shift_.x, slot >> (2 * shift_.x)) & (block_side() - 1);
    }

private:
    glm::ivec3 extent_;
    glm::ivec3 shift_;
    glm::ivec3 clusters_;
};

/// For each texel of a block, its step along the curve. Mirroring x reverses both curves, which halves the shader's
/// table.
using Curve = std::array<std::uint8_t, block_texels>;

// clang-format off
inline constexpr Curve hilbert_2d{
     0,  3,  4,  5, 58, 59, 60, 63,
     1,  2,  7,  6, 57, 56, 61, 62,
    14, 13,  8,  9, 54, 55, 50, 49,
    15, 12, 11, 10, 53, 52, 51, 48,
    16, 17, 30, 31, 32, 33, 46, 47,
    19, 18, 29, 28, 35, 34, 45, 44,
    20, 23, 24, 27, 36, 39, 40, 43,
    21, 22, 25, 26, 37, 38, 41, 42};

inline constexpr Curve hilbert_3d{
     0,  3, 60, 63,    7,  4, 59, 56,    8, 11, 52, 55,    9, 10, 53, 54,
     1,  2, 61, 62,    6,  5, 58, 57,   15, 12, 51, 48,   14, 13, 50, 49,
    26, 27, 36, 37,   25, 24, 39, 38,   16, 23, 40, 47,   19, 20, 43, 44,
    29, 28, 35, 34,   30, 31, 32, 33,   17, 22, 41, 46,   18, 21, 42, 45};
// clang-format on

inline const Curve& hilbert(int dimensions) {
    return dimensions == 2 ? hilbert_2d : hilbert_3d;
}

inline Result<void> check_supported(const Shape& shape) {
    if (shape.dimensions > 3) return Error{ErrorCode::unsupported, "rle takes images and volumes, not 4D grids"};
    return check_texture_format(shape.format, "rle");
}

}  // namespace furl::rle::detail
