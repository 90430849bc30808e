// The lightfield codec's CPU decoder. Include this alone where nothing is encoded.
#pragma once

#include "../core/macros_push.hpp"

#include <glm/geometric.hpp>

#include "../core/reader.hpp"
#include "view.hpp"

namespace furl::lightfield {

/// What the encoder found and chose.
struct Info {
    glm::ivec2 keys{1};         // how many columns and rows of views have one
    glm::ivec2 key_spacing{1};  // in views
    std::size_t key_bytes = 0;

    /// From one column of views to the next, a point moves by its disparity times `across`, in texels. From one row to
    /// the next it moves by its disparity times `down`. The longer of the two is a unit vector.
    glm::vec2 across{0};
    glm::vec2 down{0};

    /// The lowest and the highest disparity that a block can have. The scene lies between them.
    glm::vec2 disparities{0};
};

namespace detail {

inline Info info_of(const View& view) {
    const Layout& layout = view.layout();
    const glm::vec2 across(layout.across), down(layout.down);
    const float unit = std::max({glm::length(across), glm::length(down), 1.0F});
    const glm::ivec2 range = layout.lowest_disparity + glm::ivec2(0, low_bits(layout.disparity_bits));
    return {layout.keys,
            layout.spacing,
            4 * (std::max<std::size_t>(view.words()[groups_word], layout.key_rows()) - layout.key_rows()),
            across / unit,
            down / unit,
            glm::vec2(range) * unit / float{motion_texel}};
}

}  // namespace detail

/// Fails if the blob is damaged, or of another codec.
inline Result<Info> inspect(Words words) {
    const auto view = detail::View::open(words);
    if (!view) return view.error();
    return detail::info_of(*view);
}

/// Reads a light field in place: x and y are the place in a view, z is its column and w its row. TexelReader, in
/// core/reader.hpp, has the contracts of `open`, `info`, `extent`, `fetch`, `sample` and `decode`. There is one level.
template <class Texel, int Dim = 4>
class Reader : public TexelReader<Reader<Texel, Dim>, detail::View, Texel, Dim> {
    static_assert(Dim == 4, "a light field has four dimensions");
    using Base = TexelReader<Reader, detail::View, Texel, Dim>;
    friend Base;

    explicit Reader(const detail::View& view) : Base(view) {}

public:
    /// As `sample`, but the four views around `uv` are shifted so that points of the disparity `focus` coincide, and
    /// are sharp. With 0 it is `sample`. It matches `furl_lightfield_focused` in GLSL, and does not allocate.
    glm::vec4 sample_focused(glm::vec4 uv, float focus, const Sampler& sampler = {}) const {
        const Info parallax = detail::info_of(this->view_);
        const glm::ivec4 size = this->extent();
        const detail::Footprint<2> views({uv.z, uv.w}, {size.z, size.w}, {.wrap = {sampler.wrap[2], sampler.wrap[3]}});
        const glm::vec2 eye = views.weight * glm::vec2(glm::notEqual(views.lower, views.upper));
        return detail::blend_corners<2>(this->info(), eye, [&](int corner) {
            const glm::vec2 away = glm::vec2(corner & 1, corner >> 1) - eye;
            const glm::vec2 shift = focus * (parallax.across * away.x + parallax.down * away.y);
            const detail::Footprint<2> texels(glm::vec2(uv) + shift / glm::vec2(size), glm::ivec2(size), sampler);
            return detail::blend_corners<2>(this->info(), texels.weight, [&](int tap) {
                return detail::normalize(this->info(), this->clamped({texels.corner(tap), views.corner(corner)}, 0));
            });
        });
    }
};

}  // namespace furl::lightfield

#include "../core/macros_pop.hpp"
