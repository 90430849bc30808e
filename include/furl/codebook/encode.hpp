// The codebook encoder from top to bottom: Hua, Wang, Zeng, Tang, Wang and Bao, "Compressing Repeated Content within
// Large-Scale Remote Sensing Images", 2012, sections 4.2 and 4.3.
#pragma once

#include "draft.hpp"

namespace furl::codebook::detail {

/// The finished draft with the least error. Only the decoded error decides: the stages' own estimates know neither the
/// tints nor the colours that an error map cannot follow, and on a normal map they prefer the worse draft.
class Best {
public:
    const Draft& draft() const { return *draft_; }

    /// Returns the squared error by which the draft is behind. Measuring takes a decode, so it waits for a rival.
    double offer(const Job& job, Draft draft) {
        if (draft_) {
            if (!error_) error_ = squared_error(job, *draft_);
            const double error = squared_error(job, draft);
            if (error >= *error_) return error - *error_;
            error_ = error;
        }
        draft_ = std::move(draft);
        return 0;
    }

private:
    std::optional<Draft> draft_;
    std::optional<double> error_;
};

/// Adds the offsets, and spends the rest of the budget on the error map, which also brings back the voids.
inline Draft finish(const Job& job, Draft draft) {
    if (job.workers.cancelled()) return draft;
    draft = with_offsets(job, std::move(draft));
    if (!job.workers.report(0.6F)) return draft;
    return job.voids.active() ? with_error_map_and_voids(job, std::move(draft)) : with_error_map(job, std::move(draft));
}

/// An image without affine transforms, before and after `finish`.
struct Plain {
    Draft coded;
    Draft finished;
};

/// Texels that the codebooks predict as voids need words that nobody can count ahead, so an image may have to be
/// encoded again with a larger reserve. That grows with each try, up to all the spare words.
inline Plain encode_plain(const Job& job, const Matches& public_matches) {
    const auto attempt = [&](const VoidBudget& for_voids, const Matches& matches) {
        const Draft coded = with_entries(job, empty_draft(job, for_voids), matches);
        job.workers.report(0.5F);
        return Plain{coded, finish(job, coded)};
    };
    VoidBudget for_voids(job.voids, job.cells, job.spare);
    Plain plain = attempt(for_voids, public_matches);
    while (plain.finished.missing_words > 0 && for_voids.reserve < job.spare) {
        for_voids.reserve =
            std::min(job.spare, for_voids.reserve + for_voids.reserve / 4 + 2 * plain.finished.missing_words);
        plain = attempt(for_voids, public_matches);
    }
    // Public entries take no words, so they can still predict voids. Flat blocks cannot.
    if (plain.finished.missing_words > 0) plain = attempt(for_voids, Matches(job.blocks, job.search));
    return plain;
}

/// The steps of the method, for one side of block. Offers its results to `best`, and says whether any content recurs.
inline Result<bool> encode_blocks(const Job& job, Best& best) {
    // 1. Match every block against the public codebook.
    Matches public_matches(job.blocks, job.search);
    if (!job.public_would_tint) public_matches.search(job.public_index.entries, job.workers);
    if (!job.workers.report(0.15F)) return Workers::cancellation();

    // 2. Split the budget, train private entries for what the public ones leave, and add offsets and the error map.
    Plain plain = encode_plain(job, public_matches);
    if (!job.workers.report(0.8F)) return Workers::cancellation();
    if (plain.finished.missing_words > 0)
        return Error{ErrorCode::unreachable_goal, "the budget is too small to keep the voids"};
    const double deficit = best.offer(job, std::move(plain.finished));
    if (!job.options.affine) return false;

    // 3. Look for content that recurs under an affine transform, and if there is enough, do the same again with it.
    Recurrence recurrence = find_recurrence(job, plain.coded, public_matches, deficit);
    if (recurrence.draft) recurrence.draft = finish(job, std::move(*recurrence.draft));
    if (!job.workers.report(0.95F)) return Workers::cancellation();
    if (recurrence.draft && recurrence.draft->missing_words == 0) best.offer(job, std::move(*recurrence.draft));
    return recurrence.seen;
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
    auto prepared = prepare(image, *meaning, losses_of(options), workers);
    if (!prepared) return prepared.error();

    // The error map brings the voids back, so once their places are known the codebooks need not see them.
    Pyramid& pyramid = prepared->pyramid;
    const std::array<VoidMap, 2> void_maps{VoidMap(pyramid, 8), VoidMap(pyramid, 16)};
    if (void_maps[0].active()) pyramid.fill_voids(workers);

    // Encode with each side of block that is worth a trial, and keep the one with the least error.
    Best best;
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
        if (workers.cancelled()) return Workers::cancellation();
        const Job job{pyramid, voids, options, own_index ? *own_index : *index, *spare, workers, Blocks(pyramid, side)};
        const auto saw_repeats = encode_blocks(job, best);
        if (!saw_repeats) return saw_repeats.error();
        // An affine transform costs a larger block no more, so where content recurs those get a trial too.
        if (last || !*saw_repeats) break;
    }
    if (!workers.finish()) return Workers::cancellation();

    // Write the blob, after the content that recurs has joined the public codebook.
    if (grown == nullptr)
        return pyramid.voids().append_to(pack(best.draft().parts, codebook ? codebook->words() : Words()));
    *grown = pack_public(load_histogram(grown->words()), best.draft().parts.side, best.draft().recurring_shelves());
    return pyramid.voids().append_to(pack(best.draft().parts, grown->words()));
}

}  // namespace furl::codebook::detail
