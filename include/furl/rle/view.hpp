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

/// How the ends that a step has passed give its run, for one form and one half of the block. A table of these spares
/// a random read the branches that it could not predict.
struct RunRule {
    std::uint32_t list_tops;     // the top bit of each end of a list
    std::uint32_t mask_bits;     // all ones unless it is a list
    std::uint32_t implied_ends;  // a raw block has an end at every step
    std::int8_t kept;            // a pair looks only at the lowest bit of their count
    std::int8_t direction;
    std::int8_t first_run;
};

inline constexpr auto run_rules = [] {
    std::array<std::array<RunRule, 2>, raw_form + 1> rules{};
    for (int ends = 0; ends <= longest_list; ++ends)
        rules[ends].fill({0x820820 & low_bits(ends * end_bits), 0, 0, -1, 1, 0});
    rules[pair_form].fill({0, ~0U, 0, 1, -1, -1});
    rules[mask_form] = {{{0, ~0U, 0, -1, -1, 0}, {0, ~0U, 0, -1, 1, 0}}};
    rules[raw_form] = {{{0, ~0U, ~0U, -1, -1, 32}, {0, ~0U, ~0U, -1, 1, 32}}};
    return rules;
}();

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
    Voids voids() const { return {info_, words_}; }
    const std::uint32_t* words() const { return words_.data(); }

    Cluster cluster(int level, std::size_t index) const {
        return Cluster::unpack(words_[words_[level_table + level] + index]);
    }

    bool has_direct_color() const {
        for (int level = 0; level < info_.levels; ++level) {
            for (std::size_t index = Tiling(info_.shape.at_level(level)).cluster_count(); index-- > 0;) {
                if (cluster(level, index).coding == Coding::direct) return true;
            }
        }
        return false;
    }

    Block block(const Cluster& cluster, int index) const {
        if (cluster.coding == Coding::uniform) return {uniform_form, 0};
        const auto* entries = reinterpret_cast<const std::byte*>(words() + cluster.address);
        const std::uint32_t entry =
            load_unaligned<std::uint32_t>(entries + (index << (cluster.wide ? 2 : 1))) & (cluster.wide ? ~0U : 0xFFFF);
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

    /// The direct colour that starts `bit` bits from `anchor`, as a texel.
    template <int N>
    static Packed<N> direct_color(const Cluster& cluster, const std::uint32_t* anchor, int bit, TexelFormat format) {
        const int bits = cluster.value_bits(format);
        Packed<N> texel{};
        for (int i = 0; i < N; ++i) texel.words[i] = bits_at(anchor + i, bit) & low_bits(std::min(bits - 32 * i, 32));
        if (cluster.is_reduced(format)) texel.words[0] = widen_color(texel.words[0], cluster.bits, format);
        return texel;
    }

    /// The value that starts there, as a texel.
    template <int N>
    Packed<N> value(const Cluster& cluster, const std::uint32_t* anchor, int bit) const {
        if (cluster.coding == Coding::direct) return direct_color<N>(cluster, anchor, bit, info_.shape.format);
        return palette_entry<N>(palette_top(cluster), bits_at(anchor, bit) & low_bits(cluster.bits));
    }

    /// The bits between a block's anchor and the values after it. Values of over 32 bits start on a word.
    static int gap_bits(Form form, int value_bits) {
        static constexpr std::array<std::uint8_t, 8> gaps{0, 6, 12, 18, 24, 64, 64, 0};
        return value_bits > 32 && form <= longest_list ? 32 : gaps[form];
    }

    /// A bit for every step of the curve at which a run ends.
    static std::uint64_t run_ends(Form form, const std::uint32_t* anchor) {
        if (form == raw_form) return ~std::uint64_t{0};
        if (form > longest_list) return load_unaligned<std::uint64_t>(anchor) | last_end;
        std::uint64_t ends = last_end;
        for (int i = 0; i < form; ++i) ends |= std::uint64_t{1} << list_end(*anchor, i);
        return ends;
    }

    /// `at` and `level` must exist, and `last` is that level's last texel.
    template <class Stored, int Dim>
    FURL_INLINE Stored texel(Coord<Dim> at, int level, Coord<Dim> last) const {
        constexpr TexelFormat format = texel_format_of<Stored>;
        const auto packed = find<packed_words(format), Dim>(at, level, last, format);
        return load_unaligned<Stored>(&packed);
    }

    /// Writes `count` texels of one row, of a type that is known only at run time.
    void read(glm::ivec4 at, int level, int count, std::byte* to) const {
        const Shape shape = info_.shape.at_level(level);
        const glm::ivec3 last = glm::ivec3(shape.extent) - 1;
        with_packed_words(shape.format, [&](auto size) {
            for (int i = 0; i < count; ++i, ++at.x) {
                const auto packed = shape.dimensions == 2
                                        ? find<size, 2>(glm::ivec2(at), level, glm::ivec2(last), shape.format)
                                        : find<size, 3>(glm::ivec3(at), level, last, shape.format);
                std::memcpy(to + i * shape.format.bytes(), &packed, std::min(shape.format.bytes(), sizeof packed));
            }
        });
    }

    /// The same steps as in the shader.
    template <int N, int Dim>
    FURL_INLINE Packed<N> find(Coord<Dim> at, int level, Coord<Dim> last, TexelFormat format) const {
        const Cluster cluster = cluster_at<Dim>(at, level, last);
        if (cluster.coding == Coding::uniform) return load_unaligned<Packed<N>>(words() + cluster.address - N);

        const Block block = this->block(cluster, slot_of<Dim>(at >> block_shift<Dim>));
        std::uint32_t index = block.payload;
        if (block.form != uniform_form) {
            const std::uint32_t* anchor = words() + cluster.address + block.payload;
            const int bits = cluster.value_bits(format);
            const int run = run_at(block.form, anchor, step_of<Dim>(at));
            const int bit = run * bits + select(run < 0, 0, gap_bits(block.form, bits));
            if (cluster.coding == Coding::direct) return direct_color<N>(cluster, anchor, bit, format);
            index = bits_at(anchor, bit) & low_bits(cluster.bits);
        }
        return palette_entry<N>(palette_top(cluster), index);
    }

    /// Whether a texel of an image lies in a run of four or more within its half of the block.
    bool is_flat(Coord<2> at, int level, Coord<2> last) const {
        const Cluster cluster = cluster_at<2>(at, level, last);
        const Block block = this->block(cluster, slot_of<2>(at >> block_shift<2>));
        if (block.form == uniform_form) return true;
        const int step = step_of<2>(at);
        const std::uint64_t ends = run_ends(block.form, words() + cluster.address + block.payload);
        const std::uint32_t joined = ~static_cast<std::uint32_t>(ends >> (step & 32)) & low_bits(31);
        const std::uint32_t starts = joined & joined >> 1 & joined >> 2;
        return ((starts | starts << 1 | starts << 2 | starts << 3) >> (step & 31) & 1) != 0;
    }

private:
    View(Words words, const BlobInfo& info) : words_(words), info_(info) {}

    static int list_end(std::uint32_t list, int index) {
        return static_cast<int>(list >> (index * end_bits) & low_bits(end_bits));
    }

    template <int Dim>
    static constexpr int block_shift = Dim == 2 ? 3 : 2;

    /// A texel's number in its block, or a block's in its cluster.
    template <int Dim>
    static int slot_of(Coord<Dim> at) {
        constexpr int side = 1 << block_shift<Dim>;
        return static_cast<int>(index_in(at & (side - 1), Coord<Dim>(side)));
    }

    template <int Dim>
    static int step_of(Coord<Dim> at) {
        return hilbert(Dim)[slot_of<Dim>(at)];
    }

    template <int Dim>
    FURL_INLINE Cluster cluster_at(Coord<Dim> at, int level, Coord<Dim> last) const {
        constexpr int shift = 2 * block_shift<Dim>;
        return cluster(level, index_in(at >> shift, (last >> shift) + 1));
    }

    /// Which of a block's values a step has, counted from the anchor. furl_rle_detail_run explains the arithmetic.
    static FURL_INLINE int run_at(Form form, const std::uint32_t* anchor, int step) {
        constexpr std::uint32_t tops = 0x820820, ones = 0x41041;
        const int half = step >> 5;
        const RunRule& rule = run_rules[form][half];
        const std::uint32_t list = *anchor, second_half = -half;
        const std::uint32_t difference = (list | tops) - (step & 31) * ones;
        const std::uint32_t not_below = (list & difference) | ((list | difference) & ~second_half);
        const std::uint32_t between = (anchor[half] | rule.implied_ends) & ((~0U << (step & 31)) ^ second_half);
        const int passed = count_bits((~not_below & rule.list_tops) | (between & rule.mask_bits));
        return rule.first_run + rule.direction * (passed & rule.kept);
    }

    static std::uint32_t bits_at(const std::uint32_t* anchor, int bit) {
        return static_cast<std::uint32_t>(load_unaligned<std::uint64_t>(anchor + (bit >> 5)) >> (bit & 31));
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
