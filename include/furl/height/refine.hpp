// The CPU decoder of the stream form: one level from the one before.
#pragma once

#include "../core/execution.hpp"
#include "patches.hpp"
#include "predict.hpp"
#include "stream.hpp"

namespace furl::height::detail {

/// The share of all samples that is done once a row of a level is.
inline float share_done(int level, int finest_level, const PlaneShape& shape, int y) {
    return std::ldexp(1 + 3 * static_cast<float>(y) / static_cast<float>(shape.cells.y),
                      -2 * (level - finest_level + 1));
}

class AnyRefiner {
public:
    std::optional<int> level() const { return cursor_.last_level(); }

    /// Decodes the next level, and writes it to `output` unless that is null. A failure leaves the state as it was.
    /// A template, so that only its callers pay to compile it.
    template <class View = MutableAnyView>
    Result<void> refine(const Stream& stream, const View* output, Workers& workers, int goal_level) {
        const auto level = cursor_.next_level(stream);
        if (!level) return level.error();
        const auto header = stream.level(*level);
        if (!header) return header.error();
        if (auto fits = output != nullptr ? check_output(stream.info(), *level, *output) : Result<void>(); !fits)
            return fits;
        const PlaneShape shape{glm::ivec2(level_extent(stream.info().shape.extent, *level))};
        const auto patches = read_patches(output != nullptr ? header->patches : Bytes(), shape.samples());
        if (!patches) return patches.error();

        const Lattice& lattice = stream.header().lattice;
        if (!cursor_.last_level()) points_ = root_level(lattice);
        Rows<std::int32_t> points(shape.extent, *level > 0 ? 0 : 1);  // level 0 is no one's parent
        Reconstruction planes_of(points_, shape.cells, lattice, header->quantizer);
        auto done = with_simd(workers.simd(), [&](auto path) {
            return cursor_.read_level(
                path, stream, *level, *header, [&](int plane, int y, const std::int32_t* residuals) {
                    planes_of.predict(path, header->predictor, plane, y);
                    planes_of.correct(plane, y, residuals);
                    for_finished_rows(shape, plane, y, [&](int row) {
                        planes_of.points.interleave(row, points[row]);
                        points.extend(row);
                        if (output != nullptr) lattice.store(points[row], shape.extent.x, output->at({0, row, 0, 0}));
                    });
                    return plane != 0 || y % 64 != 0 ||
                           workers.report(share_done(*level, std::min(goal_level, *level), shape, y));
                });
        });
        if (!done) return done;
        if (output != nullptr) apply_patches(*patches, *output);
        points_ = std::move(points);
        return {};
    }

private:
    Cursor cursor_;
    Rows<std::int32_t> points_;
};

template <class View = MutableAnyView>
Result<void> decode_level(const Stream& stream, int level, const View& output, const Execution& execution) {
    if (auto fits = check_output(stream.info(), level, output); !fits) return fits;
    if (auto present = stream.check_present(level); !present) return present;
    Workers workers(execution);
    AnyRefiner refiner;
    for (int next = stream.info().levels - 1; next >= level; --next) {
        if (auto done = refiner.refine(stream, next == level ? &output : nullptr, workers, level); !done) return done;
    }
    if (!workers.finish()) return Workers::cancellation();
    return {};
}

}  // namespace furl::height::detail
