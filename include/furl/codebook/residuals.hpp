// What is left of an image after the decoder's prediction, cell by cell.
#pragma once

#include "blocks.hpp"
#include "view.hpp"

namespace furl::codebook::detail {

/// Source less prediction, as planes of red, green and blue.
using Residual = std::array<std::array<std::int16_t, cell_texels>, 3>;

inline std::vector<Residual> residuals_of(const Pyramid& pyramid, const View& predicted, Workers& workers) {
    const Blocks cells(pyramid, cell_side);
    std::vector<Residual> residuals(cells.size());
    for (std::size_t level = 0, first = 0; first < cells.size(); ++level) {
        const Shape shape = pyramid.level(static_cast<int>(level)).shape;
        const glm::ivec4 grid(blocks_across(shape.extent, cell_side), 1, 1);
        workers.for_ranges(count_of(grid), 512, [&](std::size_t begin, std::size_t end) {
            std::array<std::byte, std::size_t{4} * cell_texels> bytes{};
            for (std::size_t cell = begin; cell < end; ++cell) {
                const glm::ivec4 origin = position_of(cell, grid) * cell_side;
                const MutableAnyView window(bytes.data(),
                                            {shape.format, 2, glm::min(shape.extent - origin, cell_side)});
                for (int y = 0; y < window.shape.extent.y; ++y)
                    predicted.read(origin + glm::ivec4(0, y, 0, 0), static_cast<int>(level), window.shape.extent.x,
                                   window.row(y));
                const AnyView decoded = window;
                for (int i = 0; i < cell_texels; ++i) {
                    const glm::ivec3 rest =
                        cells.color(first + cell, i) - glm::ivec3(color_at(decoded, {i % cell_side, i / cell_side}));
                    for (int c = 0; c < 3; ++c) residuals[first + cell][c][i] = static_cast<std::int16_t>(rest[c]);
                }
            }
        });
        first += count_of(grid);
    }
    return residuals;
}

}  // namespace furl::codebook::detail
