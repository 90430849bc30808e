// The adaptive codec's CPU decoder. Include this alone where nothing is encoded.
#pragma once

#include "../core/macros_push.hpp"

#include "../core/reader.hpp"
#include "../core/uniform.hpp"
#include "format.hpp"

namespace furl::adaptive {

/// The atlas that the shaders sample, for hosts that upload it themselves: a 2D texture for an image, otherwise a 3D
/// one.
struct Atlas {
    AnyView texels;     // unsigned or float; borrowed from the blob
    Words index_words;  // all that the shaders read of the blob itself
};

namespace detail {

class View {
public:
    struct Entry {
        glm::ivec4 corner;  // the cell's first texel
        glm::ivec3 origin;
        int scale;
        bool empty;
    };

    /// Checks every cell, so that nothing below needs to.
    static Result<View> open(Words words) {
        const auto info = inspect_whole(words, Codec::adaptive, format_version, level_table);
        if (!info) return info.error();
        View view(words.first(info->size_bytes / 4), *info);
        const Shape& shape = view.atlas_shape_;
        if (view.cells_.shift < 1 || view.cells_.shift > max_cell_shift(info->shape.dimensions) ||
            view.x_bits_ + view.y_bits_ > origin_field.bits)
            return corrupt_blob("its cells have an impossible size");
        if (!check_shape(shape) || words[atlas_word] < level_table + info->levels ||
            std::size_t{words[atlas_word]} * 4 + shape.bytes() > info->size_bytes)
            return corrupt_blob("its atlas lies outside it");
        for (int level = 0; level < info->levels; ++level) {
            const std::size_t count = count_of(view.cells_.count(view.extent(level)));
            if (words[level_table + level] + count > words[atlas_word])
                return corrupt_blob("a level's cells lie outside it");
            for (const std::uint32_t word : words.subspan(words[level_table + level], count)) {
                const Entry entry = view.unpack(word, {});
                if (entry.scale > view.cells_.shift || glm::max(entry.origin + view.cells_.block_in_atlas(entry.scale),
                                                                glm::ivec3(shape.extent)) != glm::ivec3(shape.extent)) {
                    return corrupt_blob("a block lies outside the atlas");
                }
                if (entry.empty && view.constant_entry_ == no_entry && view.is_constant(entry))
                    view.constant_entry_ = word;
            }
        }
        return view;
    }

    const BlobInfo& info() const { return info_; }
    Voids voids() const { return {info_, words_.first(words_[atlas_word])}; }
    const Cells& cells() const { return cells_; }
    glm::ivec4 extent(int level) const { return level_extent(info_.shape.extent, level); }
    Atlas atlas() const {
        return {{words_.data() + words_[atlas_word], atlas_shape_}, words_.first(words_[atlas_word])};
    }

    /// The cell that a texel belongs to: the later of two, except at the far edge.
    Entry entry_at(glm::ivec4 texel, int level) const {
        const glm::ivec4 count = cells_.count(extent(level));
        const glm::ivec4 cell = glm::min(texel >> cells_.shift, count - 1);
        return unpack(words_[words_[level_table + level] + index_of(cell, count)], cell << cells_.shift);
    }

    Channels block_sample(const Entry& entry, glm::ivec4 at) const {
        const glm::ivec4 place(entry.origin + glm::ivec3(at.x, at.y, at.z + at.w * cells_.block(entry.scale).z), 0);
        return load_channels(info_.shape.format,
                             reinterpret_cast<const std::byte*>(words_.data() + words_[atlas_word]) +
                                 index_of(place, atlas_shape_.extent) * info_.shape.format.bytes());
    }

    /// `at` and `level` must exist, and `last` is that level's last texel.
    template <class Stored, int Dim>
    FURL_INLINE Stored texel(Coord<Dim> at, int level, Coord<Dim> last) const {
        if constexpr (texel_format_of<Stored>.is_float()) {
            Stored floats{};
            read(widen(at, 0), level, 1, reinterpret_cast<std::byte*>(floats.data()));
            return floats;
        } else {
            return whole_numbers<Stored, Dim>(at, level, last);
        }
    }

    /// Writes `count` texels of one row of a cell. `at` and `level` must exist.
    void read(glm::ivec4 at, int level, int count, std::byte* to) const {
        const TexelFormat format = info_.shape.format;
        const Entry entry = entry_at(at, level);
        for (int i = 0; i < count; ++i, ++at.x) {
            const Channels texel = interpolate(format, at - entry.corner, entry.scale,
                                               [&](glm::ivec4 place) { return block_sample(entry, place); });
            store_channels(format, flip_signs(format, texel), to + i * format.bytes());
        }
    }

