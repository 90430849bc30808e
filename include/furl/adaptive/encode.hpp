// The adaptive encoder from top to bottom: Kraus and Ertl, "Adaptive Texture Maps", 2002.
#pragma once

#include <utility>

#include "../core/goal.hpp"
#include "../core/pyramid.hpp"
#include "atlas.hpp"
#include "options.hpp"
#include "scales.hpp"

namespace furl::adaptive::detail {

inline Result<void> check_options(const Shape& shape, const Options& options) {
    if (auto valid = check_texture_format(shape.format, "adaptive"); !valid) return valid;
    if (auto valid = check_goal(options.max_error, options.bpp); !valid) return valid;
    if (auto valid = check_amount(options.rms_error, "the RMS error"); !valid) return valid;
    if (auto valid = check_amount(options.coarse_bpp, "the budget of the coarser levels"); !valid) return valid;
    if (options.rms_error > 0 && options.max_error + options.bpp > 0)
        return Error{ErrorCode::invalid_argument,
                     "ask for only one of a largest error, an RMS error and a size budget"};
    const int largest = 1 << max_cell_shift(shape.dimensions);
    if (options.cell_size != 0 && (options.cell_size < 2 || options.cell_size > largest ||
                                   !std::has_single_bit(static_cast<unsigned>(options.cell_size)))) {
        return Error{ErrorCode::invalid_argument,
                     "a cell's size must be a power of two from 2 to " + std::to_string(largest)};
    }
    if (options.max_atlas_size < 0 || options.max_atlas_size > max_side)
        return Error{ErrorCode::invalid_argument, "the limit on the atlas must be from 1 to 2^24"};
    return {};
}

class Encoder {
public:
    Encoder(const Pyramid& pyramid, const TexelClasses& classes, const Options& options, Workers& workers)
        : pyramid_(pyramid), shape_(pyramid.level(0).shape), classes_(classes), options_(options), workers_(workers) {
        std::array<std::byte, 32> empty{};
        store_scalars(
            shape_.format.scalar,
            std::array{options.empty_value.x, options.empty_value.y, options.empty_value.z, options.empty_value.w}
                .data(),
            shape_.format.channels, empty.data());
        empty_ = flip_signs(shape_.format, load_channels(shape_.format, empty.data()));
        keeps_greys_ = !is_grey(empty_.data()) && is_all_grey(pyramid.level(0), pyramid.voids());
    }

    Result<Blob> encode() const {
        const int levels = options_.coarse_bpp > 0 ? 1 : pyramid_.levels();
        const auto code_at = [&](const Tolerance& tolerance) {
            // 1. Choose the size of a cell.
            const Cells cells = choose_cells(tolerance);

            // 2. Give each cell the coarsest scale that keeps the tolerance, and store equal blocks once.
            return with_levels({cells, {cells, shape_.format}}, levels, tolerance);
        };
        const Budget budget{options_.bpp, shape_.texels(), options_.overhead_bytes};
        Result<Draft> draft =
            options_.bpp > 0 ? fit(budget, 0, code_at)
                             : code_at(tolerance_of(options_.max_error + options_.rms_error, options_.rms_error > 0));

        // 3. If the mips have a budget of their own, add them under the tolerance that fills it.
        if (draft && levels < pyramid_.levels()) {
            draft = fit(Budget::for_coarse_levels(options_.coarse_bpp, shape_), size_of(*draft),
                        [&](const Tolerance& tolerance) { return with_levels(*draft, pyramid_.levels(), tolerance); });
        }

        // 4. Copy the blocks into the atlas, and point each cell at its own.
        if (!draft) return draft.error();
        return assemble(*draft);
    }

private:
    /// The first levels, with their blocks placed in an atlas.
    struct Draft {
        Cells cells;
        BlockSet blocks;
        int levels = 0;
        std::vector<std::uint32_t> entries{};  // with a block's number for its origin
        Shape atlas{};
    };

    Tolerance tolerance_of(double limit, bool rms) const {
        return {limit, rms, empty_, limit > 0 && classes_.matter() ? &classes_ : nullptr, {}, keeps_greys_};
    }

