// The rle codec's CPU decoder. Include this alone where nothing is encoded.
#pragma once

#include "../core/macros_push.hpp"

#include "../core/sampling.hpp"
#include "expand.hpp"
#include "view.hpp"

namespace furl::rle {
namespace detail {

/// Andújar's pseudo-bilinear filter: a texel in a long run is flat, and its neighbours bend to meet it.
template <int N>
glm::vec4 pseudo_bilinear(const View& view, glm::vec2 uv, int level, const Sampler& sampler) {
    const BlobInfo& info = view.info();
    const Footprint<2> footprint(uv, Coord<2>(level_extent(info.shape.extent, level)), sampler);
    const int own = (footprint.weight.x < 0.5F ? 0 : 1) | (footprint.weight.y < 0.5F ? 0 : 2);

    std::array<glm::vec4, 4> colors{};  // its own, then across x, across y and across both
    std::array<float, 4> flat{};
    for (int i = 0; i < 4; ++i) {
        const Found<N> found = view.find<N>({footprint.corner(own ^ i), 0}, level);
        colors[i] = normalize(info, &found.texel);
        flat[i] = found.coherent ? 1 : 0;
        if (flat[0] > 0) return colors[0];
    }

    // Where two texels meet, the colour is that of the flat one, or their mean if both or neither are flat.
    const auto meet = [&](glm::vec4 a, glm::vec4 b, float a_flat, float b_flat) {
        return blend(info, a, b, a_flat + b_flat > 0 ? b_flat / (a_flat + b_flat) : 0.5F);
    };
    const glm::vec4 edge_x = meet(colors[0], colors[1], 0, flat[1]);
    const glm::vec4 edge_y = meet(colors[0], colors[2], 0, flat[2]);
    const glm::vec4 corner = meet(edge_x, meet(colors[2], colors[3], flat[2], flat[3]), flat[1], flat[2] + flat[3]);
    const glm::vec2 outward = 2.0F * glm::min(footprint.weight, 1.0F - footprint.weight);
    return blend(info, blend(info, colors[0], edge_x, outward.x), blend(info, edge_y, corner, outward.x), outward.y);
}

/// Decodes into a view of any texel type.
template <class Output>
Result<void> decode_level(const View& view, int level, const Output& output, const Execution& execution) {
    return with_packed_words(view.info().shape.format,
                             [&](auto words) { return expand_level<words>(view, level, output, execution); });
}

}  // namespace detail

/// Reads texels from a blob's words, which it borrows. Safe to share between threads.
template <class Texel, int Dim>
class Reader {
public:
    /// Checks the whole structure once. Words beyond the blob's end are ignored.
    static Result<Reader> open(Words words) {
        auto view = detail::View::open(words);
        if (!view) return view.error();
        if (auto same = detail::check_reader_type(view->info(), texel_format_of<Texel>, Dim); !same)
            return same.error();
        return Reader(*view);
    }

    const BlobInfo& info() const { return view_.info(); }
    int levels() const { return info().levels; }
    Coord<Dim> extent(int level = 0) const { return Coord<Dim>(level_extent(info().shape.extent, level)); }

    /// Equals furl_rle_fetch. The position and the level are clamped to those that exist.
    Texel fetch(Coord<Dim> at, int level = 0) const {
        level = std::clamp(level, 0, levels() - 1);
        const auto texel = find(glm::clamp(at, Coord<Dim>(0), extent(level) - 1), level);
        return texel_traits<Texel>::from_channels(detail::load_unaligned<detail::ChannelArray<Texel>>(&texel));
    }

    /// Matches furl_rle_texture_lod, furl_rle_nearest or furl_rle_pseudo_linear, as the sampler says.
    glm::vec4 sample(glm::vec<Dim, float> uv, float lod = 0, const Sampler& sampler = {}) const {
        return detail::sample_levels(info(), lod, sampler.filter, [&](int level) {
            if constexpr (Dim == 2) {
                if (sampler.filter == Filter::pseudo_linear)
                    return detail::pseudo_bilinear<texel_words>(view_, uv, level, sampler);
            }
            return detail::sample_level<Dim>(info(), uv, level, sampler, [&](Coord<Dim> at) {
                const auto texel = find(at, level);
                return detail::normalize(info(), &texel);
            });
        });
    }

    /// A whole level, many times faster than by `fetch`. The output must have the level's extent.
    Result<void> decode(int level, GridView<Texel, Dim> output, const Execution& execution = {}) const {
        return detail::write_as_any(output, [&](const MutableAnyView& any) {
            return detail::expand_level<texel_words>(view_, level, any, execution);
        });
    }

private:
    static constexpr int texel_words = detail::packed_words(texel_format_of<Texel>);

    explicit Reader(const detail::View& view) : view_(view) {}

    detail::Packed<texel_words> find(Coord<Dim> at, int level) const {
        return view_.find<texel_words>(glm::ivec3(detail::widen(at, 0)), level).texel;
    }

    detail::View view_;
};

}  // namespace furl::rle

#include "../core/macros_pop.hpp"
