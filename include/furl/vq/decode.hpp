// The vq codec's CPU decoder. Include this alone where nothing is encoded.
#pragma once

#include "../core/macros_push.hpp"

#include "../core/reader.hpp"
#include "format.hpp"

namespace furl::vq {
namespace detail {

class View {
public:
    /// Checks every address, so that nothing below needs to.
    static Result<View> open(Words words) {
        const auto info = inspect_whole(words, Codec::vq, format_version, level_table + padding_words);
        if (!info) return info.error();
        View view(words.first(info->size_bytes / 4), *info);
        const Layout& layout = view.layout_;
        const glm::ivec4 shift = layout.block_shift;
        if (info->shape.dimensions > 3 || std::max({shift.x, shift.y, shift.z}) > max_block_shift ||
            layout.index_bits < 1 || layout.index_bits > 16) {
            return corrupt_blob("its blocks or indices have an impossible size");
        }
        const std::size_t end = view.words_.size() - padding_words;
        if (view.codewords() == 0 ||
            words[codebook_word] + ceil_div<std::size_t>(view.codewords() * view.codeword_bytes(), 4) > end)
            return corrupt_blob("its codebook lies outside it");
        for (int level = 0; level < info->levels; ++level) {
            const std::size_t table = words[level_table + level];
            const std::size_t count = count_of(layout.clusters(level_extent(info->shape.extent, level)));
            if (table + count > end) return corrupt_blob("a level's clusters lie outside it");
            for (const std::uint32_t entry : words.subspan(table, count)) {
                const std::size_t size = uniform_flag.get(entry) != 0
                                             ? ceil_div<std::size_t>(info->shape.format.bytes(), 4)
                                             : layout.index_words();
                if (cluster_address.get(entry) + size > end) return corrupt_blob("a cluster lies outside it");
            }
        }
        view.tabulate_places();
        return view;
    }

    const BlobInfo& info() const { return info_; }
    Voids voids() const { return {info_, words_}; }
    const Layout& layout() const { return layout_; }
    std::size_t codewords() const { return words_[count_word]; }
    std::size_t codeword_bytes() const { return count_of(layout_.block()) * info_.shape.format.bytes(); }
    const std::byte* codebook() const { return bytes_at(words_[codebook_word]); }

    /// `at` and `level` must exist.
    template <class Stored, int Dim>
    FURL_INLINE Stored texel(Coord<Dim> at, int level, Coord<Dim> last) const {
        return load_unaligned<Stored>(find<Dim>(at, level, last));
    }

    /// Writes `count` texels of one row of a level. `at` and `level` must exist.
    void read(glm::ivec4 at, int level, int count, std::byte* to) const {
        const std::size_t size = info_.shape.format.bytes();
        const glm::ivec4 last = level_extent(info_.shape.extent, level) - 1;
        for (int i = 0; i < count; ++i, ++at.x) {
            std::memcpy(to + i * size,
                        layout_.dimensions == 2 ? find<2>(glm::ivec2(at), level, glm::ivec2(last))
                                                : find<3>(glm::ivec3(at), level, glm::ivec3(last)),
                        size);
        }
    }

private:
    View(Words words, const BlobInfo& info)
        : words_(words), info_(info), layout_(Layout::unpack(words[layout_word], info.shape.dimensions)) {}

    /// The bytes of a texel. As in the shader, a uniform cluster's texel is read in place of an index.
    template <int Dim>
    FURL_INLINE const std::byte* find(Coord<Dim> at, int level, Coord<Dim> last) const {
        const Coord<Dim> cluster = for_axes<Dim>([&](int axis) { return at[axis] >> cluster_shift_[axis]; });
        const Coord<Dim> counts = for_axes<Dim>([&](int axis) { return (last[axis] >> cluster_shift_[axis]) + 1; });
        const std::uint32_t entry = words_[words_[level_table + level] + index_in(cluster, counts)];
        std::uint32_t place = places_[0][at.x & place_mask] + places_[1][at.y & place_mask];
        if constexpr (Dim == 3) place += places_[2][at.z & place_mask];

        const bool uniform = uniform_flag.get(entry) != 0;
        const std::size_t first = std::size_t{4} * cluster_address.get(entry);
        const std::uint32_t bit = select(uniform, 0U, index_bit_field.get(place));
        const std::uint32_t index =
            load_unaligned<std::uint32_t>(bytes_at(0) + first + bit / 8) >> bit % 8 & index_mask_;
        const std::size_t coded = std::size_t{4} * words_[codebook_word] +
                                  std::min(index, words_[count_word] - 1) * codeword_bytes_ +
                                  texel_byte_field.get(place);
        return bytes_at(0) + select(uniform, first, coded);
    }

    void tabulate_places() {
        std::size_t bit_step = layout_.index_bits, byte_step = info_.shape.format.bytes();
        for (int axis = 0; axis < 3; ++axis) {
            const int block = layout_.block()[axis], blocks = layout_.blocks_in_cluster()[axis];
            cluster_shift_[axis] = bits_for(block * blocks - 1);
            for (int i = 0; i <= place_mask; ++i)
                places_[axis][i] =
                    index_bit_field.put(i / block % blocks * bit_step) | texel_byte_field.put(i % block * byte_step);
            bit_step *= blocks;
            byte_step *= block;
        }
        codeword_bytes_ = byte_step;
        index_mask_ = low_bits(layout_.index_bits);
    }

    const std::byte* bytes_at(std::size_t address) const {
        return reinterpret_cast<const std::byte*>(words_.data() + address);
    }

    Words words_;
    BlobInfo info_;
    Layout layout_;
    glm::ivec3 cluster_shift_{0};
    std::size_t codeword_bytes_ = 0;
    std::uint32_t index_mask_ = 0;

    /// What each coordinate adds to the bit of its block's index, and to the byte of its texel in a codeword.
    static constexpr Field index_bit_field{0, 16}, texel_byte_field{16, 16};
    static constexpr int place_mask = 63;  // no cluster has a longer side than 64
    std::array<std::array<std::uint32_t, place_mask + 1>, 3> places_{};
};

template <class Output>
Result<void> decode_level(const View& view, int level, const Output& output, const Execution& execution) {
    return decode_by_pieces(view, level, output, execution, view.layout().cluster().x);
}

FURL_DETAIL_ONCE(Result<void> decode_level(const View&, int, const MutableAnyView&, const Execution&));

}  // namespace detail

/// Reads a vq image or volume in place. TexelReader, in core/reader.hpp, has the contracts of `open`, `info`, `levels`,
/// `extent`, `fetch`, `sample` and `decode`.
template <class Texel, int Dim>
class Reader : public TexelReader<Reader<Texel, Dim>, detail::View, Texel, Dim> {
    using Base = TexelReader<Reader, detail::View, Texel, Dim>;
    friend Base;

    explicit Reader(const detail::View& view) : Base(view) {}
};

}  // namespace furl::vq

#include "../core/macros_pop.hpp"
