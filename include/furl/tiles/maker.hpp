// Making tiles in their order: each from the source, from its children or from a part, and then into the output.
#pragma once

#include "../core/uniform.hpp"
#include "bounds.hpp"
#include "encoder.hpp"
#include "kind.hpp"
#include "options.hpp"
#include "output.hpp"
#include "overviews.hpp"
#include "shards.hpp"

namespace furl::detail {

/// A tile's texels. Those of a uniform tile are a single one, so that an empty world takes no time.
struct TileTexels {
    AnyGrid grid;
    glm::ivec2 extent{0};

    static TileTexels of(AnyGrid grid) {
        const glm::ivec2 extent(grid.shape().extent);
        if (is_uniform(grid.view(), glm::ivec4(0), grid.shape().extent)) grid = resample(grid.view(), {1, 1}, 0);
        return {std::move(grid), extent};
    }

    bool is_one_texel() const { return grid.shape().texels() == 1; }
    AnyGrid whole() && { return is_one_texel() ? resample(grid.view(), extent, 0) : std::move(grid); }
};

/// A blob, and what follows from it alone. Equal tiles share one.
struct MadeTile {
    EncodedTile encoded;
    BlobInfo info{};
    std::vector<int> choices{};
    std::optional<TileBounds> range{};
    std::optional<TileRecord> record{};  // once it is in the output
};

class TileMaker {
public:
    /// With no `output`, it only tries the budget. A part's tiles end at its `root_overview`.
    TileMaker(const Tiling& tiling, const TileEncoder& encoder, const Meaning& meaning, const File& shared,
              const TileOptions& options, TileOutput* output, std::optional<int> root_overview = {})
        : tiling_(tiling),
          encoder_(encoder),
          meaning_(meaning),
          shared_(shared),
          options_(options),
          output_(output),
          root_overview_(root_overview),
          execution_{options.execution.threads, options.execution.parallel_for, {}, options.execution.simd},
          workers_(execution_) {}

    /// A tile of overview 0.
    Result<void> add(const TileId& tile, TileTexels texels) {
        if (auto room = make_room(tile); !room) return room;
        return enqueue({tile, std::move(texels)});
    }

    /// A tile whose children have all been added.
    Result<void> add_overview(const TileId& tile) {
        if (auto room = make_room(tile); !room) return room;
        Job job{tile, {}, take_children(tile)};
        auto texels = assemble(tile, job.children);
        if (!texels) return texels.error();
        job.texels = std::move(*texels);
        return enqueue(std::move(job));
    }

    /// A tile from a part. Those of version 1 have no `bounds`, and only the roots have a `seed`.
    Result<void> add_made(const TileId& tile, std::shared_ptr<MadeTile> made, const std::optional<TileBounds>& bounds,
                          TileTexels seed) {
        if (auto room = make_room(tile); !room) return room;
        return enqueue({tile, {}, take_children(tile), std::move(made), bounds, std::move(seed)});
    }

    /// Once there is a shortfall, nothing more is written.
    Result<Shortfall> finish() {
        if (auto done = flush(); !done) return done.error();
        return shortfall_;
    }

    /// Of the tiles so far.
    const TileSet& tile_set() const { return set_; }

    /// Checks a blob, and notes what the directory needs of it.
    Result<void> examine(MadeTile& made) const {
        return with_open_blob<void>(made.encoded.blob.words(), codebook_of(made), [&](auto row, const auto& view) {
            made.info = BlobInfo(view.info());
            made.choices = tile_choices_of(row, view);
            return Result<void>();
        });
    }

private:
    static constexpr std::size_t jobs_per_thread = 4;    // so that a slow tile leaves the other threads something to do
    static constexpr std::size_t most_bytes = 24 << 20;  // of texels that wait, which bounds the memory
    static constexpr std::size_t most_jobs = 4096, most_uniform_tiles = 4096;

    struct Child {
        TileId tile;
        TileTexels halved;
        std::shared_ptr<const MadeTile> made;
        TileBounds bounds;
    };

    struct Job {
        TileId tile;
        TileTexels texels;
        std::vector<Child> children{};
        std::shared_ptr<MadeTile> made{};
        std::optional<TileBounds> bounds{};
        TileTexels halved{};
        std::string uniform_key{};  // empty unless all its texels are equal
        Result<void> outcome{};

