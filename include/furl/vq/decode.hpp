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
        const View view(words.first(info->size_bytes / 4), *info);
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
        return view;
    }

    const BlobInfo& info() const { return info_; }
    const Layout& layout() const { return layout_; }
    std::size_t codewords() const { return words_[count_word]; }
    std::size_t codeword_bytes() const { return count_of(layout_.block()) * info_.shape.format.bytes(); }
    const std::byte* codebook() const { return bytes_at(words_[codebook_word]); }

    /// Writes `count` texels of one row of a cluster. `at` and `level` must exist.
    void read(glm::ivec4 at, int level, int count, std::byte* to) const {
        const std::size_t size = info_.shape.format.bytes();
        const glm::ivec4 clusters = layout_.clusters(level_extent(info_.shape.extent, level));
        const std::uint32_t entry = words_[words_[level_table + level] + index_of(at / layout_.cluster(), clusters)];
        const std::size_t address = cluster_address.get(entry);
        for (int i = 0; i < count; ++i, ++at.x) {
            const std::byte* texel = bytes_at(address);
            if (uniform_flag.get(entry) == 0) {
                const std::size_t bit = index_of(at >> layout_.block_shift & (layout_.blocks_in_cluster() - 1),
                                                 layout_.blocks_in_cluster()) *
                                        layout_.index_bits;
                const std::size_t index = load_unaligned<std::uint64_t>(&words_[address + bit / 32]) >> bit % 32 &
                                          low_bits(layout_.index_bits);
                texel = codebook() + std::min(index, codewords() - 1) * codeword_bytes() +
                        index_of(at & (layout_.block() - 1), layout_.block()) * size;
            }
            std::memcpy(to + i * size, texel, size);
        }
    }

private:
    View(Words words, const BlobInfo& info)
        : words_(words), info_(info), layout_(Layout::unpack(words[layout_word], info.shape.dimensions)) {}

    const std::byte* bytes_at(std::size_t address) const {
        return reinterpret_cast<const std::byte*>(words_.data() + address);
    }

    Words words_;
    BlobInfo info_;
    Layout layout_;
};

inline Result<void> decode_level(const View& view, int level, const MutableAnyView& output,
                                 const Execution& execution) {
    return decode_by_pieces(view, level, output, execution, view.layout().cluster().x);
}

}  // namespace detail

/// Has `open`, `info`, `levels`, `extent`, `fetch`, `sample` and `decode`: see core/reader.hpp.
template <class Texel, int Dim>
class Reader : public detail::TexelReader<Reader<Texel, Dim>, detail::View, Texel, Dim> {
    using Base = detail::TexelReader<Reader, detail::View, Texel, Dim>;
    friend Base;

    explicit Reader(const detail::View& view) : Base(view) {}
};

}  // namespace furl::vq

#include "../core/macros_pop.hpp"
