// The codebook encoder from top to bottom: Hua, Wang, Zeng, Tang, Wang and Bao, "Compressing Repeated Content within
// Large-Scale Remote Sensing Images", 2012, sections 4.2 and 4.3.
#pragma once

#include "draft.hpp"

namespace furl::codebook::detail {

struct Outcome {
    Draft draft;
    bool saw_repeats = false;
};

/// The steps of the method, for one side of block and one reserve for the voids. None if it was cancelled.
inline std::optional<Outcome> run_steps(const Job& job, const VoidBudget& for_voids) {
    if (job.workers.cancelled()) return std::nullopt;

    // 1. Match every block against the public codebook.
    Matches public_matches(job.blocks, job.search);
    if (!job.public_would_tint) public_matches.search(job.public_index.entries, job.workers);
    if (!job.workers.report(0.15F)) return std::nullopt;

    // 2. Split the budget, and train private entries for what the public ones leave.
    Draft draft = with_entries(job, empty_draft(job, for_voids), public_matches);
    if (!job.workers.report(0.5F)) return std::nullopt;

    // 3. Look for content that recurs under an affine transform.
    Recurrence recurrence = job.options.affine ? find_recurrence(job, draft, public_matches) : Recurrence();
    if (recurrence.draft && total_cost(*recurrence.draft, draft.plan.tariff) <= total_cost(draft, draft.plan.tariff))
        draft = std::move(*recurrence.draft);
    if (!job.workers.report(0.6F)) return std::nullopt;

    // 4. Choose the table of colours that blocks add to their entries.
    draft = with_offsets(job, std::move(draft));
    if (!job.workers.report(0.7F)) return std::nullopt;

    // 5. Spend the rest of the budget on the error map, which also brings back the voids.
    draft =
        job.voids.active() ? with_error_map_and_voids(job, std::move(draft)) : with_error_map(job, std::move(draft));
    if (!job.workers.report(0.95F)) return std::nullopt;
    return Outcome{std::move(draft), recurrence.seen};
}

/// Dark texels that the codebooks predict as voids need words that nobody can count ahead, so an image may have to be
/// encoded again with a larger reserve.
inline Result<Outcome> encode_blocks(const Job& job) {
    VoidBudget for_voids(job.voids, job.cells, job.spare);
    std::optional<Outcome> outcome = run_steps(job, for_voids);
    while (outcome && outcome->draft.missing_words > 0 && for_voids.reserve < job.spare) {
        for_voids.reserve =
            std::min(job.spare, for_voids.reserve + for_voids.reserve / 4 + 2 * outcome->draft.missing_words);
        outcome = run_steps(job, for_voids);
    }
    if (!outcome) return Workers::cancellation();
    if (outcome->draft.missing_words == 0) return std::move(*outcome);
    return Error{ErrorCode::unreachable_goal, "the budget is too small to keep the voids"};
}

/// The public codebook that the options name, if they name one.
inline Result<std::optional<PublicView>> open_public_codebook(const Options& options) {
    if (options.public_codebook.empty()) return std::optional<PublicView>();
    const auto opened = PublicView::open(options.public_codebook);
    if (!opened) return opened.error();
    if (options.block != 0 && options.block != opened->block_side())
        return Error{ErrorCode::invalid_argument,
                     "the public codebook is for blocks of " + std::to_string(opened->block_side())};
    return std::optional(*opened);
}

/// If `grown` is given, it holds the public codebook that the image may add to. That may be a new one, which the
/// options do not name and whose block is still free. If `index` is given, it is that of the options' codebook.
/// A template, so that only its callers pay to compile it.
template <class Grid = AnyView>
Result<Blob> encode_image(const Grid& image, const Options& options, Blob* grown, const PublicIndex* index) {
    const auto meaning = check_input(image, options.color_space, {.no_data = options.no_data}, [&] {
        const auto supported = check_image(image);
        return supported ? check_options(options) : supported;
    });
    if (!meaning) return meaning.error();
    const auto opened = open_public_codebook(options);
    if (!opened) return opened.error();
    const std::optional<PublicView>& codebook = *opened;
    Workers workers(options.execution);
    Pyramid pyramid(image, options.mips, *meaning, workers);
    const std::array<VoidMap, 2> void_maps{VoidMap(pyramid, 8), VoidMap(pyramid, 16)};
    if (void_maps[0].active()) pyramid.fill_voids(workers);

    // Encode with each side of block that is worth a trial, and keep the one with the least error.
    std::optional<Outcome> best;
    for (const int side : {codebook ? codebook->block_side() : block_side_for(options), 16}) {
        const VoidMap& voids = void_maps[side / 16];
        const auto spare =
            spare_words(image.shape, options, side,
                        VoidBudget::least_words(voids, count_blocks(image.shape, options.mips, cell_side)));
        const bool last = codebook || options.block != 0 || side == 16;
        if (!spare && last) return spare.error();
        if (!spare) continue;
        std::optional<PublicIndex> own_index;
        if (index == nullptr)
            own_index.emplace(codebook ? codebook->shelf_data() : Words(), image.shape.format.channels == 1, side);
        const Job job{pyramid, voids, options, own_index ? *own_index : *index, *spare, workers, Blocks(pyramid, side)};
        auto outcome = encode_blocks(job);
        if (!outcome) return outcome.error();
        if (!best || squared_error(job, outcome->draft) < squared_error(job, best->draft)) best = std::move(*outcome);
        // An affine transform costs a larger block no more, so where content recurs those get a trial too.
        if (last || !best->saw_repeats) break;
    }
    if (!workers.finish()) return Workers::cancellation();

    // Write the blob, after the content that recurs has joined the public codebook.
    if (grown == nullptr)
        return pyramid.voids().append_to(pack(best->draft.parts, codebook ? codebook->words() : Words()));
    *grown = pack_public(load_histogram(grown->words()), best->draft.parts.side, best->draft.recurring_shelves());
    return pyramid.voids().append_to(pack(best->draft.parts, grown->words()));
}

/// The same where nothing has indexed the public codebook yet.
template <class Grid = AnyView>
Result<Blob> encode_view(const Grid& image, const Options& options, Blob* grown) {
    return encode_image(image, options, grown, nullptr);
}

}  // namespace furl::codebook::detail
