// Sharing a budget among many items, each of which can be coded in several forms, for the least squared error.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "../bits.hpp"
#include "../execution.hpp"

namespace furl::detail {

/// A step from one form of an item to a dearer and better one.
struct Upgrade {
    std::uint16_t form;
    int cost;     // beyond that of the form before it
    float worth;  // the squared error that it takes away for each unit of cost
};

/// The forms that one item can take. The first is free.
class Offers {
public:
    static constexpr int most_cost = 63;

    Offers(std::uint16_t form, float error) { forms_[0] = form, errors_[0] = error; }

    /// `cost` is from 1 to `most_cost`.
    void add(std::uint16_t form, int cost, float error) {
        for (; dearest_ < cost; ++dearest_) errors_[dearest_ + 1] = errors_[0];
        if (error < errors_[cost]) forms_[cost] = form, errors_[cost] = error;
    }

    std::uint16_t free_form() const { return forms_[0]; }
    float free_error() const { return errors_[0]; }

    /// Visits the upgrades that are worth more than `price`. They follow the lower convex hull of error against cost,
    /// so each is worth less than the one before.
    template <class Visit>
    void for_each_upgrade(float price, Visit&& visit) const {
        for (int cost = 0; cost < dearest_;) {
            Upgrade best{0, 0, price};
            for (int next = cost + 1; next <= dearest_; ++next) {
                const float gain = errors_[cost] - errors_[next];
                if (const auto more = static_cast<float>(next - cost); gain > best.worth * more)
                    best = {forms_[next], next - cost, gain / more};
            }
            if (best.cost == 0) return;
            visit(best);
            cost += best.cost;
        }
    }

private:
    std::array<std::uint16_t, most_cost + 1> forms_;  // the best for each cost
    std::array<float, most_cost + 1> errors_;
    int dearest_ = 0;
};

/// Gives each of `count` items a form: the upgrades that are worth most, for as long as `budget` lasts and they are
/// worth more than `price`. `offers_for(item)` runs on the workers. The result is empty if they were cancelled.
template <class OffersFor>
std::vector<std::uint16_t> share_budget(std::size_t count, std::size_t budget, float price, Workers& workers,
                                        OffersFor&& offers_for) {
    // There are millions of these, so the worth is kept as a rank: the top of a float, in eighths of an octave.
    struct Step {
        std::uint16_t form;
        std::uint8_t cost;  // 0 for an item's free form
        std::uint8_t rank;
    };
    const auto rank_of = [](float worth) {
        constexpr int of_one = std::bit_cast<int>(1.0F) >> 20;
        return static_cast<std::uint8_t>(std::clamp((std::bit_cast<int>(worth) >> 20) - of_one, 0, 255));
    };
    constexpr std::size_t part_items = 256;
    std::vector<std::vector<Step>> parts(ceil_div(count, part_items));
    workers.for_ranges(count, part_items, [&](std::size_t begin, std::size_t end) {
        std::vector<Step>& steps = parts[begin / part_items];
        for (std::size_t item = begin; item < end; ++item) {
            const Offers offers = offers_for(item);
            steps.push_back({offers.free_form(), 0, 0});
            offers.for_each_upgrade(price, [&](const Upgrade& upgrade) {
                steps.push_back({upgrade.form, static_cast<std::uint8_t>(upgrade.cost), rank_of(upgrade.worth)});
            });
        }
        steps.shrink_to_fit();
    });
    if (workers.cancelled()) return {};

    // All ranks above `torn` are paid in full. The steps of that rank take what is left, as they come.
    std::array<std::size_t, 256> costs{};
    for (const std::vector<Step>& steps : parts) {
        for (const Step& step : steps) costs[step.rank] += step.cost;
    }
    int torn = 255;
    for (; torn > 0 && costs[torn] <= budget; --torn) budget -= costs[torn];

    std::vector<std::uint16_t> forms;
    forms.reserve(count);
    bool refused = false;
    for (const std::vector<Step>& steps : parts) {
        for (const Step& step : steps) {
            if (step.cost == 0) forms.emplace_back();
            refused = step.cost > 0 && (refused || step.rank < torn || (step.rank == torn && step.cost > budget));
            if (refused) continue;
            forms.back() = step.form;
            if (step.rank == torn) budget -= step.cost;
        }
    }
    return forms;
}

}  // namespace furl::detail
