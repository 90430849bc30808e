// The CPU decoder of resident heights. Include this alone where nothing is encoded.
#pragma once

#include "../../core/macros_push.hpp"

#include "../../core/sampling.hpp"
#include "bulk.hpp"

namespace furl::height::resident {

/// A filtered height. Voids are left out of the filter.
struct Sample {
    float height = 0;    // in the data's own units, and 0 where `coverage` is
    float coverage = 0;  // the share of the filter's weight that is on heights: 1 away from voids, 0 amid them
};

/// Checks a blob and gives what its header says, whatever its type of height. Fails if it is damaged or of another
/// codec.
inline Result<Info> inspect(Words words) {
    const auto view = detail::View::open(words);
    if (!view) return view.error();
    return view->info();
}

/// Reads heights straight from a blob's words, which it borrows: they must outlive it. Once it has opened it never
/// reads out of bounds, and threads can share it. `furl::load_reader` gives one that owns its words.
template <class T>
class Reader : public furl::detail::MayOwnWords {
public:
    /// Checks the whole structure once. Words beyond the blob's end are ignored. Fails if the blob is damaged or of
    /// another codec, or if its heights are not of type `T`.
    static Result<Reader> open(Words words FURL_LIFETIME_BOUND) {
        auto view = detail::View::open(words);
        if (!view) return view.error();
        if (auto same = detail::check_reader_type(view->info(), texel_format_of<T>, 2); !same) return same.error();
        return Reader(*view);
    }

    /// Does not compile, and says why.
    template <detail::RangeOfBytes Bytes>
    static Result<Reader> open(const Bytes& /*file*/) {
        return detail::refuse_bytes<Bytes>();
    }

    /// What the header says, such as the range of the heights and their bound.
    const Info& info() const { return view_.info(); }

    /// 1, or with mips all down to a single sample.
    int levels() const { return info().levels; }

    /// In samples. Each level is half the one before, rounded down, and at least 1.
    Coord<2> extent(int level = 0) const { return view_.extent(level); }

    /// The height at `at` in mip `level`, equal to `furl_height_resident_fetch` in GLSL. Both arguments are clamped to
    /// what exists. Does not allocate. For a whole level, `decode` is faster.
    T fetch(Coord<2> at, int level = 0) const {
        level = std::clamp(level, 0, levels() - 1);
        const std::uint64_t bits = view_.bits(glm::clamp(at, Coord<2>(0), extent(level) - 1), level);
        return detail::load_unaligned<T>(&bits);
    }

    /// A filtered height at texture coordinates from 0 to 1, as `furl_height_resident_texture_lod` gives it in GLSL, or
    /// with a nearest filter `furl_height_resident_nearest`. `lod` is clamped to the levels that exist.
    Sample sample(glm::vec2 uv, float lod = 0, const Sampler& sampler = {}) const {
        const glm::vec4 sum = detail::sample_levels(info(), lod, sampler.filter, [&](int level) {
            return detail::sample_level<2>(info(), uv, level, sampler,
                                           [&](Coord<2> at) { return glm::vec4(weighed(at, level), 0, 0); });
        });
        return {sum.y > 0 ? sum.x / sum.y : 0, sum.y};
    }

    /// The unit normal of the surface with z up, as `furl_height_resident_normal` gives it in GLSL. `spacing` is the
    /// distance between level 0's samples, in the heights' units. Amid voids the normal points straight up.
    glm::vec3 normal(glm::vec2 uv, int level, glm::vec2 spacing, const Sampler& sampler = {}) const {
        level = std::clamp(level, 0, levels() - 1);
        const glm::vec4 sum = detail::sample_level<2>(info(), uv, level, sampler, [&](Coord<2> centre) {
            return glm::vec4(detail::slope_at(centre, [&](Coord<2> at) { return weighed(at, level); }), 0);
        });
        return detail::normal_of(glm::vec3(sum), spacing * glm::vec2(extent()) / glm::vec2(extent(level)));
    }

    /// Writes a whole level. Fails if there is no such level, if `output` does not have its extent, or if cancelled.
    Result<void> decode(int level, GridView<T, 2> output, const Execution& execution = {}) const {
        return detail::decode_level<MutableAnyView>(view_, level, output, execution);
    }

private:
    explicit Reader(const detail::View& view) : view_(view), voids_(texel_format_of<T>, view.info().no_data) {}

    /// The height and 1, or zeros at a void and outside the level.
    glm::vec2 weighed(Coord<2> at, int level) const {
        if (at != glm::clamp(at, Coord<2>(0), extent(level) - 1)) return glm::vec2(0);
        const auto height = static_cast<double>(fetch(at, level));
        return voids_.contains(height) ? glm::vec2(0) : glm::vec2(height, 1);
    }

    detail::View view_;
    detail::Voids voids_;
};

}  // namespace furl::height::resident

#include "../../core/macros_pop.hpp"
