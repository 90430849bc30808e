// Gives every part its address, and copies the parts into one blob.
#pragma once

#include <algorithm>

#include "share.hpp"

namespace furl::rle::detail {

/// The words of a blob that are not cluster bodies.
template <int N>
std::size_t fixed_words(const Draft<N>& draft) {
    return level_table + draft.recipe.source.levels() + draft.shared_palette().size() * N + draft.clusters.size() +
           padding_words;
}

/// Where each part of a finished draft goes.
struct Placement {
    std::vector<std::uint32_t> twins;
    std::vector<std::size_t> bodies;
    std::size_t pool = 0;
    std::size_t size = 0;
};

/// Shares what can be shared, which never makes the draft larger.
template <int N>
Placement place(Draft<N>& draft) {
    drop_unprofitable_palette(draft);
    Placement placement;
    if (draft.workers.cancelled()) return placement;
    placement.twins = find_twins(draft.clusters);
    pool_repeated_blocks(draft, placement.twins);

    std::size_t next = fixed_words(draft) - padding_words;
    for (std::size_t i = 0; i < draft.clusters.size(); ++i) {
        const PackedCluster& cluster = draft.clusters[i];
        if (placement.twins[i] != i) {
            placement.bodies.push_back(placement.bodies[placement.twins[i]]);
            continue;
        }
        placement.bodies.push_back(round_up(next + cluster.entry.address, address_unit) - cluster.entry.address);
        next = placement.bodies.back() + cluster.words.size();
    }
    placement.pool = next;
    placement.size = next + draft.pool.size() + padding_words;
    return placement;
}

template <int N>
Result<Blob> assemble(const Draft<N>& draft, const Placement& placement, ColorSpace color_space) {
    if (placement.size > max_blob_words) {
        return Error{ErrorCode::too_large,
                     "the result would be over 512 MiB, the limit of one rle blob: cut the input into tiles"};
    }
    const Source<N>& source = draft.recipe.source;
    Blob blob = BlobAccess::uninitialized(placement.size);
    std::uint32_t* words = BlobAccess::data(blob);
    write_header({Codec::rle, format_version, source.shape(), color_space, source.levels(), placement.size * 4}, words);

    const auto palette = draft.shared_palette().texels();
    const std::size_t entries = level_table + source.levels() + palette.size() * N;
    for (int level = 0; level < source.levels(); ++level)
        words[level_table + level] = static_cast<std::uint32_t>(entries + source.first_cluster(level));
    for (std::size_t i = 0; i < palette.size(); ++i) store_unaligned(words + entries - (i + 1) * N, palette[i]);

    // The gaps that align the bodies. Zeroing the whole blob first would touch all its pages on one thread.
    std::vector<std::size_t> gaps(draft.clusters.size());
    for (std::size_t i = 0, next = entries + draft.clusters.size(); i < gaps.size(); ++i) {
        if (placement.twins[i] != i) continue;
        gaps[i] = placement.bodies[i] - next;
        next = placement.bodies[i] + draft.clusters[i].words.size();
    }

    draft.workers.for_ranges(draft.clusters.size(), 128, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) {
            const PackedCluster& cluster = draft.clusters[placement.twins[i]];
            Cluster entry = cluster.entry;
            entry.address += static_cast<std::uint32_t>(placement.bodies[i]);
            words[entries + i] = entry.pack();
            if (placement.twins[i] != i) continue;

            std::fill_n(words + placement.bodies[i] - gaps[i], gaps[i], 0);
            std::copy(cluster.words.begin(), cluster.words.end(), words + placement.bodies[i]);
            for (int b = 0; cluster.pooled && b < cluster_blocks; ++b) {
                std::uint32_t& block = words[entry.address + b];
                if ((block & low_bits(form_bits)) != uniform_form)
                    block += static_cast<std::uint32_t>(placement.pool - entry.address) << form_bits;
            }
        }
    });
    std::fill_n(std::copy(draft.pool.begin(), draft.pool.end(), words + placement.pool), padding_words, 0);
    return blob;
}

}  // namespace furl::rle::detail
