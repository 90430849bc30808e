// The bytes of one level of a height stream, padded to a word.
//
//   version 2   | step | snap | choices | shift and taps, unless built in | patches | border | residuals |
//   version 1   | step | snap | shift and taps | patches | coder | residuals |
//
//   choices     | residual coder 2 | patch coder 1 | rim 1 | built-in predictor 3 |
#pragma once

#include "../edges.hpp"
#include "built_in.hpp"
#include "outlines.hpp"
#include "rim.hpp"

namespace furl::height::detail {

enum class ResidualCoder : std::uint8_t { rans, packed_zlib, range, narrow_rans };
enum class PatchCoder : std::uint8_t { list, outlines };

inline constexpr Field residual_coder_field{0, 2}, patch_coder_field{2, 1}, rim_field{3, 1}, built_in_field{4, 3};

struct LevelHeader {
    Rim rim;
    Predictor predictor;
    PatchCoder patch_coder = PatchCoder::list;
    Bytes patches;
    Bytes border;  // in level 0, if `has_coded_border`
    ResidualCoder coder = ResidualCoder::rans;
    Bytes residuals;
};

inline void write_predictor(const Predictor& predictor, ByteWriter& out) {
    out.varint(predictor.shift);
    for (const std::vector<Tap>& taps : predictor.taps) {
        out.varint(taps.size());
        for (const Tap& tap : taps) {
            out.varint(tap.source * 25 + (tap.dy + tap_reach) * 5 + tap.dx + tap_reach);
            out.varint(zigzag(tap.weight));
        }
    }
}

inline Predictor read_predictor(ByteReader& in) {
    Predictor predictor{static_cast<int>(in.varint(15)), {}};
    for (int plane = 0; plane < planes; ++plane) {
        predictor.taps[plane].resize(in.varint(max_taps));
        for (Tap& tap : predictor.taps[plane]) {
            const auto place = static_cast<int>(in.varint(124));
            tap = {place / 25, place % 5 - tap_reach, place / 5 % 5 - tap_reach,
                   static_cast<int>(unzigzag(in.varint(2 * max_weight)))};
            in.require(tap.source == parent_plane ||
                       (tap.source < plane && tap.dy <= plane_lag[plane] - plane_lag[tap.source]));
        }
    }
    return predictor;
}

FURL_DETAIL_RARE inline void write_level(const LevelHeader& level, ByteWriter& out) {
    out.varint(level.rim.quantizer.step);
    out.varint(level.rim.quantizer.snap_bits);
    out.varint(residual_coder_field.put(static_cast<std::uint32_t>(level.coder)) |
               patch_coder_field.put(static_cast<std::uint32_t>(level.patch_coder)) | rim_field.put(level.rim.tapers) |
               built_in_field.put(level.predictor.built_in));
    if (level.predictor.built_in == 0) write_predictor(level.predictor, out);
    out.sized(level.patches);
    if (!level.border.empty()) out.sized(level.border);
    out.sized(level.residuals);
    out.bytes.resize(round_up<std::size_t>(out.bytes.size(), 4));
}

inline Result<LevelHeader> read_level(Bytes bytes, const Info& info, int index) {
    ByteReader in(bytes);
    LevelHeader level;
    level.rim.quantizer.step = static_cast<std::uint32_t>(in.varint(low_bits(31)));
    level.rim.quantizer.snap_bits = static_cast<int>(in.varint(30));
    const auto choices =
        static_cast<std::uint32_t>(info.version > 1 ? in.varint(built_in_field.put(built_in_count + 1) - 1) : 0);
    const auto built_in = static_cast<int>(built_in_field.get(choices));
    level.rim.tapers = rim_field.get(choices) != 0;
    level.predictor = built_in > 0 ? built_in_predictor(built_in) : read_predictor(in);
    level.patch_coder = static_cast<PatchCoder>(patch_coder_field.get(choices));
    level.patches = in.sized();
    if (index == 0 && has_coded_border(info)) {
        level.border = in.sized();
        in.require(!level.border.empty());
    }
    level.coder = static_cast<ResidualCoder>(info.version > 1 ? residual_coder_field.get(choices) : in.varint(1));
    level.residuals = in.sized();
    if (!in.ok()) return corrupt_blob("a level's header is impossible");
    return level;
}

/// All that a level stores exactly. Where patches overlap, the later one counts.
FURL_DETAIL_RARE inline Result<Patches> read_patches(const LevelHeader& level, const PlaneShape& shape,
                                                     const Info& info) {
    auto patches = level.patch_coder == PatchCoder::list ? read_patch_list(level.patches, shape.samples())
                                                         : read_outlines(level.patches, shape.extent);
    if (!patches || level.border.empty()) return patches;
    const auto border = decode_border(level.border, info);
    if (!border) return border.error();
    auto bits = border->begin();
    for_each_side(shape.extent, [&](glm::ivec2 at, glm::ivec2 direction, int length) {
        for (int i = 0; i < length; ++i, at += direction)
            patches->push_back({static_cast<std::uint64_t>(at.y) * shape.extent.x + at.x, 1, *bits++});
    });
    return patches;
}

}  // namespace furl::height::detail
