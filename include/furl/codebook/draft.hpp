// An image on its way through the encoder, and the stages that take it further. Each returns a new draft.
#pragma once

#include "checks.hpp"
#include "pack.hpp"
#include "repeats.hpp"
#include "train.hpp"
#include "void_budget.hpp"
#include "void_cells.hpp"

namespace furl::codebook::detail {

inline constexpr std::size_t max_public_shelves = 448;  // the rest of the atlas is left to each image
inline constexpr std::size_t uses_to_join = 16;         // an entry that is used this often becomes public

/// Rounds of training for an image's own entries, which are fewer where the atlas already has some.
inline constexpr int rounds_from_nothing = 10, rounds_to_extend = 6;

inline constexpr double beyond_any_budget = 1e30;  // in bits

inline Demand measure_demand(const Blocks& blocks, const Options& options, std::size_t frame_words) {
    Demand demand{.side = blocks.side(),
                  .error_map_bits = options.error_map ? 32.0 * static_cast<double>(frame_words) : beyond_any_budget};
    MedianCut boxes = boxes_of(blocks.size(), 1, [&](std::size_t block) { return glm::vec4(blocks.mean(block), 0); });
    for (std::size_t octave = 0; octave < demand.few_offsets_errors.size(); ++octave) {
        demand.few_offsets_errors[octave] = boxes.error() * static_cast<double>(blocks.texels());
        boxes.grow_to(std::size_t{2} << octave);
    }
    demand.offset_error = boxes.error() * static_cast<double>(blocks.texels());
    return demand;
}

/// What every stage reads, for one side of block.
struct Job {
    const Pyramid& pyramid;  // with its voids filled in
    const VoidMap& voids;
    const Options& options;
    const PublicIndex& public_index;
    std::size_t spare;  // the words beyond the header, the transforms and one offset
    Workers& workers;
    Blocks blocks;
    Search search{blocks, options.exhaustive, workers};
    std::size_t cells = count_blocks(pyramid.level(0).shape, options.mips, cell_side);
    bool keeps_greys = pyramid.level(0).shape.format.channels > 1 && blocks.are_all_grey();
    bool public_would_tint = keeps_greys && !public_index.atlas.is_all_grey();
};

struct Draft {
    Parts parts;
    std::size_t public_shelves;
    VoidBudget for_voids;
    ErrorMapFrame frame;
    std::size_t spare;  // less the voids' reserve, until the stage that brings them back
    Plan plan{};
    std::size_t first_new_entries = 0;  // the shelves before it are public, or charts
    std::vector<std::size_t> uses{};    // of each new entry
    std::size_t missing_words = 0;      // that the voids needed beyond their reserve, in which case they are not kept

    std::size_t words_left() const {
        return spare - (parts.atlas.shelves() - public_shelves) * shelf_words - parts.affine_words() -
               (std::max<std::size_t>(parts.offsets.size(), 1) - 1);
    }

    /// What the plan needs besides shelves and codes.
    std::size_t reserved_words() const { return plan.offsets - 1 + (plan.tariff.error_map ? frame.words : 0); }