    std::size_t index_words(const Draft& draft) const {
        return level_table + draft.levels + draft.entries.size() + pyramid_.voids().words();
    }
    std::size_t size_of(const Draft& draft) const {
        return index_words(draft) + ceil_div<std::size_t>(draft.atlas.bytes(), 4);
    }

    /// Extends the draft to this many levels.
    Result<Draft> with_levels(Draft draft, int levels, const Tolerance& tolerance) const {
        std::vector<std::byte> block;
        for (; draft.levels < levels; ++draft.levels) {
            Scales scales(pyramid_.level(draft.levels), draft.cells, tolerance);
            scales.choose(workers_);
            if (workers_.cancelled()) return Workers::cancellation();
            for (std::size_t cell = 0; cell < scales.size(); ++cell) {
                const int scale = scales.write_block(cell, block);
                draft.entries.push_back(origin_field.put(draft.blocks.add(scale, block)) |
                                        empty_flag.put(scales.of_cell[cell] == scales.empty_scale()));
            }
        }
        const auto extent = draft.blocks.pack(atlas_limit());
        draft.atlas = {shape_.format, std::min(shape_.dimensions, 3), {extent.value_or(glm::ivec3(0)), 1}};
        if (extent && size_of(draft) >> 29 == 0) return draft;
        return Error{ErrorCode::too_large,
                     "the blocks do not fit an atlas of " + std::to_string(atlas_limit()) +
                         " texels a side, 2^28 texels and 2 GiB: allow more error, or cut the input into tiles"};
    }

    /// The draft with the smallest RMS tolerance that it finds to fit, by bisection on its logarithm. The budget comes
    /// on top of `spent` words.
    Result<Draft> fit(const Budget& budget, std::size_t spent,
                      const std::function<Result<Draft>(const Tolerance&)>& code_at) const {
        const std::size_t room = spent + budget.words();
        const auto within = [&](double limit) {
            Tolerance tolerance = tolerance_of(limit, true);
            tolerance.knee = classes_.knee();
            return code_at(tolerance);
        };
        Result<Draft> best = code_at(tolerance_of(0, false));
        if (best ? size_of(*best) <= room : best.error().code == ErrorCode::cancelled) return best;
        const std::size_t exact = best ? size_of(*best) : SIZE_MAX;
        double loose = std::max(span_of_values(), 0x1p-100);
        // Voids have a price that no tolerance lowers. To pay it by emptying every other cell would serve nobody.
        best = within(classes_.has_voids() ? loose : any_error);
        if (best && size_of(*best) > room) return budget.too_small(std::min(size_of(*best), exact) - spent);

        double tight = loose * tightest_share;
        // Within a hundredth of the budget, another trial is not worth its time.
        for (int step = 0; best && step < most_trials && size_of(*best) < room - budget.words() / 100; ++step) {
            workers_.next_reaches(static_cast<float>(step + 1) / (most_trials + 1));
            const double middle = std::sqrt(loose * tight);
            Result<Draft> attempt = within(middle);
            const bool fits = attempt && size_of(*attempt) <= room;
            (fits ? loose : tight) = middle;
            if (fits) best = std::move(attempt);
        }
        return best;
    }

    /// Of the valid ones, as errors are measured.
    double span_of_values() const {
        ValueRange range;
        for_each_texel(pyramid_.level(0), [&](const double* texel, glm::ivec4 /*at*/) {
            for (int c = pyramid_.voids().contains(texel) ? 4 : 0; c < shape_.format.channels; ++c)
                range.add(classes_.knee().compress(static_cast<float>(texel[c])));
        });
        return range.highest > range.lowest ? range.highest - range.lowest : 0;
    }

    /// The bisection spans the 18 octaves below the range of the values, and its trials narrow those to under 1%.
    static constexpr double tightest_share = 0x1p-18;
    static constexpr int most_trials = 11;
    static constexpr double any_error = 0x1p200;  // beyond the distance between any two floats

    /// A cell size is judged by about this many of its cells, and by at least one in every `longest_stride`.
    static constexpr std::size_t sampled_cells = 256, longest_stride = 64;

    int atlas_limit() const {
        return options_.max_atlas_size > 0 ? options_.max_atlas_size : (shape_.dimensions == 2 ? 16384 : 2048);
    }

