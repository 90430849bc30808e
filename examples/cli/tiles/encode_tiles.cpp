// encode --tile: a source read a window at a time, into tiles and their overviews.
#include "cli/encode.hpp"
#include "cli/hidden_colors.hpp"
#include "cli/progress_bar.hpp"
#include "overviews.hpp"
#include "shards.hpp"
#include "support/bytes.hpp"
#include "support/parallel.hpp"
#include "support/positions.hpp"
#include "tile_encoder.hpp"

namespace cli {
namespace {

using support::must;

/// Tiles of one overview, which can be encoded side by side since none waits for another.
class TileBatch {
public:
    Shortfall shortfall;  // once there is one, nothing more is written
    DroppedColors dropped;

    /// With no `output`, it only tries the budget.
    TileBatch(const TileEncoder& encoder, std::optional<int> seeded_overview, Output* output)
        : encoder_(encoder),
          seeded_overview_(seeded_overview),
          output_(output),
          threads_(encoder.arguments().threads),
          overviews_(encoder.tiling()) {}

    void add(const furl::TileId& tile, const support::Raster& source) {
        if (!jobs_.empty() &&
            (jobs_[0].tile.overview != tile.overview ||
             jobs_.size() >= jobs_per_thread * support::thread_count(threads_) || bytes_ >= most_bytes))
            flush();
        jobs_.push_back(
            {tile, tile.overview == 0 ? source.read(encoder_.tiling().window(tile)) : overviews_.take(tile)});
        bytes_ += jobs_.back().texels.shape().bytes();
        if (tile.overview == 0) dropped.add(encoder_.arguments(), jobs_.back().texels.view(), source.metadata);
    }

    void flush() {
        // A lone tile gets all the threads.
        const furl::Execution each{.threads = jobs_.size() == 1 ? threads_ : 1};
        support::run_in_parallel(jobs_.size(), threads_, [&](std::size_t i) {
            Job& job = jobs_[i];
            job.named = encoder_.encode(job.tile, job.texels, each, job.shortfall);
            job.texels = has_parent(job.tile)
                             ? halve_tile(encoder_.tiling(), job.texels, encoder_.meaning(job.texels.shape().format),
                                          encoder_.arguments().filtered_overviews)
                             : furl::AnyGrid();
        });
        for (const Job& job : jobs_) {
            shortfall.add(job.shortfall);
            if (shortfall) output_ = nullptr;
            if (output_ != nullptr) output_->add(job.named, job.tile.overview == 0 ? own_texels(job.tile) : 0);
            if (!has_parent(job.tile)) continue;
            if (job.tile.overview != seeded_overview_) {
                overviews_.add(job.tile, job.texels);
            } else if (output_ != nullptr) {
                const furl::AnyView seed = job.texels.view();
                output_->add(
                    {Shards::seed_name(job.tile),
                     must(encoder_.tiling().shared_edges ? furl::height::encode(seed) : furl::rle::encode(seed))},
                    0);
            }
        }
        jobs_.clear();
        bytes_ = 0;
    }

private:
    static constexpr std::size_t jobs_per_thread = 4;    // so that a slow tile leaves the other threads something to do
    static constexpr std::size_t most_bytes = 24 << 20;  // of texels that wait, which bounds the memory

    struct Job {
        furl::TileId tile;
        furl::AnyGrid texels;
        furl::NamedBlob named{};
        Shortfall shortfall{};
    };

    bool has_parent(const furl::TileId& tile) const { return tile.overview + 1 < encoder_.tiling().overviews(); }
    std::size_t own_texels(const furl::TileId& tile) const { return texels_of_its_own(encoder_.tiling(), tile); }

