// The kind of blob that all tiles of a set are, for their shader.
#pragma once

#include "../codec_table.hpp"
#include "tile_set.hpp"

namespace furl::detail {

/// As a TileSet has them: whether the blob has mips, and then its codec's own.
template <class Row>
std::vector<int> tile_choices_of(Row /*row*/, const typename Row::View& view) {
    if constexpr (HasChoices<Row>) {
        const Choices own = Row::choices_of(view);
        return {view.info().levels > 1 ? 1 : 0, own[0], own[1], own[2], own[3]};
    } else {
        return {};
    }
}

inline void widen_choices(const std::vector<int>& more, std::vector<int>& choices) {
    for (std::size_t i = 0; i < choices.size(); ++i) {
        if (i >= more.size() || choices[i] != more[i]) choices[i] = Trait::any;
    }
}

/// The tiles as a pager holds them. It makes streams resident, without loss and in layout 1.
inline TileSet as_paged(TileSet set) {
    if (set.codec != Codec::height) return set;
    set.codec = Codec::height_resident;
    if (set.format.scalar == Scalar::f64) set.format.scalar = Scalar::f32;
    set.choices = {0, set.format.is_float() ? 1 : 0, 1, 1, 0};
    return set;
}

/// Of the blobs in a pager's pool.
inline Result<Kind> kind_of_tiles(const TileSet& described) {
    if (auto valid = check_tile_set(described); !valid) return valid.error();
    TileSet set = as_paged(described);
    set.choices.resize(1 + Choices().size(), Trait::any);
    const BlobInfo info{set.codec, 0, {set.format, 2, glm::ivec4(1)}, set.color_space, set.choices[0] != 0 ? 2 : 1};
    return with_row<Kind>(set.codec, [&]<class Row>(Row row) {
        std::vector<Trait> traits;
        if constexpr (HasChoices<Row>)
            traits = Row::traits_of(info, {set.choices[1], set.choices[2], set.choices[3], set.choices[4]});
        return general_kind(row, traits);
    });
}

/// Of the page table. Its text follows that of every codec.
inline Kind kind_of_table(const Tiling& tiling) {
    return {static_cast<Codec>(255),
            {glsl::tiles},
            {{"SIDE", tiling.side, "tiles of " + std::to_string(tiling.side) + " texels a side"},
             {"SHARED_EDGES", tiling.shared_edges ? 1 : 0,
              tiling.shared_edges ? "tiles that share their edges" : "tiles that share no edges"}},
            "tiles"};
}

}  // namespace furl::detail
