// Finding content that recurs at any angle. Charts are cut from the image on trial, and kept if they earn their bits.
#pragma once

#include "chart.hpp"
#include "plan.hpp"

namespace furl::codebook::detail {

inline constexpr float record_bits = 32;

/// What a block gains by its affine transform, once the record is paid for.
inline float affine_gain(const Coded& plain, const Coded& affine, const Tariff& tariff) {
    return affine.affine()
               ? tariff.cost(plain.error) - tariff.cost(affine.error) - tariff.price * (record_bits - plain.entry_bits)
               : 0;
}

/// What `cut_chart` gets for three proposals in four. The fourth is tried as it is.
inline constexpr float chart_sharpening = 0.12F;

/// A chart is tried on all blocks if a sample of them says that it earns this share of what it must.
inline constexpr double least_chart_worth = 0.8;

/// Gains are reckoned as if each block that leaves an entry gave back its bits, and as if the other entries stayed as
/// good. That flatters charts by about this share of the image's cost, so less is no gain.
inline constexpr double illusory_gain = 0.01;

/// Each chart finds fewer blocks than the one before. Where they pay, a chart and all after it gain up to about this
/// many times its own gain.
inline constexpr double gain_to_come = 3;

/// An affine match is followed up to this many times the plain match's error, since it may also save an entry's bits.
inline constexpr float affine_slack = 1.25F;

/// Beyond the image its edge repeats. Sharpening makes up for the blur of the bilinear filter that reads the chart.
inline Strip cut_chart(const AnyView& image, glm::ivec2 origin, glm::ivec2 size, float sharpening) {
    Strip strip;
    for_each_position({size, 1, 1}, [&](glm::ivec4 at) {
        const auto color = [&](int x, int y) {
            return glm::vec3(color_at(image, glm::max(origin + glm::ivec2(at.x + x, at.y + y), 0)));
        };
        const glm::vec3 around = color(-1, 0) + color(1, 0) + color(0, -1) + color(0, 1);
        strip.push_back(glm::clamp(color(0, 0) + sharpening * (4.0F * color(0, 0) - around), 0.0F, 255.0F));
    });
    return strip;
}

class Repeats {
public:
    /// `plain` is how well the blocks do without affine transforms. `deficit` is the squared error by which that is
    /// behind another way to code the image.
    Repeats(const Blocks& blocks, const std::vector<Coded>& plain, const Tariff& tariff, double deficit,
            Workers& workers)
        : blocks_(blocks),
          plain_(plain),
          tariff_(tariff),
          workers_(workers),
          best_(blocks.size()),
          all_(blocks.size()) {
        std::iota(all_.begin(), all_.end(), 0);
        for (const Coded& coded : plain) illusion_ += illusory_gain * tariff.cost(coded.error);
        to_make_up_ = deficit + illusion_;
    }

    /// Each block's best affine transform, if it has one that may pay.
    const std::vector<Coded>& best() const { return best_; }

    /// Whether some content recurs, even if too little to pay for a chart.
    bool promising() const { return promising_; }

    /// Whether the charts so far gain enough that they may give the best result.
    bool may_win() const { return to_make_up_ < 0; }

    void use_charts(const Atlas& atlas) {
        const std::size_t height = chart_shelves(blocks_.side());
        for (std::size_t shelf = 0; shelf + height <= atlas.shelves();) {
            const bool is_chart = atlas.kind(shelf) == ShelfKind::chart;
            if (is_chart && worth(atlas, shelf, draw_sample()) > cost_of(0))
                adopt(atlas, shelf, cost_of(0), cost_of(0));
            shelf += is_chart ? height : 1;
        }
    }

    void add_charts(const AnyView& image, std::size_t most_shelves, Atlas& atlas) {
        const std::size_t height = chart_shelves(blocks_.side());
        for (; most_shelves >= height && !workers_.cancelled(); most_shelves -= height) {
            const std::size_t shelf = atlas.shelves();
            const Strip strip = best_proposal(image, atlas);
            if (strip.empty()) return;
            atlas.append(strip, ShelfKind::chart);
            if (!adopt(atlas, shelf, cost_of(height), least_worth())) return atlas.keep_first(shelf);
        }
    }

private:
    static constexpr std::size_t most_proposals = 16, sample_size = 192;
    static constexpr double hint = 1.0 / 8;  // of a chart's cost: a worth that real imagery seldom shows by chance

    /// Even a chart that is paid for must be worth the table of runs.
    double cost_of(std::size_t shelves) const {
        return tariff_.price * (shelf_bits(shelves) + static_cast<double>(blocks_.size()) * 0.5);
    }

    /// Of a new chart. In smooth textures, chart after chart earns a little more than its cost and all of them together
    /// still lose, so one must also show that the search can catch up, and that it gains at all.
    double least_worth() const {
        return cost_of(chart_shelves(blocks_.side())) + std::max(to_make_up_, illusion_) / gain_to_come;
    }

    float cost_so_far(std::size_t block) const {
        return tariff_.cost(plain_[block].error) - std::max(affine_gain(plain_[block], best_[block], tariff_), 0.0F);
    }

