// Mips that keep an alpha test's coverage: Castaño, "Computing Alpha Mipmaps", 2010.
// The paper searches for a scale. A mip of a hard mask has few distinct alphas, so no scale may fit, and here the
// texels are ranked instead, with ties settled by lot.
#pragma once

#include "meaning.hpp"

namespace furl::detail {

/// The stored alphas on either side of an alpha test's threshold. One that equals it passes.
struct AlphaTest {
    double least_passing;
    double most_failing;

    AlphaTest(TexelFormat format, const Meaning& meaning)
        : least_passing(format.is_float() ? static_cast<float>(meaning.alpha_test)
                                          : std::ceil(meaning.alpha_test * white_of(format, meaning))),
          most_failing(format.is_float() ? least_passing * (1 - 0x1p-20) : least_passing - 1) {}
};

/// Changes the alpha of `coarse` so that the same share of its valid texels passes as of those of `fine`.
inline void keep_coverage(const AnyView& fine, const Meaning& meaning, const MutableAnyView& coarse) {
    const TexelFormat format = fine.shape.format;
    const int last = format.channels - 1;
    const Voids voids(format, meaning.no_data);
    const AlphaTest test(format, meaning);
    double valid = 0, passing = 0;
    for_each_texel(fine, [&](const double* texel, glm::ivec4 /*at*/) {
        if (voids.contains(texel)) return;
        valid += 1;
        passing += texel[last] >= test.least_passing ? 1 : 0;
    });

    using Rank = std::pair<float, std::uint32_t>;
    const auto rank_of = [&](const double* texel, glm::ivec4 at) {
        const std::uint64_t lot = hash_step(1, index_of(at, coarse.shape.extent));
        return Rank(texel[last], hash_step(lot, lot >> 32) >> 32);
    };
    std::vector<Rank> ranks;
    for_each_texel(coarse, [&](const double* texel, glm::ivec4 at) {
        if (!voids.contains(texel)) ranks.push_back(rank_of(texel, at));
    });
    if (ranks.empty()) return;
    const auto failing = std::llround((1 - passing / valid) * static_cast<double>(ranks.size()));
    const auto first_passing = ranks.begin() + std::min<std::ptrdiff_t>(failing, std::ssize(ranks) - 1);
    std::nth_element(ranks.begin(), first_passing, ranks.end());
    const Rank cut = *first_passing;
    const bool none_passes = failing == std::ssize(ranks);

    // The alpha at the cut moves to the threshold, and those on either side follow in proportion. The ends stay.
    const double unit = white_of(format, meaning),
                 pivot = none_passes ? std::max<double>(cut.first, test.most_failing)
                                     : (failing == 0 ? std::min<double>(cut.first, test.least_passing) : cut.first);
    for_each_texel(coarse, [&](double* texel, glm::ivec4 at) {
        double& alpha = texel[last];
        if (alpha <= 0 || alpha >= unit || voids.contains(texel)) return;
        const bool passes = !none_passes && rank_of(texel, at) >= cut;
        const double step = format.is_float() ? 0x1p-20 : 1;
        alpha = passes ? std::lerp(test.least_passing, std::max(unit - step, test.least_passing),
                                   (alpha - pivot) / (unit - pivot))
                       : std::lerp(std::min(step, test.most_failing), test.most_failing, alpha / pivot);
        voids.round_and_avoid(texel, last);
        store_scalars(format.scalar, texel, format.channels, coarse.at(at));
    });
}

}  // namespace furl::detail
