// Mip levels by a box filter that covers the whole finer level, also where its size is odd.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "coverage.hpp"
#include "execution.hpp"

namespace furl::detail {

inline double srgb_to_linear(double value) {
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

inline double linear_to_srgb(double value) {
    return value <= 0.0031308 ? value * 12.92 : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
}

/// Between stored colour values and linear light. 8-bit sRGB goes through tables, since pow would dominate.
class Transfer {
public:
    Transfer(TexelFormat format, const Meaning& meaning)
        : srgb_(meaning.color_space == ColorSpace::srgb),
          tabled_(srgb_ && format.scalar == Scalar::u8 && white_of(format, meaning) == 255),
          unit_(white_of(format, meaning)) {
        if (!tabled_) return;
        for (int value = 0; value < 256; ++value) {
            light_[value] = srgb_to_linear(value / 255.0);
            upper_light_[value] = srgb_to_linear((value + 0.5) / 255.0);
        }
        for (int step = 0, value = 0; step <= steps; ++step) {
            while (upper_light_[value] <= static_cast<double>(step) / steps) ++value;
            lowest_value_[step] = static_cast<std::uint8_t>(value);
        }
    }

    double to_light(double stored) const {
        if (tabled_) return light_[static_cast<std::size_t>(stored)];
        return srgb_ ? srgb_to_linear(stored / unit_) : stored;
    }

    double to_stored(double light) const {
        if (!tabled_) return srgb_ ? linear_to_srgb(light) * unit_ : light;
        const int value = lowest_value_[static_cast<int>(light * steps)];
        return value + (light >= upper_light_[value] ? 1 : 0);
    }

private:
    static constexpr int steps = 4096;  // so fine that no step holds two values

    bool srgb_;
    bool tabled_;
    double unit_;
    std::array<double, 256> light_{};
    std::array<double, 256> upper_light_{};  // where a value starts to round to the next
    std::array<std::uint8_t, steps + 1> lowest_value_{};
};

/// The finer texels that one coarse texel covers along an axis.
struct BoxTaps {
    int first;
    int count;
    std::array<double, 3> weights;
};

inline BoxTaps box_taps(int coarse, int fine_side) {
    if (fine_side == 1) return {0, 1, {1}};
    if (fine_side % 2 == 0) return {2 * coarse, 2, {0.5, 0.5}};
    const int coarse_side = fine_side / 2;
    const double share = 1.0 / fine_side;
    return {2 * coarse, 3, {(coarse_side - coarse) * share, coarse_side * share, (coarse + 1) * share}};
}

/// Calls `visit(at, weight)` for the finer texels that a coarse one covers.
template <class Visit>
void for_each_below(glm::ivec4 coarse, glm::ivec4 fine_extent, Visit&& visit) {
    const BoxTaps x = box_taps(coarse.x, fine_extent.x), y = box_taps(coarse.y, fine_extent.y),
                  z = box_taps(coarse.z, fine_extent.z), w = box_taps(coarse.w, fine_extent.w);
    for_each_position({x.count, y.count, z.count, w.count}, [&](glm::ivec4 tap) {
        visit(tap + glm::ivec4(x.first, y.first, z.first, w.first),
              x.weights[tap.x] * y.weights[tap.y] * z.weights[tap.z] * w.weights[tap.w]);
    });
}

/// Makes rows of the next coarser level, each texel the mean of the valid ones below it.
class RowHalver {
public:
    RowHalver(const AnyView& fine, const Meaning& meaning, const Transfer& transfer)
        : fine_(fine),
          transfer_(transfer),
          voids_(fine.shape.format, meaning.no_data),
          channels_(fine.shape.format.channels),
          colors_(channels_ - (has_alpha(fine.shape.format, meaning.color_space) ? 1 : 0)),
          row_(static_cast<std::size_t>(fine.shape.extent.x) * channels_),
          plain_(row_.size()),
          weighted_(row_.size()),
          valid_(voids_.possible() ? row_.size() : 0) {}

    void halve(glm::ivec4 row, const MutableAnyView& coarse) {
        for (std::vector<double>* sums : {&plain_, &weighted_, &valid_}) std::fill(sums->begin(), sums->end(), 0.0);
        saw_void_ = false;
        const glm::ivec4 extent = fine_.shape.extent;
        for_each_below(row, {1, extent.y, extent.z, extent.w},
                       [&](glm::ivec4 at, double weight) { add_row(at, weight); });

        const int width = coarse.shape.extent.x;
        std::vector<int> only_voids;
        for (int x = 0; x < width; ++x) {
            const BoxTaps taps = box_taps(x, extent.x);
            const double valid = saw_void_ ? across(valid_, taps, 0) : 1;
            if (valid == 0) only_voids.push_back(x);
            if (valid > 0) write_mean(taps, valid, &row_[static_cast<std::size_t>(x) * channels_]);
        }
        store_scalars(fine_.shape.format.scalar, row_.data(), static_cast<std::size_t>(width) * channels_,
                      coarse.at(row));
        // As bytes, so that a NaN keeps its bits.
        for (const int x : only_voids) {
            row.x = x;
            std::memcpy(coarse.at(row), fine_.at(glm::min(2 * row, extent - 1)), fine_.shape.format.bytes());
        }
    }

private:
    void add_row(glm::ivec4 at, double weight) {
        load_scalars(fine_.shape.format.scalar, fine_.at(at), row_.size(), row_.data());
        const bool may_have_voids = voids_.possible();
        for (std::size_t texel = 0; texel < row_.size(); texel += channels_) {
            if (may_have_voids && voids_.contains(&row_[texel])) {
                saw_void_ = true;
                continue;
            }
            if (may_have_voids) valid_[texel] += weight;
            const double alpha = colors_ < channels_ ? row_[texel + colors_] : 0;
            for (int c = 0; c < colors_; ++c) {
                const double light = weight * transfer_.to_light(row_[texel + c]);
                plain_[texel + c] += light;
                weighted_[texel + c] += light * alpha;
            }
            if (colors_ < channels_) plain_[texel + colors_] += weight * alpha;
        }
    }

    /// `valid` is the weight of the texels that are no voids.
    void write_mean(const BoxTaps& taps, double valid, double* texel) const {
        const double alpha = colors_ < channels_ ? across(plain_, taps, colors_) : 0;
        for (int c = 0; c < colors_; ++c) {
            // Where nothing is visible, the plain mean keeps the colour that artists bleed into cut-outs.
            texel[c] =
                transfer_.to_stored(alpha > 0 ? across(weighted_, taps, c) / alpha : across(plain_, taps, c) / valid);
        }
        if (colors_ < channels_) texel[colors_] = alpha / valid;
        if (voids_.declared()) voids_.round_and_avoid(texel, colors_);
    }

    double across(const std::vector<double>& sums, const BoxTaps& taps, int channel) const {
        double sum = 0;
        for (int i = 0; i < taps.count; ++i)
            sum += taps.weights[i] * sums[static_cast<std::size_t>(taps.first + i) * channels_ + channel];
        return sum;
    }

    AnyView fine_;
    const Transfer& transfer_;
    Voids voids_;
    int channels_;
    int colors_;
    bool saw_void_ = false;  // in the rows that are being added
    std::vector<double> row_;
    std::vector<double> plain_;
    std::vector<double> weighted_;  // by alpha
    std::vector<double> valid_;     // the weight of valid texels, in the place of their first channel
};

/// Makes a row of the next coarser level of labels. Voids have no vote, and of equals the first wins.
inline void elect_row(const AnyView& fine, const Voids& voids, glm::ivec4 row, const MutableAnyView& coarse) {
    const TexelFormat format = fine.shape.format;
    std::vector<std::pair<const std::byte*, double>> votes;
    for (; row.x < coarse.shape.extent.x; ++row.x) {
        votes.clear();
        for_each_below(row, fine.shape.extent, [&](glm::ivec4 at, double weight) {
            const std::byte* label = fine.at(at);
            std::array<double, 4> channels{};
            if (voids.possible()) load_scalars(format.scalar, label, format.channels, channels.data());
            if (voids.possible() && voids.contains(channels.data())) weight = 0;
            const auto same = std::ranges::find_if(
                votes, [&](const auto& vote) { return std::memcmp(vote.first, label, format.bytes()) == 0; });
            (same != votes.end() ? *same : votes.emplace_back(label, 0)).second += weight;
        });
        const auto winner = std::ranges::max_element(votes, {}, &std::pair<const std::byte*, double>::second);
        std::memcpy(coarse.at(row), winner->first, format.bytes());
    }
}

inline AnyGrid halve(const AnyView& fine, const Meaning& meaning, Workers& workers) {
    AnyGrid coarse(fine.shape.at_level(1));
    const glm::ivec4 extent = coarse.shape().extent;
    const Transfer transfer(fine.shape.format, meaning);
    const Voids voids(fine.shape.format, meaning.no_data);
    workers.for_ranges(coarse.shape().rows(), 32, [&](std::size_t begin, std::size_t end) {
        RowHalver halver(fine, meaning, transfer);
        for (std::size_t row = begin; row < end; ++row) {
            const glm::ivec4 first = position_of(row * extent.x, extent);
            meaning.labels ? elect_row(fine, voids, first, coarse.mutable_view())
                           : halver.halve(first, coarse.mutable_view());
        }
    });
    if (meaning.alpha_test > 0) keep_coverage(fine, meaning, coarse.mutable_view());
    return coarse;
}

}  // namespace furl::detail
