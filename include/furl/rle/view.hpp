// Checked access to an rle blob's words, and the lookup of one texel. shaders/rle.glsl does the same on the GPU.
#pragma once

#include <algorithm>
#include <bit>

#include "../core/packed_texel.hpp"
#include "../core/simd.hpp"
#include "format.hpp"

namespace furl::rle::detail {

/// A block entry, unpacked.
struct Block {
    Form form;
    std::uint32_t payload;
};

/// A texel, and whether it lies in a run of four or more within its half of the block.
template <int N>
struct Found {
    Packed<N> texel;
    bool coherent;
};

class View {
public:
    /// Checks every address, so that nothing below needs to.
    static Result<View> open(Words words) {
        const auto info = inspect_whole(words, Codec::rle, format_version, level_table + padding_words);
        if (!info) return info.error();
        if (auto supported = check_supported(info->shape); !supported) return supported.error();
        const View view(words.first(info->size_bytes / 4), *info);
        for (int level = 0; level < info->levels; ++level) {
            // For the instruction that counts bits.
            if (const char* fault = with_simd(true, [&](auto /*path*/) { return view.check_level(level); }))
                return corrupt_blob(fault);
        }
        return view;
    }

    const BlobInfo& info() const { return info_; }
    const std::uint32_t* words() const { return words_.data(); }

    Cluster cluster(int level, std::size_t index) const {
        return Cluster::unpack(words_[words_[level_table + level] + index]);
    }

    Block block(const Cluster& cluster, int index) const {
        if (cluster.coding == Coding::uniform) return {uniform_form, 0};
        const std::uint32_t entry = cluster.wide ? words_[cluster.address + index]
                                                 : words_[cluster.address + index / 2] >> (index % 2 * 16) & 0xFFFF;
        return {static_cast<Form>(entry & low_bits(form_bits)), entry >> form_bits};
    }

    /// The address just above a cluster's palette.
    std::uint32_t palette_top(const Cluster& cluster) const {
        return cluster.coding == Coding::shared ? words_[level_table] : cluster.address;
    }

    /// Indices are the one thing that `open` does not read, so they are clamped here.
    template <int N>
    Packed<N> palette_entry(std::uint32_t top, std::uint32_t index) const {
        return load_unaligned<Packed<N>>(words() + top - std::min((index + 1) * N, top));
    }

    /// The value that starts `bit` bits from `anchor`, as a texel.
    template <int N>
    Packed<N> value(const Cluster& cluster, const std::uint32_t* anchor, int bit) const {
        const TexelFormat format = info_.shape.format;
        const int bits = cluster.value_bits(format);
        const std::uint64_t window = load_unaligned<std::uint64_t>(anchor + (bit >> 5)) >> (bit & 31);
        const auto first = static_cast<std::uint32_t>(window) & low_bits(std::min(bits, 32));
        if (cluster.coding != Coding::direct) return palette_entry<N>(palette_top(cluster), first);
        if (cluster.is_reduced(format)) return {{widen_color(first, cluster.bits, format)}};

        Packed<N> texel{{first}};
        for (int i = 1; i < N; ++i) {
            const std::uint64_t next = load_unaligned<std::uint64_t>(anchor + (bit >> 5) + i) >> (bit & 31);
            texel.words[i] = static_cast<std::uint32_t>(next) & low_bits(std::min(bits - 32 * i, 32));
        }
        return texel;
    }

    /// The bits between a block's anchor and the values after it. Values of over 32 bits start on a word.
    static int gap_bits(Form form, int value_bits) {
        if (form > longest_list) return form == raw_form ? 0 : 64;
        return value_bits > 32 ? 32 : form * end_bits;
    }

    /// A bit for every step of the curve at which a run ends.
    static std::uint64_t run_ends(Form form, const std::uint32_t* anchor) {
        if (form == raw_form) return ~std::uint64_t{0};
        if (form > longest_list) return load_unaligned<std::uint64_t>(anchor) | last_end;
        std::uint64_t ends = last_end;
        for (int i = 0; i < form; ++i) ends |= std::uint64_t{1} << list_end(*anchor, i);
        return ends;
    }

