// Gathers the samples of a level that a stream stores exactly.
#pragma once

#include "../verify.hpp"
#include "../water.hpp"
#include "level.hpp"
#include "outlines.hpp"

namespace furl::height::detail {

class ExactSamples {
public:
    ExactSamples(const Heights& heights, const Plan& plan, const Info& info, const Water& water, int level)
        : heights_(heights),
          water_(water),
          extent_(heights.extent(level)),
          rounding_bound_(level == 0 && info.shared_edges && info.layout == 1 ? plan.bound(0) : 0),
          verifier_(heights, plan, level),
          bits_(extent_.x),
          is_exact_(extent_.x) {}

    /// Takes each finished row in turn. `wanted` is its heights.
    void add_row(int y, const std::int32_t* points, const double* wanted) {
        bool any = false;
        const auto set = [&](std::size_t first, std::size_t count, std::uint64_t bits) {
            std::fill_n(&bits_[first], count, bits);
            std::fill_n(&is_exact_[first], count, 1);
            any = true;
        };
        // Layout 1 rounds its shared edges, and so its lakes, which must be level with them.
        const auto rounded = [&](double height, std::uint64_t bits) {
            return rounding_bound_ > 0 ? shared_edge_bits(heights_, rounding_bound_, height, bits) : bits;
        };
        verifier_.verify(y, points, wanted, [&](std::size_t x, std::uint64_t bits) { set(x, 1, bits); });
        for (const WaterRun& run : water_in_row(water_, y)) {
            const std::uint64_t bits = rounded(run.height, sample_bits(heights_.scalar(), run.height));
            int x = run.begin;
            while (x < run.end && is_exact_[x] == 0 && verifier_.decoded_bits(x) == bits) ++x;
            if (x < run.end) set(run.begin, run.end - run.begin, bits);
        }
        const int stride = y == 0 || y == extent_.y - 1 ? 1 : std::max(extent_.x - 1, 1);
        for (int x = 0; rounding_bound_ > 0 && x < extent_.x; x += stride)
            set(x, 1, rounded(wanted[x], verifier_.source_bits(x, y)));
        if (any) collect_row(y);
    }

    /// Outlines, unless the patches are so many that they are noise, which the list codes faster.
    FURL_DETAIL_RARE std::pair<PatchCoder, std::vector<std::byte>> finish() const {
        constexpr std::size_t few = 1024, samples_for_each = 16;
        const std::size_t samples = static_cast<std::size_t>(extent_.x) * extent_.y;
        if (patches_.empty() || patches_.size() > few + samples / samples_for_each)
            return {PatchCoder::list, write_patch_list(patches_)};
        return {PatchCoder::outlines, write_outlines(patches_, extent_)};
    }

private:
    void collect_row(int y) {
        const std::size_t width = is_exact_.size();
        for (std::size_t x = 0;;) {
            const auto first = static_cast<std::size_t>(std::find(is_exact_.data() + x, is_exact_.data() + width, 1) -
                                                        is_exact_.data());
            if (first == width) break;
            for (x = first; x < width && is_exact_[x] != 0 && bits_[x] == bits_[first];) ++x;
            patches_.push_back({y * width + first, x - first, bits_[first]});
        }
        std::fill(is_exact_.begin(), is_exact_.end(), 0);
    }

    const Heights& heights_;
    const Water& water_;
    glm::ivec2 extent_;
    double rounding_bound_;
    RowVerifier verifier_;
    Buffer<std::uint64_t> bits_;  // of the row
    std::vector<std::uint8_t> is_exact_;
    Patches patches_;
};

}  // namespace furl::height::detail
