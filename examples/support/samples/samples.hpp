// Sample data that the project makes itself, so that it needs no download and no licence.
#pragma once

#include <furl/tiles/options.hpp>

namespace support {

inline constexpr float sample_metres_across = 12000;

/// Float heights in metres: a mountainous coast. The sea bed is below 0.
furl::AnyGrid sample_terrain(glm::ivec2 extent);

/// Of that terrain, clamped to its edges. The rise is in metres for each texel.
float terrain_height(const furl::AnyGrid& terrain, glm::ivec2 at);
glm::vec2 terrain_rise(const furl::AnyGrid& terrain, glm::ivec2 at);

/// An RGB topographic map of that terrain.
furl::AnyGrid sample_map(glm::ivec2 extent);

/// That terrain and its map at any size, made a window at a time. The sources borrow it.
class SampleWorld {
public:
    SampleWorld();

    furl::TileSource terrain(int side) const;
    furl::TileSource map(int side) const;

private:
    static constexpr int cells = 1024;

    /// `texel` gets a position, and the ground there with its rise for each texel.
    template <class Texel>
    furl::TileSource source(int side, const std::function<Texel(glm::ivec2, glm::vec4)>& texel) const;

    std::vector<glm::vec4> ground_;  // at each corner of a cell: the height, its rise, and how far the woods reach
};

/// An RGB aerial photograph of that terrain, with fields, woods and rock.
furl::AnyGrid sample_imagery(glm::ivec2 extent);

/// Densities of 8 bits: a knotted tube with a solid core, in empty space.
furl::AnyGrid sample_volume(int side);

/// RGB views of three balls at different depths, on black.
furl::AnyGrid sample_light_field(glm::ivec4 extent);

}  // namespace support
