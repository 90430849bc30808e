// Codes one row of blocks of layout 1.
#pragma once

#include "../verify.hpp"
#include "band.hpp"
#include "stepped.hpp"

namespace furl::height::resident::detail {

class SteppedCoder {
public:
    SteppedCoder(const Heights& heights, const Plan& plan, int level, std::uint32_t step, bool shared_edges)
        : heights_(heights),
          plan_(plan),
          level_(level),
          step_(step),
          shares_edges_(shared_edges && level == 0 && plan.bound(0) > 0),
          extent_(heights.extent(level)),
          tiling_(stepped_tiling(extent_)),
          stride_(static_cast<std::size_t>(tiling_.blocks.x) * block_side),
          verifier_(heights, plan, level),
          scratch_(stride_),
          positions_(stride_),
          points_(stride_),
          steps_(stride_ * (block_side + 1)),
          exact_(tiling_.blocks.x),
          codes_(stride_ * block_side + 1) {}

    Band encode(int band) {
        const int top = band * block_side;
        const int rows = std::min(block_side, extent_.y - top);
        exact_.clear();
        std::vector<std::int32_t> upper;
        for (int y = 0; y < rows; ++y) {
            const double* wanted = quantize_row(top + y, y);
            if (y == 0) upper = corners_of_row(y);
            find_exact_samples(top + y, wanted);
        }
        quantize_row(std::min(top + block_side, extent_.y - 1), block_side);
        const std::vector<std::int32_t> lower = corners_of_row(block_side);

        Band result{std::vector<std::uint32_t>(tiling_.groups_across() * tiling_.group_words), {}, upper};
        BitWriter writer(codes_.data());
        for (int x = 0; x < tiling_.blocks.x; ++x) {
            std::uint32_t* group = &result.groups[tiling_.group_of({x, 0})];
            const auto address = static_cast<std::uint32_t>(writer.bits() / 64);
            if (x % group_blocks == 0) *group = address;
            const Corners corners{static_cast<std::uint32_t>(upper[x]), static_cast<std::uint32_t>(upper[x + 1]),
                                  static_cast<std::uint32_t>(lower[x]), static_cast<std::uint32_t>(lower[x + 1])};
            const std::uint32_t entry =
                write_block(x, band, corners, writer) | entry_offset.put(address - group_address.get(*group));
            group[1 + x % group_blocks / 2] |= entry << (x % 2 * 16);
            *group |= group_special.put((exact_.mask(x) != 0 ? 1 : 0) << x % group_blocks);
        }
        result.codes = std::vector<std::uint32_t>(codes_.data(), codes_.data() + writer.finish());
        if (band == tiling_.blocks.y - 1) result.corners.insert(result.corners.end(), lower.begin(), lower.end());
        return result;
    }

private:
    using Block = std::array<std::int32_t, block_samples>;

    /// The narrowest codes for some residuals.
    struct Fit {
        std::uint32_t width_code = code_widths.size() - 1;
        std::uint32_t eighths = 0;
    };

    /// Returns the row's heights.
    const double* quantize_row(int y, int slot) {
        const double* wanted = heights_.row(level_, y, scratch_.data());
        plan_.to_lattice(wanted, extent_.x, positions_.data());
        for_lanes(extent_.x, [positions = positions_.data(), steps = &steps_[slot * stride_], per_step = 1.0 / step_](
                                 std::size_t x) { steps[x] = nearest_integer(positions[x] * per_step); });
        return wanted;
    }

    /// Of the row that was quantized last. A void corner borrows the nearest height before it, or else the first after.
    std::vector<std::int32_t> corners_of_row(int slot) const {
        const std::int32_t* steps = &steps_[slot * stride_];
        const auto first = std::find_if(positions_.begin(), positions_.begin() + extent_.x,
                                        [](double position) { return position != void_height; }) -
                           positions_.begin();
        std::int32_t known =
            first < extent_.x ? steps[first] : nearest_integer(plan_.lattice.lowest / static_cast<double>(step_));
        std::vector<std::int32_t> corners(tiling_.blocks.x + 1);
        for (int i = 0; i <= tiling_.blocks.x; ++i) {
            const int own = std::min(i * block_side, extent_.x - 1);
            int x = own;
            while (x > std::max(own - block_side, 0) && positions_[x] == void_height) --x;
            corners[i] = known = positions_[x] != void_height ? steps[x] : known;
        }
        return corners;
    }

    void find_exact_samples(int y, const double* wanted) {
        const int row = y % block_side;
        for_lanes(extent_.x,
                  [steps = &steps_[row * stride_], points = points_.data(), step = step_, lattice = plan_.lattice](
                      std::size_t x) { points[x] = point_of(static_cast<std::uint32_t>(steps[x]), step, lattice); });
        verifier_.verify(y, points_.data(), wanted,
                         [&](std::size_t x, std::uint64_t bits) { exact_.set(x, row, bits); });

        // The step is chosen so that the border is nearly always right already.
        const int stride = y == 0 || y == extent_.y - 1 ? 1 : std::max(extent_.x - 1, 1);
        for (int x = 0; shares_edges_ && x < extent_.x; x += stride) {
            const std::uint64_t bits =
                shared_edge_bits(heights_, plan_.bound(0), wanted[x], verifier_.source_bits(x, y));
            if (bits != verifier_.decoded_bits(x) || (exact_.mask(x / block_side) & ExactSamples::bit_of(x, row)) != 0)
                exact_.set(x, row, bits);
        }
    }

