// The CPU's part in rebuilding a stream on the GPU: it undoes the entropy stage, and lays each level out for the passes
// of shaders/height.glsl.
//
//   | the blob's | width, height, step, snap,  | for each plane: | each plane's | patch map: each sample's | patches |
//   | header, 20 | shift, address of patch map | count, 32 taps  | residuals    | patch's address, or 0    |         |
//
//   tap     | dx + 2 4 | dy + 2 4 | source 4 | 4 | weight 16 |
//   patch   | low bits | high bits | the height as a float, or NaN |
#pragma once

#include "../../core/macros_push.hpp"

#include <concepts>

#include "../../core/channels.hpp"
#include "residuals.hpp"

namespace furl::height {
namespace detail {

inline constexpr std::uint32_t nan_bits = 0x7FC00000;  // FURL_HEIGHT_DETAIL_NAN
inline constexpr std::size_t pass_taps = common_words + 6;
inline constexpr std::size_t pass_residuals = pass_taps + planes * (1 + max_taps);

inline void append_patches(const Info& info, const Patches& patches, std::size_t samples,
                           std::vector<std::uint32_t>& words) {
    const std::size_t map = words.size();
    words[pass_taps - 1] = static_cast<std::uint32_t>(map);
    words.resize(map + samples);
    const Voids voids(info.shape.format, info.no_data);
    for (const Patch& patch : patches) {
        std::fill_n(&words[map + patch.first], patch.length, static_cast<std::uint32_t>(words.size()));
        double height = 0;
        load_scalars(info.shape.format.scalar, &patch.bits, 1, &height);
        const bool is_void = voids.contains(height);
        words.insert(words.end(), {static_cast<std::uint32_t>(patch.bits), static_cast<std::uint32_t>(patch.bits >> 32),
                                   is_void ? nan_bits : std::bit_cast<std::uint32_t>(static_cast<float>(height))});
    }
}

/// Opens no more of a stream than the cursor's next level needs, so that no checksum is computed many times.
inline Result<Stream> open_for_next_level(Words words, const Cursor& cursor) {
    const auto info = furl::inspect(words);
    if (!info) return info.error();
    auto head = Stream::open(words.first(std::min(words.size(), stream_header_words(info->levels))));
    if (!head) return head;
    const auto level = cursor.next_level(*head);
    if (!level) return level.error();
    return Stream::open(words.first(std::min(words.size(), head->end_of(*level))));
}

}  // namespace detail

/// Turns a stream, level by level, into the words that the passes of shaders/height.glsl read. It is for renderers that
/// run those passes themselves: gl::HeightRefiner does all of this for GL.
class PassWords {
public:
    /// The level that `next` gave last.
    std::optional<int> level() const { return cursor_.last_level(); }

    /// The words for the next level, from the coarsest on. `stream` is any prefix that holds that level.
    template <std::same_as<std::vector<std::uint32_t>> Vector = std::vector<std::uint32_t>>
    Result<Vector> next(Words stream) {
        using namespace detail;
        const auto opened = open_for_next_level(stream, cursor_);
        if (!opened) return opened.error();
        const int level = *cursor_.next_level(*opened);
        const auto header = opened->level(level);
        if (!header) return header.error();
        const PlaneShape shape{glm::ivec2(level_extent(opened->info().shape.extent, level))};
        if (shape.samples() >> 28 != 0)
            return Error{ErrorCode::too_large,
                         "a level of 2^28 samples or more cannot be rebuilt on the GPU: cut the input into tiles"};
        const auto patches = read_patches(*header, shape, opened->info());
        if (!patches) return patches.error();

        const auto width = static_cast<std::size_t>(shape.cells.x);
        Vector words(pass_residuals + planes * width * shape.cells.y);
        std::copy_n(stream.begin(), common_words, words.begin());
        store_unaligned(&words[common_words],
                        std::array{shape.extent.x, shape.extent.y, static_cast<int>(header->rim.applied().step),
                                   header->rim.applied().snap_bits, header->predictor.shift});
        for (int plane = 0; plane < planes; ++plane) {
            std::uint32_t* to = &words[pass_taps + plane * (1 + max_taps)];
            *to = static_cast<std::uint32_t>(header->predictor.taps[plane].size());
            for (const Tap& tap : header->predictor.taps[plane])
                *++to = (tap.dx + tap_reach) | (tap.dy + tap_reach) << 4 | tap.source << 8 |
                        static_cast<std::uint32_t>(tap.weight) << 16;
        }
        LevelResiduals residuals(*header, shape, cursor_.magnitudes, level > 0 ? Kept::all : Kept::nothing);
        const bool read = with_simd(true, [&](auto path) {
            return shape.for_each_row([&](int plane, int y) {
                const std::int32_t* row = residuals.read(path, plane, y);
                const std::size_t place = static_cast<std::size_t>(plane) * shape.cells.y + y;
                if (row != nullptr) std::memcpy(&words[pass_residuals + place * width], row, 4 * width);
                return row != nullptr;
            });
        });
        if (!read || !residuals.ended_well()) return LevelResiduals::corruption(level);
        cursor_.move_past(*opened, level, residuals);
        if (!patches->empty()) append_patches(opened->info(), *patches, shape.samples(), words);
        return words;
    }

private:
    detail::Cursor cursor_;
};

FURL_DETAIL_ONCE(Result<std::vector<std::uint32_t>> PassWords::next(Words));

}  // namespace furl::height

#include "../../core/macros_pop.hpp"
