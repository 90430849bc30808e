// The levels that an encoder works on, and how they are prepared for what it may lose.
#pragma once

#include "losses.hpp"
#include "mips.hpp"
#include "texel_classes.hpp"

namespace furl::detail {

/// Gives every texel that `is_hole` the first `count` channels of the nearest coarser texel that is none: the
/// push-pull fill of Gortler et al., "The Lumigraph", 1996. A grid of nothing but holes stays as it is.
template <class IsHole>
void fill_holes(const MutableAnyView& grid, const Meaning& meaning, int count, IsHole&& is_hole, Workers& workers) {
    const TexelFormat format = grid.shape.format;
    const Voids voids(format, meaning.no_data);
    std::vector<AnyGrid> coarser;
    const auto level = [&](std::size_t index) { return index == 0 ? grid : coarser[index - 1].mutable_view(); };
    while (level(coarser.size()).shape.texels() > 1)
        coarser.push_back(
            halve(level(coarser.size()), {meaning.color_space, meaning.no_data, false, 0, meaning.max_value}, workers));
    for (; !coarser.empty(); coarser.pop_back()) {
        const MutableAnyView fine = level(coarser.size() - 1);
        for_each_texel(fine, [&, above = coarser.back().view()](double* texel, glm::ivec4 at) {
            if (!is_hole(texel)) return;
            load_scalars(format.scalar, above.at(glm::min(at / 2, above.shape.extent - 1)), count, texel);
            voids.round_and_avoid(texel, count);
            store_scalars(format.scalar, texel, count, fine.at(at));
        });
    }
}

/// Level 0, which is borrowed unless it has to change, and on request all of its mips.
class Pyramid {
public:
    Pyramid(const AnyView& base, bool mips, const Meaning& meaning, Workers& workers)
        : meaning_(meaning), voids_(base.shape.format, meaning.no_data), base_(base), owned_(1) {
        const int count = mips ? full_mip_count(base.shape.extent) : 1;
        while (levels() < count) owned_.push_back(halve(level(levels() - 1), meaning, workers));
    }

    int levels() const { return static_cast<int>(owned_.size()); }
    AnyView level(int index) const { return owned_[index].data() == nullptr ? base_ : owned_[index].view(); }
    const Meaning& meaning() const { return meaning_; }
    const Voids& voids() const { return voids_; }

    /// Replaces the hidden colours of the levels from `first` on.
    void replace_hidden(HiddenFill hidden, int first, Workers& workers) {
        const TexelFormat format = base_.shape.format;
        if (meaning_.labels || !has_alpha(format, meaning_.color_space) ||
            !any_alpha(base_, [](double alpha) { return alpha == 0; }))
            return;
        const int colors = format.channels - 1;
        const auto is_clear = [&](const double* texel) { return texel[colors] == 0 && !voids_.contains(texel); };
        std::array<double, 4> flat = mean_visible_color();
        voids_.round_and_avoid(flat.data(), colors);
        for (int index = first; index < levels(); ++index) {
            const MutableAnyView grid = to_change(index);
            for_each_texel(grid, [&](const double* texel, glm::ivec4 at) {
                if (is_clear(texel)) store_scalars(format.scalar, flat.data(), colors, grid.at(at));
            });
            if (hidden == HiddenFill::bled) fill_holes(grid, meaning_, colors, is_clear, workers);
        }
    }

    /// Gives voids the colour of valid texels nearby, for a codec that marks them by other means.
    void fill_voids(Workers& workers) {
        for (int index = 0; index < levels(); ++index)
            fill_holes(
                to_change(index), meaning_, base_.shape.format.channels,
                [&](const double* texel) { return voids_.contains(texel); }, workers);
    }

private:
    MutableAnyView to_change(int index) {
        if (owned_[index].data() == nullptr) owned_[index] = AnyGrid::copy_of(base_);
        return owned_[index].mutable_view();
    }

    /// With an alpha of 0.
    std::array<double, 4> mean_visible_color() const {
        const int colors = base_.shape.format.channels - 1;
        std::array<double, 4> sums{};
        double weight = 0;
        for_each_texel(base_, [&](const double* texel, glm::ivec4 /*at*/) {
            if (voids_.contains(texel) || texel[colors] <= 0) return;
            for (int c = 0; c < colors; ++c) sums[c] += texel[c] * texel[colors];
            weight += texel[colors];
        });
        for (double& sum : sums) sum = weight > 0 ? sum / weight : 0;
        return sums;
    }

    Meaning meaning_;
    Voids voids_;
    AnyView base_;
    std::vector<AnyGrid> owned_;  // the first is empty while level 0 is borrowed
};

struct Prepared {
    Pyramid pyramid;
    TexelClasses classes;
};

/// The stage before a texture codec's own: makes the mips, replaces the hidden colours that may be dropped, and finds
/// the voids and the ends of alpha that any loss must leave exact. Fails only if it is cancelled.
inline Result<Prepared> prepare(const AnyView& view, const Meaning& meaning, const Losses& losses, Workers& workers) {
    Pyramid pyramid(view, losses.coarser.has_value(), meaning, workers);
    if (losses.finest == Loss::unbounded) {
        pyramid.replace_hidden(losses.hidden, 0, workers);
    } else if (losses.coarser == Loss::unbounded) {
        pyramid.replace_hidden(losses.hidden, 1, workers);
    }
    if (workers.cancelled()) return Workers::cancellation();
    TexelClasses classes =
        losses.any() ? TexelClasses(pyramid.level(0), meaning) : TexelClasses(view.shape.format, meaning);
    return Prepared{std::move(pyramid), std::move(classes)};
}

}  // namespace furl::detail
