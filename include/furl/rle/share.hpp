// What clusters have in common is stored once: the palette, whole bodies and single blocks.
#pragma once

#include <algorithm>
#include <unordered_map>

#include "coder.hpp"

namespace furl::rle::detail {

/// For each cluster, the first with the same body, which may be itself.
inline std::vector<std::uint32_t> find_twins(const std::vector<PackedCluster>& clusters) {
    std::vector<std::uint32_t> twins(clusters.size());
    std::unordered_map<std::uint64_t, std::uint32_t> first_with_hash(clusters.size());
    for (std::uint32_t i = 0; i < clusters.size(); ++i) {
        const std::uint32_t first = first_with_hash.try_emplace(clusters[i].hash, i).first->second;
        const bool same = first != i && clusters[first].entry.pack() == clusters[i].entry.pack() &&
                          clusters[first].entry.address == clusters[i].entry.address &&
                          clusters[first].words == clusters[i].words;
        twins[i] = same ? first : i;
    }
    return twins;
}

/// Whether a shared palette of over few_shared_colors could save a tenth. Counting that many colours takes time.
template <int N>
bool large_palette_may_pay(const Draft<N>& draft) {
    std::size_t bits = 0;
    std::size_t gain = 0;
    for (const PackedCluster& cluster : draft.clusters) {
        std::size_t with_palette = 32 * index_words(false);
        for (const BlockDigest& block : cluster.blocks)
            with_palette += plan_block(block.runs, bits_for(max_shared_colors / 2), block.alternates).bits;
        bits += 32 * cluster.words.size();
        gain += 32 * cluster.words.size() - std::min(with_palette, 32 * cluster.words.size());
    }
    return gain > few_shared_colors * 32 * N + bits / 10;
}

/// Clusters choose their coding as if the shared palette were free. If it does not pay for itself, they choose again.
template <int N>
void drop_unprofitable_palette(Draft<N>& draft) {
    const std::vector<std::uint32_t> twins = find_twins(draft.clusters);
    std::vector<std::uint32_t> users;
    std::size_t gain = 0;
    for (std::uint32_t i = 0; i < draft.clusters.size(); ++i) {
        if (draft.clusters[i].entry.coding != Coding::shared) continue;
        users.push_back(i);
        gain += twins[i] == i ? draft.clusters[i].shared_gain : 0;
    }
    if (gain > draft.shared_palette().size() * 32 * N) return;
    draft.offers_palette = false;
    draft.encode(users);
}

/// The clusters that would shrink if their blocks went to a pool, each block's cost being split among its users.
template <int N>
std::vector<std::uint32_t> clusters_worth_pooling(const Draft<N>& draft, const std::vector<std::uint32_t>& twins) {
    std::vector<std::uint32_t> members;
    std::size_t blocks = 0;
    for (std::uint32_t i = 0; i < draft.clusters.size(); ++i) {
        if (twins[i] != i || draft.clusters[i].words.size() <= index_words(true)) continue;
        members.push_back(i);
        blocks += draft.clusters[i].blocks.size();
    }

    // Counters by hash, with no keys: a collision only makes a cluster look a little better than it is.
    const int shift = 32 - std::min(bits_for(blocks * 8 + 1), 26);
    std::vector<std::uint8_t> users;
    const TexelFormat format = draft.recipe.source.format();
    for (int round = 0; round < 3 && !members.empty(); ++round) {
        users.assign(std::size_t{1} << (32 - shift), 0);
        for (const std::uint32_t i : members) {
            for (const BlockDigest& block : draft.clusters[i].blocks)
                users[block.hash >> shift] += users[block.hash >> shift] < 255 ? 1 : 0;
        }
        std::erase_if(members, [&](std::uint32_t i) {
            const PackedCluster& cluster = draft.clusters[i];
            const int bits = Packer<N>::pooled_coding(format, draft.shared_palette().size(),
                                                      draft.offers_palette && cluster.shared_bits > 0)
                                 .value_bits(format);
            constexpr int usual_padding = 24;
            constexpr float least_gain = 0.1F;  // more than collisions can feign
            float allowance = (1 - least_gain) * 32 * static_cast<float>(cluster.words.size()) - 32 * index_words(true);
            for (const BlockDigest& block : cluster.blocks) {
                allowance -= static_cast<float>(plan_block(block.runs, bits, block.alternates).bits + usual_padding) /
                             static_cast<float>(users[block.hash >> shift]);
            }
            return allowance <= 0;
        });
    }
    return members;
}

/// Blocks that are each stored once, on whole words.
class BlockPool {
public:
    /// Returns the block's address.
    std::uint32_t place(Words block) {
        const auto end = static_cast<std::uint32_t>(words_.size());
        std::uint32_t address = addresses_.try_emplace(hash_words(block), end).first->second;
        if (address + block.size() > end || !std::equal(block.begin(), block.end(), words_.begin() + address)) {
            address = end;
            words_.insert(words_.end(), block.begin(), block.end());
        }
        return address;
    }

    std::vector<std::uint32_t>& words() { return words_; }

private:
    std::vector<std::uint32_t> words_;
    std::unordered_map<std::uint64_t, std::uint32_t> addresses_;
};

/// A block can serve several clusters only through wide entries and a common coding, so this is done where it pays.
template <int N>
void pool_repeated_blocks(Draft<N>& draft, const std::vector<std::uint32_t>& twins) {
    const std::vector<std::uint32_t> members = clusters_worth_pooling(draft, twins);
    if (members.empty()) return;

    std::vector<PackedCluster> pooled(members.size());
    std::vector<LooseBlocks> loose(members.size());
    draft.for_each(members.size(), [&](ClusterCoder<N>& coder, std::size_t i) {
        pooled[i] = coder.packer().pack_pooled(
            *coder.reduce(draft.workers.simd(), members[i], draft.prices[members[i]]), loose[i]);
    });
    if (draft.workers.cancelled()) return;

    BlockPool pool;
    std::size_t words_before = 0;
    std::size_t words_after = 0;
    for (std::size_t i = 0; i < members.size(); ++i) {
        for (const LooseBlocks::Block& block : loose[i].blocks) {
            const std::uint32_t anchor =
                pool.place(Words(loose[i].words).subspan(block.first, block.size)) + block.head_words;
            pooled[i].words[pooled[i].entry.address + block.index] |= anchor << form_bits;
        }
        words_before += draft.clusters[members[i]].size();
        words_after += pooled[i].size();
        if (pool.words().size() >= max_blob_words) return;
    }
    if (words_after + pool.words().size() >= words_before) return;
    for (std::size_t i = 0; i < members.size(); ++i) draft.clusters[members[i]] = std::move(pooled[i]);
    draft.pool = std::move(pool.words());
}

}  // namespace furl::rle::detail
