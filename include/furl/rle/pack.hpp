// Packs one cluster's runs into words, under whichever coding makes them fewest.
#pragma once

#include <algorithm>
#include <vector>

#include "runs.hpp"
#include "view.hpp"

namespace furl::rle::detail {

/// What the search for repeats needs to know of a block.
struct BlockDigest {
    std::uint32_t hash;
    std::uint16_t runs;
    bool alternates;
};

/// A cluster body that can be placed at any address.
struct PackedCluster {
    Cluster entry;                     // its address counts from the start of `words`
    std::vector<std::uint32_t> words;  // own palette, block entries, blocks
    std::uint64_t hash = 0;            // of `words`
    std::vector<BlockDigest> blocks;   // the distinct ones that are not uniform
    int shared_bits = 0;               // of an index into the shared palette; 0 if that lacks one of its colours
    int shared_gain = 0;               // the bits that it would grow by without that palette
    bool pooled = false;               // its blocks are in the pool, and its block entries count from the pool's start

    /// With the most that aligning it can add.
    std::size_t size() const { return words.size() + address_unit - 1; }
};

/// A cluster's blocks on their way to the pool.
struct LooseBlocks {
    struct Block {
        int index;
        int head_words;  // before its anchor
        std::size_t first;
        std::size_t size;
    };
    std::vector<Block> blocks;
    std::vector<std::uint32_t> words;
};

template <int N>
class Packer {
public:
    Packer(TexelFormat format, const TexelSet<N>& shared) : format_(format), shared_(shared) {}

    PackedCluster pack(const Runs<N>& runs) {
        PackedCluster packed;
        survey(runs, packed);
        if (colors_.size() == 1) {
            words_.assign(colors_[0].words.begin(), colors_[0].words.end());
            packed.entry.address = N;
        } else {
            choose_coding(packed);
            write_blocks(packed);
        }
        packed.words = words_;
        packed.hash = hash_words(words_, packed.entry.pack());
        return packed;
    }

    /// Packs each block on its own, for the pool, and leaves the payloads of their entries 0.
    /// All pooled clusters use the same two codings, so that equal blocks are equal words.
    PackedCluster pack_pooled(const Runs<N>& runs, LooseBlocks& loose) {
        PackedCluster packed;
        survey(runs, packed);
        packed.pooled = true;
        entry_ = pooled_coding(format_, shared_.size(), packed.shared_bits > 0);
        begin_body();
        BitWriter writer(stream_.data());
        for (int b = 0; b < cluster_blocks; ++b) {
            const Layout layout = lay_out(blocks_[b]);
            if (layout.form == uniform_form) continue;
            const std::size_t first = writer.finish();
            const int head_words = ceil_div(layout.head_bits, 32);
            writer.put(0, head_words * 32 - layout.head_bits);
            write_block(blocks_[b], layout.form, writer);
            loose.blocks.push_back({b, head_words, first, writer.finish() - first});
            entries_[b] = block_entry(layout.form, 0);
        }
        loose.words.assign(stream_.data(), stream_.data() + writer.finish());
        end_body(0, packed);
        packed.words = words_;
        return packed;
    }

    static Cluster pooled_coding(TexelFormat format, std::size_t shared_colors, bool uses_shared) {
        if (uses_shared) return {Coding::shared, index_bits(shared_colors - 1), true};
        return {Coding::direct, std::min(format.channel_bits(), 16), true};
    }

private:
    struct BlockInfo {
        std::uint64_t ends;
        int first;  // run
        int runs;
        bool alternates;
        int twin;  // the first block that equals it, which may be itself
    };

    struct Layout {
        Form form;
        int head_bits;  // before the anchor
    };

    static int index_bits(std::size_t largest) { return std::max(bits_for(largest), 1); }

