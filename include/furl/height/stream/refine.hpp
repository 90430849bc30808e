// The CPU decoder of the stream form. Levels advance together, each a few rows ahead of the next finer one, so that
// none is ever held whole.
#pragma once

#include <list>

#include "../../core/execution.hpp"
#include "predict.hpp"
#include "residuals.hpp"

namespace furl::height::detail {

/// One level from the one above, a turn at a time.
class LevelDecoder {
public:
    const int level;
    const PlaneShape shape;
    LevelResiduals residuals;
    Rows<std::int32_t> points;

    /// `output` may be null.
    LevelDecoder(const Stream& stream, int number, LevelHeader header, const Rows<std::int32_t>& parent_points,
                 const Magnitudes& parent_magnitudes, Kept kept, const MutableAnyView* output)
        : level(number),
          shape{glm::ivec2(level_extent(stream.info().shape.extent, number))},
          residuals(header, shape, parent_magnitudes, kept),
          points(rows_to_keep<std::int32_t>(shape.extent, kept)),
          info_(stream.info()),
          lattice_(stream.header().lattice),
          header_(std::move(header)),
          planes_(parent_points, shape.cells, lattice_, header_.rim.applied()),
          output_(output) {}

    int turns_taken() const { return turn_; }
    bool done() const { return turn_ == shape.turns(); }

    /// Whether the next turn reads a row that the level above has yet to finish.
    bool waits_for(const LevelDecoder& above) const {
        return !above.done() && 2 * (above.turn_ - plane_lag.back()) <= turn_ + tap_reach;
    }

    /// False if the level is corrupt.
    template <class Path>
    bool take_turn(Path path) {
        return shape.for_rows_of_turn(turn_++, [&](int plane, int y) {
            const std::int32_t* row_residuals = residuals.read(path, plane, y);
            if (row_residuals == nullptr) return false;
            planes_.predict(path, header_.predictor, plane, y);
            planes_.correct(plane, y, row_residuals);
            for_finished_rows(shape, plane, y, [&](int row) {
                planes_.points.interleave(row, points[row]);
                points.extend(row);
                if (output_ != nullptr) lattice_.store(points[row], shape.extent.x, output_->at({0, row, 0, 0}));
            });
            return true;
        });
    }

    /// After the last turn.
    Result<void> finish() const {
        if (!residuals.ended_well()) return LevelResiduals::corruption(level);
        if (output_ == nullptr) return {};
        const auto patches = read_patches(header_, shape, info_);
        if (!patches) return patches.error();
        apply_patches(*patches, *output_);
        return {};
    }

private:
    const Info& info_;
    Lattice lattice_;
    LevelHeader header_;
    Reconstruction planes_;
    const MutableAnyView* output_;
    int turn_ = 0;
};

/// Coarsest first. The finest sets the pace.
template <class Path>
Result<void> take_turns(Path path, std::list<LevelDecoder>& levels, Workers& workers) {
    for (const LevelDecoder& finest = levels.back(); !finest.done();) {
        auto next = std::prev(levels.end());
        while (next != levels.begin() && next->waits_for(*std::prev(next))) --next;
        if (!next->take_turn(path)) return LevelResiduals::corruption(next->level);
        if (next->level == finest.level && finest.turns_taken() % 64 == 1 &&
            !workers.report(static_cast<float>(finest.turns_taken()) / static_cast<float>(finest.shape.turns())))
            return Workers::cancellation();
    }
    return {};
}

class AnyRefiner {
public:
    std::optional<int> level() const { return cursor_.last_level(); }
    Result<int> next_level(const Stream& stream) const { return cursor_.next_level(stream); }

    /// Decodes from the next level to `finest`, and writes level `finest + i` to `outputs[i]`. Only if `finest` is kept
    /// whole can more follow. A failure leaves the state as it was.
    template <class View = MutableAnyView>
    Result<void> refine(const Stream& stream, int finest, std::span<const View> outputs, Kept kept,
                        const Execution& execution) {
        const auto first = cursor_.next_level(stream);
        if (!first) return first.error();
        for (int i = 0; i < std::ssize(outputs); ++i) {
            if (auto fits = check_output(stream.info(), finest + i, outputs[i]); !fits) return fits;
        }
        if (auto present = stream.check_present(finest); !present) return present;

        if (!cursor_.last_level()) points_ = root_level(stream.header().lattice);
        std::list<LevelDecoder> levels;
        for (int level = *first; level >= finest; --level) {
            auto header = stream.level(level);
            if (!header) return header.error();
            levels.emplace_back(stream, level, std::move(*header), levels.empty() ? points_ : levels.back().points,
                                levels.empty() ? cursor_.magnitudes : levels.back().residuals.magnitudes,
                                level == finest ? kept : Kept::latest_rows,
                                level - finest < std::ssize(outputs) ? &outputs[level - finest] : nullptr);
        }
        Workers workers(execution);
        if (auto done = with_simd(workers.simd(), [&](auto path) { return take_turns(path, levels, workers); }); !done)
            return done;
        for (const LevelDecoder& level : levels) {
            if (auto done = level.finish(); !done) return done;
        }
        if (!workers.finish()) return Workers::cancellation();
        cursor_.move_past(stream, finest, levels.back().residuals);
        points_ = std::move(levels.back().points);
        return {};
    }

private:
    Cursor cursor_;
    Rows<std::int32_t> points_;
};

template <class View = MutableAnyView>
Result<void> decode_level(const Stream& stream, int level, const View& output, const Execution& execution) {
    return AnyRefiner().refine<View>(stream, level, {&output, 1}, Kept::nothing, execution);
}

FURL_DETAIL_ONCE(Result<void> AnyRefiner::refine(const Stream&, int, std::span<const MutableAnyView>, Kept,
                                                 const Execution&));

}  // namespace furl::height::detail
