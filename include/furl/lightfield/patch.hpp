// A patch: 8 x 8 colours, as an origin plus steps along up to three lines. Keys and residuals are both made of them.
//
//   | clear mask 2 | opaque mask 2 | codes | origin | a vector for each line |      those that its form has
//
// A texel's codes lie side by side, first line lowest. The origin and the vectors have a signed byte for each channel.
#pragma once

#include "../core/grid.hpp"

namespace furl::lightfield::detail {

using namespace furl::detail;

inline constexpr int block_side = 8, block_texels = 64;
inline constexpr int most_lines = 3, most_depth = 7;

/// Which parts a patch has: | the bits of a code on each line 3 x 3 | origin 1 | clear mask 1 | opaque mask 1 |.
struct Form {
    static constexpr std::uint16_t depth_bits = 0x1FF, origin_bit = 1 << 9, clear_bit = 1 << 10, opaque_bit = 1 << 11;
    static constexpr int mask_words = 2;

    std::uint16_t bits = 0;

    static Form of(unsigned bits) { return {static_cast<std::uint16_t>(bits)}; }

    int depth(int line) const { return bits >> 3 * line & 7; }
    bool has_origin() const { return (bits & origin_bit) != 0; }

    /// A mask has a bit for each texel. One makes it transparent black, and the other gives it full alpha.
    bool has_clear_mask() const { return (bits & clear_bit) != 0; }
    bool has_opaque_mask() const { return (bits & opaque_bit) != 0; }

    int texel_bits() const { return depth(0) + depth(1) + depth(2); }
    int opaque_mask_at() const { return has_clear_mask() ? mask_words : 0; }
    int codes_at() const { return opaque_mask_at() + (has_opaque_mask() ? mask_words : 0); }
    int origin_at() const { return codes_at() + 2 * texel_bits(); }
    int vectors_at() const { return origin_at() + (has_origin() ? 1 : 0); }
    int words() const { return vectors_at() + std::min(depth(0), 1) + std::min(depth(1), 1) + std::min(depth(2), 1); }
};

/// How many 64ths of its line's vector a code stands for. They lie evenly around 0, and a depth of 0 gives 0.
constexpr int code_weight(std::uint32_t code, int depth) {
    return static_cast<int>((2 * code + 1) << (most_depth - depth)) - (1 << most_depth);
}

/// Borrows a patch's words. Up to `most_lines` words after them are read, and count for nothing.
struct Patch {
    const std::uint32_t* words;
    Form form;

    /// Adds a texel's colour to `color`, within 0 to 255. `texel` counts row by row.
    template <class Channel>
    FURL_INLINE void add_to(Channel* color, int channels, int texel) const {
        if (form.bits == 0) return;
        const int bit = texel * form.texel_bits();
        auto codes =
            static_cast<std::uint32_t>(load_unaligned<std::uint64_t>(words + form.codes_at() + bit / 32) >> bit % 32);
        std::array<int, most_lines> weights{};
        for (int line = 0; line < most_lines; codes >>= form.depth(line++))
            weights[line] = code_weight(codes & low_bits(form.depth(line)), form.depth(line));

        const std::uint32_t origin = form.has_origin() ? words[form.origin_at()] : 0;
        const std::uint32_t* vectors = words + form.vectors_at();
        for (int c = 0; c < channels; ++c) {
            const auto part = [c](std::uint32_t word) { return Field{8 * c, 8}.get_signed(word); };
            const int along =
                part(vectors[0]) * weights[0] + part(vectors[1]) * weights[1] + part(vectors[2]) * weights[2];
            color[c] = static_cast<Channel>(std::clamp(color[c] + part(origin) + ((along + 32) >> 6), 0, 255));
        }
        const auto is_in_mask = [&](int at) { return (words[at + texel / 32] >> texel % 32 & 1) != 0; };
        if (form.has_opaque_mask() && is_in_mask(form.opaque_mask_at())) color[channels - 1] = 255;
        if (form.has_clear_mask() && is_in_mask(0)) std::fill_n(color, channels, Channel{0});
    }
};

}  // namespace furl::lightfield::detail
