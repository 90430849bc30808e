// A checked codebook image, and the reading of its texels. shaders/codebook.glsl does the same.
#pragma once

#include "public_view.hpp"

namespace furl::codebook::detail {

class View {
public:
    /// Checks every address, so that nothing below needs to.
    static Result<View> open(Words words, Words public_codebook) {
        auto view = open_alone(words);
        if (auto joined = view ? view->join(public_codebook) : view.error(); !joined) return joined.error();
        return view;
    }

    /// The same without the public codebook, so no texel may be read.
    static Result<View> open_alone(Words words) {
        const auto info = inspect_whole(words, Codec::codebook, format_version, level_table);
        if (!info) return info.error();
        const auto side = block_side_of(*info, words[layout_word]);
        if (!side) return side.error();
        View view(words.first(info->size_bytes / 4), *info, *side);
        if (auto sound = view.check_sections(); !sound) return sound.error();
        if (auto sound = view.check_transforms(); !sound) return sound.error();
        if (auto sound = view.check_error_map(); !sound) return sound.error();
        return view;
    }

    const BlobInfo& info() const { return info_; }
    Voids voids() const { return {info_, words_}; }
    int block_side() const { return side_; }
    int public_shelves() const { return static_cast<int>(public_shelves_field.get(words_[shelves_word])); }
    int shelves() const { return static_cast<int>(all_shelves_field.get(words_[shelves_word])); }
    std::uint32_t classes() const { return classes_field.get(words_[layout_word]); }
    Words transforms() const { return section(level_table + 2 * info_.levels, words_[offsets_word]); }
    bool has_affine_blocks() const {
        const Words all = transforms();
        return std::any_of(all.begin(), all.end(), [](std::uint32_t word) { return affine_flag.get(word) != 0; });
    }
    void skip_error_map() { error_map_ = false; }

    Transform transform(std::size_t block) const {
        const std::uint32_t word = transforms()[block];
        return affine_flag.get(word) == 0 ? Transform::plain(word, side_)
                                          : Transform::affine(word, words_[record_address(block)]);
    }

    template <class Stored, int Dim>
    Stored texel(Coord<Dim> at, int level, Coord<Dim> /*last*/) const {
        std::array<std::byte, std::max<std::size_t>(sizeof(Stored), 4)> bytes{};
        read(widen(at, 0), level, 1, bytes.data());
        return load_unaligned<Stored>(bytes.data());
    }

    /// Writes `count` texels of one row of a cell. `at` and `level` must exist.
    void read(glm::ivec4 at, int level, int count, std::byte* to) const {
        const glm::ivec4 extent = level_extent(info_.shape.extent, level);
        const auto number = [&](std::size_t first, int side) {
            return first + index_of(at / side, {blocks_across(extent, side), 1, 1});
        };
        const std::size_t block = number(words_[level_table + 2 * level], side_);
        const Transform from = transform(block);
        const Offset offset(words_[words_[offsets_word] + offset_field.get(transforms()[block])]);
        const Errors errors = error_map_ ? errors_of(number(words_[level_table + 2 * level + 1], cell_side)) : Errors{};

        const int channels = info_.shape.format.channels;
        const auto atlas = [this](glm::ivec2 position) { return atlas_texel(position); };
        for (int i = 0; i < count; ++i, ++at.x, to += channels) {
            glm::ivec3 color = offset.apply(from.detail_at(glm::ivec2(at) & (side_ - 1), side_, atlas));
            if (errors.depth > 0) color = glm::clamp(color + error_at(errors, glm::ivec2(at) & 7), 0, 255);
            store_texel(color, channels, to);
        }
    }

private:
    struct Errors {
        int depth = 0;
        std::uint32_t shade = 0;  // which of the depth's classes
        std::size_t codes = 0;    // their address
    };

    View(Words words, const BlobInfo& info, int side)
        : words_(words), info_(info), side_(side), error_map_(classes() > 0) {}

    Words section(std::size_t begin, std::size_t end) const { return words_.subspan(begin, end - begin); }

    std::size_t record_address(std::size_t block) const {
        return std::size_t{words_[words_[runs_word] + block / run_blocks]} + rank_field.get(transforms()[block]);
    }

    glm::ivec3 atlas_texel(glm::ivec2 at) const {
        at = glm::clamp(at, glm::ivec2(0), {atlas_width - 1, shelves() * cell_side - 1});
        const int shelf = at.y / cell_side;
        return shelf_texel(shelf < public_shelves()
                               ? &public_[shelf * shelf_words]
                               : &words_[words_[private_word] + (shelf - public_shelves()) * shelf_words],
                           glm::uvec2(at.x, at.y % cell_side));
    }

