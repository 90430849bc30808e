// A checked lightfield blob, and the reading of its texels. shaders/lightfield.glsl does the same.
#pragma once

#include "../core/execution.hpp"
#include "../core/voids.hpp"
#include "predict.hpp"

namespace furl::lightfield::detail {

/// What the blob stores for one block of one view.
struct Record {
    std::uint32_t predictor;
    std::size_t address;  // of its residual
    Form form;
};

class View {
public:
    /// Checks every address, so that nothing below needs to.
    static Result<View> open(Words words) {
        const auto info = inspect_whole(words, Codec::lightfield, format_version, first_route + padding_words);
        if (!info) return info.error();
        if (info->shape.dimensions != 4 || info->shape.format.scalar != Scalar::u8 || info->levels != 1 ||
            info->has_no_data)
            return corrupt_blob("a light field has one level of 4D texels of uint8, and no voids");
        const View view(words.first(info->size_bytes / 4), *info);
        if (auto sound = view.check_layout(); !sound) return sound.error();
        if (auto sound = view.check_patches(); !sound) return sound.error();
        return view;
    }

    const BlobInfo& info() const { return info_; }
    Voids voids() const { return {info_, words_}; }
    const Layout& layout() const { return layout_; }
    const std::uint32_t* words() const { return words_.data(); }
    Patch residual(const Record& record) const { return {words() + record.address, record.form}; }

    Record record(std::size_t block) const {
        const std::uint32_t* group = words() + words_[groups_word] + block / group_blocks * layout_.group_stride();
        const auto place = static_cast<int>(block % group_blocks);
        std::array<std::uint32_t, group_planes.size()> before{};
        unsigned form = 0;
        for (std::size_t plane = 0; plane < layout_.planes(); ++plane) {
            form |= (group[1 + plane] >> place & 1) << group_planes[plane];
            before[plane] = group[1 + plane] & low_bits(place);
        }
        // Form::words, summed over the blocks before this one.
        const auto [first1, first2, first4, second1, second2, origins, clear, opaque] = before;
        const int depths = count_bits(first1) + count_bits(second1) + 2 * (count_bits(first2) + count_bits(second2)) +
                           4 * count_bits(first4);
        const int skipped = 2 * depths + count_bits(first1 | first2 | first4) + count_bits(second1 | second2) +
                            count_bits(origins) + Form::mask_words * (count_bits(clear) + count_bits(opaque));

        const int bit = place * layout_.predictor_bits;
        const auto window = load_unaligned<std::uint64_t>(group + 1 + layout_.planes() + bit / 32);
        return {static_cast<std::uint32_t>(window >> bit % 32) & low_bits(layout_.predictor_bits),
                std::size_t{group[0]} + skipped, Form::of(form)};
    }

    /// `at` must exist.
    template <class Stored, int Dim>
    Stored texel(glm::ivec4 at, int /*level*/, glm::ivec4 /*last*/) const {
        const auto color = color_at<std::tuple_size_v<Stored>>(at);
        Stored texel{};
        std::ranges::copy(color, texel.begin());
        return texel;
    }

    /// Writes `count` texels of one row.
    void read(glm::ivec4 at, int /*level*/, int count, std::byte* to) const {
        const std::size_t size = info_.shape.format.bytes();
        for (int i = 0; i < count; ++i, ++at.x) std::memcpy(to + i * size, color_at<4>(at).data(), size);
    }

private:
    View(Words words, const BlobInfo& info) : words_(words), info_(info), layout_(Layout::read(info, words)) {}

    static int texel_in_block(glm::ivec2 place) { return place.y % block_side * block_side + place.x % block_side; }

    /// `Channels` is at least the blob's.
    template <int Channels>
    std::array<std::uint8_t, Channels> color_at(glm::ivec4 at) const {
        const glm::ivec2 place(at), view(at.z, at.w);
        const Record found = record(index_of({place / block_side, view}, layout_.blocks()));
        const KeyShift first_key = layout_.key_of(found.predictor, 0, view);
        const KeyShift second_key = layout_.key_of(found.predictor, 1, view);
        const auto first = shifted_key<Channels>(place, first_key);
        const auto second = second_key.key == first_key.key ? first : shifted_key<Channels>(place, second_key);
        std::array<std::uint8_t, Channels> color{};
        for (int c = 0; c < Channels; ++c) color[c] = static_cast<std::uint8_t>(blend_keys(first[c], second[c]));
        residual(found).add_to(color.data(), std::min(info_.shape.format.channels, Channels), texel_in_block(place));
        return color;
    }

