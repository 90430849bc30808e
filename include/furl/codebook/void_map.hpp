// Where an image's voids are. The codebooks see them filled in, and three things bring them back exactly:
// - A block of nothing but voids is flat, with the void's colour as its offset.
// - If that colour is 0 or 255 in every channel, a large step of the error map pushes a texel there, and the decoder's
//   clamp does the rest.
// - For any other colour, a block with a void in it is flat too, and the error map moves its valid texels away.
#pragma once

#include "blocks.hpp"

namespace furl::codebook::detail {

class VoidMap {
public:
    /// Before the pyramid's voids are filled.
    VoidMap(const Pyramid& pyramid, int side) {
        const auto marker = void_color(pyramid.level(0).shape.format, pyramid.meaning().no_data);
        if (!marker) return;
        active_ = true;
        color_ = *marker;
        would_tint_ = !is_grey(&color_.x) && is_all_grey(pyramid.level(0), pyramid.voids());
        for (int level = 0; level < pyramid.levels(); ++level) add_level(pyramid.level(level), side);
    }

    /// False if no texel can be a void.
    bool active() const { return active_; }
    glm::ivec3 color() const { return color_; }
    bool is_saturated() const { return color_ % 255 == glm::ivec3(0); }

    /// The valid texels are all pure greys, and the void's colour is none. A line of errors that reaches it then meets
    /// the greys in one place only, so the valid texels beside a void all get the same code.
    bool would_tint() const { return would_tint_; }

    /// A bit for each void of a cell.
    std::uint64_t mask(std::size_t cell) const { return active_ ? masks_[cell] : 0; }

    /// Whether a block must be flat, in the void's colour.
    bool is_flat(std::size_t block) const { return flat_[block]; }

    /// The cells that need the error map, whatever the codebooks predict.
    std::size_t edge_cells() const { return edge_cells_; }

private:
    void add_level(const AnyView& image, int side) {
        const glm::ivec4 cells(blocks_across(image.shape.extent, cell_side), 1, 1),
            blocks(blocks_across(image.shape.extent, side), 1, 1);
        const std::size_t first_cell = masks_.size(), first_block = flat_.size();
        const auto block_of = [&](glm::ivec4 cell) {
            return first_block + index_of(cell / (side / cell_side), blocks);
        };
        const bool saturated = is_saturated();
        flat_.resize(first_block + count_of(blocks), saturated);
        for_each_position(cells, [&](glm::ivec4 cell) {
            std::uint64_t mask = 0;
            for (int i = 0; i < cell_texels; ++i) {
                const glm::ivec2 at = glm::ivec2(cell) * cell_side + glm::ivec2(i % cell_side, i / cell_side);
                mask |= std::uint64_t{glm::ivec3(color_at(image, at)) == color_ ? 1U : 0U} << i;
            }
            masks_.push_back(mask);
            if (saturated ? ~mask != 0 : mask != 0) flat_[block_of(cell)] = !saturated;
        });
        for_each_position(cells, [&](glm::ivec4 cell) {
            const std::uint64_t mask = masks_[first_cell + index_of(cell, cells)];
            edge_cells_ += (flat_[block_of(cell)] ? ~mask : mask) != 0 ? 1 : 0;
        });
    }

    bool active_ = false;
    bool would_tint_ = false;
    glm::ivec3 color_{0};
    std::vector<std::uint64_t> masks_;
    std::vector<bool> flat_;
    std::size_t edge_cells_ = 0;
};

}  // namespace furl::codebook::detail
