// Decoding whole levels. A cluster is expanded into a tile that stays in the first-level cache, and then copied out.
#pragma once

#include <array>
#include <memory>

#include "../core/execution.hpp"
#include "../core/simd.hpp"
#include "view.hpp"

namespace furl::rle::detail {

template <int N>
class Expander {
public:
    Expander(const View& view, int level, const MutableAnyView& output)
        : view_(view), level_(level), output_(output), tiling_(output.shape), curve_(hilbert(output.shape.dimensions)) {
        const glm::ivec3 side = tiling_.cluster_side();
        const auto tile_index = [&](glm::ivec3 at) {
            return static_cast<std::uint16_t>((at.z * side.y + at.y) * side.x + at.x);
        };
        for (int i = 0; i < block_texels; ++i) {
            block_starts_[i] = tile_index(tiling_.block_offset(i));
            if (i % 4 == 0) quad_starts_[i / 4] = tile_index(tiling_.slot_offset(i));
            step_bytes_[i] = curve_[i] / 8;
            earlier_bits_[i] = static_cast<std::uint8_t>(low_bits(curve_[i] % 8));
        }
    }

    template <class Path>
    void expand(Path path, std::size_t index) {
        const Cluster cluster = view_.cluster(level_, index);
        const std::uint32_t top = view_.palette_top(cluster);
        const glm::ivec3 origin = tiling_.cluster_origin(index);
        const glm::ivec2 size = glm::min(tiling_.cluster_side(), tiling_.extent() - origin);
        const int rows = output_.shape.dimensions == 2 ? size.y : 0;
        const std::byte* first_row = output_.at({origin, 0});
        const std::size_t row_bytes = size.x * output_.shape.format.bytes();
        for (int b = 0; b < cluster_blocks; ++b) {
            // The hardware does not foresee short rows that lie far apart. An image's cluster has one for each block.
            for (std::size_t line = 0; b < rows && line < row_bytes; line += 64)
                prefetch(first_row + b * output_.pitches[0] + line);
            const Block block = view_.block(cluster, b);
            Packed<N>* corner = &tile_[block_starts_[b]];
            if (block.form == uniform_form) {
                fill(view_.palette_entry<N>(top, block.payload), corner);
                continue;
            }
            const std::uint32_t* anchor = view_.words() + cluster.address + block.payload;
            const std::uint64_t ends = View::run_ends(block.form, anchor);
            read_runs(path, cluster, block.form, anchor, ends);
            spread(path, ends, block.form == pair_form, corner);
        }
        with_texel_bytes<N>(output_.shape.format, [&](auto bytes) { copy_out(path, bytes, origin); });
    }

private:
    void fill(Packed<N> texel, Packed<N>* corner) const {
        const std::array<Packed<N>, 4> quad{texel, texel, texel, texel};
        FURL_UNROLL
        for (int i = 0; i < block_texels / 4; ++i) store_unaligned(corner + quad_starts_[i], quad);
    }

    template <class Path>
    void read_runs(Path path, const Cluster& cluster, Form form, const std::uint32_t* anchor, std::uint64_t ends) {
        const int bits = cluster.value_bits(output_.shape.format);
        const int first_half = std::popcount(static_cast<std::uint32_t>(ends));
        if (form == pair_form) {
            runs_[first_half & 1] = view_.value<N>(cluster, anchor, -bits);
            runs_[~first_half & 1] = view_.value<N>(cluster, anchor, -2 * bits);
            return;
        }
        const int before = form == mask_form ? first_half : 0;
        read_values(path, cluster, anchor, -before * bits, before, runs_.data());
        read_values(path, cluster, anchor, View::gap_bits(form, bits), std::popcount(ends) - before, &runs_[before]);
    }

    void read_values(Portable /*path*/, const Cluster& cluster, const std::uint32_t* anchor, int bit, int count,
                     Packed<N>* to) const {
        const int bits = cluster.value_bits(output_.shape.format);
        if (cluster.coding == Coding::direct) {
            for (int i = 0; i < count; ++i) to[i] = view_.value<N>(cluster, anchor, bit + i * bits);
            return;
        }
        const std::uint32_t top = view_.palette_top(cluster);
        for (int i = 0; i < count; ++i, bit += bits) {
            const auto window = load_unaligned<std::uint32_t>(reinterpret_cast<const std::byte*>(anchor) + (bit >> 3));
            to[i] = view_.palette_entry<N>(top, window >> (bit & 7) & low_bits(bits));
        }
    }

    void spread(Portable /*path*/, std::uint64_t ends, bool alternate, Packed<N>* corner) const {
        Curve run_at{};
        const int wrap = alternate ? 1 : block_texels - 1;
        for (int step = 0, run = 0; step < block_texels; ++step, ends >>= 1) {
            run_at[step] = static_cast<std::uint8_t>(run & wrap);
            run += static_cast<int>(ends & 1);
        }
        for (int quad = 0; quad < block_texels / 4; ++quad) {
            FURL_UNROLL
            for (int x = 0; x < 4; ++x) corner[quad_starts_[quad] + x] = runs_[run_at[curve_[4 * quad + x]]];
        }
    }

