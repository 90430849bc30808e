// The rle encoder from top to bottom: Andújar, "Topographic Map Visualization from Adaptively Compressed Textures",
// 2010.
#pragma once

#include "budget.hpp"
#include "options.hpp"

namespace furl::rle::detail {

/// Codes each cluster as runs along the curve, and again with a large palette if that may be smaller.
template <int N>
Result<void> code_clusters(Draft<N>& draft, Recipe<N>& recipe) {
    draft.encode_all();
    if (recipe.palette.size() == 0 && large_palette_may_pay(draft)) {
        recipe.palette = exact_palette(recipe.source, max_shared_colors, draft.workers);
        if (recipe.palette.size() > 0) draft.encode_all();
    }
    if (draft.workers.cancelled()) return Workers::cancellation();
    if (!draft.bound_is_broken) return {};
    return Error{ErrorCode::unreachable_goal,
                 "a palette of " + std::to_string(recipe.palette.size()) + " colours does not keep the error within " +
                     number_text(recipe.max_error) + ": allow more colours, or any number"};
}

/// Lays the clusters out. If they exceed the budget, it trades error for size until they fit.
template <int N>
Result<Placement> place_within(Draft<N>& draft, const Budget& budget) {
    const Placement exact = place(draft);
    if (budget.bpp == 0 || exact.size <= budget.words()) return exact;
    draft.offers_palette = draft.recipe.keeps_to_palette;
    draft.pool.clear();
    BudgetSearch<N>(draft, 0, static_cast<double>(budget.words()) - static_cast<double>(fixed_words(draft))).run();
    const Placement placement = place(draft);
    if (!draft.workers.cancelled() && placement.size > budget.words())
        return budget.too_small(std::min(placement.size, exact.size));
    return placement;
}

/// Level 0 as `finest` has it, in `finest_size` words, and after it the pyramid's other levels within the budget.
template <int N>
Result<Blob> add_coarse_levels(const Draft<N>& finest, std::size_t finest_size, const Pyramid& pyramid,
                               const Budget& budget) {
    const Source<N> source(pyramid, pyramid.levels());
    const Recipe<N>& first = finest.recipe;
    const Recipe<N> recipe{source,          first.scale,           first.palette, first.keeps_to_palette,
                           first.max_error, first.bounded_clusters};
    const std::size_t coarse = finest.clusters.size();
    // Sharing turns out a little differently with more clusters, and then a second try leaves room for that.
    constexpr int most_tries = 3;
    for (std::size_t tries = 1, excess = 0;; ++tries) {
        Draft<N> draft{recipe, finest.workers};
        draft.offers_palette = finest.offers_palette;
        std::ranges::copy(finest.prices, draft.prices.begin());
        draft.encode_all();
        const double room = static_cast<double>(budget.words()) -
                            static_cast<double>(fixed_words(draft) - fixed_words(finest) + excess);
        std::size_t exact = 0;
        for (const PackedCluster& cluster : std::span(draft.clusters).subspan(coarse)) exact += cluster.size();
        if (static_cast<double>(exact) > room) BudgetSearch<N>(draft, coarse, tries < most_tries ? room : 0).run();

        const Placement placement = place(draft);
        if (draft.workers.cancelled()) return Workers::cancellation();
        if (placement.size <= finest_size + budget.words())
            return assemble(draft, placement, pyramid.meaning().color_space);
        if (tries == most_tries) return budget.too_small(placement.size - finest_size);
        excess += 2 * (placement.size - finest_size - budget.words());
    }
}

template <int N>
Result<Blob> encode_pyramid(const Pyramid& pyramid, const ColorScale& scale, const Options& options, Workers& workers) {
    const bool mips_apart = options.coarse_bpp > 0 && pyramid.levels() > 1;
    const bool budgeted = options.bpp > 0 || mips_apart;
    const Source<N> source(pyramid, mips_apart ? 1 : pyramid.levels());

    // 1. Choose the palette that all clusters share, if the colours are few or are to be made few.
    workers.next_reaches(budgeted ? 0.05F : 0.3F);
    Recipe<N> recipe{source, scale};
    recipe.keeps_to_palette = options.colors > 0;
    recipe.palette = recipe.keeps_to_palette ? reduced_palette(source, options.colors, scale, workers)
                                             : exact_palette(source, few_shared_colors, workers);
    recipe.max_error = options.max_error;
    recipe.bounded_clusters = options.max_error > 0 ? source.cluster_count() : 0;

    // 2. Code each cluster as runs.
    workers.next_reaches(budgeted ? 0.15F : 0.95F);
    Draft<N> draft{recipe, workers};
    if (auto coded = code_clusters(draft, recipe); !coded) return coded.error();

    // 3. Give the clusters their places, within the budget.
    const auto placement = place_within(
        draft, {options.bpp, source.shape().texels(), options.overhead_bytes + 4 * pyramid.voids().words()});
    if (!placement) return placement.error();
    if (workers.cancelled()) return Workers::cancellation();

    // 4. Write the header, the palette, the index and the clusters, with any mips that have a budget of their own.
    Result<Blob> blob = mips_apart ? add_coarse_levels(draft, placement->size, pyramid,
                                                       Budget::for_coarse_levels(options.coarse_bpp, source.shape()))
                                   : assemble(draft, *placement, pyramid.meaning().color_space);
    if (!workers.finish()) return Workers::cancellation();
    return pyramid.voids().append_to(std::move(blob));
}

template <int N>
Result<Blob> encode_view(const AnyView& view, const Options& options) {
    const auto meaning = check_input(view, options.color_space,
                                     {{}, options.no_data, options.labels, options.alpha_test, options.max_value}, [&] {
                                         const auto supported = check_supported(view.shape);
                                         return supported ? check_options(options) : supported;
                                     });
    if (!meaning) return meaning.error();

    Workers workers(options.execution);
    const auto prepared = prepare(view, *meaning, losses_of(options), workers);
    if (!prepared) return prepared.error();
    const auto& [pyramid, classes] = *prepared;
    const bool may_reduce_colors = options.colors > 0 || options.bpp > 0 || options.coarse_bpp > 0;
    if (auto few = may_reduce_colors ? check_few_voids(classes) : Result<void>(); !few) return few.error();
    if (const std::size_t fewest = fewest_colors(classes);
        options.colors > 0 && std::cmp_less(options.colors, fewest)) {
        return Error{ErrorCode::unreachable_goal,
                     "a palette of " + std::to_string(options.colors) +
                         " is too small to keep the voids and the ends of alpha exact: the smallest possible has " +
                         std::to_string(fewest) + " colours"};
    }
    return encode_pyramid<N>(pyramid, ColorScale(view.shape.format, classes), options, workers);
}

}  // namespace furl::rle::detail