    void survey(const Runs<N>& runs, PackedCluster& packed) {
        runs_ = &runs;
        colors_.collect(runs);
        std::array<std::uint32_t, cluster_blocks> hashes{};
        for (int b = 0, first = 0; b < cluster_blocks; first += blocks_[b++].runs) {
            BlockInfo& block = blocks_[b];
            block = {runs.ends[b], first, std::popcount(runs.ends[b]), false, b};
            if (block.runs <= 1) continue;
            const Packed<N>* texels = &runs.texels[first];
            block.alternates = std::equal(texels + 2, texels + block.runs, texels);
            hashes[b] =
                static_cast<std::uint32_t>(hash_words({texels->words.data(), static_cast<std::size_t>(block.runs) * N},
                                                      hash_step(0, block.ends)) >>
                                           32) |
                1;
            int matches = 0;
            for (const std::uint32_t hash : hashes) matches += hash == hashes[b] ? 1 : 0;
            for (int other = 0; matches > 1 && other < block.twin; ++other) {
                if (blocks_[other].ends == block.ends &&
                    std::equal(texels, texels + block.runs, &runs.texels[blocks_[other].first]))
                    block.twin = other;
            }
            if (block.twin == b)
                packed.blocks.push_back({hashes[b], static_cast<std::uint16_t>(block.runs), block.alternates});
        }

        std::uint32_t largest = 0;
        for (std::size_t color = 0; color < colors_.size() && largest != TexelSet<N>::absent; ++color) {
            shared_index_[color] = shared_.find(colors_[color]);
            largest = std::max(largest, shared_index_[color]);
        }
        packed.shared_bits = largest == TexelSet<N>::absent ? 0 : index_bits(largest);
    }

    void choose_coding(PackedCluster& packed) {
        const auto cost = [&](const Cluster& entry, std::size_t palette_size) {
            int bits = static_cast<int>(palette_size) * 32 * N;
            for (const BlockDigest& block : packed.blocks)
                bits += plan_block(block.runs, entry.value_bits(format_), block.alternates).bits;
            return bits;
        };
        const Cluster own{Coding::own, index_bits(colors_.size() - 1)};
        const Cluster direct{Coding::direct, runs_->depth > 0 ? runs_->depth : std::min(format_.channel_bits(), 16)};
        const Cluster shared{Coding::shared, packed.shared_bits};

        const int own_cost = cost(own, colors_.size());
        const int direct_cost = cost(direct, collect_uniform_colors());
        entry_ = own_cost <= direct_cost ? own : direct;
        if (packed.shared_bits > 0) packed.shared_gain = std::max(std::min(own_cost, direct_cost) - cost(shared, 0), 0);
        if (packed.shared_gain > 0) entry_ = shared;
    }

    std::size_t collect_uniform_colors() {
        uniform_colors_.clear();
        for (const BlockInfo& block : blocks_) {
            if (block.runs == 1) uniform_colors_.insert(runs_->texels[block.first]);
        }
        return uniform_colors_.size();
    }

    Layout lay_out(const BlockInfo& block) const {
        const int bits = entry_.value_bits(format_);
        const BlockPlan plan = plan_block(block.runs, bits, block.alternates);
        const int values_before = plan.form == pair_form ? 2 : (plan.form == mask_form ? first_half_runs(block) : 0);
        return {plan.form, values_before * bits};
    }

    static int first_half_runs(const BlockInfo& block) { return std::popcount(static_cast<std::uint32_t>(block.ends)); }

    /// Writes the palette, and the entries of uniform blocks.
    void begin_body() {
        words_.clear();
        if (entry_.coding == Coding::direct) collect_uniform_colors();
        if (entry_.coding != Coding::shared) {
            const auto palette = entry_.coding == Coding::own ? colors_.set.texels() : uniform_colors_.texels();
            words_.resize(palette.size() * N);
            for (std::size_t i = 0; i < palette.size(); ++i)
                store_unaligned(&words_[words_.size() - (i + 1) * N], palette[i]);
        }
        entry_.address = static_cast<std::uint32_t>(words_.size());
        for (int b = 0; b < cluster_blocks; ++b) {
            std::uint32_t index = 0;
            if (const int run = blocks_[b].first; blocks_[b].runs == 1) {
                index = entry_.coding == Coding::direct ? uniform_colors_.find(runs_->texels[run]) : palette_index(run);
            }
            entries_[b] = block_entry(uniform_form, index);
        }
    }

    /// Writes the block entries, and then the blocks in the stream.
    void end_body(std::size_t stream_words, PackedCluster& packed) {
        for (int b = 0; b < cluster_blocks; b += entry_.wide ? 1 : 2)
            words_.push_back(entry_.wide ? entries_[b] : entries_[b] | entries_[b + 1] << 16);
        words_.insert(words_.end(), stream_.begin(), stream_.begin() + static_cast<std::ptrdiff_t>(stream_words));
        packed.entry = entry_;
    }

