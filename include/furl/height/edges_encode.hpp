// Chooses the samples of a shared edge that are stored exactly, and codes the border.
#pragma once

#include "edges.hpp"
#include "water.hpp"

namespace furl::height::detail {

/// Marks the ends of a side, and the water that it crosses.
inline void mark_ends_and_water(Side& side, Scalar scalar) {
    constexpr std::size_t least_length = 6;  // noise in whole metres is seldom level for so long
    const auto height = [&](std::size_t at) { return sample_value(scalar, side.bits[at]); };
    for (std::size_t first = 0, end = 0; first < side.bits.size(); first = end) {
        while (end < side.bits.size() && side.bits[end] == side.bits[first]) ++end;
        if (end - first < (side.bits[first] == 0 ? 2 : least_length)) continue;
        const bool has_shores = first > 0 && end < side.bits.size() && is_finite(height(first - 1) + height(end));
        const std::array shore{has_shores ? height(first - 1) - height(first) : 1,
                               has_shores ? height(end) - height(first) : 1};
        if (is_water(height(first), shore) || std::abs(shore[0]) != std::abs(shore[1]))
            std::fill_n(side.is_exact.begin() + static_cast<std::ptrdiff_t>(first), end - first, true);
    }
    side.is_exact.front() = side.is_exact.back() = true;
}

/// Marks the samples that coding would not keep within the bound, voids among them. Those change the predictions, so
/// it tries again, and in the end gives up and marks all.
inline void mark_failures(Side& side, const Info& info) {
    constexpr int attempts = 4;
    const Scalar scalar = info.shape.format.scalar;
    const Voids voids(info.shape.format, info.no_data);
    for (int attempt = 0; attempt < attempts; ++attempt) {
        Side decoded = side;
        RangeWriter unused;
        if (!SideCoder(info).code(unused, decoded)) break;
        bool failed = false;
        for (std::size_t at = 0; at < side.bits.size(); ++at) {
            const double wanted = sample_value(scalar, side.bits[at]), found = sample_value(scalar, decoded.bits[at]);
            const bool is_kept =
                !voids.contains(wanted) && !voids.contains(found) && std::abs(found - wanted) <= info.max_error;
            if (!side.is_exact[at] && !is_kept) side.is_exact[at] = failed = true;
        }
        if (!failed) return;
    }
    std::fill(side.is_exact.begin(), side.is_exact.end(), true);
}

struct CodedBorder {
    std::vector<std::byte> bytes;
    Border decoded;
};

/// Empty unless `has_coded_border`.
FURL_DETAIL_RARE inline CodedBorder encode_border(const AnyView& source, const Info& info) {
    CodedBorder border;
    if (!has_coded_border(info)) return border;
    RangeWriter writer;
    SideCoder coder(info);
    for_each_side(glm::ivec2(source.shape.extent), [&](glm::ivec2 first, glm::ivec2 direction, int length) {
        Side side{std::vector<std::uint64_t>(length)};
        for (int i = 0; i < length; ++i)
            std::memcpy(&side.bits[i], source.at({first + i * direction, 0, 0}), source.shape.format.bytes());
        mark_ends_and_water(side, source.shape.format.scalar);
        mark_failures(side, info);
        coder.code(writer, side);
        border.decoded.insert(border.decoded.end(), side.bits.begin(), side.bits.end());
    });
    border.bytes = writer.finish();
    return border;
}

}  // namespace furl::height::detail