    Errors errors_of(std::size_t cell) const {
        const std::uint32_t* group = &words_[words_[groups_word] + cell / group_cells * group_words];
        const std::uint32_t trio = group[1 + cell % group_cells / 3];
        std::size_t pairs = trio >> 24;
        for (std::size_t i = 0; i < cell % 3; ++i) pairs += depth_of(trio >> 8 * i & 255);
        const std::uint32_t error_class = trio >> cell % 3 * 8 & 255;
        return {depth_of(error_class), (error_class - 1) & 63, group[0] + 2 * pairs};
    }

    glm::ivec3 error_at(const Errors& errors, glm::ivec2 within) const {
        const int bit = (within.y * cell_side + within.x) * errors.depth;
        std::uint32_t code = words_[errors.codes + bit / 32] >> bit % 32;
        if (bit % 32 + errors.depth > 32) code |= words_[errors.codes + bit / 32 + 1] << (32 - bit % 32);
        const std::uint32_t* ends = &words_[words_[ends_word] + 2 * ((errors.depth - 1) * classes() + errors.shade)];
        return error_between(unpack_end(ends[0]), unpack_end(ends[1]), code & low_bits(errors.depth), errors.depth);
    }

    Result<void> check_sections() {
        std::size_t blocks = 0;
        const std::size_t first_transform = level_table + 2 * info_.levels;
        if (first_transform > words_.size()) return corrupt_blob("it has no room for its levels");
        for (int level = 0; level < info_.levels; ++level) {
            if (words_[level_table + 2 * level] != blocks || words_[level_table + 2 * level + 1] != cells_)
                return corrupt_blob("its levels do not follow one another");
            blocks += count_blocks(level_extent(info_.shape.extent, level), side_);
            cells_ += count_blocks(level_extent(info_.shape.extent, level), cell_side);
        }
        const Words starts = section(offsets_word, level_table);
        const auto size = [&](std::size_t word) { return std::size_t{words_[word + 1] - words_[word]}; };
        if (!std::is_sorted(starts.begin(), starts.end()) || starts.back() > words_.size() ||
            starts.front() != first_transform + blocks || public_shelves() > shelves() ||
            std::cmp_greater(shelves(), max_shelves) ||
            size(private_word) != (shelves() - public_shelves()) * shelf_words || classes() > max_classes ||
            size(ends_word) != std::size_t{2} * max_depth * classes() ||
            size(groups_word) != (error_map_ ? ceil_div(cells_, group_cells) * group_words : 0)) {
            return corrupt_blob("its sections do not fit together");
        }
        return {};
    }

    Result<void> check_transforms() const {
        for (std::size_t block = 0; block < transforms().size(); ++block) {
            const std::uint32_t word = transforms()[block];
            if (offset_field.get(word) >= words_[private_word] - words_[offsets_word])
                return corrupt_blob("a block has an offset that does not exist");
            if (affine_flag.get(word) != 0 && (words_[runs_word] + block / run_blocks >= words_[ends_word] ||
                                               record_address(block) >= words_[ends_word]))
                return corrupt_blob("a block's affine transform lies outside it");
            if (shelves() == 0 && transform(block).gain != 0) return corrupt_blob("a block needs a codebook");
        }
        return {};
    }

    Result<void> check_error_map() const {
        for (std::size_t cell = 0; error_map_ && cell < cells_; ++cell) {
            const Errors errors = errors_of(cell);
            if (errors.depth > 0 && (errors.shade >= classes() || errors.codes + 2 * errors.depth > words_.size()))
                return corrupt_blob("a cell of its error map lies outside it");
        }
        return {};
    }

    Result<void> join(Words public_codebook) {
        if (public_shelves() == 0) return {};
        if (public_codebook.empty())
            return Error{ErrorCode::invalid_argument, "the image needs its public codebook, and none was given"};
        const auto codebook = PublicView::open(public_codebook);
        if (!codebook) return Error{codebook.error().code, "the public codebook: " + codebook.error().message};
        if (std::cmp_less(codebook->shelves(), public_shelves()) ||
            checksums_differ(hash_public(public_codebook, public_shelves()),
                             load_unaligned<std::uint64_t>(&words_[hash_word]))) {
            return Error{ErrorCode::invalid_argument,
                         "this is not the public codebook that the image was encoded with, or an older state of it"};
        }
        public_ = codebook->shelf_data();
        return {};
    }

    Words words_;
    Words public_;
    BlobInfo info_;
    int side_;
    bool error_map_;
    std::size_t cells_ = 0;
};

template <class Output>
Result<void> decode_level(const View& view, int level, const Output& output, const Execution& execution) {
    return decode_by_pieces(view, level, output, execution, cell_side);
}

FURL_DETAIL_ONCE(Result<void> decode_level(const View&, int, const MutableAnyView&, const Execution&));

}  // namespace furl::codebook::detail
