// Writing the keys and the residuals into a blob, each in the forms that its share of the budget buys.
#pragma once

#include "fit.hpp"

namespace furl::lightfield::detail {

/// A blob that grows: first by the keys, and then by the groups and the residuals. It always ends in its padding.
class Packer {
public:
    /// `spare_words` are there beyond `least_words`.
    Packer(const Source& source, const Layout& layout, std::size_t spare_words, Workers& workers)
        : source_(source), layout_(layout), spare_(spare_words), workers_(workers) {}

    const std::uint32_t* words() const { return blob_.words().data(); }

    /// Without `importance`, all blocks have 1. This leaves room for the masks.
    Result<void> add_keys(const AnyView& keys, const std::vector<float>& importance, float price) {
        // A refined key's colours matter even where it is clear, since shifts blend them into what is not.
        const Source key_source{keys, source_.has_alpha && importance.empty()};
        const glm::ivec4 blocks = layout_.key_blocks();
        const auto forms = buy(blocks, spare_ - std::min(source_.mask_words, spare_), price, [&](glm::ivec4 block) {
            return key_offers(SourceBlock(key_source, block),
                              importance.empty() ? 1 : importance[index_of(block, blocks)], price);
        });
        spare_ -= words_of(forms) - forms.size();
        if (auto grown = grow(layout_.key_rows_end() + words_of(forms)); !grown) return grown;

        std::uint32_t* to = BlobAccess::data(blob_);
        for (std::size_t i = 0, address = layout_.key_rows_end(); i < forms.size();
             address += Form{forms[i++]}.words()) {
            std::uint32_t* row = to + layout_.key_rows() + i / blocks.x * (blocks.x + 1);
            if (i % blocks.x == 0) row[0] = static_cast<std::uint32_t>(address);
            row[1 + i % blocks.x] = (forms[i] & Form::depth_bits) | entry_offset.put(address - row[0]);
        }
        for_each_block(blocks, workers_, [&](glm::ivec4 block) {
            const Patch patch = key_patch(to, layout_, block);
            write_patch(key_colors(SourceBlock(key_source, block)), {}, patch.form, to + (patch.words - to));
        });
        return {};
    }

    /// `predict(block, texels)` gives what the decoder will predict. Without groups there are no `predictors`.
    template <class Predict>
    Result<void> add_residuals(const std::vector<std::uint16_t>& predictors, float price, Predict&& predict) {
        const glm::ivec4 blocks = layout_.blocks();
        const auto residual_of = [&](glm::ivec4 block) {
            Block<std::uint8_t> predicted;
            predict(block, predicted);
            return Residual(SourceBlock(source_, block), predicted);
        };
        std::vector<std::uint16_t> forms;
        if (layout_.has_groups)
            forms = buy(blocks, spare_, price, [&](glm::ivec4 block) { return residual_of(block).offers(price); });
        const std::size_t groups = size_, patches = groups + layout_.groups() * layout_.group_words();
        if (auto grown = grow(patches + words_of(forms)); !grown) return grown;

        std::uint32_t* to = BlobAccess::data(blob_);
        to[groups_word] = static_cast<std::uint32_t>(groups);
        const auto group_of = [&](std::size_t block) {
            return to + groups + block / group_blocks * layout_.group_words();
        };
        for (std::size_t i = 0, address = patches; i < forms.size(); address += Form{forms[i++]}.words()) {
            if (i % group_blocks == 0) group_of(i)[0] = static_cast<std::uint32_t>(address);
            put_record(Form{forms[i]}, predictors[i], i % group_blocks, group_of(i));
        }
        workers_.next_reaches(1);
        workers_.for_ranges(forms.size(), 16 * group_blocks, [&](std::size_t begin, std::size_t end) {
            with_simd(workers_.simd(), [&](auto /*path*/) {
                for (std::size_t i = begin, address = group_of(i)[0]; i < end; address += Form{forms[i++]}.words()) {
                    if (forms[i] == 0) continue;
                    const Residual residual = residual_of(position_of(i, blocks));
                    write_patch(residual.colors, residual.masked, {forms[i]}, to + address);
                }
            });
        });
        return {};
    }

    Blob finish(ColorSpace color_space) {
        std::uint32_t* to = BlobAccess::data(blob_);
        write_header({Codec::lightfield, format_version, source_.field.shape, color_space, 1, blob_.size_bytes()}, to);
        std::ranges::copy(layout_.words(), to + spacing_word);
        layout_.for_each_route_word([to](std::size_t address, std::uint32_t word) { to[address] = word; });
        return std::move(blob_);
    }

private:
    template <class OffersFor>
    std::vector<std::uint16_t> buy(glm::ivec4 blocks, std::size_t budget, float price, OffersFor&& offers_for) {
        return share_budget(count_of(blocks), budget, price, workers_, [&](std::size_t i) {
            return with_simd(workers_.simd(), [&](auto /*path*/) { return offers_for(position_of(i, blocks)); });
        });
    }

    static std::size_t words_of(const std::vector<std::uint16_t>& forms) {
        std::size_t words = 0;
        for (const std::uint16_t form : forms) words += Form{form}.words();
        return words;
    }

    /// The new words are 0.
    Result<void> grow(std::size_t size) {
        if (workers_.cancelled()) return Workers::cancellation();
        if ((size + padding_words) >> 29 != 0)
            return Error{ErrorCode::too_large,
                         "the result would be over 2 GiB, the limit of one lightfield blob: ask for a smaller budget"};
        BlobAccess::resize(blob_, size + padding_words);
        std::fill(BlobAccess::data(blob_) + size_, BlobAccess::data(blob_) + size + padding_words, 0);
        size_ = size;
        return {};
    }

    void put_record(Form form, std::uint32_t predictor, std::size_t place, std::uint32_t* group) const {
        for (std::size_t plane = 0; plane < layout_.planes(); ++plane)
            group[1 + plane] |= (form.bits >> group_planes[plane] & 1U) << place;
        const std::size_t bit = place * layout_.predictor_bits;
        std::uint32_t* window = group + 1 + layout_.planes() + bit / 32;
        store_unaligned(window, load_unaligned<std::uint64_t>(window) | std::uint64_t{predictor} << bit % 32);
    }

    const Source& source_;
    const Layout& layout_;
    std::size_t spare_;
    Workers& workers_;
    Blob blob_;
    std::size_t size_ = 0;  // without the padding
};

}  // namespace furl::lightfield::detail