    template <std::size_t Bytes>
    static void copy_row(Portable /*path*/, Constant<Bytes> /*bytes*/, const Packed<N>* from, int count,
                         std::byte* to) {
        for (int x = 0; x < count; ++x) std::memcpy(to + x * Bytes, from + x, Bytes);
    }

#if FURL_HAS_AVX2
    /// A lane is one value. Eight values take exactly `bits` bytes, so each lane finds its own at the same bit of every
    /// load.
    FURL_AVX2 void read_values(Avx2 /*path*/, const Cluster& cluster, const std::uint32_t* anchor, int bit, int count,
                               Packed<N>* to) const requires(N == 1) {
        const int bits = cluster.value_bits(output_.shape.format);
        // Eight values must fit in eight words, wherever the first starts.
        if (bits > 24 || cluster.is_reduced(output_.shape.format))
            return read_values(Portable{}, cluster, anchor, bit, count, to);

        const std::uint32_t top = view_.palette_top(cluster);
        const __m256i offsets =
            _mm256_add_epi32(_mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(bits)),
                             _mm256_set1_epi32(bit & 7));
        const __m256i low_word = _mm256_srli_epi32(offsets, 5);
        const __m256i high_word = _mm256_add_epi32(low_word, _mm256_set1_epi32(1));
        const __m256i low_shift = _mm256_and_si256(offsets, _mm256_set1_epi32(31));
        const __m256i high_shift = _mm256_sub_epi32(_mm256_set1_epi32(32), low_shift);
        const std::byte* bytes = reinterpret_cast<const std::byte*>(anchor) + (bit >> 3);
        for (int i = 0; i < count; i += 8, bytes += bits) {
            // Each lane picks the two words that its value may straddle, and shifts them together.
            const __m256i window = load_vector(bytes);
            __m256i values = _mm256_srlv_epi32(_mm256_permutevar8x32_epi32(window, low_word), low_shift) |
                             _mm256_sllv_epi32(_mm256_permutevar8x32_epi32(window, high_word), high_shift);
            values &= _mm256_set1_epi32(static_cast<int>(low_bits(bits)));
            if (cluster.coding != Coding::direct) {
                // The palette is stored downwards from `top`, so index i is at -1 - i, which is ~i.
                const __m256i downwards = ~_mm256_min_epu32(values, _mm256_set1_epi32(static_cast<int>(top - 1)));
                values = _mm256_i32gather_epi32(reinterpret_cast<const int*>(view_.words() + top), downwards, 4);
            }
            store_vector(to + i, values);
        }
    }

    /// Each byte becomes its count of set bits: both nibbles look theirs up in a table of 16.
    FURL_AVX2 static __m256i count_bits_in_bytes(__m256i bytes) {
        const __m256i counts =
            _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
        const __m256i nibble = _mm256_set1_epi8(15);
        return _mm256_add_epi8(_mm256_shuffle_epi8(counts, bytes & nibble),
                               _mm256_shuffle_epi8(counts, _mm256_srli_epi16(bytes, 4) & nibble));
    }

    /// A texel's run is the count of ends in the mask's earlier bytes, plus that in the earlier bits of its own byte.
    FURL_AVX2 void spread(Avx2 /*path*/, std::uint64_t ends, bool alternate, Packed<N>* corner) const requires(N == 1) {
        const __m256i mask = _mm256_set1_epi64x(static_cast<long long>(ends));
        const auto counts = static_cast<std::uint64_t>(_mm256_extract_epi64(count_bits_in_bytes(mask), 0));
        // The product leaves in each byte the sum of the counts in the bytes below it.
        const __m256i earlier = _mm256_set1_epi64x(static_cast<long long>(counts * 0x0101010101010100));
        Curve run_of;
        for (int half = 0; half < block_texels; half += 32) {
            // A byte lane is one texel. `byte` says which byte of the mask has its step, and the shuffles fetch that
            // byte and the count before it.
            const __m256i byte = load_vector(&step_bytes_[half]);
            const __m256i own =
                count_bits_in_bytes(_mm256_shuffle_epi8(mask, byte) & load_vector(&earlier_bits_[half]));
            store_vector(&run_of[half], _mm256_add_epi8(_mm256_shuffle_epi8(earlier, byte), own) &
                                            _mm256_set1_epi8(alternate ? 1 : 63));
        }
        if (alternate || std::popcount(ends) <= 8) return look_up<1>(run_of, corner);
        if (std::popcount(ends) <= 16) return look_up<2>(run_of, corner);
        if (std::popcount(ends) <= 32) return look_up<4>(run_of, corner);
        look_up<8>(run_of, corner);
    }

    /// Picks from `Vectors` registers of runs by permutes and blends, which are faster than a gather.
    template <int Vectors>
    FURL_AVX2 static __m256 pick(const Packed<N>* runs, __m256i index) {
        if constexpr (Vectors == 1) {
            return _mm256_permutevar8x32_ps(_mm256_castsi256_ps(load_vector(runs)), index);
        } else {
            // The bit of each index that tells the two halves apart moves to the sign, which the blend reads.
            const __m256 upper = _mm256_castsi256_ps(_mm256_slli_epi32(index, 31 - std::countr_zero(4U * Vectors)));
            return _mm256_blendv_ps(pick<Vectors / 2>(runs, index), pick<Vectors / 2>(runs + 4 * Vectors, index),
                                    upper);
        }
    }