    /// What the hardware's filter gives at a position in texels, from 0 to the last.
    template <class Stored, int Dim>
    glm::vec4 filtered(glm::vec<Dim, float> position, int level) const {
        const Entry entry = entry_at(widen(Coord<Dim>(position), 0), level);
        const Coord<Dim> block(cells_.block(entry.scale));
        const glm::vec<Dim, float> in_block =
            (position - glm::vec<Dim, float>(Coord<Dim>(entry.corner))) / static_cast<float>(1 << entry.scale);
        const Coord<Dim> lower = glm::min(Coord<Dim>(in_block), block - 2);
        // Only images are filtered by alpha. The shader leaves the others to the hardware.
        BlobInfo weighing = info_;
        weighing.color_space = Dim == 2 ? info_.color_space : ColorSpace::data;
        return blend_corners<Dim>(weighing, in_block - glm::vec<Dim, float>(lower), [&](int corner) {
            Stored texel{};
            store_channels(info_.shape.format,
                           flip_signs(info_.shape.format,
                                      block_sample(entry, widen(lower, 0) + (corner >> glm::ivec4(0, 1, 2, 3) & 1))),
                           reinterpret_cast<std::byte*>(texel.data()));
            return normalize(info_, texel);
        });
    }

private:
    View(Words words, const BlobInfo& info)
        : words_(words),
          info_(info),
          cells_{info.shape.dimensions, static_cast<int>(cell_shift_field.get(words[layout_word]))},
          x_bits_(static_cast<int>(x_bits_field.get(words[layout_word]))),
          y_bits_(static_cast<int>(y_bits_field.get(words[layout_word]))) {
        const TexelFormat format = info.shape.format;
        const Scalar stored = format.is_float() ? Scalar::f32 : (format.channel_bits() == 8 ? Scalar::u8 : Scalar::u16);
        atlas_shape_ = {
            {stored, format.channels},
            std::min(info.shape.dimensions, 3),
            glm::ivec4(words[atlas_extent_word], words[atlas_extent_word + 1], words[atlas_extent_word + 2], 1)};
    }

    /// Only the coarsest blocks are looked at, since that is how encoders store constant ones.
    bool is_constant(const Entry& entry) const {
        return entry.scale == cells_.shift &&
               is_uniform(atlas().texels, {entry.origin, 0}, {cells_.block_in_atlas(entry.scale), 1});
    }

    /// What `interpolate` gives for whole numbers, with the type and the dimensions known.
    template <class Stored, int Dim>
    FURL_INLINE Stored whole_numbers(Coord<Dim> at, int level, Coord<Dim> last) const {
        using Scalar = typename Stored::value_type;
        using Unsigned = std::make_unsigned_t<Scalar>;
        const int shift = cells_.shift;
        const Coord<Dim> last_cell = for_axes<Dim>([&](int axis) { return std::max(last[axis] - 1, 0) >> shift; });
        const Coord<Dim> cell = for_axes<Dim>([&](int axis) { return std::min(at[axis] >> shift, last_cell[axis]); });
        const std::uint32_t word = words_[words_[level_table + level] + index_in(cell, last_cell + 1)];
        const Entry entry = unpack(word, {});
        const int inside = select(word == constant_entry_, 0, -1);  // a constant block is read at its first sample
        const Coord<Dim> within = for_axes<Dim>([&](int axis) { return (at[axis] - (cell[axis] << shift)) & inside; });

        const std::size_t row = sizeof(Stored) * atlas_shape_.extent.x, slice = row * atlas_shape_.extent.y;
        const std::array<std::size_t, 4> pitches{sizeof(Stored), row, slice,
                                                 slice * ((1 << (shift - entry.scale)) + 1)};
        const std::byte* first = reinterpret_cast<const std::byte*>(words_.data() + words_[atlas_word]) +
                                 entry.origin.x * pitches[0] + entry.origin.y * row + entry.origin.z * slice;
        FURL_UNROLL
        for (int axis = 0; axis < Dim; ++axis) first += (within[axis] >> entry.scale) * pitches[axis];

        Stored texel{};
        if ((entry.scale & inside) == 0) {
            texel = load_unaligned<Stored>(first);
            for (Scalar& channel : texel) channel ^= std::numeric_limits<Scalar>::lowest();
            return texel;
        }

        // An axis on which the texel has a sample of its own reads that sample twice, so that there is no branch.
        const Coord<Dim> part = within & static_cast<int>(low_bits(entry.scale));
        const auto weighted_sum = [&]<int Axes>(const auto& self, const std::byte* from,
                                                std::integral_constant<int, Axes>) -> std::uint32_t {
            if constexpr (Axes == 0) {
                return load_unaligned<Unsigned>(from);
            } else {
                const std::integral_constant<int, Axes - 1> axis;
                const std::uint32_t lower = self(self, from, axis);
                const std::uint32_t upper =
                    self(self, from + select<std::size_t>(part[axis] != 0, pitches[axis], 0), axis);
                return (lower << entry.scale) + (upper - lower) * part[axis];
            }
        };
        for (std::size_t c = 0; c < texel.size(); ++c) {
            const int weight_bits = Dim * entry.scale;
            const std::uint32_t sum =
                weighted_sum(weighted_sum, first + c * sizeof(Scalar), std::integral_constant<int, Dim>());
            texel[c] = static_cast<Scalar>(((sum + (1U << weight_bits >> 1)) >> weight_bits) +
                                           std::numeric_limits<Scalar>::lowest());
        }
        return texel;
    }

