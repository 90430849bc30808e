// The lightfield encoder from top to bottom. docs/lightfield.md explains the method.
#pragma once

#include "pack.hpp"
#include "plan.hpp"
#include "refine.hpp"

namespace furl::lightfield::detail {

inline Result<void> check_options(const Shape& shape, const Options& options) {
    if (shape.dimensions != 4)
        return Error{ErrorCode::unsupported,
                     "lightfield takes a grid of views, with four dimensions, not " + to_string(shape)};
    if (shape.format.scalar != Scalar::u8)
        return Error{ErrorCode::unsupported, "lightfield takes channels of uint8, not " +
                                                 to_string(shape.format.scalar) + ": adaptive takes those"};
    constexpr int widest = 1 << 20;  // so that an entry reaches every patch of its row
    if (shape.extent.x > widest)
        return Error{ErrorCode::too_large,
                     "a view of a light field is at most " + std::to_string(widest) + " texels wide"};
    if (options.key_spacing < 0 || options.key_spacing > most_spacing) {
        return Error{ErrorCode::invalid_argument, "the spacing of keys must be from 1 to " +
                                                      std::to_string(most_spacing) + ", not " +
                                                      std::to_string(options.key_spacing)};
    }
    return check_amount(options.bpp, "the budget");
}

/// Each view is its own key, so there is nothing to search or to refine.
inline Result<void> pack_only_keys(const Source& source, const Layout& layout, float price, Workers& workers,
                                   Packer& packer) {
    workers.next_reaches(0.7F);
    if (auto packed = packer.add_keys(source.field, {}, price); !packed) return packed;
    const std::vector<std::uint16_t> predictors(layout.has_groups ? count_of(layout.blocks()) : 0);
    return packer.add_residuals(predictors, price, [&](glm::ivec4 block, Block<std::uint8_t>& texels) {
        decode_key_block(packer.words(), layout, block, source.channels(), texels);
    });
}

inline Result<void> pack_predicted(const Source& source, const Plan& plan, float lowest_price, Workers& workers,
                                   Packer& packer) {
    const Layout& layout = plan.layout;

    // 3. Start each key as its view.
    const Source views{key_views(source, layout), source.has_alpha};
    AnyGrid keys(views.field.shape);
    for_each_block(layout.key_blocks(), workers, [&](glm::ivec4 block) {
        write_block(SourceBlock(views, block).filled(), block, keys.mutable_view());
    });

    // 4. By turns, find every block's disparity and keys, and make the keys suit them.
    constexpr int rounds = 2;  // a third gains under 0.1 dB
    std::vector<std::uint16_t> predictors(count_of(layout.blocks()),
                                          layout.predictor_of(resting_disparity(layout), {}, {}));
    std::vector<float> importance(count_of(layout.key_blocks()));
    for (int round = 1; round <= rounds; ++round) {
        workers.next_reaches(0.7F * static_cast<float>(round) / rounds);
        search_predictors(source, layout, keys.view(), true, workers, predictors);
        refine_keys(source, layout, predictors, keys.mutable_view(), workers, importance);
    }

    // 5. Code the keys, and from here on predict from what the decoder will see of them.
    if (auto packed = packer.add_keys(keys.view(), importance, plan.price); !packed) return packed;
    decode_keys(packer.words(), layout, keys.mutable_view(), workers);
    workers.next_reaches(0.8F);
    search_predictors(source, layout, keys.view(), false, workers, predictors);

    // 6. Spend the rest on the residuals that mend most.
    workers.next_reaches(0.95F);
    return packer.add_residuals(predictors, lowest_price,
                                [&, from = keys.view()](glm::ivec4 block, Block<std::uint8_t>& texels) {
                                    predict(layout, from, block, predictors[index_of(block, layout.blocks())], texels);
                                });
}

template <class Grid = AnyView>
Result<Blob> encode_view(const Grid& view, const Options& options) {
    const auto meaning = check_input(view, options.color_space, {}, [&] { return check_options(view.shape, options); });
    if (!meaning) return meaning.error();
    Workers workers(options.execution);
    Source source{view, has_alpha(view.shape.format, meaning->color_space)};
    source.mask_words = count_mask_words(source, workers);

    // 1. Find which way points move from view to view, and how far.
    const Parallax parallax = find_parallax(source, workers);

    // 2. Choose the spacing of keys, and the price that divides the budget between them and the residuals.
    const auto plan = Planner(source, parallax, options, workers).choose();
    if (!plan) return plan.error();

    // With a budget, the last stage may go well below the planned price, which came from a sample.
    const std::size_t words = Budget{options.bpp, view.shape.texels(), options.overhead_bytes}.words();
    const float lowest_price = options.bpp > 0 ? std::max(plan->price / 4, least_price) : plan->price;
    Packer packer(source, plan->layout, options.bpp > 0 ? words - least_words(plan->layout) : SIZE_MAX, workers);
    const auto packed = has_only_keys(plan->layout)
                            ? pack_only_keys(source, plan->layout, lowest_price, workers, packer)
                            : pack_predicted(source, *plan, lowest_price, workers, packer);
    if (!packed) return packed.error();
    if (!workers.finish()) return Workers::cancellation();
    return packer.finish(meaning->color_space);
}

}  // namespace furl::lightfield::detail
