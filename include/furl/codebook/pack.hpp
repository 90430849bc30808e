// Laying out the words of an image and of a public codebook.
#pragma once

#include "categories.hpp"
#include "error_map.hpp"
#include "offsets.hpp"
#include "view.hpp"

namespace furl::codebook::detail {

inline Blob finish_blob(std::vector<std::uint32_t>& words, BlobInfo info) {
    info.size_bytes = 4 * words.size();
    write_header(info, words.data());
    return Blob(words);
}

inline Blob pack_public(const Histogram& category, int side, Words shelves) {
    std::vector<std::uint32_t> words(first_shelf_word);
    words[layout_word] = block_shift_field.put(bits_for(side - 1));
    store_histogram(category, &words[histogram_word]);
    words.insert(words.end(), shelves.begin(), shelves.end());
    const Shape shape{texel_format_of<glm::u8vec3>, 2, PublicView::extent_for(shelves.size() / shelf_words)};
    return finish_blob(words, {Codec::public_codebook, format_version, shape, ColorSpace::srgb});
}

/// An encoded image, before it is laid out.
struct Parts {
    BlobInfo info;
    int side = 0;
    Atlas atlas;
    std::vector<Coded> codes{};
    std::vector<std::uint32_t> offsets{};
    ErrorMap error_map{};

    std::size_t affine_words() const {
        const std::size_t count =
            std::count_if(codes.begin(), codes.end(), [](const Coded& coded) { return coded.affine(); });
        return count == 0 ? 0 : count + ceil_div(codes.size(), run_blocks);
    }
};

inline void pack_affine(const Parts& parts, std::size_t first_transform, std::vector<std::uint32_t>& words) {
    if (parts.affine_words() == 0) return;
    const std::size_t runs = words.size();
    words.resize(runs + ceil_div(parts.codes.size(), run_blocks));
    for (std::size_t block = 0; block < parts.codes.size(); ++block) {
        if (block % run_blocks == 0) words[runs + block / run_blocks] = static_cast<std::uint32_t>(words.size());
        if (!parts.codes[block].affine()) continue;
        words[first_transform + block] |= rank_field.put(words.size() - words[runs + block / run_blocks]);
        words.push_back(parts.codes[block].record);
    }
}

inline void pack_groups(const std::vector<std::uint8_t>& classes, std::vector<std::uint32_t>& words) {
    const std::size_t groups = words.size();
    words.resize(groups + ceil_div(classes.size(), group_cells) * group_words);
    std::size_t address = words.size();
    for (std::size_t cell = 0; cell < classes.size(); ++cell) {
        std::uint32_t* group = &words[groups + cell / group_cells * group_words];
        if (cell % group_cells == 0) group[0] = static_cast<std::uint32_t>(address);
        std::uint32_t& trio = group[1 + cell % group_cells / 3];
        if (cell % 3 == 0) trio = static_cast<std::uint32_t>(address - group[0]) / 2 << 24;
        trio |= std::uint32_t{classes[cell]} << cell % 3 * 8;
        address += 2 * depth_of(classes[cell]);
    }
}

/// The atlas must start with the shelves of `public_codebook`, which may be empty.
inline Blob pack(const Parts& parts, Words public_codebook) {
    const std::size_t shared = public_codebook.empty() ? 0 : (public_codebook.size() - first_shelf_word) / shelf_words;
    std::vector<std::uint32_t> words(level_table);
    words[layout_word] = block_shift_field.put(bits_for(parts.side - 1)) | classes_field.put(parts.error_map.classes);
    words[shelves_word] = public_shelves_field.put(shared) | all_shelves_field.put(parts.atlas.shelves());
    if (shared > 0) store_unaligned(&words[hash_word], hash_public(public_codebook, shared));
    glm::uvec2 before(0);
    for (int level = 0; level < parts.info.levels; ++level) {
        words.insert(words.end(), {before.x, before.y});
        const glm::ivec4 extent = level_extent(parts.info.shape.extent, level);
        before += glm::uvec2(count_blocks(extent, parts.side), count_blocks(extent, cell_side));
    }
    const std::size_t first_transform = words.size();
    for (const Coded& coded : parts.codes) words.push_back(coded.word);

    const auto section = [&](std::size_t address_word, Words content) {
        words[address_word] = static_cast<std::uint32_t>(words.size());
        words.insert(words.end(), content.begin(), content.end());
    };
    section(offsets_word, parts.offsets);
    section(private_word, parts.atlas.words().subspan(shared * shelf_words));
    section(runs_word, {});
    pack_affine(parts, first_transform, words);
    section(ends_word, parts.error_map.ends);
    section(groups_word, {});
    pack_groups(parts.error_map.cell_classes, words);
    section(codes_word, parts.error_map.codes);
    return finish_blob(words, parts.info);
}

}  // namespace furl::codebook::detail
