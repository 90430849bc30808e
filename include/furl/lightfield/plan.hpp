// Choosing the spacing of keys and the price of a word, by coding a sample of blocks with each spacing.
#pragma once

#include "../core/goal.hpp"
#include "fit.hpp"
#include "options.hpp"
#include "parallax.hpp"
#include "search.hpp"

namespace furl::lightfield::detail {

/// Prices are the squared error that a word must take away. Below the least, rounding undoes the gain. The usual one
/// gives photographs about 41 dB.
inline constexpr float least_price = 8, usual_price = 320;

struct Plan {
    Layout layout;
    float price = 0;
    double cost = std::numeric_limits<double>::max();  // what the plan is chosen by; this much if it does not fit
};

inline bool has_only_keys(const Layout& layout) {
    return layout.keys == layout.views();
}

/// What a blob takes when every key block is flat, and there are no residuals.
inline std::size_t least_words(const Layout& layout) {
    return layout.key_rows_end() + count_of(layout.key_blocks()) + layout.groups() * layout.group_words() +
           padding_words;
}

/// Keys in every so many views, centred on the grid, and disparities that are fine enough for that distance.
inline Layout layout_for(const Source& source, const Parallax& parallax, glm::ivec2 spacing) {
    Layout layout{source.field.shape.extent, source.has_alpha};
    layout.spacing = glm::min(spacing, layout.views());
    // Halves round down, so unless all views are keys, at most half are. The encoder holds those beside its input.
    layout.keys = (2 * layout.views() + layout.spacing - 1) / (2 * layout.spacing);
    layout.first = (layout.views() - 1 - (layout.keys - 1) * layout.spacing) / 2;

    // A power of two, so that a whole number of texels from view to view is exact.
    constexpr int shift_between_disparities = motion_texel / 4;  // at a key that is a spacing away
    const auto farthest = static_cast<unsigned>(std::max(layout.spacing.x, layout.spacing.y));
    int unit = shift_between_disparities / static_cast<int>(std::bit_floor(farthest));
    const auto in_units = [&](float disparity) {
        return static_cast<int>(std::lround(disparity * motion_texel) / unit);
    };
    while (in_units(parallax.highest - parallax.lowest) >= 1 << most_disparity_bits) unit *= 2;
    const glm::ivec4 motion(glm::round(parallax.direction * static_cast<float>(unit)));
    layout.across = {motion.x, motion.y};
    layout.down = {motion.z, motion.w};
    layout.disparity_bits = bits_for(in_units(parallax.highest - parallax.lowest));
    layout.lowest_disparity = in_units((parallax.lowest + parallax.highest) / 2) - (1 << layout.disparity_bits) / 2;

    const int side_bits = has_two_sides(layout, 1) ? 4 : (has_two_sides(layout, 0) ? 2 : 0);
    layout.predictor_bits = has_only_keys(layout) ? 0 : layout.disparity_bits + side_bits;
    // Where every view is a key, groups are still needed for the masks.
    layout.has_groups = !has_only_keys(layout) || source.mask_words > 0;
    return layout;
}

/// The source's own views in the places of the keys.
inline AnyView key_views(const Source& source, const Layout& layout) {
    const AnyView& field = source.field;
    AnyView keys = field;
    keys.data = field.at({0, 0, layout.first});
    keys.shape.extent = {glm::ivec2(layout.extent), layout.keys};
    keys.pitches = {field.pitches[0], field.pitches[1] * layout.spacing.x, field.pitches[2] * layout.spacing.y};
    return keys;
}

class Planner {
public:
    Planner(const Source& source, const Parallax& parallax, const Options& options, Workers& workers)
        : source_(source),
          parallax_(parallax),
          options_(options),
          workers_(workers),
          budget_{options.bpp, source.field.shape.texels(), options.overhead_bytes},
          blocks_(Layout{source.field.shape.extent}.blocks()) {
        // Each spacing then takes about 1% of the encoder's time.
        const std::size_t samples = std::clamp<std::size_t>(count_of(blocks_) / 64, 512, 4096);
        as_keys_ = sample(std::min(samples, count_of(blocks_)), [&](const SourceBlock& block, glm::ivec4 /*at*/) {
            return key_offers(block, 1, least_price / 8);
        });
    }

    Result<Plan> choose() {
        constexpr std::array spacings{1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, most_spacing};
        if (options_.key_spacing > 0) {
            consider(glm::ivec2(options_.key_spacing));
        } else {
            glm::ivec2 rung(0);
            const auto climb = [&](glm::ivec2 to) {
                to = glm::clamp(to, 0, static_cast<int>(spacings.size()) - 1);
                if (consider({spacings[to.x], spacings[to.y]})) rung = to;
            };
            for (int both = 0; both < std::ssize(spacings); ++both) climb({both, both});
            // Cameras may be closer in one direction than in the other.
            for (glm::ivec2 before(-1); std::exchange(before, rung) != rung;) {
                for (const glm::ivec2 move : {glm::ivec2(1, 0), {0, 1}, {-1, 0}, {0, -1}}) climb(before + move);
            }
        }
        // Prediction must beat views that are coded alone even if refining gains nothing, as with unrelated views.
        if (alone_.price > 0 && alone_.cost <= estimate(best_.layout, 1).cost) best_ = alone_;
        if (workers_.cancelled()) return Workers::cancellation();
        if (best_.price == 0) return budget_.too_small(smallest_);
        return best_;
    }

private:
    /// The upgrades of a sample of blocks, and their error without any.
    struct Sample {
        std::size_t blocks = 0;
        double error = 0;
        std::vector<Upgrade> upgrades{};
    };