    /// `at` and `level` must exist.
    template <int N>
    Found<N> find(glm::ivec3 at, int level) const {
        const Tiling tiling(info_.shape.at_level(level));
        const Cluster cluster = this->cluster(level, tiling.cluster_of(at));
        const Block block = this->block(cluster, tiling.block_of(at));
        if (block.form == uniform_form) return {palette_entry<N>(palette_top(cluster), block.payload), true};

        const std::uint32_t* anchor = words() + cluster.address + block.payload;
        const int step = hilbert(info_.shape.dimensions)[tiling.slot_of(at)];
        const std::uint64_t ends = run_ends(block.form, anchor);
        int run = std::popcount(ends & ((std::uint64_t{1} << step) - 1));
        if (block.form == pair_form || block.form == mask_form) run -= std::popcount(static_cast<std::uint32_t>(ends));
        if (block.form == pair_form) run = -1 - (run & 1);

        const int bits = cluster.value_bits(info_.shape.format);
        const int bit = run * bits + (run < 0 ? 0 : gap_bits(block.form, bits));
        return {value<N>(cluster, anchor, bit),
                is_coherent(static_cast<std::uint32_t>(ends >> (step & 32)), step & 31)};
    }

private:
    View(Words words, const BlobInfo& info) : words_(words), info_(info) {}

    static int list_end(std::uint32_t list, int index) {
        return static_cast<int>(list >> (index * end_bits) & low_bits(end_bits));
    }

    static bool is_coherent(std::uint32_t half_ends, int step) {
        const std::uint32_t joined = ~half_ends & low_bits(31);
        const std::uint32_t starts = joined & joined >> 1 & joined >> 2;
        return ((starts | starts << 1 | starts << 2 | starts << 3) >> step & 1) != 0;
    }

    std::size_t end() const { return words_.size() - padding_words; }

    const char* check_level(int level) const {
        const std::size_t table = words_[level_table + level];
        const std::size_t count = Tiling(info_.shape.at_level(level)).cluster_count();
        if (table < level_table || table > end() || count > end() - table) return "a level's clusters lie outside it";
        for (std::size_t index = 0; index < count; ++index) {
            if (const char* fault = check_cluster(cluster(level, index))) return fault;
        }
        return nullptr;
    }

    const char* check_cluster(const Cluster& cluster) const {
        const TexelFormat format = info_.shape.format;
        const std::size_t entries = cluster.coding == Coding::uniform ? 0 : index_words(cluster.wide);
        if (cluster.address < level_table || cluster.address + entries > end()) return "a cluster lies outside it";
        if (cluster.is_reduced(format) &&
            (format.bytes() > 4 || cluster.bits > format.channel_bits() || 2 * cluster.bits < format.channel_bits())) {
            return "a cluster has an impossible colour depth";
        }
        for (int index = 0; entries > 0 && index < cluster_blocks; ++index) {
            if (const char* fault = check_block(cluster, block(cluster, index))) return fault;
        }
        return nullptr;
    }

    const char* check_block(const Cluster& cluster, Block block) const {
        if (block.form == uniform_form)
            return block.payload <= 0xFFFF ? nullptr : "a block has an impossible palette index";
        const std::size_t anchor = std::size_t{cluster.address} + block.payload;
        if (anchor >= end()) return "a block lies outside it";

        const std::uint64_t ends = run_ends(block.form, words() + anchor);
        int after = std::popcount(ends);
        int before = 0;
        if (block.form <= longest_list) {
            bool sorted = after == block.form + 1;
            for (int i = 1; i < block.form; ++i)
                sorted &= list_end(words_[anchor], i - 1) < list_end(words_[anchor], i);
            if (!sorted) return "a block's runs are out of order";
        } else if (block.form != raw_form) {
            before = block.form == pair_form ? 2 : std::popcount(static_cast<std::uint32_t>(ends));
            after = block.form == pair_form ? 0 : after - before;
        }
        const int bits = cluster.value_bits(info_.shape.format);
        const auto words_for = [](int count) { return static_cast<std::size_t>(ceil_div(count, 32)); };
        const bool inside = words_for(before * bits) <= anchor &&
                            anchor + words_for(gap_bits(block.form, bits) + after * bits) <= end();
        return inside ? nullptr : "a block's values lie outside it";
    }

    Words words_;
    BlobInfo info_;
};

}  // namespace furl::rle::detail