    Entry unpack(std::uint32_t word, glm::ivec4 corner) const {
        const std::uint32_t origin = origin_field.get(word);
        return {corner,
                glm::ivec3(origin & low_bits(x_bits_), origin >> x_bits_ & low_bits(y_bits_),
                           origin >> (x_bits_ + y_bits_)),
                static_cast<int>(scale_field.get(word)), empty_flag.get(word) != 0};
    }

    Words words_;
    BlobInfo info_;
    Cells cells_;
    int x_bits_;
    int y_bits_;
    Shape atlas_shape_;

    static constexpr std::uint32_t no_entry = ~0U;  // its scale is impossible
    std::uint32_t constant_entry_ = no_entry;       // that of empty space, where most random reads land
};

template <class Output>
Result<void> decode_level(const View& view, int level, const Output& output, const Execution& execution) {
    return decode_by_pieces(view, level, output, execution, 1 << view.cells().shift);
}

FURL_DETAIL_ONCE(Result<void> decode_level(const View&, int, const MutableAnyView&, const Execution&));

}  // namespace detail

/// Checks a blob and finds its atlas, which points into `words`. Fails if the blob is damaged or of another codec.
inline Result<Atlas> atlas_of(Words words) {
    const auto view = detail::View::open(words);
    if (!view) return view.error();
    return view->atlas();
}

/// The box around a sample in which one block is filtered, in texture coordinates.
template <int Dim>
struct Cell {
    glm::vec<Dim, float> lower;
    glm::vec<Dim, float> upper;
    int scale;   // its block has every 2^scale-th texel
    bool empty;  // every sample in it is the empty value
};

/// Reads an adaptive image, volume or light field in place. TexelReader, in core/reader.hpp, has the contracts of
/// `open`, `info`, `levels`, `extent`, `fetch`, `sample` and `decode`.
template <class Texel, int Dim>
class Reader : public TexelReader<Reader<Texel, Dim>, detail::View, Texel, Dim> {
    using Vector = glm::vec<Dim, float>;

public:
    /// As TexelReader::sample, but the linear filter runs on a cell's block, as the hardware's does on the atlas. It
    /// matches `furl_adaptive_texture_lod` or `furl_adaptive_nearest` in GLSL, as the sampler says.
    glm::vec4 sample(Vector uv, float lod = 0, const Sampler& sampler = {}) const {
        return detail::sample_levels(this->info(), lod, sampler.filter, [&](int level) {
            return sampler.filter == Filter::nearest ? this->sample_texels(uv, level, sampler)
                                                     : linear(uv, level, sampler);
        });
    }

    /// The cell around texture coordinates, as `furl_adaptive_cell` gives it in GLSL. A ray can use it to step over
    /// empty space. Cells at the edges reach to 0 and 1, and `level` is clamped to those that exist.
    Cell<Dim> cell(Vector uv, int level = 0) const {
        level = std::clamp(level, 0, this->levels() - 1);
        const Coord<Dim> extent = this->extent(level);
        const detail::View::Entry entry =
            this->view_.entry_at(detail::widen(detail::Footprint<Dim>(uv, extent, {}).lower, 0), level);
        Cell<Dim> found{{}, {}, entry.scale, entry.empty};
        for (int axis = 0; axis < Dim; ++axis) {
            const auto centre = [&](int texel) {
                return (static_cast<float>(texel) + 0.5F) / static_cast<float>(extent[axis]);
            };
            const int end = entry.corner[axis] + (1 << this->view_.cells().shift);
            found.lower[axis] = entry.corner[axis] == 0 ? 0 : centre(entry.corner[axis]);
            found.upper[axis] = end >= extent[axis] - 1 ? 1 : centre(end);
        }
        return found;
    }

private:
    using Base = TexelReader<Reader, detail::View, Texel, Dim>;
    friend Base;

    explicit Reader(const detail::View& view) : Base(view) {}

    /// One lookup, but for the seam of a repeating axis, which no block spans.
    glm::vec4 linear(Vector uv, int level, const Sampler& sampler) const {
        const detail::Footprint<Dim> footprint(uv, this->extent(level), sampler);
        Vector position(footprint.lower);
        Vector seam(0);
        for (int axis = 0; axis < Dim; ++axis) {
            position[axis] += footprint.upper[axis] > footprint.lower[axis] ? footprint.weight[axis] : 0;
            seam[axis] = footprint.upper[axis] < footprint.lower[axis] ? footprint.weight[axis] : 0;
        }
        if (seam == Vector(0)) return this->view_.template filtered<typename Base::Stored, Dim>(position, level);
        return detail::blend_corners<Dim>(this->info(), seam, [&](int corner) {
            Vector at = position;
            for (int axis = 0; axis < Dim; ++axis)
                at[axis] = (corner >> axis & 1) != 0 && seam[axis] > 0 ? 0 : at[axis];
            return this->view_.template filtered<typename Base::Stored, Dim>(at, level);
        });
    }
};

}  // namespace furl::adaptive

#include "../core/macros_pop.hpp"