    /// Anchors are on whole words. To waste few bits, the next block is always the one whose head best fills the gap.
    void write_blocks(PackedCluster& packed) {
        begin_body();
        std::array<Layout, cluster_blocks> layouts{};
        std::array<std::uint64_t, 32> waiting{};  // sets of blocks, by the bits that their head takes of its first word
        std::uint32_t head_sizes = 0;
        for (int b = 0; b < cluster_blocks; ++b) {
            if (blocks_[b].runs <= 1 || blocks_[b].twin != b) continue;
            layouts[b] = lay_out(blocks_[b]);
            waiting[layouts[b].head_bits % 32] |= std::uint64_t{1} << b;
            head_sizes |= 1U << (layouts[b].head_bits % 32);
        }

        BitWriter writer(stream_.data());
        while (head_sizes != 0) {
            const auto gap = static_cast<int>(-writer.bits() % 32);
            const int padding = std::countl_zero(std::rotl(head_sizes, 31 - gap));
            const int head_size = (gap - padding) & 31;
            const int b = std::countr_zero(waiting[head_size]);
            if ((waiting[head_size] &= waiting[head_size] - 1) == 0) head_sizes ^= 1U << head_size;

            writer.put(0, padding);
            entries_[b] =
                block_entry(layouts[b].form, static_cast<std::uint32_t>((writer.bits() + layouts[b].head_bits) / 32));
            write_block(blocks_[b], layouts[b].form, writer);
        }

        entry_.wide = (*std::max_element(entries_.begin(), entries_.end()) >> form_bits) + index_words(false) >
                      max_narrow_payload;
        for (int b = 0; b < cluster_blocks; ++b) {
            if (blocks_[b].runs <= 1) continue;
            entries_[b] = blocks_[b].twin == b ? entries_[b] + block_entry(uniform_form, index_words(entry_.wide))
                                               : entries_[blocks_[b].twin];
        }
        end_body(writer.finish(), packed);
    }

    std::uint32_t palette_index(int run) const {
        return entry_.coding == Coding::own ? colors_.of_run[run] : shared_index_[colors_.of_run[run]];
    }

    void write_block(const BlockInfo& block, Form form, BitWriter& writer) const {
        const auto write_mask = [&] {
            writer.put(static_cast<std::uint32_t>(block.ends), 32);
            writer.put(static_cast<std::uint32_t>(block.ends >> 32), 32);
        };
        const int middle = block.first + first_half_runs(block);
        if (form == mask_form) {
            write_values(block.first, middle, writer);
            write_mask();
            write_values(middle, block.first + block.runs, writer);
        } else if (form == pair_form) {
            const int even = block.first + first_half_runs(block) % 2;
            const int odd = 2 * block.first + 1 - even;
            write_values(odd, odd + 1, writer);
            write_values(even, even + 1, writer);
            write_mask();
        } else if (form == raw_form) {
            for (int step = 0, run = block.first; step < block_texels;
                 run += static_cast<int>(block.ends >> step++ & 1)) {
                write_values(run, run + 1, writer);
            }
        } else {
            std::uint32_t list = 0;
            std::uint64_t ends = block.ends;
            for (int i = 0; i < form; ++i, ends &= ends - 1)
                list |= static_cast<std::uint32_t>(std::countr_zero(ends)) << (i * end_bits);
            writer.put(list, View::gap_bits(form, entry_.value_bits(format_)));
            write_values(block.first, block.first + block.runs, writer);
        }
    }

    void write_values(int run, int end, BitWriter& shared_writer) const {
        BitWriter writer = shared_writer;  // a local copy stays in registers
        const int bits = entry_.value_bits(format_);
        if (entry_.coding != Coding::direct) {
            for (; run + 1 < end; run += 2) writer.put(palette_index(run) | palette_index(run + 1) << bits, 2 * bits);
            if (run < end) writer.put(palette_index(run), bits);
        } else if (entry_.is_reduced(format_)) {
            for (; run < end; ++run) writer.put(narrow_color(runs_->texels[run].words[0], entry_.bits, format_), bits);
        } else {
            for (; run < end; ++run) {
                for (int i = 0; i < N; ++i) writer.put(runs_->texels[run].words[i], std::min(bits - 32 * i, 32));
            }
        }
        shared_writer = writer;
    }

    TexelFormat format_;
    const TexelSet<N>& shared_;
    const Runs<N>* runs_ = nullptr;
    Colors<N> colors_;
    TexelSet<N> uniform_colors_;
    std::array<std::uint32_t, cluster_texels> shared_index_{};  // of each colour
    std::array<BlockInfo, cluster_blocks> blocks_{};
    Cluster entry_;
    std::array<std::uint32_t, cluster_blocks> entries_{};
    std::array<std::uint32_t, (block_texels * N + 1) * cluster_blocks + 1> stream_{};
    std::vector<std::uint32_t> words_;
};

}  // namespace furl::rle::detail
