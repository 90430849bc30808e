// What the Readers of rle, adaptive, vq, codebook and lightfield have in common.
#pragma once

#include "execution.hpp"
#include "sampling.hpp"
#include "simd.hpp"

namespace furl {

/// Reads texels straight from a blob's words, which it borrows: they must outlive it. Once it has opened it never
/// reads out of bounds, whatever it is asked, and threads can share it. Use it as `rle::Reader<Texel, Dim>` and so on;
/// `furl::load_reader` gives one that owns its words, as its copies then do.
template <class Derived, class View, class Texel, int Dim>
class TexelReader : public detail::MayOwnWords {
public:
    /// Checks the whole blob once, which takes time in proportion to its index. Words beyond its end are ignored.
    /// Fails if the blob is damaged, of another codec, or does not hold `Dim`-dimensional texels of this type.
    static Result<Derived> open(Words words FURL_LIFETIME_BOUND) { return from_view(View::open(words)); }

    /// Does not compile, and says why.
    template <detail::RangeOfBytes Bytes>
    static Result<Derived> open(const Bytes& /*file*/) {
        return detail::refuse_bytes<Bytes>();
    }

    /// What the blob's header says.
    const BlobInfo& info() const { return view_.info(); }

    /// 1, or with mips all down to a single texel.
    int levels() const { return info().levels; }

    /// In texels. Each level is half the one before, rounded down, and at least 1.
    Coord<Dim> extent(int level = 0) const { return level_extent(Coord<Dim>(info().shape.extent), level); }

    /// The texel at `at` in mip `level`, equal to the codec's `_fetch` in GLSL. Both arguments are clamped to what
    /// exists. Takes constant time and does not allocate. For a whole level, `decode` is faster.
    Texel fetch(Coord<Dim> at, int level = 0) const {
        // The usual call gets a copy of the lookup that knows its level, and clamps nothing.
        const Coord<Dim> last = last_texel(0);
        bool usual = level == 0;
        FURL_UNROLL
        for (int axis = 0; axis < Dim; ++axis)
            usual = usual && static_cast<unsigned>(at[axis]) <= static_cast<unsigned>(last[axis]);
        return texel_traits<Texel>::from_channels(usual ? view_.template texel<Stored, Dim>(at, 0, last)
                                                        : clamped(at, level));
    }

    /// A filtered colour at texture coordinates from 0 to 1, as the codec's `_texture_lod` or `_nearest` gives it in
    /// GLSL: integers scaled to [0, 1] or [-1, 1], grey spread over RGB, and a missing alpha 1. `lod` is clamped to the
    /// levels that exist. Does not allocate.
    glm::vec4 sample(glm::vec<Dim, float> uv, float lod = 0, const Sampler& sampler = {}) const {
        return detail::sample_levels(info(), lod, sampler.filter,
                                     [&](int level) { return sample_texels(uv, level, sampler); });
    }

    /// Whether a fetched texel is a void: it matches the NoData that the blob was encoded with, or is not finite.
    bool is_void(const Texel& texel) const { return is_void(view_.voids(), texel_traits<Texel>::to_channels(texel)); }

    /// As `sample`, but voids are left out of the filter. It matches the codec's `_valid` in GLSL.
    ValidSample sample_valid(glm::vec<Dim, float> uv, float lod = 0, const Sampler& sampler = {}) const {
        const detail::Voids voids = view_.voids();
        ValidSample sum;
        const auto add = [&](Coord<Dim> at, int level, float weight) {
            const Stored texel = clamped(at, level);
            if (weight <= 0 || is_void(voids, texel)) return;
            sum.coverage += weight;
            sum.color = detail::blend(info(), sum.color, detail::normalize(info(), texel), weight / sum.coverage);
        };
        lod = detail::clamp_lod(info(), lod);
        if (sampler.filter == Filter::nearest) {
            const auto level = static_cast<int>(std::ceil(lod - 0.5F));
            add(detail::nearest_texel<Dim>(uv, extent(level), sampler), level, 1);
            return sum;
        }
        for (auto level = static_cast<int>(lod); static_cast<float>(level) < lod + 1; ++level) {
            const detail::Footprint<Dim> footprint(uv, extent(level), sampler);
            for (int corner = 0; corner < 1 << Dim; ++corner)
                add(footprint.corner(corner), level,
                    footprint.weight_of(corner) * (1 - std::abs(lod - static_cast<float>(level))));
        }
        return sum;
    }

