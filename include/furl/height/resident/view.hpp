// Checked access to a resident blob's words. shaders/height_resident.glsl does the same on the GPU.
#pragma once

#include "../../core/execution.hpp"
#include "../../core/reader.hpp"
#include "smooth.hpp"
#include "stepped.hpp"

namespace furl::height::resident::detail {

class View {
public:
    /// Checks every address, so that nothing below needs to.
    static Result<View> open(Words words) {
        const auto header = read_header(words, Codec::height_resident, newest_layout);
        if (!header) return header.error();
        const Info& info = header->info;
        if (auto supported = check_resident_type(info.shape.format.scalar); !supported) return supported.error();
        if (info.layout != info.version) return corrupt_blob("its layout is not that of its version");
        if (words.size_bytes() < info.size_bytes) return truncated_blob(words.size_bytes(), info.size_bytes);
        const View view(words.first(info.size_bytes / 4), *header);
        if (view.words_.size() < border_address(info.levels) + padding_of(info))
            return corrupt_blob("it has no room for its levels");
        if (has_coded_border(info) && !view.has_sound_border()) return corrupt_blob("its shared edges lie outside it");
        for (int level = 0; level < info.levels; ++level) {
            if (!view.is_sound(level)) return corrupt_blob("a level's blocks lie outside it");
        }
        return view;
    }

    const Info& info() const { return header_.info; }
    glm::ivec2 extent(int level) const { return level_extent(glm::ivec2(info().shape.extent), level); }

    const Lattice& lattice() const { return header_.lattice; }
    Voids voids() const { return {info().shape.format, info().no_data}; }

    /// Calls `visit` with the reader of a level's blocks.
    template <class Visit>
    auto with_level(int level, Visit&& visit) const {
        const auto entry = load_unaligned<LevelEntry>(&words_[level_table + level * level_entry_words]);
        if (info().layout == 2) return visit(SmoothLevel{words_.data(), entry, smooth_tiling(info(), level)});
        return visit(SteppedLevel{words_.data(), entry, stepped_tiling(extent(level))});
    }

    /// Whether any block holds voids, or samples that are stored exactly.
    bool has_special_blocks() const {
        bool any = false;
        for (int level = 0; level < info().levels; ++level) {
            with_level(level, [&](const auto& blocks) {
                for_each_position({blocks.tiling.blocks, 1, 1},
                                  [&](glm::ivec4 at) { any |= blocks.block(glm::ivec2(at)).special; });
            });
        }
        return any;
    }

    bool has_border(int level) const { return level == 0 && has_coded_border(info()); }

    /// `place` is from `place_on_border`.
    std::uint32_t border_bits(std::size_t place) const {
        const std::uint32_t* border = &words_[border_address(info().levels)];
        const std::uint32_t width = border_width.get(border[1]);
        return border[0] +
               ((window(border + 2, place * width) & low_bits(static_cast<int>(width))) << border_shift.get(border[1]));
    }

    /// A sample's stored bits, and perhaps others above them. `at` and `level` must exist.
    std::uint32_t bits(glm::ivec2 at, int level) const {
        if (const int place = has_border(level) ? place_on_border(at, extent(0)) : -1; place >= 0)
            return border_bits(place);
        return with_level(level, [&](const auto& blocks) {
            const glm::ivec2 within = at % block_side;
            const auto block = blocks.block(at / block_side);
            const std::uint32_t code = blocks.code(block, within.y * block_side + within.x);
            if (const auto exact = block.special ? blocks.exact(block, code) : std::nullopt) return *exact;
            const std::uint32_t blend = between_corners(blocks.corners(at / block_side, block), within.x, within.y);
            return static_cast<std::uint32_t>(
                lattice().bits_of(clamp_point(blocks.point(block, blend, code), lattice())));
        });
    }

    /// Writes `count` samples of one row.
    void read(glm::ivec4 at, int level, int count, std::byte* to) const {
        const std::size_t size = info().shape.format.bytes();
        for (int i = 0; i < count; ++i, ++at.x) {
            const std::uint32_t sample = bits(glm::ivec2(at), level);
            std::memcpy(to + i * size, &sample, std::min(size, sizeof sample));
        }
    }

private:
    View(Words words, const Header& header) : words_(words), header_(header) {}

    bool has_sound_border() const {
        const std::size_t codes = border_address(info().levels) + 2, end = words_.size() - padding_of(info());
        if (codes > end) return false;
        const std::size_t width = border_width.get(words_[codes - 1]);
        const std::size_t samples = 2 * (static_cast<std::size_t>(extent(0).x) + extent(0).y);
        return width >= 1 && width + border_shift.get(words_[codes - 1]) <= 32 &&
               codes + ceil_div<std::size_t>(samples * width, 32) <= end;
    }

    bool is_sound(int level) const {
        return with_level(level, [end = words_.size() - padding_of(info())](const auto& blocks) {
            const Tiling& tiling = blocks.tiling;
            if (!blocks.has_possible_corners()) return false;
            if (blocks.entry.address + tiling.index_words() + tiling.corner_words(blocks.entry.corner_bits) > end)
                return false;
            bool inside = true;
            for (glm::ivec2 at(0); at.y < tiling.blocks.y; ++at.y) {
                for (at.x = 0; at.x < tiling.blocks.x; ++at.x) inside &= blocks.lies_before(blocks.block(at), end);
            }
            return inside;
        });
    }

    Words words_;
    Header header_;
};

}  // namespace furl::height::resident::detail