    /// The old public shelves, and those of the new whose content recurs often enough to join them.
    Words recurring_shelves() const {
        // Where the budget fills the whole atlas, later images would miss the room more than they would gain.
        if (parts.atlas.shelves() == max_shelves) return parts.atlas.words().first(public_shelves * shelf_words);
        const std::size_t in_row = atlas_width / parts.side;
        std::size_t shelves = first_new_entries;
        for (std::size_t last = in_row - 1; last < uses.size() && uses[last] >= uses_to_join; last += in_row)
            shelves += parts.side / cell_side;
        if (shelves > max_public_shelves)
            shelves = first_new_entries > max_public_shelves ? public_shelves : max_public_shelves;
        return parts.atlas.words().first(shelves * shelf_words);
    }
};

/// It has the public shelves, and no block yet.
inline Draft empty_draft(const Job& job, const VoidBudget& for_voids) {
    const BlobInfo info{Codec::codebook, format_version, job.pyramid.level(0).shape, job.pyramid.meaning().color_space,
                        job.pyramid.levels()};
    Parts parts{info, job.blocks.side(), job.public_index.atlas};
    parts.atlas.keeps_greys = job.keeps_greys;
    return {std::move(parts), job.public_index.atlas.shelves(), for_voids,
            ErrorMapFrame(job.cells, job.spare, max_classes - for_voids.classes), job.spare - for_voids.reserve};
}

/// The plan knows only the usual image. So with an error map, more entries get a trial than it expects to pay, and more
/// again while nearly all of them do.
inline Trained train_entries(const Job& job, const Draft& draft, std::span<const float> served, std::size_t words,
                             int rounds) {
    const int side = job.blocks.side();
    const auto train = [&](std::size_t shelves) {
        return Trainer(job.blocks, job.search, served, draft.plan.tariff, 1, job.workers)
            .train(shelves - shelves % (side / cell_side), rounds);
    };
    if (!draft.plan.tariff.error_map) return train(draft.plan.shelves);
    const std::size_t most =
        std::min(max_shelves - draft.first_new_entries, (words - draft.reserved_words()) / shelf_words);
    for (std::size_t shelves = std::max(draft.plan.shelves * 3 / 2, job.blocks.size() / 1024 * 2 + 2);; shelves *= 2) {
        Trained trained = train(std::min(shelves, most));
        if (shelves >= most || 10 * trained.uses.size() < 9 * entries_in(shelves, side)) return trained;
    }
}

/// Splits the budget of a draft that has no blocks yet, trains private entries, and codes every block. The training
/// leaves out the `settled` blocks, which are to get their transforms in `affine`.
inline Draft with_entries(const Job& job, Draft draft, Matches matches, std::span<const std::size_t> settled = {},
                          std::span<const Coded> affine = {}) {
    draft.first_new_entries = draft.parts.atlas.shelves();
    Demand demand = measure_demand(job.blocks, job.options, draft.frame.words);
    demand.entries = matches.entries();
    demand.free_shelves = max_shelves - draft.first_new_entries;
    std::vector<float> served(job.blocks.size());
    for (std::size_t block = 0; block < served.size(); ++block) served[block] = matches.explained(block);
    for (const std::size_t block : settled) {
        served[block] = std::numeric_limits<float>::max();
        demand.settled.add(affine[block].error);
    }
    for (std::size_t block = 0; block < served.size(); ++block) {
        if (const float energy = job.search.energies()[block]; served[block] <= energy)
            demand.open.add(energy - served[block]);
    }
    const std::size_t words =
        draft.words_left() - (settled.empty() ? 0 : settled.size() + ceil_div(served.size(), run_blocks));
    draft.plan = plan_budget(demand, 32.0 * static_cast<double>(words));

    Trained trained =
        train_entries(job, draft, served, words, matches.entries() > 0 ? rounds_to_extend : rounds_from_nothing);
    draft.uses = std::move(trained.uses);
    draft.parts.atlas.append(trained.strip, ShelfKind::entries);
    matches.search(draft.parts.atlas, draft.first_new_entries, job.workers);
    draft.parts.codes = matches.code(draft.parts.atlas, job.workers);
    return draft;
}

/// A block that leaves a rare entry for an affine transform also saves its share of that entry's bits.
inline std::vector<Coded> codes_with_entry_bits(const Draft& draft) {
    std::vector<Coded> codes = draft.parts.codes;
    std::vector<float> users(8 * max_shelves);
    for (const Coded& coded : codes) ++users[cell_field.get(coded.word)];
    for (Coded& coded : codes) {
        if (const std::uint32_t cell = cell_field.get(coded.word); coded.word != 0 && cell >= 8 * draft.public_shelves)
            coded.entry_bits = 2 * draft.plan.tariff.texels / users[cell];
    }
    return codes;
}

struct Recurrence {
    std::optional<Draft> draft;  // none if affine transforms cannot win
    bool seen = false;           // some content recurs, even if too little to pay for a chart
};

/// A rival to `plain`, with charts, affine transforms, and entries that are trained again for the blocks that are left.
/// It must make up a `deficit` in squared error.
inline Recurrence find_recurrence(const Job& job, const Draft& plain, const Matches& public_matches, double deficit) {
    Draft draft = empty_draft(job, plain.for_voids);
    const std::vector<Coded> to_beat = codes_with_entry_bits(plain);
    Repeats repeats(job.blocks, to_beat, plain.plan.tariff, deficit, job.workers);
    if (!job.public_would_tint) repeats.use_charts(draft.parts.atlas);
    const std::size_t room = (plain.spare - plain.reserved_words()) * 3 / 4;
    repeats.add_charts(job.pyramid.level(0), std::min(room / shelf_words, max_shelves - draft.public_shelves),
                       draft.parts.atlas);

    const std::vector<std::size_t> settled =
        affine_winners(to_beat, repeats.best(), plain.plan.tariff, draft.words_left() - plain.reserved_words());
    if (!repeats.may_win() || settled.empty() || job.workers.cancelled()) return {std::nullopt, repeats.promising()};
    draft = with_entries(job, std::move(draft), public_matches, settled, repeats.best());
    for (const std::size_t block : affine_winners(draft.parts.codes, repeats.best(), draft.plan.tariff,
                                                  draft.words_left() - draft.reserved_words()))
        draft.parts.codes[block] = repeats.best()[block];
    return {std::move(draft), repeats.promising()};
}

/// Chooses the table of colours that blocks add to their entries. A void's colour becomes one more, which no other may
/// equal.
inline Draft with_offsets(const Job& job, Draft draft) {
    Parts& parts = draft.parts;
    const std::size_t most = std::min(draft.words_left() + 1, max_offsets - (job.voids.active() ? 1 : 0));
    parts.offsets = choose_offsets(parts.codes, draft.plan.tariff.error_map ? std::min(draft.plan.offsets, most) : most,
                                   job.workers);
    if (!job.voids.active()) return draft;

    const glm::uvec3 color(job.voids.color());
    const std::uint32_t marker = color.x | color.y << 8 | color.z << 16;
    for (std::uint32_t& offset : parts.offsets) offset ^= (offset & 0xFFFFFF) == marker ? 0x010101 : 0;
    for (std::size_t block = 0; block < parts.codes.size(); ++block) {
        if (job.voids.is_flat(block)) parts.codes[block] = {offset_field.put(parts.offsets.size())};
    }
    parts.offsets.push_back(marker);
    draft.spare = job.spare;
    return draft;
}

/// From the decoder itself, so that they are exactly what readers will be left with.
inline std::vector<Residual> residuals_of(const Job& job, const Draft& draft) {
    const Blob so_far = pack(draft.parts, {});
    return residuals_of(job.pyramid, *View::open(so_far.words(), {}), job.workers);
}

/// For an image without voids.
inline Draft with_error_map(const Job& job, Draft draft) {
    if (!draft.plan.tariff.error_map) return draft;
    const std::vector<Residual> left = residuals_of(job, draft);
    const std::size_t pairs = (draft.words_left() - draft.frame.words) / 2;
    ErrorMap map = ErrorMapEncoder(left, draft.frame.classes, pairs, job.workers).encode();
    if (!map.codes.empty()) draft.parts.error_map = std::move(map);
    return draft;
}

/// Edge cells come first, and the others share what they leave.
inline Draft with_error_map_and_voids(const Job& job, Draft draft) {
    const std::vector<Residual> left = residuals_of(job, draft);
    const Blocks cells(job.pyramid, cell_side);
    VoidCoder coder(cells, left, job.voids, draft.for_voids.classes, job.workers);
    const std::size_t words = draft.words_left(), edges = coder.edge_cells();
    const auto frame_with = [&](std::size_t classes) {
        return ErrorMapFrame::words_for(cells.size(), (edges > 0 ? draft.for_voids.classes : 0) + classes);
    };
    if (const std::size_t least = frame_with(0) + 2 * edges; edges > 0 && least > words) {
        draft.missing_words = least - words;
        return draft;
    }
    const Tariff& tariff = draft.plan.tariff;
    const bool for_others = tariff.error_map && frame_with(draft.frame.classes) + 2 * edges < words;
    const std::size_t pairs = (words - std::min(frame_with(for_others ? draft.frame.classes : 0), words)) / 2;
    const std::size_t taken = coder.code_edges(for_others ? tariff.price * cell_texels : 0, pairs);
    if (job.workers.cancelled()) return draft;
    const std::vector<Residual> others = coder.other_residuals();
    draft.parts.error_map = coder.join(
        for_others ? ErrorMapEncoder(others, draft.frame.classes, pairs - taken, job.workers).encode() : ErrorMap());
    return draft;
}

/// Of the valid texels of all levels, as readers will see them.
inline double squared_error(const Job& job, const Draft& draft) {
    double sum = 0;
    std::size_t cell = 0;
    for (const Residual& residual : residuals_of(job, draft)) {
        const std::uint64_t voids = job.voids.mask(cell++);
        for (int i = 0; i < 3 * cell_texels; ++i) {
            const int miss = residual[i / cell_texels][i % cell_texels];
            sum += (voids >> i % cell_texels & 1) != 0 ? 0 : miss * miss;
        }
    }
    return sum;
}

}  // namespace furl::codebook::detail
