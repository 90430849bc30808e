// What a codebook from another blob needs before it keeps the promises that a trained one keeps by itself.
#pragma once

#include "train.hpp"

namespace furl::vq::detail {

/// The codewords that no block may get, whatever its pattern. They would tint an image of greys, or hold a NaN that it
/// lacks, or lie so far beyond its values that the distance would drown that between patterns.
inline std::vector<bool> find_unfit(std::span<const std::byte> codebook, std::size_t codeword_bytes,
                                    const Pyramid& pyramid, const TexelClasses& classes) {
    // The image's own points are within 256. The largest block has 2^11 coordinates, and patterns are 2^20 apart.
    constexpr float reach = 0x1p13F;
    const TexelFormat format = pyramid.level(0).shape.format;
    const ColorScale scale(format, classes, true);
    const bool keeps_greys = is_all_grey(pyramid.level(0), pyramid.voids());
    std::vector<bool> unfit(codebook.size() / codeword_bytes);
    for (std::size_t offset = 0; offset < codebook.size(); offset += format.bytes()) {
        Packed<4> texel{};
        std::memcpy(&texel, &codebook[offset], format.bytes());
        const glm::vec4 point = scale.point(texel), size = glm::abs(point);
        const int which = scale.class_of(texel);
        if (which >= first_void
                ? which == std::ssize(classes.examples())
                : (keeps_greys && !is_grey(&point.x)) || std::max({size.x, size.y, size.z, size.w}) > reach)
            unfit[offset / codeword_bytes] = true;
    }
    return unfit;
}

/// Codewords for the blocks whose patterns none of `centres` has: one for each pattern, or more where those blocks are
/// many.
inline std::vector<std::byte> train_missing_patterns(const Blocks& blocks, const Centres& centres, std::uint64_t seed,
                                                     Workers& workers) {
    if (blocks.patterns.size() == 0) return {};
    const std::size_t stride = blocks.coordinates() + 1, borrowed = centres.size() / stride;
    std::vector<bool> present(blocks.patterns.size() + 1);
    for (std::size_t last = stride - 1; last < centres.size(); last += stride)
        present[Points::class_at(centres[last])] = true;

    std::vector<std::size_t> unserved, sample;
    for (std::size_t block = 0; block < blocks.busy_blocks(); ++block) {
        if (!present[blocks.patterns.of_block(block)]) unserved.push_back(block);
    }
    if (unserved.empty()) return {};
    Centres added;
    const Centres examples = blocks.examples();
    for (std::size_t pattern = 0; pattern < blocks.patterns.size(); ++pattern) {
        if (present[pattern]) continue;
        sample.push_back(blocks.patterns.examples()[pattern]);
        added.insert(added.end(), examples.data() + pattern * stride, examples.data() + (pattern + 1) * stride);
    }
    const std::size_t count = std::min(borrowed * unserved.size() / blocks.busy_blocks(), max_codewords - borrowed);
    const std::size_t drawn = std::min(unserved.size(), trial_effort.blocks_for_each_codeword * count);
    for (std::size_t i = 0; i < drawn; ++i) sample.push_back(unserved[i * unserved.size() / drawn]);
    Points points;
    blocks.gather(
        sample.size(), [&](std::size_t i) { return sample[i]; }, points);
    added = seed_centres(points, count, seed, workers.simd(), added);
    refine_centres(points, trial_effort.lloyd, workers, added);
    return to_codebook(added, blocks);
}

}  // namespace furl::vq::detail
