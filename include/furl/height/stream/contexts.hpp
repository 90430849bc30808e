// A residual's context is the size of the residuals around it. No height is involved, so a GPU can rebuild the heights
// while the CPU undoes only the entropy stage.
#pragma once

#include "rows.hpp"

namespace furl::height::detail {

inline constexpr int contexts = 32;
inline constexpr std::uint8_t no_context = contexts - 1;  // pads a row to whole groups, and codes nothing

/// A group of eight residuals uses eight rANS states. Large levels rotate through four such sets, to hide latency.
inline constexpr int group = 8;
inline constexpr std::uint32_t lowest_state = 1 << 16;

/// A level of few bytes is `narrow`: it keeps to one set, since each state costs about three bytes.
inline int state_sets(const PlaneShape& shape, bool narrow) {
    return shape.samples() >= 1 << 14 && !narrow ? chunk / group : 1;
}

using Magnitudes = Rows<std::uint16_t>;

class Contexts {
public:
    /// `level` gets this level's magnitudes, for the next to use, unless it is null.
    Contexts(const PlaneShape& shape, const Magnitudes& parent, int shift, Magnitudes* level)
        : shape_(shape),
          magnitudes_(parent, shape.cells),
          shift_(shift),
          level_(level),
          length_(round_up(shape.cells.x, chunk)),
          row_(length_) {}

    /// For a row, padded to whole chunks. Contexts are half octaves of a weighted sum of magnitudes.
    template <class Path>
    const std::uint8_t* compute(Path path, int plane, int y) {
        NeighbourRows rows;
        for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = magnitudes_.tap_row(neighbours[plane][i], y);
        classify(path, rows, row_.data());
        std::fill(row_.begin() + shape_.row_length(plane, y), row_.end(), no_context);
        return row_.data();
    }

    /// Takes the row's residuals, which are 0 in its padding.
    void record(int plane, int y, const std::int32_t* residuals) {
        std::uint16_t* row = magnitudes_.own[plane][y];
        for_lanes(length_, [=, shift = shift_](std::size_t x) {
            const auto value = static_cast<std::uint32_t>(residuals[x]);
            row[x] = static_cast<std::uint16_t>(
                std::min((residuals[x] < 0 ? 0 - value : value) >> shift, largest_magnitude));
        });
        if (level_ != nullptr)
            for_finished_rows(shape_, plane, y, [&](int done) { magnitudes_.interleave(done, (*level_)[done]); });
    }

private:
    static constexpr std::uint32_t largest_magnitude = 2047;
    static constexpr int a = 0, b = 1, c = 2, d = 3, p = parent_plane;

    static constexpr int doubled = 3;  // the first three neighbours count twice
    static constexpr int exponent_bias = 2 * 127;

    // Magnitudes left or right of a plane are 0, and so are those of a row that is not yet coded.
    // clang-format off
    static constexpr std::array<std::array<Tap, 10>, planes> neighbours{{
        {{{a, 0, -1}, {p, 0, 0}, {a, -1, -1}, {a, 1, -1}, {a, -2, -1}, {a, 2, -1}, {a, 0, -2}, {p, -1, 0}, {p, 1, 0}, {p, 0, 1}}},
        {{{b, 0, -1}, {a, 0, 0}, {a, 1, 1}, {a, 1, 0}, {a, 0, 1}, {b, -1, -1}, {b, 1, -1}, {b, 0, -2}, {a, -1, 0}, {p, 0, 0}}},
        {{{c, 0, -1}, {b, 0, 0}, {a, 0, 0}, {a, 1, 0}, {b, 0, -1}, {c, -1, -1}, {c, 1, -1}, {b, -1, 0}, {b, 1, 0}, {a, 0, 1}}},
        {{{d, 0, -1}, {c, 0, 0}, {b, 0, 0}, {a, 0, 0}, {a, 0, 1}, {b, -1, 0}, {c, -1, 0}, {c, 0, 1}, {d, -1, -1}, {d, 1, -1}}}}};
    // clang-format on

    using NeighbourRows = std::array<const std::uint16_t*, neighbours[0].size()>;

    /// A float's exponent and the next bit are the half octave.
    void classify(Portable /*path*/, NeighbourRows rows, std::uint8_t* to) const {
        for_lanes(length_, [=](std::size_t x) {
            std::uint16_t sum = 1;  // it fits, and a vector holds twice as many
            FURL_UNROLL
            for (std::size_t i = 0; i < rows.size(); ++i)
                sum = static_cast<std::uint16_t>(sum + rows[i][x] * (i < doubled ? 2 : 1));
            to[x] =
                static_cast<std::uint8_t>((std::bit_cast<std::int32_t>(static_cast<float>(sum)) >> 22) - exponent_bias);
        });
    }

#if FURL_HAS_AVX2
    /// A 16-bit lane is one sample, and gets the weighted sum of its neighbours' magnitudes, in half octaves.
    FURL_AVX2 static __m256i half_octaves(const NeighbourRows& rows, int x) {
        __m256i sum = load_vector(rows[0] + x);
        FURL_UNROLL
        for (std::size_t i = 1; i < rows.size(); ++i) {
            if (i == doubled) sum = _mm256_add_epi16(sum, _mm256_add_epi16(sum, _mm256_set1_epi16(1)));
            sum = _mm256_add_epi16(sum, load_vector(rows[i] + x));
        }
        // Even and odd lanes become floats apart, and the top halves of those are woven together again. The exponent
        // and the first bit of the mantissa then count half octaves.
        const __m256i even = _mm256_castps_si256(_mm256_cvtepi32_ps(sum & _mm256_set1_epi32(0xFFFF)));
        const __m256i odd = _mm256_castps_si256(_mm256_cvtepi32_ps(_mm256_srli_epi32(sum, 16)));
        return _mm256_sub_epi16(_mm256_srli_epi16(_mm256_blend_epi16(_mm256_srli_epi32(even, 16), odd, 0xAA), 6),
                                _mm256_set1_epi16(exponent_bias));
    }

    FURL_AVX2 void classify(Avx2 /*path*/, NeighbourRows rows, std::uint8_t* to) const {
        for (int x = 0, length = length_; x < length; x += chunk) {
            // The pack to bytes interleaves its inputs by halves, and the permute puts the 32 samples in order.
            store_vector(to + x, _mm256_permute4x64_epi64(
                                     _mm256_packus_epi16(half_octaves(rows, x), half_octaves(rows, x + 16)), 0xD8));
        }
    }
#endif

    PlaneShape shape_;
    Planes<std::uint16_t> magnitudes_;
    int shift_;
    Magnitudes* level_;
    int length_;
    std::vector<std::uint8_t> row_;
};

}  // namespace furl::height::detail
