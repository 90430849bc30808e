// Decodes whole levels of a resident blob, a row of blocks at a time.
#pragma once

#include "view.hpp"

namespace furl::height::resident::detail {

/// `points` has room for a row of whole blocks.
template <class Level>
void decode_band(const Level& blocks, const Lattice& lattice, int band, std::int32_t* points,
                 const MutableAnyView& output) {
    const Tiling& tiling = blocks.tiling;
    const std::size_t stride = static_cast<std::size_t>(tiling.blocks.x) * block_side;
    bool any_special = false;
    for (glm::ivec2 at(0, band); at.x < tiling.blocks.x; ++at.x) {
        const auto block = blocks.block(at);
        const PerSample<std::uint32_t> codes = blocks.codes(block);
        const PerSample<std::uint32_t> blend = between_corners(blocks.corners(at, block));
        PerSample<std::int32_t> found;
        for (std::size_t i = 0; i < block_samples; ++i)
            found[i] = clamp_point(blocks.point(block, blend[i], codes[i]), lattice);
        FURL_UNROLL
        for (std::size_t y = 0; y < block_side; ++y)
            std::memcpy(points + y * stride + at.x * block_side, &found[y * block_side], block_side * sizeof(found[0]));
        any_special |= block.special;
    }
    const int top = band * block_side, rows = std::min(block_side, tiling.extent.y - top);
    for (int y = 0; y < rows; ++y) lattice.store(points + y * stride, tiling.extent.x, output.at({0, top + y, 0, 0}));

    for (glm::ivec2 at(0, band); any_special && at.x < tiling.blocks.x; ++at.x) {
        const auto block = blocks.block(at);
        if (!block.special) continue;
        const PerSample<std::uint32_t> codes = blocks.codes(block);
        const int columns = std::min(block_side, tiling.extent.x - at.x * block_side);
        with_scalar(lattice.scalar, [&]<class T>(T) {
            for (int y = 0; y < rows; ++y) {
                std::byte* to = output.at({at.x * block_side, top + y, 0, 0});
                for (int x = 0; x < columns; ++x) {
                    if (const auto bits = blocks.exact(block, codes[y * block_side + x]))
                        std::memcpy(to + x * sizeof(T), &*bits, std::min(sizeof(T), sizeof(*bits)));
                }
            }
        });
    }
}

template <class Output = MutableAnyView>
Result<void> decode_level(const View& view, int level, const Output& any_output, const Execution& execution) {
    const MutableAnyView output = any_output;
    if (auto fits = check_output(view.info(), level, output); !fits) return fits;
    Workers workers(execution);
    workers.next_reaches(1);
    view.with_level(level, [&](const auto& blocks) {
        const std::size_t band_samples = static_cast<std::size_t>(blocks.tiling.blocks.x) * block_samples;
        workers.for_ranges(
            blocks.tiling.blocks.y, (1 << 17) / band_samples + 1, [&](std::size_t begin, std::size_t end) {
                Buffer<std::int32_t> points(band_samples);
                with_simd(workers.simd(), [&, own_blocks = blocks, lattice = view.lattice()](auto /*path*/) {
                    for (std::size_t band = begin; band < end; ++band)
                        decode_band(own_blocks, lattice, static_cast<int>(band), points.data(), output);
                });
            });
    });
    if (workers.cancelled()) return Workers::cancellation();
    if (!view.has_border(level)) return {};
    const glm::ivec2 extent = view.extent(0);
    for_each_side(extent, [&](glm::ivec2 at, glm::ivec2 direction, int length) {
        for (int i = 0; i < length; ++i, at += direction) {
            const std::uint32_t bits = view.border_bits(place_on_border(at, extent));
            std::memcpy(output.at({at, 0, 0}), &bits, output.shape.format.bytes());
        }
    });
    return {};
}

FURL_DETAIL_ONCE(Result<void> decode_level(const View&, int, const MutableAnyView&, const Execution&));

}  // namespace furl::height::resident::detail