    /// Writes a whole level. Fails if there is no such level, if `output` does not have its extent, or if cancelled.
    Result<void> decode(int level, GridView<Texel, Dim> output, const Execution& execution = {}) const {
        return detail::write_as_any(
            output, [&](const MutableAnyView& any) { return decode_level(view_, level, any, execution); });
    }

protected:
    /// The view has `texel<Stored, Dim>(at, level, last)`, where `last` is the level's last texel.
    using Stored = detail::ChannelArray<Texel>;

    explicit TexelReader(const View& view) : view_(view) {}

    static Result<Derived> from_view(const Result<View>& view) {
        if (!view) return view.error();
        if (auto same = detail::check_reader_type(view->info(), texel_format_of<Texel>, Dim); !same)
            return same.error();
        return Derived(*view);
    }

    FURL_INLINE Coord<Dim> last_texel(int level) const {
        return detail::for_axes<Dim>([&](int axis) {
            const int side = info().shape.extent[axis];
            return (level == 0 ? side : std::max(side >> level, 1)) - 1;
        });
    }

    static bool is_void(const detail::Voids& voids, const Stored& texel) {
        std::array<double, 4> channels{};
        std::ranges::copy(texel, channels.begin());
        return voids.contains(channels.data());
    }

    Stored clamped(Coord<Dim> at, int level) const {
        level = std::clamp(level, 0, levels() - 1);
        const Coord<Dim> last = last_texel(level);
        at = detail::for_axes<Dim>([&](int axis) { return std::clamp(at[axis], 0, last[axis]); });
        return view_.template texel<Stored, Dim>(at, level, last);
    }

    glm::vec4 sample_texels(glm::vec<Dim, float> uv, int level, const Sampler& sampler) const {
        return detail::sample_level<Dim>(info(), uv, level, sampler, [&, last = last_texel(level)](Coord<Dim> at) {
            return detail::normalize(info(), view_.template texel<Stored, Dim>(at, level, last));
        });
    }

    View view_;
};

namespace detail {

/// Decodes a level with `view.read(at, level, count, to)`, in pieces of rows that end on multiples of `piece`.
template <class View>
Result<void> decode_by_pieces(const View& view, int level, const MutableAnyView& output, const Execution& execution,
                              int piece) {
    if (auto fits = check_output(view.info(), level, output); !fits) return fits;
    const glm::ivec4 extent = output.shape.extent;
    Workers workers(execution);
    workers.next_reaches(1);
    workers.for_ranges(output.shape.rows(), (1 << 16) / extent.x + 1, [&](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row) {
            for (glm::ivec4 at = position_of(row * extent.x, extent); at.x < extent.x; at.x += piece)
                view.read(at, level, std::min(piece, extent.x - at.x), output.at(at));
        }
    });
    if (workers.cancelled()) return Workers::cancellation();
    return {};
}

/// A level of any codec's opened blob, through that codec's `decode_level`.
template <class View>
Result<AnyGrid> decode_to_grid(const View& view, int level, const Execution& execution) {
    if (auto exists = check_level(view.info(), level); !exists) return exists.error();
    if constexpr (requires { view.check_present(level); }) {
        if (auto present = view.check_present(level); !present) return present.error();
    }
    AnyGrid grid(view.info().shape.at_level(level));
    if (auto done = decode_level(view, level, grid.mutable_view(), execution); !done) return done.error();
    return grid;
}

}  // namespace detail
}  // namespace furl
