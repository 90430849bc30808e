// Finding content that recurs at any angle. Charts are cut from the image on trial, and kept if they earn their bits.
#pragma once

#include "chart.hpp"
#include "plan.hpp"

namespace furl::codebook::detail {

inline constexpr float record_bits = 32;

/// What a block gains by its affine transform, once the record is paid for.
inline float affine_gain(const Coded& plain, const Coded& affine, const Tariff& tariff) {
    return affine.affine() ? tariff.cost(plain.error) - tariff.cost(affine.error) - tariff.price * record_bits : 0;
}

class Repeats {
public:
    /// `plain` is how well the blocks do without affine transforms.
    Repeats(const Blocks& blocks, const std::vector<Coded>& plain, const Tariff& tariff, Workers& workers)
        : blocks_(blocks), plain_(plain), tariff_(tariff), workers_(workers), best_(blocks.size()) {}

    /// Each block's best affine transform, if any has less error than its plain one.
    const std::vector<Coded>& best() const { return best_; }

    void use_charts(const Atlas& atlas) {
        const std::size_t height = chart_shelves(blocks_.side());
        for (std::size_t shelf = 0; shelf + height <= atlas.shelves();) {
            const bool chart = atlas.kind(shelf) == ShelfKind::chart;
            if (chart) try_chart(atlas, shelf, 0, [](std::size_t) { return false; });
            shelf += chart ? height : 1;
        }
    }

    void add_charts(const AnyView& image, std::size_t most_shelves, Atlas& atlas) {
        const int side = blocks_.side();
        const std::size_t height = chart_shelves(side);
        const glm::ivec2 size(atlas_width, 4 * side), extent(image.shape.extent);
        const glm::ivec4 grid(blocks_across(image.shape.extent, side), 1, 1);
        for (int failures = 0; failures < patience && most_shelves >= height && !workers_.cancelled();) {
            const glm::ivec2 middle = glm::ivec2(position_of(draw_block(count_of(grid)), grid)) * side + side / 2;
            const glm::ivec2 origin = glm::max(glm::min(middle - size / 2, extent - size), 0);
            Strip strip;
            for_each_position({size, 1, 1}, [&](glm::ivec4 at) { strip.emplace_back(color_at(image, origin + glm::ivec2(at))); });
            atlas.append(strip, ShelfKind::chart);

            const auto is_its_source = [&](std::size_t block) {
                const glm::ivec2 corner = glm::ivec2(position_of(block, grid)) * side - origin;
                return block < count_of(grid) && std::min(corner.x, corner.y) > -side && corner.x < size.x && corner.y < size.y;
            };
            const bool kept = try_chart(atlas, atlas.shelves() - height, shelf_bits(height), is_its_source);
            if (!kept) atlas.keep_first(atlas.shelves() - height);
            most_shelves -= kept ? height : 0;
            failures = kept ? 0 : failures + 1;
        }
    }

private:
    static constexpr int patience = 4;
    static constexpr std::size_t sample_size = 192;

    float error_of(std::size_t block) const { return std::min(plain_[block].error, best_[block].error); }

    float gain_of(std::size_t block, const Coded& coded) const {
        return std::max(affine_gain(plain_[block], coded, tariff_) -
                            std::max(affine_gain(plain_[block], best_[block], tariff_), 0.0F),
                        0.0F);
    }

    /// The costliest of a few.
    std::size_t draw_block(std::size_t count) {
        std::size_t chosen = random_() % count;
        for (int i = 0; i < 3; ++i) {
            if (const std::size_t other = random_() % count; error_of(other) > error_of(chosen)) chosen = other;
        }
        return chosen;
    }

    /// Tries a sample of the blocks first, since in most imagery nothing recurs.
    template <class IsItsSource>
    bool try_chart(const Atlas& atlas, std::size_t shelf, double bits, IsItsSource&& is_its_source) {
        const Chart chart(atlas, shelf, blocks_.side());
        std::vector<Coded> found;
        const auto gain_over = [&](const std::vector<std::size_t>& chosen) {
            found.assign(chosen.size(), {});
            workers_.for_ranges(chosen.size(), 3 * Points::group, [&](std::size_t begin, std::size_t end) {
                const auto part = chart.match(blocks_, std::span(chosen).subspan(begin, end - begin),
                                              [&](std::size_t block) { return error_of(block); }, workers_.simd());
                std::copy(part.begin(), part.end(), &found[begin]);
            });
            double gain = 0;
            for (std::size_t i = 0; i < chosen.size(); ++i) gain += gain_of(chosen[i], found[i]);
            return gain * static_cast<double>(blocks_.size()) / static_cast<double>(std::max<std::size_t>(chosen.size(), 1));
        };
        // Even a chart that is paid for must be worth the time, and the table of runs.
        const double cost = tariff_.price * (bits + static_cast<double>(blocks_.size()) * 0.5);

        std::vector<std::size_t> chosen;
        for (std::size_t i = 0; i < std::min(sample_size, blocks_.size()); ++i) {
            if (const std::size_t block = random_() % blocks_.size(); !is_its_source(block)) chosen.push_back(block);
        }
        if (gain_over(chosen) <= cost) return false;
        chosen.resize(blocks_.size());
        std::iota(chosen.begin(), chosen.end(), 0);
        if (gain_over(chosen) <= cost) return false;
        for (std::size_t block = 0; block < found.size(); ++block) {
            if (found[block].affine()) best_[block] = found[block];
        }
        return true;
    }

    const Blocks& blocks_;
    const std::vector<Coded>& plain_;
    Tariff tariff_;
    Workers& workers_;
    std::vector<Coded> best_;
    std::mt19937_64 random_{1};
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