        bool is_done() const { return made && bounds; }
    };

    Words codebook_of(const MadeTile& made) const {
        const auto number = static_cast<std::size_t>(made.encoded.public_codebook);
        return number < shared_.blobs.size() ? shared_.blobs[number].blob.words() : Words();
    }

    std::vector<Child> take_children(const TileId& tile) {
        auto waiting = children_.extract(key_of(tile));
        return waiting ? std::move(waiting.mapped()) : std::vector<Child>();
    }

    Result<TileTexels> assemble(const TileId& tile, std::vector<Child>& children) const {
        const glm::ivec2 extent = tiling_.window(tile).extent;
        const AnyGrid& first = children.at(0).halved.grid;
        const auto is_like_first = [&](const Child& child) {
            return child.halved.is_one_texel() && child.halved.grid == first;
        };
        if (std::all_of(children.begin(), children.end(), is_like_first)) return TileTexels{first, extent};

        AnyGrid grid({first.shape().format, 2, {extent, 1, 1}});
        for (Child& child : children) {
            const Window place{child.tile.at % 2 * (tiling_.side / 2), child.halved.extent};
            if (child.halved.grid.shape().format != grid.shape().format ||
                place.extent != halved_extent(tiling_, tiling_.window(child.tile).extent))
                return corrupt_file(child.tile.name() + " does not fit its overview");
            copy_texels(std::move(child.halved).whole().view(), part_of(grid.mutable_view(), place));
        }
        return TileTexels::of(std::move(grid));
    }

    /// Tiles of one overview can be made side by side, since none waits for another.
    Result<void> make_room(const TileId& tile) {
        const bool is_full =
            busy_jobs_ >= jobs_per_thread * workers_.threads() || bytes_ >= most_bytes || jobs_.size() >= most_jobs;
        return !jobs_.empty() && (is_full || jobs_[0].tile.overview != tile.overview) ? flush() : Result<void>();
    }

    Result<void> enqueue(Job job) {
        if (!job.made && job.texels.is_one_texel()) {
            const glm::ivec3 kind(job.texels.extent, std::min(job.tile.overview, 1));
            job.uniform_key.append(reinterpret_cast<const char*>(&kind), sizeof kind)
                .append(reinterpret_cast<const char*>(job.texels.grid.data()), job.texels.grid.shape().bytes());
            if (const auto known = uniform_.find(job.uniform_key); known != uniform_.end()) {
                std::tie(job.made, job.halved) = known->second;
                if (auto done = find_bounds(job); !done) return done;
            }
        }
        if (!job.is_done()) {
            ++busy_jobs_;
            bytes_ += job.texels.grid.shape().format.bytes() * job.texels.extent.x * job.texels.extent.y;
        }
        jobs_.push_back(std::move(job));
        return {};
    }

    Result<void> make(Job& job, const Execution& execution) const {
        if (job.made) return find_bounds(job);
        const AnyGrid texels = std::move(job.texels).whole();
        auto encoded = encoder_.encode(job.tile.overview, texels.view(), execution);
        if (!encoded) return encoded.error();
        job.made = std::make_shared<MadeTile>(MadeTile{std::move(*encoded)});
        job.halved = TileTexels::of(halve_tile(tiling_, texels.view(), meaning_, options_.filtered_overviews));
        if (job.made->encoded.shortfall) return {};
        if (auto sound = examine(*job.made); !sound) return sound;
        if (texels.shape().format.channels == 1) {
            const auto range = own_bounds(job.made->encoded.blob.words(), codebook_of(*job.made));
            if (!range) return range.error();
            job.made->range = *range;
        }
        return find_bounds(job);
    }

