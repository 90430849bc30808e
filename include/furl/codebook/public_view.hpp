// A checked public codebook.
#pragma once

#include "../core/reader.hpp"
#include "format.hpp"

namespace furl::codebook::detail {

inline Result<int> block_side_of(const BlobInfo& info, std::uint32_t layout) {
    const TexelFormat format = info.shape.format;
    if (info.shape.dimensions != 2 || format.scalar != Scalar::u8 || format.channels == 2)
        return corrupt_blob("its texel type is impossible");
    const std::uint32_t shift = block_shift_field.get(layout);
    if (shift != 3 && shift != 4) return corrupt_blob("its blocks have an impossible size");
    return 1 << shift;
}

/// Grey is kept in the green channel, which has the most bits. Alpha is always opaque.
inline void store_texel(glm::ivec3 color, int channels, std::byte* to) {
    const glm::u8vec4 texel(channels == 1 ? color.y : color.x, color.y, color.z, 255);
    for (int c = 0; c < channels; ++c) to[c] = std::byte{texel[c]};
}

/// As a grid, it is a picture of its shelves.
class PublicView {
public:
    static Result<PublicView> open(Words words) {
        const auto info = inspect_whole(words, Codec::public_codebook, format_version, first_shelf_word - 1);
        if (!info) return info.error();
        const auto side = block_side_of(*info, words[layout_word]);
        if (!side) return side.error();
        const PublicView view(words.first(info->size_bytes / 4), *info, *side);
        if (view.shelves() > max_shelves || view.words_.size() != first_shelf_word + view.shelves() * shelf_words ||
            info->shape.extent != extent_for(view.shelves()) || info->levels != 1) {
            return corrupt_blob("its length does not fit its shelves");
        }
        return view;
    }

    static glm::ivec4 extent_for(std::size_t shelves) {
        return {atlas_width, std::max<std::size_t>(shelves * cell_side, 1), 1, 1};
    }

    const BlobInfo& info() const { return info_; }
    Words words() const { return words_; }
    int block_side() const { return block_side_; }
    std::size_t shelves() const { return (words_.size() - first_shelf_word) / shelf_words; }
    Words shelf_data() const { return words_.subspan(first_shelf_word); }

    void read(glm::ivec4 at, int /*level*/, int count, std::byte* to) const {
        const int channels = info_.shape.format.channels;
        for (int i = 0; i < count; ++i, ++at.x, to += channels) {
            store_texel(shelves() == 0 ? glm::ivec3(128)
                                       : shelf_texel(&shelf_data()[at.y / 8 * shelf_words], glm::uvec2(at.x, at.y % 8)),
                        channels, to);
        }
    }

private:
    PublicView(Words words, const BlobInfo& info, int block_side)
        : words_(words), info_(info), block_side_(block_side) {}

    Words words_;
    BlobInfo info_;
    int block_side_;
};

inline Result<void> decode_level(const PublicView& view, int level, const MutableAnyView& output,
                                 const Execution& execution) {
    return decode_by_pieces(view, level, output, execution, atlas_width);
}

}  // namespace furl::codebook::detail
