// One cluster as runs: what the scan makes, the lossy stages change, and the packer takes.
#pragma once

#include <array>
#include <bit>
#include <vector>

#include "../core/packed_texel.hpp"
#include "format.hpp"

namespace furl::rle::detail {

template <int N>
struct Runs {
    std::array<std::uint64_t, cluster_blocks> ends{};  // a bit where each run ends; none for a block outside the level
    std::array<Packed<N>, cluster_texels + 8>
        texels;  // of each run, block after block, with room for a vector's overshoot
    int count = 0;
    int depth = 0;  // if not 0, every texel is a direct colour with this many bits a channel

    /// Calls `visit(run, length)` for every run.
    template <class Visit>
    void for_each(Visit&& visit) const {
        int run = 0;
        for (const std::uint64_t block : ends) {
            for_each_run(block, [&](int length, int /*end*/) { visit(run++, length); });
        }
    }

    /// Joins neighbours that have become equal.
    void fuse() {
        int run = 0;
        int kept = 0;
        for (std::uint64_t& block : ends) {
            std::uint64_t fused = 0;
            for (std::uint64_t rest = block; rest != 0; rest &= rest - 1, ++run) {
                const bool stays =
                    (static_cast<int>(rest == last_end) | static_cast<int>(!(texels[run] == texels[run + 1]))) != 0;
                fused |= stays ? rest & (~rest + 1) : 0;
                texels[kept] = texels[run];
                kept += stays ? 1 : 0;
            }
            block = fused;
        }
        count = kept;
    }

    /// Calls `visit(length, end)` for every run of a block.
    template <class Visit>
    static void for_each_run(std::uint64_t block, Visit&& visit) {
        for (int previous = -1; block != 0; block &= block - 1) {
            const int end = std::countr_zero(block);
            visit(end - previous, end);
            previous = end;
        }
    }
};

/// The distinct colours of a cluster's runs.
template <int N>
struct Colors {
    TexelSet<N> set;
    std::array<std::uint16_t, cluster_texels> of_run{};

    void collect(const Runs<N>& runs) {
        set.clear();
        for (int run = 0; run < runs.count; ++run)
            of_run[run] = static_cast<std::uint16_t>(set.insert(runs.texels[run]));
    }

    std::size_t size() const { return set.size(); }
    const Packed<N>& operator[](std::size_t index) const { return set.texels()[index]; }

    /// Adds the number of texels of each colour to `weights`.
    template <class Weight>
    void weigh(const Runs<N>& runs, Weight* weights) const {
        runs.for_each([&](int run, int length) { weights[of_run[run]] += static_cast<Weight>(length); });
    }

    /// Gives every run of colour i the texel `replacement(i)`.
    template <class Replacement>
    void replace(Runs<N>& runs, Replacement&& replacement) const {
        for (int run = 0; run < runs.count; ++run) runs.texels[run] = replacement(of_run[run]);
        runs.fuse();
    }
};

struct BlockPlan {
    Form form;
    int bits;
};

/// The smallest form for a block. `alternates` means that it has only two colours.
constexpr BlockPlan plan_block(int runs, int value_bits, bool alternates = false) {
    if (runs <= 1) return {uniform_form, 0};
    BlockPlan best{raw_form, block_texels * value_bits};
    const auto consider = [&](Form form, int bits) { best = bits < best.bits ? BlockPlan{form, bits} : best; };
    consider(alternates ? pair_form : mask_form, block_texels + (alternates ? 2 : runs) * value_bits);
    if (runs - 1 <= longest_list)
        consider(static_cast<Form>(runs - 1), (value_bits > 32 ? 32 : (runs - 1) * end_bits) + runs * value_bits);
    return best;
}

}  // namespace furl::rle::detail
