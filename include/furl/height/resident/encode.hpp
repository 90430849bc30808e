// The resident encoder from top to bottom.
#pragma once

#include "../../core/goal.hpp"
#include "../edges_encode.hpp"
#include "base_surface.hpp"
#include "options.hpp"
#include "smooth_blocks.hpp"
#include "stepped_blocks.hpp"

namespace furl::height::resident::detail {

/// Layout 1 rounds to whole steps from 0. With shared edges that is the step which every tile uses for its border.
inline std::uint32_t choose_step(const Plan& plan, TexelFormat format, int level, bool shared_edges) {
    if (level > 0 || !shared_edges || plan.bound(0) == 0 || plan.lattice.float_bits) return plan.quantizer(level).step;
    return static_cast<std::uint32_t>(
        std::clamp(edge_step(format, plan.bound(0)) / plan.lattice.unit(), 1.0, 0x1p30 + 1));
}

/// Clamping to the range of the heights would move a tile's lowest sample off the steps that its neighbour uses.
inline void widen_to_whole_steps(Lattice& lattice, std::uint32_t step) {
    const TexelFormat format{lattice.scalar, 1};
    const double top = format.is_float() ? (lattice.float_bits ? 0x1p31 - 1 : lattice_reach(lattice.scalar))
                                         : format.unit() - lattice.offset();
    const double bottom = format.is_signed() ? -top - (format.is_float() ? 0 : 1) : -lattice.offset();
    const auto rounded = [&](std::int32_t point) {
        return static_cast<std::int32_t>(
            std::clamp(nearest_integer(point / static_cast<double>(step)) * static_cast<double>(step), bottom, top));
    };
    lattice.lowest = std::min(lattice.lowest, rounded(lattice.lowest));
    lattice.highest = std::max(lattice.highest, rounded(lattice.highest));
}

/// Codes a level's rows of blocks, which do not depend on each other.
template <class MakeCoder>
std::vector<Band> encode_bands(const Tiling& tiling, Workers& workers, MakeCoder&& make_coder) {
    std::vector<Band> bands(tiling.blocks.y);
    const auto grain = ceil_div<std::size_t>(Heights::rows_per_task(tiling.extent.x), block_side);
    workers.for_ranges(bands.size(), grain, [&](std::size_t begin, std::size_t end) {
        auto coder = make_coder();
        with_simd(workers.simd(), [&](auto /*path*/) {
            for (std::size_t band = begin; band < end; ++band) bands[band] = coder.encode(static_cast<int>(band));
        });
    });
    return bands;
}

/// Appends one level, unless cancelled. A template, so that only its callers pay to compile it.
template <class WordBuffer>
LevelEntry encode_level(const Heights& heights, const Plan& plan, const Info& info, int level, const Water& water,
                        Workers& workers, WordBuffer& words) {
    if (info.layout == 1) {
        const std::uint32_t step = choose_step(plan, info.shape.format, level, info.shared_edges);
        const Tiling tiling = stepped_tiling(heights.extent(level));
        const auto bands =
            encode_bands(tiling, workers, [&] { return SteppedCoder(heights, plan, level, step, info.shared_edges); });
        return workers.cancelled() ? LevelEntry() : append_level(bands, tiling, 1, step, 1, words);
    }
    const std::uint32_t step = plan.quantizer(level).step;
    const Tiling tiling = smooth_tiling(info, level);
    const auto corners =
        with_simd(workers.simd(), [&](auto /*path*/) { return fit_corners(heights, plan, level, tiling); });
    const auto bands =
        encode_bands(tiling, workers, [&] { return SmoothCoder(heights, plan, level, tiling, corners, water); });
    return workers.cancelled() ? LevelEntry() : append_level(bands, tiling, 2, step, corner_step(step), words);
}

template <class View = AnyView>
Result<Blob> encode_view(const View& view, const Options& options) {
    if (auto valid = check_view(view); !valid) return valid.error();
    if (auto valid = check_supported(view.shape); !valid) return valid.error();
    if (auto valid = check_resident_type(view.shape.format.scalar); !valid) return valid.error();
    if (auto valid = check_amount(options.max_error, "the largest error"); !valid) return valid.error();
    if (auto valid = check_layout(options.layout); !valid) return valid.error();

    const int levels = options.mips ? full_mip_count(view.shape.extent) : 1;
    Workers workers(options.execution);

    // 1. Choose the integers that stand for heights, and the step that keeps the bound.
    Heights heights(view, options.no_data);
    const std::vector<double> bounds(levels, options.max_error);
    Plan plan(heights, bounds, workers);
    if (options.layout == 1)
        widen_to_whole_steps(plan.lattice, choose_step(plan, view.shape.format, 0, options.shared_edges));
    Header header = make_header(heights, plan, options,
                                {Codec::height_resident, options.layout, view.shape, ColorSpace::data, levels, 0});

    // 2. Average the heights into mips, and find the water. Whole steps keep it level unasked.
    if (options.mips) heights.build_means(workers);
    const std::vector<Water> water =
        options.layout == 1 ? std::vector<Water>(levels) : find_water(heights, bounds, workers);

    // 3. Code each level on its own, block by block, so that a shader can read any sample directly.
    Buffer<std::uint32_t> words(border_address(levels));
    if (has_coded_border(header.info)) append_border(encode_border(view, header.info).decoded, view.shape, words);
    for (int level = 0; level < levels && !workers.cancelled(); ++level) {
        workers.next_reaches(1 - std::ldexp(options.mips ? 0.25F : 0.0F, -2 * level));
        const LevelEntry entry = encode_level(heights, plan, header.info, level, water[level], workers, words);
        store_unaligned(&words[level_table + level * level_entry_words], entry);
        if (words.size() >= max_blob_words)
            return Error{ErrorCode::too_large,
                         "the result would be over 128 MiB, the limit of one resident blob: cut the input into tiles"};
    }
    if (!workers.finish()) return Workers::cancellation();

    // 4. Fill in the header.
    words.resize(words.size() + padding_of(header.info), 0);
    words[void_word] = static_cast<std::uint32_t>(void_bits(heights));
    header.info.size_bytes = 4 * words.size();
    write_header(header, words.data());
    return Blob(words);
}

}  // namespace furl::height::resident::detail