    Result<void> find_bounds(Job& job) const {
        const MadeTile& made = *job.made;
        TileBounds& bounds = job.bounds.emplace();
        if (output_ == nullptr || made.encoded.shortfall || made.info.shape.format.channels != 1) return {};
        const auto own = made.range ? *made.range : own_bounds(made.encoded.blob.words(), codebook_of(made));
        if (!own) return own.error();
        bounds = *own;
        for (const Child& child : job.children) widen(child.bounds, bounds);
        if (!holds_heights(made.info.codec) || job.children.empty() || bounds.lowest >= bounds.highest) return {};

        // The range is a bound too, and for a level tile it is nearly the least.
        bounds.error = bounds.highest - bounds.lowest;
        if (!job.uniform_key.empty()) return {};
        const auto parent = TileSamples::of(made.encoded.blob.words());
        double furthest = 0;
        for (const Child& child : job.children) {
            const auto samples = parent ? TileSamples::of(child.made->encoded.blob.words()) : parent.error();
            if (!samples) return samples.error();
            furthest =
                std::max(furthest, child.bounds.error + distance_from_parent(tiling_, child.tile, *samples, *parent));
        }
        constexpr double rounding = 1 + 0x1p-20;  // more than these sums can lose
        bounds.error = std::min(bounds.error, furthest * rounding);
        return {};
    }

    Result<void> flush() {
        std::vector<Job*> busy;
        for (Job& job : jobs_) {
            if (!job.is_done()) busy.push_back(&job);
        }
        // A lone tile gets all the threads.
        const Execution each = busy.size() == 1 ? execution_ : Execution{.threads = 1, .simd = execution_.simd};
        workers_.for_each(busy.size(), [&](std::size_t i) { busy[i]->outcome = make(*busy[i], each); });
        for (Job& job : jobs_) {
            if (!job.outcome) return about(job.tile.name(), job.outcome.error());
            shortfall_.add(job.made->encoded.shortfall);
            if (shortfall_) output_ = nullptr;
            if (auto written = output_ != nullptr ? write(job) : Result<void>(); !written) return written;
            if (uniform_.size() >= most_uniform_tiles) uniform_.clear();
            if (!job.uniform_key.empty()) uniform_.try_emplace(job.uniform_key, job.made, job.halved);
            if (job.tile.overview == root_overview_) continue;
            children_[key_of(job.tile.parent())].push_back(
                {job.tile, std::move(job.halved), std::move(job.made), job.bounds.value_or(TileBounds())});
        }
        jobs_.clear();
        busy_jobs_ = bytes_ = 0;
        return {};
    }

    Result<void> write(const Job& job) {
        MadeTile& made = *job.made;
        if (!made.record) {
            const BlobInfo& info = made.info;
            if (!set_.tiling.check())
                set_ = {tiling_,
                        info.codec,
                        info.shape.format,
                        info.color_space,
                        info.codec == Codec::codebook ? static_cast<int>(shared_.blobs.size()) : 0,
                        made.choices};
            if (info.codec != set_.codec || info.shape.format != set_.format)
                return corrupt_file(job.tile.name() + " is of another kind than the other tiles");
            widen_choices(made.choices, set_.choices);
            const auto record = output_->place(made.encoded.blob);
            if (!record) return record.error();
            made.record = *record;
            made.record->public_codebook = made.encoded.public_codebook;
        }
        TileRecord record = *made.record;
        record.bounds = *job.bounds;
        output_->add(job.tile, record);
        if (job.tile.overview != root_overview_ || job.tile.overview + 1 == tiling_.overviews()) return {};
        auto seed =
            furl::encode(tiling_.shared_edges ? Codec::height : Codec::rle, TileTexels(job.halved).whole().view());
        return seed ? output_->add({Shards::seed_name(job.tile), std::move(*seed)}) : seed.error();
    }

    Tiling tiling_;
    const TileEncoder& encoder_;
    Meaning meaning_;
    const File& shared_;
    const TileOptions& options_;
    TileOutput* output_;
    std::optional<int> root_overview_;
    Execution execution_;  // without the progress, which the caller reports
    Workers workers_;
    TileSet set_;
    Shortfall shortfall_;
    std::vector<Job> jobs_;
    std::size_t busy_jobs_ = 0;
    std::size_t bytes_ = 0;
    std::unordered_map<std::uint64_t, std::vector<Child>> children_;                   // by their parent's key
    std::map<std::string, std::pair<std::shared_ptr<MadeTile>, TileTexels>> uniform_;  // each with its halved texels
};

}  // namespace furl::detail
