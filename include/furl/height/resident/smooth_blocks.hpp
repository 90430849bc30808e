// Codes one row of blocks of layout 2, and the border.
#pragma once

#include "../verify.hpp"
#include "../water.hpp"
#include "band.hpp"
#include "smooth_packing.hpp"

namespace furl::height::resident::detail {

class SmoothCoder {
public:
    /// `corners` is what `fit_corners` gave.
    SmoothCoder(const Heights& heights, const Plan& plan, int level, const Tiling& tiling,
                const std::vector<std::int32_t>& corners, const Water& water)
        : heights_(heights),
          plan_(plan),
          level_(level),
          step_(plan.quantizer(level).step),
          width_(heights.extent(level).x),
          tiling_(tiling),
          corners_(corners),
          water_(water),
          stride_(static_cast<std::size_t>(tiling.blocks.x + 1) * block_side),
          verifier_(heights, plan, level),
          scratch_(stride_),
          positions_(stride_),
          points_(stride_ * block_side),
          steps_(stride_ * block_side),
          exact_(tiling.blocks.x + 1),
          needs_exact_(tiling.blocks.x + 1),
          group_codes_(group_blocks * raw_size * unit_bits / 32 + 2) {}

    Band encode(int band) {
        const std::int32_t* upper = &corners_[tiling_.corner_of({0, band})];
        const std::int32_t* lower = &corners_[tiling_.corner_of({0, band + 1})];
        for (int x = 0; x < tiling_.blocks.x; ++x) {
            const PerSample<std::uint32_t> base =
                between_corners(std::bit_cast<Corners>(std::array{upper[x], upper[x + 1], lower[x], lower[x + 1]}));
            FURL_UNROLL
            for (std::size_t y = 0; y < block_side; ++y)
                std::memcpy(&points_[y * stride_ + x * block_side], &base[y * block_side],
                            block_side * sizeof(base[0]));
        }
        exact_.clear();
        std::fill(needs_exact_.begin(), needs_exact_.end(), 0);
        for (int y = band * block_side; y < std::min((band + 1) * block_side, tiling_.extent.y); ++y) quantize_row(y);

        Band result{{}, {}, {upper, band == tiling_.blocks.y - 1 ? lower + (lower - upper) : lower}};
        for (int first = 0; first < tiling_.blocks.x; first += group_blocks) write_group({first, band}, result);
        return result;
    }

private:
    /// Turns the row's base into its final points, and finds the samples that those do not give.
    void quantize_row(int y) {
        const std::size_t row = y % block_side;
        const double* wanted = heights_.row(level_, y, scratch_.data());
        std::int32_t* points = &points_[row * stride_];
        plan_.to_lattice(wanted, width_, positions_.data());
        for_lanes(width_, [=, positions = positions_.data(), steps = &steps_[row * stride_], step = step_,
                           per_step = 1.0 / step_, lattice = plan_.lattice](std::size_t x) {
            steps[x] = nearest_integer(
                select(all_bits_if(positions[x] != void_height), (positions[x] - points[x]) * per_step, 0));
            points[x] = clamp_point(static_cast<std::uint32_t>(points[x]) + static_cast<std::uint32_t>(steps[x]) * step,
                                    lattice);
        });

        const auto set_exact = [&](std::size_t x, std::uint64_t bits, bool needed) {
            exact_.set(x, row, bits);
            needs_exact_[x / block_side] |= needed ? ExactSamples::bit_of(x, row) : 0;
        };
        verifier_.verify(y, points, wanted, [&](std::size_t x, std::uint64_t bits) { set_exact(x, bits, true); });
        for (const WaterRun& run : water_in_row(water_, y)) {
            const std::uint64_t bits = sample_bits(heights_.scalar(), run.height);
            for (int x = run.begin; x < run.end; ++x) set_exact(x, bits, verifier_.decoded_bits(x) != bits);
        }
    }

    void write_group(glm::ivec2 first, Band& band) {
        BitWriter writer(group_codes_.data());
        Values values;
        std::array<std::uint32_t, 4> group{};
        for (int i = 0; i < std::min(group_blocks, tiling_.blocks.x - first.x); ++i) {
            const auto [size, exact] = write_block(first + glm::ivec2(i, 0), values, writer);
            group[1 + i / 4] |= size << (i % 4 * 8);
            group[3] |= exact << (i * 4);
        }
        band.codes.insert(band.codes.end(), values.bits.rend() - values.count, values.bits.rend());
        group[0] = static_cast<std::uint32_t>(band.codes.size());
        band.codes.insert(band.codes.end(), group_codes_.data(), group_codes_.data() + writer.finish());
        band.groups.insert(band.groups.end(), group.begin(), group.end());
    }

    std::size_t place_of(int block_x, int sample) const {
        return sample / block_side * stride_ + block_x * block_side + sample % block_side;
    }

