// Trains a public codebook ahead of its images.
#pragma once

#include "encode.hpp"

namespace furl::codebook::detail {

/// The public shelves for two or more images of these shapes, from a sample of their blocks. `most_words` is all that
/// the images can spare between them.
template <class Sample = Blocks>
Atlas train_public(const Sample& sample, std::span<const Shape> shapes, std::size_t most_words, const Options& options,
                   Workers& workers) {
    std::size_t blocks = 0;
    Demand demand = measure_demand(sample, options, 0);
    for (const Shape& shape : shapes) {
        blocks += count_blocks(shape, options.mips, sample.side());
        const ErrorMapFrame frame(count_blocks(shape, options.mips, cell_side), most_words / shapes.size());
        demand.error_map_bits += 32.0 * static_cast<double>(frame.words);
    }
    const Search search(sample, options.exhaustive, workers);
    for (const float energy : search.energies()) demand.open.add(energy);
    demand.free_shelves = max_public_shelves;
    demand.copies = static_cast<double>(blocks) / static_cast<double>(sample.size());
    demand.images = static_cast<double>(shapes.size());
    const Plan plan = plan_budget(demand, 32.0 * static_cast<double>(most_words));

    // With nothing but codebooks to spend on, each image keeps room in the atlas for all that it can afford.
    std::size_t shelves = plan.shelves;
    if (const std::size_t affordable = most_words / shelf_words; !plan.tariff.error_map && affordable > max_shelves)
        shelves = std::min(
            shelves, (max_shelves - std::min((affordable - max_shelves) / (shapes.size() - 1), max_shelves)) / 2 * 2);

    Atlas atlas(false);
    atlas.keeps_greys = sample.are_all_grey() &&
                        std::ranges::any_of(shapes, [](const Shape& shape) { return shape.format.channels > 1; });
    const std::vector<float> served(sample.size());
    Trainer trainer(sample, search, served, plan.tariff, demand.copies, workers);
    atlas.append(trainer.train(shelves, rounds_from_nothing).strip, ShelfKind::entries);
    return atlas;
}

}  // namespace furl::codebook::detail