    const TileEncoder& encoder_;
    std::optional<int> seeded_overview_;
    Output* output_;
    int threads_;
    Overviews overviews_;
    std::vector<Job> jobs_;
    std::size_t bytes_ = 0;
};

/// Of all samples. Each part reads the whole source for it, since nothing less tells two sources apart for certain.
std::string checksum_of_samples(const support::Raster& source) {
    std::uint32_t crc = 0;
    for (const furl::Window& window : support::pieces_of(source.whole(), source.shape, 256)) {
        const furl::AnyGrid piece = source.read(window);
        crc = support::checksum({piece.data(), piece.shape().bytes()}, crc);
    }
    return std::to_string(crc);
}

/// Of a few windows only. It is all that parts from the first release have, and lets them merge with later ones.
std::string fingerprint(const support::Raster& source) {
    const glm::ivec2 extent = glm::min(source.whole().extent, 64), room = source.whole().extent - extent;
    std::uint32_t crc = 0;
    for (const glm::ivec4 at : support::Positions(glm::ivec4{5, 5, 1, 1})) {
        const furl::AnyGrid window = source.read({room * glm::ivec2(at) / 4, extent});
        crc = support::checksum({window.data(), window.shape().bytes()}, crc);
    }
    return std::to_string(crc);
}

/// Writes the whole file unless the budget falls short. With no `output`, it only finds that out.
Shortfall make_tiles(EncodeArguments arguments, const support::Raster& source, const furl::Tiling& tiling,
                     Output* output) {
    const auto timed = [&](const std::function<void()>& work) { output != nullptr ? output->timed(work) : work(); };
    const auto shard = Shard::parse(arguments.shard);
    const Shards shards(tiling, shard ? shard->count : 1);
    furl::File shared{{}, source.metadata};
    support::note_how_it_was_read(arguments.read, shared.metadata);
    shared.metadata.merge(tiling.metadata());
    if (arguments.codec == furl::Codec::codebook) {
        timed([&] { shared.blobs = codebooks_for_tiles(arguments, source, tiling); });
        constexpr double next_try = 1.1;
        if (shared.blobs.empty()) return {furl::detail::Budget::rounded_up(next_try * arguments.number("bpp"))};
    }
    const auto add_codebooks = [&] {
        for (const furl::NamedBlob& codebook : shared.blobs) output->add(codebook, 0);
    };
    if (arguments.codebook_only) {
        if (output == nullptr) return {};
        add_codebooks();
        output->finish(furl::codebook::Collection(support::codebook_options(arguments.settings)).metadata());
        return {};
    }

    furl::ColorSpace space =
        support::color_space_of(source.metadata).value_or(furl::usual_color_space(source.shape.format, 2));
    if (support::takes_setting(arguments.codec, "color_space"))
        space =
            support::color_space_named(arguments.settings.emplace("color_space", to_string(space)).first->second.name);
    arguments.settings.erase("block");  // the public codebooks have settled it
    const TileEncoder encoder(arguments, shared);
    std::vector<furl::TileId> order = tile_order(tiling, source.shape.format.bytes());
    if (shard) std::erase_if(order, [&](const furl::TileId& tile) { return shards.owner(tile) != shard->number; });
    if (output != nullptr && !shard) output->expect(outline_of(shared, order));
    if (output != nullptr) add_codebooks();
    TileBatch batch(encoder, shard ? std::optional(shards.root_overview()) : std::nullopt, output);
    timed([&] {
        ProgressBar bar;
        for (std::size_t i = 0; i < order.size(); ++i) {
            batch.add(order[i], source);
            bar.show(static_cast<double>(i) / static_cast<double>(order.size()));
        }
        batch.flush();
    });
    if (output == nullptr || batch.shortfall) return batch.shortfall;

    batch.dropped.warn_if_many(arguments.inputs[0]);
    if (shard) {
        shared.metadata.merge(options_as_metadata(arguments, space));
        shared.metadata["--samples"] = checksum_of_samples(source);
        shared.metadata["shard"] = shard->text();
        shared.metadata["--input"] =
            support::stem_of(arguments.inputs[0]) + ", " + to_string(source.shape.format) + ", " + fingerprint(source);
    }
    output->finish(shared.metadata);
    return {};
}

}  // namespace

void encode_tiles(EncodeArguments arguments, Output& output) {
    if (arguments.inputs.size() != 1) throw UsageError("--tile takes one input; gdalbuildvrt makes one of a mosaic");
    const std::string& input = arguments.inputs[0];
    const support::Raster source = support::open_raster(input, arguments.read);
    if (source.shape.dimensions != 2)
        throw support::Failure(input, "--tile is for images and heights, and this is " + to_string(source.shape));
    const furl::Tiling tiling{glm::ivec2(source.shape.extent), arguments.tile, support::holds_heights(arguments.codec)};
    must(tiling.check(), input);

    Shortfall shortfall = make_tiles(arguments, source, tiling, &output);
    if (!shortfall) return;
    // Public codebooks grow with the budget, and leave the tiles less than the figure reckoned with. And a tile that
    // fails one budget does not get to the other. Each try is higher than the last.
    const bool may_need_more = (arguments.codec == furl::Codec::codebook && arguments.codebook.empty()) ||
                               (arguments.number("bpp") > 0 && arguments.number("coarse_bpp") > 0);
    for (Shortfall again = shortfall; again && may_need_more; shortfall.add(again)) {
        if (again.bpp > 0) arguments.settings["bpp"] = again.bpp;
        if (again.coarse_bpp > 0) arguments.settings["coarse_bpp"] = again.coarse_bpp;
        again = make_tiles(arguments, source, tiling, nullptr);
    }
    throw shortfall.failure(arguments.shard.empty() ? "some tiles" : "some tiles of this part");
}

}  // namespace cli