    template <int Vectors>
    FURL_AVX2 void look_up(const Curve& run_of, Packed<N>* corner) const {
        FURL_UNROLL
        for (int quad = 0; quad < block_texels / 4; quad += 2) {
            // Eight run numbers widen to a lane each, and pick their texels. Each half is four texels of a row.
            const __m256 texels = pick<Vectors>(
                runs_.data(), _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(load_unaligned<long long>(&run_of[4 * quad]))));
            store_unaligned(corner + quad_starts_[quad], _mm256_castps256_ps128(texels));
            store_unaligned(corner + quad_starts_[quad + 1], _mm256_extractf128_ps(texels, 1));
        }
    }

    /// Drops the unused bytes of eight texels at a time.
    template <std::size_t Bytes>
    FURL_AVX2 static void copy_row(Avx2 /*path*/, Constant<Bytes> bytes, const Packed<N>* from, int count,
                                   std::byte* to) requires(N == 1) {
        static constexpr auto kept = [] {
            std::array<std::uint8_t, 32> order{};
            for (std::size_t i = 0; i < order.size(); ++i)
                order[i] = static_cast<std::uint8_t>(i % 16 / Bytes * 4 + i % 16 % Bytes);
            return order;
        }();
        static constexpr auto joined = [] {
            std::array<std::uint32_t, 8> order{};
            for (std::uint32_t i = 0; i < order.size(); ++i) order[i] = i / Bytes * 4 + i % Bytes;
            return order;
        }();
        int x = 0;
        for (; x + 8 <= count; x += 8) {
            // The shuffle drops the unused bytes within each half of the vector, and the permute joins the halves.
            const __m256i tight = _mm256_permutevar8x32_epi32(
                _mm256_shuffle_epi8(load_vector(from + x), load_vector(kept.data())), load_vector(joined.data()));
            if constexpr (Bytes == 3) {
                store_unaligned(to + x * Bytes, _mm256_castsi256_si128(tight));
                store_unaligned(to + x * Bytes + 16, _mm256_extract_epi64(tight, 2));
            } else {
                std::memcpy(to + x * Bytes, &tight, 8 * Bytes);
            }
        }
        copy_row(Portable{}, bytes, from + x, count - x, to + x * Bytes);
    }
#endif

    template <class Path, class Bytes>
    void copy_out(Path path, Bytes bytes, glm::ivec3 origin) const {
        const glm::ivec3 side = tiling_.cluster_side();
        const glm::ivec3 size = glm::min(side, tiling_.extent() - origin);
        const std::ptrdiff_t pitch = output_.pitches[0];
        for (int z = 0; z < size.z; ++z) {
            std::byte* slice = output_.at({origin.x, origin.y, origin.z + z, 0});
            for (int y = 0; y < size.y; ++y)
                copy_row(path, bytes, &tile_[(z * side.y + y) * side.x], size.x, slice + y * pitch);
        }
    }

    const View view_;
    int level_;
    MutableAnyView output_;
    Tiling tiling_;
    Curve curve_;
    Curve step_bytes_{};    // for each texel, the byte of the mask that holds its step
    Curve earlier_bits_{};  // and the bits of that byte before its step
    std::array<std::uint16_t, cluster_blocks> block_starts_{};   // in the tile
    std::array<std::uint16_t, block_texels / 4> quad_starts_{};  // of each four texels of a block, from its corner
    alignas(32) std::array<Packed<N>, block_texels + 8> runs_{};
    alignas(32) std::array<Packed<N>, cluster_texels> tile_{};
};

template <int N>
Result<void> expand_level(const View& view, int level, const MutableAnyView& output, const Execution& execution) {
    if (auto valid = check_output(view.info(), level, output); !valid) return valid;
    Workers workers(execution);
    workers.next_reaches(1);
    workers.for_ranges(Tiling(output.shape).cluster_count(), 64, [&](std::size_t begin, std::size_t end) {
        const auto expander = std::make_unique<Expander<N>>(view, level, output);
        with_simd<N == 1>(workers.simd(), [&](auto path) {
            for (std::size_t index = begin; index < end; ++index) expander->expand(path, index);
        });
    });
    if (workers.cancelled()) return Workers::cancellation();
    return {};
}

FURL_DETAIL_ONCE(Result<void> expand_level<1>(const View&, int, const MutableAnyView&, const Execution&));
FURL_DETAIL_ONCE(Result<void> expand_level<2>(const View&, int, const MutableAnyView&, const Execution&));
FURL_DETAIL_ONCE(Result<void> expand_level<3>(const View&, int, const MutableAnyView&, const Execution&));
FURL_DETAIL_ONCE(Result<void> expand_level<4>(const View&, int, const MutableAnyView&, const Execution&));

}  // namespace furl::rle::detail