    /// Returns the block's two entries in its group.
    std::pair<std::uint32_t, std::uint32_t> write_block(glm::ivec2 at, Values& group_values, BitWriter& writer) const {
        const std::uint64_t inside = samples_inside(tiling_, at);
        // Water that the base already gives needs no code of its own.
        const std::uint64_t exact = (needs_exact_[at.x] & inside) != 0 ? exact_.mask(at.x) & inside : 0;
        PerSample<std::int32_t> steps;
        FURL_UNROLL
        for (int first = 0; first < block_samples; first += block_side)
            std::memcpy(&steps[first], &steps_[place_of(at.x, first)], block_side * sizeof(steps[0]));
        for_each_sample(exact | ~inside, [&](int i) { steps[i] = 0; });

        Values own;
        for_each_sample(exact, [&](int i) {
            const std::uint32_t bits = exact_.bits(at.x, i);
            if (own.count <= Values::most_in_block && own.place_of(bits) == own.count) own.bits[own.count++] = bits;
        });
        const auto first_value = own.count <= Values::most_in_block ? group_values.take(own) : std::nullopt;
        const auto [size, lean] = first_value ? choose_packing(steps, own.count, exact == inside) : Packing();

        PerSample<std::uint32_t> codes;
        if (size == raw_size) {
            for (int i = 0; i < block_samples; ++i) {
                const std::size_t place = place_of(at.x, i);
                codes[i] =
                    (inside >> i & 1) == 0
                        ? 0
                        : ((exact >> i & 1) != 0 ? exact_.bits(at.x, i)
                                                 : static_cast<std::uint32_t>(plan_.lattice.bits_of(points_[place])));
            }
            write_codes(codes, size, writer);
            return {size, 0};
        }
        const std::uint32_t radix = radix_of(size), middle = middle_code(radix - own.count, lean);
        for (std::size_t i = 0; i < block_samples; ++i) codes[i] = static_cast<std::uint32_t>(steps[i]) + middle;
        for_each_sample(exact, [&](int i) { codes[i] = radix - 1 - own.place_of(exact_.bits(at.x, i)); });
        is_list(size) ? write_lists(steps, size, writer) : write_codes(codes, size, writer);
        return {size_field.put(size) | lean_field.put(lean),
                exact_codes_field.put(own.count) | first_value_field.put(first_value.value_or(0))};
    }

    const Heights& heights_;
    const Plan& plan_;
    int level_;
    std::uint32_t step_;
    std::size_t width_;
    Tiling tiling_;
    const std::vector<std::int32_t>& corners_;
    const Water& water_;
    std::size_t stride_;  // with room for a last column that only the border holds
    RowVerifier verifier_;
    Buffer<double> scratch_;
    Buffer<double> positions_;
    std::vector<std::int32_t> points_;  // of the band's rows
    std::vector<std::int32_t> steps_;
    ExactSamples exact_;                      // water, and those that the lattice does not give
    std::vector<std::uint64_t> needs_exact_;  // which of them the points get wrong
    Buffer<std::uint32_t> group_codes_;
};

/// Stores the border's samples as they are, less the high and low bits that they have in common.
inline void append_border(const Border& border, const Shape& shape, Buffer<std::uint32_t>& words) {
    const TexelFormat format = shape.format;
    const glm::ivec2 extent(shape.extent);
    const int unused = format.is_signed() ? 32 - 8 * static_cast<int>(format.bytes()) : 0;
    const auto sample_of = [&](std::uint64_t bits) { return static_cast<std::int32_t>(bits << unused) >> unused; };
    // Corners have two places, of which one is never read.
    std::vector<std::int32_t> samples(border.size(), sample_of(border[0]));
    auto next = border.begin();
    for_each_side(extent, [&](glm::ivec2 at, glm::ivec2 direction, int length) {
        for (int i = 0; i < length; ++i, at += direction) samples[place_on_border(at, extent)] = sample_of(*next++);
    });
    const auto lowest = static_cast<std::uint32_t>(*std::min_element(samples.begin(), samples.end()));
    std::uint32_t any_bits = 0;
    for (const std::int32_t sample : samples) any_bits |= static_cast<std::uint32_t>(sample) - lowest;
    const int shift = std::countr_zero(any_bits) % 32, width = std::max(bits_for(any_bits >> shift), 1);

    const std::size_t first = words.size();
    words.resize(first + 2 + samples.size() + padding_words);
    words[first] = lowest;
    words[first + 1] = border_width.put(width) | border_shift.put(shift);
    BitWriter writer(&words[first + 2]);
    for (const std::int32_t sample : samples) writer.put((static_cast<std::uint32_t>(sample) - lowest) >> shift, width);
    words.resize(first + 2 + writer.finish());
}

}  // namespace furl::height::resident::detail