    /// The costliest of a few.
    std::size_t draw_block(std::size_t count) {
        std::size_t chosen = random_() % count;
        for (int i = 0; i < 2; ++i) {
            if (const std::size_t other = random_() % count; cost_so_far(other) > cost_so_far(chosen)) chosen = other;
        }
        return chosen;
    }

    std::vector<std::size_t> draw_sample() {
        std::vector<std::size_t> sample(std::min(sample_size, blocks_.size()));
        for (std::size_t& block : sample) block = random_() % blocks_.size();
        return sample;
    }

    /// Judged on a sample of the blocks, and given up soon, since in most imagery nothing recurs.
    Strip best_proposal(const AnyView& image, Atlas& atlas) {
        const int side = blocks_.side();
        const std::size_t shelf = atlas.shelves();
        const double cost = cost_of(chart_shelves(side));
        const glm::ivec2 size(atlas_width, 4 * side);
        const glm::ivec4 grid(blocks_across(image.shape.extent, side), 1, 1);
        const std::vector<std::size_t> sample = draw_sample();
        Strip best;
        double best_worth = 0;
        const std::size_t proposals = std::clamp<std::size_t>(blocks_.size() * blocks_.texels() >> 16, 4, 12);
        for (std::size_t i = 0; i < (best_worth < hint * cost ? proposals : most_proposals); ++i) {
            const glm::ivec2 middle = glm::ivec2(position_of(draw_block(count_of(grid)), grid)) * side;
            const glm::ivec2 origin = glm::max(glm::min(middle - size / 2, glm::ivec2(image.shape.extent) - size), 0);
            // The blocks that it is cut from would flatter it.
            std::vector<std::size_t> others = sample;
            std::erase_if(others, [&](std::size_t block) {
                const glm::ivec2 corner = glm::ivec2(position_of(block, grid)) * side - origin;
                return block < count_of(grid) && std::min(corner.x, corner.y) > -side && corner.x < size.x &&
                       corner.y < size.y;
            });
            Strip strip = cut_chart(image, origin, size, i % 4 == 3 ? 0.0F : chart_sharpening);
            atlas.append(strip, ShelfKind::chart);
            const double its_worth = worth(atlas, shelf, others);
            atlas.keep_first(shelf);
            if (its_worth <= best_worth) continue;
            best_worth = its_worth;
            best = std::move(strip);
        }
        promising_ = promising_ || best_worth >= hint * cost;
        return best_worth > least_chart_worth * least_worth() ? best : Strip();
    }

    /// What the chart at this shelf would gain for the whole image, going by some of its blocks.
    double worth(const Atlas& atlas, std::size_t shelf, std::span<const std::size_t> chosen) {
        const Chart chart(atlas, shelf, blocks_.side());
        const auto to_beat = [&](std::size_t block) {
            return std::min(plain_[block].error * affine_slack, best_[block].error);
        };
        found_.assign(chosen.size(), {});
        workers_.for_ranges(chosen.size(), 3 * Points::group, [&](std::size_t begin, std::size_t end) {
            const auto part = chart.match(blocks_, chosen.subspan(begin, end - begin), to_beat, workers_.simd());
            std::copy(part.begin(), part.end(), &found_[begin]);
        });
        double gain = 0;
        for (std::size_t i = 0; i < chosen.size(); ++i) {
            const Coded& plain = plain_[chosen[i]];
            gain += std::max(
                affine_gain(plain, found_[i], tariff_) - std::max(affine_gain(plain, best_[chosen[i]], tariff_), 0.0F),
                0.0F);
        }
        return gain * static_cast<double>(blocks_.size()) /
               static_cast<double>(std::max<std::size_t>(chosen.size(), 1));
    }

    bool adopt(const Atlas& atlas, std::size_t shelf, double cost, double least) {
        const double its_worth = worth(atlas, shelf, all_);
        if (its_worth <= least) return false;
        to_make_up_ -= its_worth - cost;
        for (const std::size_t block : all_) {
            if (found_[block].affine()) best_[block] = found_[block];
        }
        return true;
    }

    const Blocks& blocks_;
    const std::vector<Coded>& plain_;
    Tariff tariff_;
    Workers& workers_;
    std::vector<Coded> best_;
    std::vector<Coded> found_;  // by the last call of `worth`
    std::vector<std::size_t> all_;
    double illusion_ = 0;
    double to_make_up_ = 0;  // what charts must still gain beyond their cost
    std::mt19937_64 random_{1};
    bool promising_ = false;
};

/// The blocks whose affine transforms pay, best first, as far as `words` reach with the table of runs.
inline std::vector<std::size_t> affine_winners(const std::vector<Coded>& plain, const std::vector<Coded>& affine,
                                               const Tariff& tariff, std::size_t words) {
    const auto gain = [&](std::size_t block) { return affine_gain(plain[block], affine[block], tariff); };
    std::vector<std::size_t> winners;
    for (std::size_t block = 0; block < affine.size(); ++block) {
        if (gain(block) > 0) winners.push_back(block);
    }
    std::stable_sort(winners.begin(), winners.end(), [&](std::size_t a, std::size_t b) { return gain(a) > gain(b); });
    winners.resize(std::min(winners.size(), words - std::min(words, ceil_div(plain.size(), run_blocks))));
    return winners;
}

}  // namespace furl::codebook::detail