    template <class OffersFor>
    Sample sample(std::size_t blocks, OffersFor&& offers_for) const {
        constexpr std::size_t part_blocks = 32;
        std::vector<Sample> parts(ceil_div(blocks, part_blocks));
        workers_.for_ranges(blocks, part_blocks, [&](std::size_t begin, std::size_t end) {
            Sample& part = parts[begin / part_blocks];
            for (std::size_t i = begin; i < end; ++i) {
                const glm::ivec4 at =
                    blocks == count_of(blocks_) ? position_of(i, blocks_) : scattered_block(i, blocks_);
                const Offers offers =
                    with_simd(workers_.simd(), [&](auto /*path*/) { return offers_for(SourceBlock(source_, at), at); });
                part.error += offers.free_error();
                offers.for_each_upgrade(least_price / 8,
                                        [&](const Upgrade& upgrade) { part.upgrades.push_back(upgrade); });
            }
        });
        Sample all{blocks};
        for (const Sample& part : parts) {
            all.error += part.error;
            all.upgrades.insert(all.upgrades.end(), part.upgrades.begin(), part.upgrades.end());
        }
        return all;
    }

    /// Returns whether this spacing is the best so far.
    bool consider(glm::ivec2 spacing) {
        const Layout layout = layout_for(source_, parallax_, spacing);
        const std::array name{layout.keys.x, layout.keys.y, layout.spacing.x, layout.spacing.y};
        if (std::ranges::find(tried_, name) != tried_.end()) return false;
        tried_.push_back(name);
        smallest_ = std::min(smallest_, least_words(layout));
        if (options_.bpp > 0 && least_words(layout) > budget_.words()) return false;
        // The sample is predicted from the source's views, and refined keys do better. This share was fitted to the
        // best spacings of photographed and rendered fields.
        constexpr double left_by_refining = 0.6;
        const Plan plan = estimate(layout, left_by_refining);
        if (has_only_keys(layout)) alone_ = plan;
        if (plan.cost >= best_.cost) return false;
        best_ = plan;
        return true;
    }

    Sample sample_residuals(const Layout& layout) const {
        if (has_only_keys(layout)) return {1};
        const AnyView keys = key_views(source_, layout);
        return sample(as_keys_.blocks, [&](const SourceBlock& block, glm::ivec4 at) {
            Block<std::uint8_t> predicted;
            predict(layout, keys, at, Search(layout, keys, block, at).run(std::array{resting_disparity(layout)}, true),
                    predicted);
            return Residual(block, predicted).offers(least_price);
        });
    }

    /// Buys the upgrades of keys and of residuals in the order of their worth.
    Plan estimate(const Layout& layout, double residual_importance) const {
        // A key's error reaches its own view in full, and each of the others smoothed by shifts and blends.
        constexpr double share_in_others = 0.4;
        const auto blocks = static_cast<double>(count_of(blocks_));
        const auto key_blocks = static_cast<double>(count_of(layout.key_blocks()));
        struct Purchase {
            double worth, words;
        };
        std::vector<Purchase> purchases;
        double error = 0;
        const auto add = [&](const Sample& part, double stands_for, double importance) {
            const double scale = stands_for / static_cast<double>(part.blocks);
            error += part.error * scale * importance;
            for (const Upgrade& upgrade : part.upgrades)
                purchases.push_back({upgrade.worth * importance, upgrade.cost * scale});
        };
        add(as_keys_, key_blocks, 1 + share_in_others * (blocks / key_blocks - 1));
        add(sample_residuals(layout), blocks, residual_importance);
        std::ranges::stable_sort(purchases, std::greater(), &Purchase::worth);

        const bool has_budget = options_.bpp > 0;
        const double most_words = has_budget ? static_cast<double>(budget_.words()) : 0x1p60;
        // In tiny views, much of a block is padding.
        const auto filled = static_cast<float>(static_cast<double>(budget_.texels) / (block_texels * blocks));
        const float lowest = has_budget ? least_price : std::max(usual_price * filled, least_price);
        // Other layouts have their masks among the residuals.
        const std::size_t masks = has_only_keys(layout) ? source_.mask_words : 0;
        double words = std::min(static_cast<double>(least_words(layout) + masks), most_words);
        for (const Purchase& purchase : purchases) {
            if (purchase.worth <= lowest) break;
            const double bought = std::min(purchase.words, most_words - words);
            words += bought;
            error -= bought * purchase.worth;
            if (bought < purchase.words) return {layout, static_cast<float>(purchase.worth), error + lowest * words};
        }
        return {layout, lowest, error + lowest * words};
    }

    const Source& source_;
    Parallax parallax_;
    const Options& options_;
    Workers& workers_;
    Budget budget_;
    glm::ivec4 blocks_;
    Sample as_keys_;
    std::vector<std::array<int, 4>> tried_;
    std::size_t smallest_ = SIZE_MAX;
    Plan best_;
    Plan alone_;  // with every view a key
};

}  // namespace furl::lightfield::detail
