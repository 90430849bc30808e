// The height stream encoder from top to bottom: Lašan, "Height Map Compression Techniques", 2016.
#pragma once

#include "../../core/goal.hpp"
#include "../edges_encode.hpp"
#include "exact_samples.hpp"
#include "fit.hpp"
#include "options.hpp"
#include "packed.hpp"
#include "rans_encode.hpp"
#include "refine.hpp"
#include "writer.hpp"

namespace furl::height::detail {

/// The share of all samples that is done once a row of a level is.
inline float share_done(int level, const PlaneShape& shape, int y) {
    return std::ldexp(1 + 3 * static_cast<float>(y) / static_cast<float>(shape.cells.y), -2 * (level + 1));
}

/// Whether the ground along the border is so smooth, for its bound, that a step down to an accurate edge would show.
/// Rough ground hides it, and would pay the most for a finer rim.
inline bool would_show_seams(const Heights& heights, double bound) {
    constexpr double least_bend = 1.0 / 8;  // of the bound, in the mean
    double sum = 0, count = 0;
    for_each_side(heights.extent(0), [&](glm::ivec2 at, glm::ivec2 direction, int length) {
        std::array<double, 3> last{void_height, void_height, void_height};
        for (int i = 0; i < length; ++i, at += direction) {
            last = {last[1], last[2], 0};
            heights.copy_part_of_row(0, at, 1, &last[2]);
            const bool is_water = last[0] == last[1] && last[1] == last[2];
            if (is_water || std::max({last[0], last[1], last[2]}) == void_height) continue;
            sum += std::min(std::abs(last[0] - 2 * last[1] + last[2]), bound);
            ++count;
        }
    });
    return sum < least_bend * bound * count;
}

/// Codes levels from coarse to fine, each against what the decoder will have made of the one before.
class LevelEncoder {
public:
    LevelEncoder(const Heights& heights, const Plan& plan, const Options& options, const Info& info, Workers& workers)
        : heights_(heights),
          plan_(plan),
          options_(options),
          info_(info),
          workers_(workers),
          points_(root_level(plan.lattice)) {}

    template <class Path>
    void encode(Path path, int level, const Water& water, ByteWriter& out) {
        const PlaneShape shape{heights_.extent(level)};
        const Quantizer quantizer = plan_.quantizer(level);
        const Predictor predictor = choose_predictor(path, level, shape);
        const Rim rim{has_rim_ && std::min(shape.cells.x, shape.cells.y) >= 4 * Rim::rings, quantizer};
        Reconstruction planes_of(points_, shape.cells, plan_.lattice, rim.applied());
        Rows<std::int32_t> points(shape.extent, level > 0 ? 0 : 1);
        Magnitudes magnitudes = level > 0 ? Magnitudes(shape.extent) : Magnitudes();
        const ResidualCoder coder = choose_coder(shape);
        // So that magnitudes seldom saturate.
        const int context_shift = coder == ResidualCoder::range ? 0 : std::max(static_cast<int>(typical_bits_) - 7, 0);
        Contexts contexts_of(shape, magnitudes_, context_shift, level > 0 ? &magnitudes : nullptr);
        RansEncoder rans(shape, context_shift);
        std::vector<std::int32_t> all_residuals;
        SmallLevelCoder<RangeWriter> small;
        ExactSamples exact(heights_, plan_, info_, water, level);

        // Rows of the level are in use from when plane a reaches them until plane d has.
        constexpr int rows_in_use = 2 * ring_rows;
        Rows<double> scratch(shape.extent, level == 0 ? rows_in_use : 1);
        Targets targets(shape.cells, ring_rows);
        std::array<const double*, rows_in_use> wanted{};
        std::vector<std::int32_t> residuals(round_up(shape.cells.x, chunk));
        std::size_t bits_sum = 0, bits_count = 0;

        shape.for_each_row([&](int plane, int y) {
            for (int row = 2 * y; plane == 0 && row < std::min(2 * y + 2, shape.extent.y); ++row) {
                wanted[row % rows_in_use] = heights_.row(level, row, scratch[row]);
                targets.set(plan_, {0, row}, wanted[row % rows_in_use], shape.extent.x);
            }
            const int length = shape.row_length(plane, y);
            planes_of.predict(path, predictor, plane, y);
            rim.for_each_stretch(shape, y, length, [&](int begin, int end, std::uint32_t step) {
                targets.quantize(plane, y, planes_of.points.own[plane][y], end, step, residuals.data(), begin);
            });
            std::fill(residuals.begin() + length, residuals.end(), 0);

            if (coder == ResidualCoder::packed_zlib) {
                all_residuals.insert(all_residuals.end(), residuals.begin(), residuals.begin() + length);
            } else if (coder == ResidualCoder::range) {
                small.code_row(plane, length, residuals.data());
            } else {
                rans.add(plane, contexts_of.compute(path, plane, y), residuals.data());
            }
            contexts_of.record(plane, y, residuals.data());
            // A few residuals of each row tell their typical size.
            for (int x = y % (length / 16 + 1); plane == 0 && x < length; x += length / 16 + 1, ++bits_count)
                bits_sum += bits_for(zigzag(residuals[x]));
            rim.scale(shape, y, length, residuals.data());
            planes_of.correct(plane, y, residuals.data());

            for_finished_rows(shape, plane, y, [&](int row) {
                planes_of.points.interleave(row, points[row]);
                points.extend(row);
                exact.add_row(row, points[row], wanted[row % rows_in_use]);
            });
            return plane != 0 || y % 64 != 0 || workers_.report(0.9F * share_done(level, shape, y));
        });
        if (workers_.cancelled()) return;

        const std::vector<std::byte> coded = coder == ResidualCoder::packed_zlib ? pack_residuals(all_residuals)
                                             : coder == ResidualCoder::range
                                                 ? small.coder.finish()
                                                 : rans.finish(path, coder == ResidualCoder::narrow_rans);
        const auto [patch_coder, patches] = exact.finish();
        const CodedBorder border = level == 0 ? encode_border(heights_.source(), info_) : CodedBorder();
        write_level({rim, predictor, patch_coder, patches, border.bytes, coder, coded}, out);
        last_bytes_ = coded.size();
        points_ = std::move(points);
        magnitudes_ = std::move(magnitudes);
        typical_bits_ = static_cast<double>(bits_sum) / static_cast<double>(bits_count);
    }

private:
    /// Whether weights and states of its own would add more than a tenth to a level, to judge by the last one.
    bool takes_few_bytes(const PlaneShape& shape) const {
        constexpr std::size_t few_bytes = 500, most_samples = 1 << 17;
        return last_bytes_ < few_bytes && shape.samples() <= most_samples;
    }

