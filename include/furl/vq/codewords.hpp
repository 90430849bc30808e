// Between trained centres and the texels that a blob stores for them.
#pragma once

#include "blocks.hpp"

namespace furl::vq::detail {

/// Rounds centres to texels of the classes that their patterns have.
inline std::vector<std::byte> to_codebook(const Centres& centres, const Blocks& blocks) {
    const TexelFormat format = blocks.format();
    const bool classed = blocks.patterns.size() > 0;
    std::vector<std::byte> codebook;
    for (auto next = centres.begin(); next != centres.end(); next += classed ? 1 : 0) {
        const int pattern = classed ? Points::class_at(next[blocks.coordinates()]) : 0;
        for (std::size_t i = 0; i < count_of(blocks.layout.block()); ++i) {
            glm::vec4 point(0);
            for (int c = 0; c < format.channels; ++c) point[c] = *next++;
            const Packed<4> texel = blocks.scale().texel<4>(point, classed ? blocks.patterns[pattern][i] : int{opaque});
            const auto bytes = std::as_bytes(std::span(texel.words)).first(format.bytes());
            codebook.insert(codebook.end(), bytes.begin(), bytes.end());
        }
    }
    return codebook;
}

/// The stored codewords as centres, each with the pattern that it really has. Those that are `unfit`, which may be
/// shorter than the codebook, get a pattern that no block has.
inline Centres to_centres(std::span<const std::byte> codebook, const Blocks& blocks, const std::vector<bool>& unfit) {
    const TexelFormat format = blocks.format();
    const bool classed = blocks.patterns.size() > 0;
    Centres centres;
    std::size_t codeword = 0;
    for (const std::byte* texel = codebook.data(); texel != codebook.data() + codebook.size(); ++codeword) {
        const bool is_fit = codeword >= unfit.size() || !unfit[codeword];
        Pattern pattern;
        for (std::size_t i = 0; i < count_of(blocks.layout.block()); ++i, texel += format.bytes()) {
            const glm::vec4 point = is_fit ? blocks.point_of(texel) : glm::vec4(0);
            for (int c = 0; c < format.channels; ++c) centres.push_back(point[c]);
            if (classed && is_fit) pattern += static_cast<char>(blocks.scale().classes()->of(texel));
        }
        if (classed) centres.push_back(Points::class_spacing * static_cast<float>(blocks.patterns.find(pattern)));
    }
    return centres;
}

}  // namespace furl::vq::detail