    /// `reserved` is 1 if the highest code is taken.
    static Fit fit(const Block& residuals, int reserved) {
        std::int32_t lowest = 0;
        std::int32_t highest = 0;
        for (const std::int32_t residual : residuals) {
            lowest = std::min(lowest, residual);
            highest = std::max(highest, residual);
        }
        const std::int64_t below = -std::int64_t{lowest};
        for (auto code = static_cast<std::uint32_t>(std::min(bits_for(below + highest + reserved), 12));
             code + 1 < code_widths.size(); ++code) {
            const int width = code_widths[code];
            const auto eighths =
                static_cast<std::uint32_t>(std::min<std::int64_t>((8 * below + low_bits(width)) >> width, 8));
            if (eighths < 8 && std::int64_t{bias_of(eighths, width)} + highest + reserved <= low_bits(width))
                return {code, eighths};
        }
        return {};
    }

    /// Returns the block's entry, without its offset.
    std::uint32_t write_block(int x, int band, const Corners& corners, BitWriter& writer) const {
        Block sloped;
        Block flat;
        for (std::uint32_t y = 0; y < block_side; ++y) {
            const std::int32_t* steps = &steps_[y * stride_ + x * block_side];
            FURL_INDEPENDENT
            for (std::uint32_t i = 0; i < block_side; ++i) {
                sloped[std::size_t{y} * block_side + i] =
                    static_cast<std::int32_t>(static_cast<std::uint32_t>(steps[i]) - between_corners(corners, i, y));
                flat[std::size_t{y} * block_side + i] =
                    static_cast<std::int32_t>(static_cast<std::uint32_t>(steps[i]) - corners[0]);
            }
        }
        const std::uint64_t exact = exact_.mask(x);
        const std::uint64_t inside = samples_inside(tiling_, {x, band});
        bool only_voids = true;
        for_each_sample(exact | ~inside, [&](int i) {
            sloped[i] = flat[i] = 0;
            only_voids &= (exact >> i & 1) == 0 || exact_.bits(x, i) == void_bits_;
        });

        const int reserved = exact != 0 && exact != inside ? 1 : 0;
        const Fit as_sloped = fit(sloped, reserved);
        const Fit as_flat = fit(flat, reserved);
        const bool is_flat = as_flat.width_code <= as_sloped.width_code;  // on a tie, since it fetches one corner
        const Fit best = only_voids ? (is_flat ? as_flat : as_sloped) : Fit{};
        const int width = code_widths[best.width_code];

        Block& codes = is_flat ? flat : sloped;
        for (std::int32_t& code : codes) code += static_cast<std::int32_t>(bias_of(best.eighths, width));
        if (exact != 0 && width == 32) store_samples(x, codes);
        for_each_sample(exact, [&](int i) {
            codes[i] = static_cast<std::int32_t>(width == 32 ? exact_.bits(x, i) : low_bits(width));
        });
        write_codes(codes, width, writer);
        return entry_width.put(best.width_code) | entry_bias.put(best.eighths) | entry_flat.put(is_flat);
    }

    void store_samples(int x, Block& codes) const {
        for (int i = 0; i < block_samples; ++i) {
            const std::int32_t point =
                point_of(static_cast<std::uint32_t>(steps_[i / block_side * stride_ + x * block_side + i % block_side]),
                         step_, plan_.lattice);
            codes[i] = static_cast<std::int32_t>(plan_.lattice.bits_of(point));
        }
    }

    /// Joins neighbouring codes for as long as they fit in a word, which leaves far fewer to write one by one.
    static void write_codes(const Block& codes, int width, BitWriter& shared_writer) {
        auto joined = std::bit_cast<std::array<std::uint32_t, block_samples>>(codes);
        int count = width > 0 ? block_samples : 0;
        const auto join = [&](auto half) {
            if (count == 0 || 2 * width > 32) return;
            std::array<std::uint32_t, half> pairs;
            for (std::size_t i = 0; i < half; ++i) pairs[i] = joined[2 * i] | joined[2 * i + 1] << width;
            std::copy(pairs.begin(), pairs.end(), joined.begin());
            count /= 2;
            width *= 2;
        };
        join(std::integral_constant<std::size_t, 32>());
        join(std::integral_constant<std::size_t, 16>());
        join(std::integral_constant<std::size_t, 8>());
        BitWriter writer = shared_writer;  // a local copy stays in registers
        for (int i = 0; i < count; ++i) writer.put(joined[i], width);
        shared_writer = writer;
    }

    const Heights& heights_;
    const Plan& plan_;
    int level_;
    std::uint32_t step_;
    bool shares_edges_;
    std::uint32_t void_bits_ = static_cast<std::uint32_t>(void_bits(heights_));
    glm::ivec2 extent_;
    Tiling tiling_;
    std::size_t stride_;
    RowVerifier verifier_;
    Buffer<double> scratch_;
    Buffer<double> positions_;
    Buffer<std::int32_t> points_;
    std::vector<std::int32_t> steps_;  // of the band's rows, and of the row with its lower corners
    ExactSamples exact_;               // those that the lattice does not give
    Buffer<std::uint32_t> codes_;
};

}  // namespace furl::height::resident::detail
