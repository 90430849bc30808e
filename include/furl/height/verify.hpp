// The last word on the bound: each finished row is turned into what the user will get, and compared with its source.
#pragma once

#include "plan.hpp"

namespace furl::height::detail {

/// What a void is in a mip: the no-data value, or NaN.
FURL_DETAIL_RARE inline std::uint64_t void_bits(const Heights& heights) {
    if (heights.marker()) return sample_bits(heights.scalar(), *heights.marker());
    return heights.scalar() == Scalar::f64 ? 0x7FF8000000000000 : 0x7FC00000;
}

/// A border sample as every tile of layout 1 decodes it. Voids, and heights that rounding would harm, stay exact.
FURL_DETAIL_RARE inline std::uint64_t shared_edge_bits(const Heights& heights, double bound, double height,
                                                       std::uint64_t exact) {
    const double step = edge_step(heights.source().shape.format, bound);
    if (step == 0 || height == void_height || std::abs(height) >= step * 0x1p52) return exact;
    const std::uint64_t bits = sample_bits(heights.scalar(), static_cast<double>(std::llrint(height / step)) * step);
    const double rounded = sample_value(heights.scalar(), bits);
    return !heights.voids().contains(rounded) && std::abs(rounded - height) <= bound ? bits : exact;
}

class RowVerifier {
public:
    RowVerifier(const Heights& heights, const Plan& plan, int level)
        : heights_(heights),
          plan_(plan),
          level_(level),
          width_(heights.extent(level).x),
          bytes_(heights.source().shape.format.bytes()),
          stored_(width_ * bytes_),
          decoded_(width_) {}

    /// Calls `replace(x, bits)` for each sample that the points do not give well enough. `wanted` is the row's heights.
    template <class Replace>
    void verify(int y, const std::int32_t* points, const double* wanted, Replace&& replace) {
        plan_.lattice.store(points, width_, stored_.data());
        if (level_ == 0 && plan_.bound(0) == 0) {
            const std::byte* source = heights_.source().at({0, y, 0, 0});
            if (std::memcmp(source, stored_.data(), stored_.size()) == 0) return;
            for (std::size_t x = 0; x < width_; ++x) {
                if (source_bits(x, y) != decoded_bits(x)) replace(x, source_bits(x, y));
            }
            return;
        }

        // A height that has become the no-data value loads as a void, and so fails. A void is always stored exactly.
        load_heights(heights_.scalar(), stored_.data(), width_, heights_.voids(), decoded_.data());
        const auto fails = [=, decoded = decoded_.data(), tolerance = plan_.tolerance(level_)](std::size_t x) {
            return static_cast<std::int64_t>(std::abs(decoded[x] - wanted[x]) > tolerance) |
                   static_cast<std::int64_t>(wanted[x] == void_height);
        };
        std::int64_t any = 0;
        for_lanes(width_, [=, &any](std::size_t x) { any |= fails(x); });
        const bool approximate = level_ > 0 && plan_.lattice.float_bits && heights_.scalar() == Scalar::f64;
        for (std::size_t x = 0; (any != 0 || approximate) && x < width_; ++x) {
            if (fails(x) != 0 || (approximate && std::abs(decoded_[x] - wanted[x]) > std::abs(wanted[x]) * 0x1p-23)) {
                replace(x, level_ == 0 ? source_bits(x, y) : mean_bits(wanted[x]));
            }
        }
    }

    /// Of the row that was verified last.
    std::uint64_t decoded_bits(std::size_t x) const { return bits_at(&stored_[x * bytes_]); }
    std::uint64_t source_bits(std::size_t x, int y) const {
        return bits_at(heights_.source().at(glm::ivec4(x, y, 0, 0)));
    }

private:
    std::uint64_t bits_at(const std::byte* sample) const {
        if (bytes_ == 2) return load_unaligned<std::uint16_t>(sample);
        if (bytes_ == 4) return load_unaligned<std::uint32_t>(sample);
        return bytes_ == 8 ? load_unaligned<std::uint64_t>(sample) : load_unaligned<std::uint8_t>(sample);
    }

    /// The nearest sample to a mean that is no void.
    FURL_DETAIL_RARE std::uint64_t mean_bits(double mean) const {
        if (mean == void_height) return void_bits(heights_);
        std::array<double, 4> nearest{mean};
        heights_.voids().round_and_avoid(nearest.data(), 1);
        return sample_bits(heights_.scalar(), nearest[0]);
    }

    const Heights& heights_;
    const Plan& plan_;
    int level_;
    std::size_t width_;
    std::size_t bytes_;
    Buffer<std::byte> stored_;
    Buffer<double> decoded_;
};

/// The header of either form. Its size is filled in last.
template <class Options>
Header make_header(const Heights& heights, const Plan& plan, const Options& options, const BlobInfo& blob) {
    Header header{{}, plan.lattice};
    Info& info = header.info;
    static_cast<BlobInfo&>(info) = blob;
    info.no_data = heights.no_data();
    info.max_error = plan.bound(0);
    info.shared_edges = options.shared_edges;
    info.layout = options.layout;
    if (plan.range.empty()) return header;

    const auto height_of = [&](std::int32_t point) {
        return sample_value(heights.scalar(), plan.lattice.bits_of(point));
    };
    // Shared edges are not clamped to this tile's range.
    const double rounding = info.layout == 2 ? void_height : edge_step(info.shape.format, plan.bound(0)) / 2;
    const double slack = info.shared_edges ? std::min(rounding, plan.bound(0)) : 0;
    info.lowest = std::min(plan.range.lowest - slack, height_of(plan.lattice.lowest));
    info.highest = std::max(plan.range.highest + slack, height_of(plan.lattice.highest));
    return header;
}

}  // namespace furl::height::detail