    ResidualCoder choose_coder(const PlaneShape& shape) const {
        if (options_.entropy == Entropy::packed_zlib) return ResidualCoder::packed_zlib;
        if (suits_range_coder(shape, last_bytes_)) return ResidualCoder::range;
        return takes_few_bytes(shape) ? ResidualCoder::narrow_rans : ResidualCoder::rans;
    }

    template <class Path>
    Predictor choose_predictor(Path path, int level, const PlaneShape& shape) const {
        if (options_.prediction != Prediction::fitted)
            return neville_predictor(options_.prediction == Prediction::neville2 ? 2 : 4);
        if (Fitter::suits(shape) && !takes_few_bytes(shape)) return Fitter(heights_, plan_, level, points_).fit(path);
        return built_in_predictor(built_in_for(typical_bits_));
    }

    const Heights& heights_;
    const Plan& plan_;
    const Options& options_;
    const Info& info_;
    Workers& workers_;
    bool has_rim_ = has_coded_border(info_) && would_show_seams(heights_, plan_.bound(0));
    Rows<std::int32_t> points_;  // of the last level
    Magnitudes magnitudes_{glm::ivec2(1)};
    double typical_bits_ = 0;     // of its residuals
    std::size_t last_bytes_ = 0;  // that they took
};

inline Result<std::vector<double>> level_bounds(const Options& options, int levels) {
    std::vector<double> bounds{options.max_error};
    bounds.insert(bounds.end(), options.coarse_max_errors.begin(), options.coarse_max_errors.end());
    for (const double bound : bounds) {
        if (auto valid = check_amount(bound, "the largest error"); !valid) return valid.error();
    }
    bounds.resize(levels, double{bounds.back()});
    return bounds;
}

inline Result<void> check_options(const Options& options) {
    if (options.prediction > Prediction::neville4 || options.entropy > Entropy::packed_zlib)
        return Error{ErrorCode::invalid_argument, "the prediction or the entropy stage is unknown"};
    return check_layout(options.layout);
}

template <class View = AnyView>
Result<Blob> encode_view(const View& view, const Options& options) {
    if (auto valid = check_view(view); !valid) return valid.error();
    if (auto valid = check_supported(view.shape); !valid) return valid.error();
    if (auto valid = check_options(options); !valid) return valid.error();
    const int levels = full_mip_count(view.shape.extent);
    const auto bounds = level_bounds(options, levels);
    if (!bounds) return bounds.error();
    Workers workers(options.execution);

    // 1. Choose the integers that stand for heights, and the step of each level that keeps its bound.
    Heights heights(view, options.no_data);
    const Plan plan(heights, *bounds, workers);

    // 2. Average the heights into coarser levels, and find the water in each.
    heights.build_means(workers);
    const std::vector<Water> water = find_water(heights, *bounds, workers);

    // 3. From coarse to fine, predict each level from the one before, and code what the prediction misses.
    const Header header =
        make_header(heights, plan, options, {Codec::height, format_version, view.shape, ColorSpace::data, levels, 0});
    LevelEncoder encoder(heights, plan, options, header.info, workers);
    StreamWriter stream(levels);
    for (int level = levels - 1; level >= 0 && !workers.cancelled(); --level) {
        with_simd(workers.simd(), [&](auto path) { encoder.encode(path, level, water[level], stream.body()); });
        stream.end_level(level);
    }
    if (!workers.finish()) return Workers::cancellation();

    // 4. Put the header before the levels.
    return stream.finish(header);
}

}  // namespace furl::height::detail