    /// In 64ths.
    template <int Channels>
    std::array<int, Channels> shifted_key(glm::ivec2 place, const KeyShift& from) const {
        const std::array<int, 4> weights = tap_weights(from.shift);
        std::array<int, Channels> sum{};
        for (int tap = 0; tap < 4; ++tap) {
            if (weights[tap] == 0) continue;
            const glm::ivec2 at = for_axes<2>([&](int axis) {
                return std::clamp(place[axis] + (from.shift[axis] >> 3) + (tap >> axis & 1), 0,
                                  layout_.extent[axis] - 1);
            });
            std::array<int, Channels> color{};
            color.fill(mid_grey);
            key_patch(words(), layout_, {at / block_side, from.key}).add_to(color.data(), Channels, texel_in_block(at));
            for (int c = 0; c < Channels; ++c) sum[c] += color[c] * weights[tap];
        }
        return sum;
    }

    std::size_t end() const { return words_.size() - padding_words; }

    Result<void> check_layout() const {
        for (int axis = 0; axis < 2; ++axis) {
            const int spacing = layout_.spacing[axis], keys = layout_.keys[axis];
            if (spacing < 1 || spacing > most_spacing || keys < 1 ||
                layout_.first[axis] + std::int64_t{spacing} * (keys - 1) >= layout_.views()[axis])
                return corrupt_blob("its keys lie outside its grid of views");
        }
        if (layout_.disparity_bits > most_disparity_bits || layout_.words().back() != words_[predictor_word])
            return corrupt_blob("its predictors have an impossible size");
        if (layout_.key_rows_end() > end() || words_[groups_word] + layout_.groups() * layout_.group_words() > end())
            return corrupt_blob("its keys or its groups lie outside it");
        bool agree = true;
        layout_.for_each_route_word([&](std::size_t address, std::uint32_t word) { agree &= words_[address] == word; });
        if (!agree) return corrupt_blob("its routes do not lead to its keys");
        return {};
    }

    Result<void> check_patches() const {
        const std::size_t row_blocks = layout_.blocks().x;
        for (std::size_t row = layout_.key_rows(); row < layout_.key_rows_end(); row += row_blocks + 1) {
            for (const std::uint32_t entry : words_.subspan(row + 1, row_blocks)) {
                if (std::size_t{words_[row]} + entry_offset.get(entry) + key_form(entry).words() > end())
                    return corrupt_blob("a block of a key lies outside it");
            }
        }
        for (std::size_t group = 1; group <= layout_.groups(); ++group) {
            const Record last = record(group * group_blocks - 1);
            if (last.address + last.form.words() > end()) return corrupt_blob("a residual lies outside it");
        }
        return {};
    }

    Words words_;
    BlobInfo info_;
    Layout layout_;
};

/// Runs `visit(block)` for every block of a grid of them, on the workers and on the best SIMD path.
template <class Visit>
void for_each_block(glm::ivec4 blocks, Workers& workers, Visit&& visit) {
    constexpr std::size_t task_blocks = 512;
    workers.for_ranges(count_of(blocks), task_blocks, [&](std::size_t begin, std::size_t end) {
        with_simd(workers.simd(), [&](auto /*path*/) {
            for (std::size_t i = begin; i < end; ++i) visit(position_of(i, blocks));
        });
    });
}

/// `keys` has the extent of the layout's keys.
inline void decode_keys(const std::uint32_t* words, const Layout& layout, const MutableAnyView& keys,
                        Workers& workers) {
    for_each_block(layout.key_blocks(), workers, [&](glm::ivec4 block) {
        Block<std::uint8_t> texels;
        decode_key_block(words, layout, block, keys.shape.format.channels, texels);
        write_block(texels, block, keys);
    });
}

/// Decodes the keys once, where `texel` decodes eight of their texels for each one.
template <class Output = MutableAnyView>
Result<void> decode_level(const View& view, int level, const Output& output, const Execution& execution) {
    if (auto fits = check_output(view.info(), level, output); !fits) return fits;
    const Layout& layout = view.layout();
    const TexelFormat format = output.shape.format;
    Workers workers(execution);
    AnyGrid keys({format, 4, {glm::ivec2(layout.extent), layout.keys}});
    decode_keys(view.words(), layout, keys.mutable_view(), workers);
    workers.next_reaches(1);
    for_each_block(layout.blocks(), workers, [&, from = keys.view()](glm::ivec4 block) {
        const Record record = view.record(index_of(block, layout.blocks()));
        Block<std::uint8_t> texels;
        predict(layout, from, block, record.predictor, texels);
        add_patch(view.residual(record), format.channels, texels);
        write_block(texels, block, output);
    });
    if (workers.cancelled()) return Workers::cancellation();
    return {};
}

FURL_DETAIL_ONCE(Result<void> decode_level(const View&, int, const MutableAnyView&, const Execution&));

}  // namespace furl::lightfield::detail