    /// Estimates each size's blob from a sample of level 0's cells.
    Cells choose_cells(const Tolerance& tolerance) const {
        if (options_.cell_size > 0) return {shape_.dimensions, bits_for(options_.cell_size - 1)};
        std::vector<double> bytes(max_cell_shift(shape_.dimensions) - 1);
        workers_.for_each(bytes.size(), [&](std::size_t i) {
            const Cells cells{shape_.dimensions, static_cast<int>(i) + 2};
            if (const glm::ivec3 block = cells.block_in_atlas(0); std::max(block.x, block.z) > atlas_limit()) {
                bytes[i] = std::numeric_limits<double>::max();
                return;
            }
            const Scales scales(pyramid_.level(0), cells, tolerance);
            const std::size_t stride = std::clamp<std::size_t>(scales.size() / sampled_cells, 1, longest_stride);
            for (std::size_t first = 0; first < scales.size(); first += stride) {
                const std::size_t count = std::min(stride, scales.size() - first);
                const int scale = scales.coarsest(first + (hash_step(1, first) >> 32) % count);
                bytes[i] += static_cast<double>(
                    count * (4 + (scale >= cells.shift ? 0 : count_of(cells.block(scale)) * shape_.format.bytes())));
            }
        });
        return {shape_.dimensions, static_cast<int>(std::min_element(bytes.begin(), bytes.end()) - bytes.begin()) + 2};
    }

    Blob assemble(const Draft& draft) const {
        const auto& [cells, blocks, levels, entries, atlas] = draft;
        const glm::ivec4 extent = atlas.extent;
        const std::size_t size = size_of(draft), atlas_address = index_words(draft);
        Blob blob = BlobAccess::uninitialized(size);
        std::uint32_t* words = BlobAccess::data(blob);
        std::fill_n(words, size, 0);
        write_header({Codec::adaptive, format_version, shape_, pyramid_.meaning().color_space, levels, 4 * size},
                     words);
        pyramid_.voids().write(words, atlas_address - pyramid_.voids().words());
        const int x_bits = bits_for(extent.x - 1);
        const int y_bits = bits_for(extent.y - 1);
        words[layout_word] = cell_shift_field.put(cells.shift) | x_bits_field.put(x_bits) | y_bits_field.put(y_bits);
        words[atlas_word] = static_cast<std::uint32_t>(atlas_address);
        store_unaligned(words + atlas_extent_word, std::array{extent.x, extent.y, extent.z});

        std::size_t next = level_table + pyramid_.levels();
        for (std::size_t level = 0, address = next; std::cmp_less(level, pyramid_.levels()); ++level) {
            words[level_table + level] = static_cast<std::uint32_t>(address);
            address += count_of(cells.count(level_extent(shape_.extent, static_cast<int>(level))));
        }
        for (const std::uint32_t entry : entries) {
            const BlockSet::Block& block = blocks.blocks[origin_field.get(entry)];
            words[next++] =
                scale_field.put(block.scale) | empty_flag.put(empty_flag.get(entry)) |
                origin_field.put(block.origin.x | block.origin.y << x_bits | block.origin.z << (x_bits + y_bits));
        }
        blocks.copy_to({words + atlas_address, atlas});
        return blob;
    }

    const Pyramid& pyramid_;
    Shape shape_;
    const TexelClasses& classes_;
    const Options& options_;
    Workers& workers_;
    Channels empty_{};
    bool keeps_greys_ = false;
};

template <class Grid = AnyView>
Result<Blob> encode_view(const Grid& view, const Options& options) {
    const auto meaning =
        check_input(view, options.color_space,
                    {.no_data = options.no_data, .alpha_test = options.alpha_test, .max_value = options.max_value},
                    [&] { return check_options(view.shape, options); });
    if (!meaning) return meaning.error();
    Workers workers(options.execution);
    const auto prepared = prepare(view, *meaning, losses_of(options), workers);
    if (!prepared) return prepared.error();
    Result<Blob> blob = Encoder(prepared->pyramid, prepared->classes, options, workers).encode();
    if (!workers.finish()) return Workers::cancellation();
    return blob;
}

}  // namespace furl::adaptive::detail
