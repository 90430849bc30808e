// Cutting a source into tiles, from top to bottom.
#pragma once

#include "maker.hpp"
#include "recipe.hpp"

namespace furl::detail {

/// Reads the tiles of overview 0, and asks the source from the top down which of them need no reading.
class TileReader {
public:
    TileReader(const TileSource& source, const Tiling& tiling) : source_(source), tiling_(tiling) {}

    Result<AnyGrid> read(const Window& window) const {
        AnyGrid grid({source_.shape.format, 2, {window.extent, 1, 1}});
        if (auto done = source_.read(window, grid.mutable_view()); !done) return done.error();
        return grid;
    }

    /// Looks no higher than `top`, so that a part asks only about its own share.
    Result<TileTexels> read(const TileId& tile, int top) {
        const Window window = tiling_.window(tile);
        if (Answer* answer = uniform_above(tile, top)) {
            if (answer->texel.shape().texels() == 0) {
                auto texel = read({window.origin, {1, 1}});
                if (!texel) return texel.error();
                answer->texel = std::move(*texel);
            }
            return TileTexels{answer->texel, window.extent};
        }
        auto grid = read(window);
        if (!grid) return grid.error();
        return TileTexels::of(std::move(*grid));
    }

    /// Those that the source does not know to be uniform, row by row. If there is none, the first tile.
    std::vector<TileId> tiles_with_data() {
        std::vector<TileId> tiles;
        for_each_tile(0, {0, 0}, tiling_.counts(0) - 1, [&, top = tiling_.overviews() - 1](const TileId& tile) {
            if (uniform_above(tile, top) == nullptr) tiles.push_back(tile);
        });
        return tiles.empty() ? std::vector{TileId()} : tiles;
    }

    /// Of 25 small windows, spread evenly. It tells most sources apart, but not those that differ only between them.
    Result<std::string> fingerprint() const {
        const glm::ivec2 extent = glm::min(tiling_.extent, 64), room = tiling_.extent - extent;
        std::uint32_t crc = 0;
        for (int i = 0; i < 25; ++i) {
            const auto window = read({room * glm::ivec2(i % 5, i / 5) / 4, extent});
            if (!window) return window.error();
            crc = crc_of({window->data(), window->shape().bytes()}, crc);
        }
        return to_string(source_.shape.format) + ", " + std::to_string(crc);
    }

private:
    struct Answer {
        bool is_uniform = false;
        AnyGrid texel{};  // once it has been read
    };

    /// That of the coarsest tile above this one whose whole area is uniform, or null.
    Answer* uniform_above(const TileId& tile, int top) {
        for (int overview = top; source_.is_uniform && overview >= 0; --overview) {
            const TileId above{overview, tile.at >> overview};
            const auto [answer, is_new] = answers_.try_emplace(key_of(above));
            if (is_new) {
                const glm::ivec2 origin = (above.at << overview) * tiling_.side;
                const Window last = tiling_.window({0, glm::min((above.at + 1) << overview, tiling_.counts(0)) - 1});
                answer->second.is_uniform = source_.is_uniform({origin, last.origin + last.extent - origin});
            }
            if (answer->second.is_uniform) return &answer->second;
        }
        return nullptr;
    }

    const TileSource& source_;
    Tiling tiling_;
    std::unordered_map<std::uint64_t, Answer> answers_;
};

inline Result<Tiling> tiling_for(const TileSource& source, const TileRecipe& recipe) {
    const TileOptions& options = recipe.options;
    if (auto valid = check_tiles_codec(recipe.codec); !valid) return valid.error();
    if (auto valid = check_shape({source.shape.format, 2, glm::ivec4(1)}); !valid) return valid.error();
    if (source.shape.dimensions != 2)
        return Error{ErrorCode::unsupported,
                     "tiles are for images and heights, and this is " + to_string(source.shape)};
    if (!source.read) return Error{ErrorCode::invalid_argument, "the source has no function to read it with"};
    if (options.shard < 0 || options.shard > options.shards || (options.shard == 0 && options.shards != 1))
        return Error{ErrorCode::invalid_argument, "the shard must be from 1 to the number of shards"};
    if (!options.public_codebooks.empty() &&
        (recipe.codec != Codec::codebook || options.public_codebooks.size() > most_public_codebooks))
        return Error{ErrorCode::invalid_argument, "only codebook tiles take public codebooks, and at most 64"};
    const Tiling tiling{glm::ivec2(source.shape.extent), options.side, holds_heights(recipe.codec)};
    if (auto valid = tiling.check(); !valid) return valid.error();
    return tiling;
}

/// Those that the options give, or else some that are trained on a sample of the tiles. None if the budget is too small
/// for any.
inline Result<std::vector<NamedBlob>> public_codebooks_for(const TileSource& source, const Tiling& tiling,
                                                           const TileRecipe& recipe) {
    std::vector<NamedBlob> given;
    for (const Blob& blob : recipe.options.public_codebooks)
        given.push_back({public_codebook_name(static_cast<int>(given.size())), blob});
    if (!given.empty() || recipe.codec != Codec::codebook) return given;

    const auto options = options_from<codebook::detail::Row>(recipe.settings, source.shape.format.channels);
    if (!options) return options.error();
    // The overviews take a quarter of the budget, and the tiles' own entries in the directory a little.
    codebook::Collection collection(*options);
    collection.options.bpp *= 0.75 * tiling.side * tiling.side / tile_weight(glm::ivec2(tiling.side));
    collection.options.execution = recipe.options.execution;
    codebook::Survey survey = recipe.start_survey(collection.options);

    constexpr int sampled_texels = 1 << 24, fewest_tiles = 16;
    TileReader reader(source, tiling);
    const std::vector<TileId> tiles = reader.tiles_with_data();
    const std::size_t all = tiles.size(), sampled = std::min<std::size_t>(
                                              all, std::max(sampled_texels / tiling.side / tiling.side, fewest_tiles));
    for (std::size_t i = 0; i < sampled; ++i) {
        // Each at another place within its stretch, so that they do not all fall in one column.
        const auto texels = reader.read(tiling.window(tiles[i * all / sampled + i * 7919 % (all / sampled)]));
        if (auto seen = texels ? survey.observe(texels->view(), 0, options->no_data) : texels.error(); !seen)
            return seen.error();
    }
    const auto prepared = collection.prepare(survey);
    // Its figures are those of the sample, with a share of the budget.
    if (!prepared && prepared.error().code != ErrorCode::unreachable_goal) return prepared.error();
    return collection.public_codebooks();
}

/// Calls `make` for each tile in its order, and reports the progress.
template <class Make>
Result<void> for_tiles_in_order(const Tiling& tiling, TexelFormat format, const Execution& execution, Make&& make) {
    const std::vector<TileId> order = tile_order(tiling, format.bytes());
    Workers progress(execution);
    for (std::size_t i = 0; i < order.size(); ++i) {
        if (auto made = make(order[i]); !made) return made;
        if (!progress.report(static_cast<float>(i + 1) / static_cast<float>(order.size())))
            return Workers::cancellation();
    }
    return {};
}

/// Writes the whole file unless the budget falls short. With no `output`, it only finds that out.
inline Result<Shortfall> try_tiles(const TileSource& source, const Tiling& tiling, const TileRecipe& recipe,
                                   TileOutput* output) {
    const TileOptions& options = recipe.options;
    const auto meaning = meaning_in(recipe.codec, recipe.settings, source.shape.format);
    const auto shards = meaning ? Shards::of(tiling, options.shards) : meaning.error();
    if (!shards) return shards.error();

    // 1. What all tiles share: the metadata and the public codebooks.
    auto codebooks = public_codebooks_for(source, tiling, recipe);
    if (!codebooks) return codebooks.error();
    constexpr double next_try = 1.1;
    if (recipe.codec == Codec::codebook && codebooks->empty())
        return Shortfall{Budget::rounded_up(next_try * number_of(recipe.settings, "bpp"))};
    File shared{std::move(*codebooks), options.metadata};
    for (const auto& [key, value] : tiling.metadata()) shared.metadata[key] = value;
    const auto encoder = TileEncoder::open(tiling, recipe.codec, recipe.settings, shared);
    if (!encoder) return encoder.error();
    for (const NamedBlob& codebook : shared.blobs) {
        if (auto added = output != nullptr ? output->add(codebook) : Result<void>(); !added) return added.error();
    }

    // 2. The tiles, each overview from the one before.
    const bool is_part = options.shard > 0;
    const int top = is_part ? shards->root_overview() : tiling.overviews() - 1;
    TileReader reader(source, tiling);
    TileMaker maker(tiling, *encoder, *meaning, shared, options, output, top);
    const auto made = for_tiles_in_order(tiling, source.shape.format, options.execution, [&](const TileId& tile) {
        if (is_part && shards->owner(tile) != options.shard) {
            if (output != nullptr) output->leave_out(tile);
            return Result<void>();
        }
        if (tile.overview > 0) return maker.add_overview(tile);
        auto texels = reader.read(tile, top);
        return texels ? maker.add(tile, std::move(*texels)) : texels.error();
    });
    auto shortfall = made ? maker.finish() : made.error();
    if (!shortfall || *shortfall || output == nullptr) return shortfall;

    // 3. The directory, in which a part also says what the merge must know.
    if (is_part) {
        const auto fingerprint = reader.fingerprint();
        if (!fingerprint) return fingerprint.error();
        for (const auto& [key, value] : recipe.about_part) shared.metadata[key] = value;
        shared.metadata["--input"] += *fingerprint;
        shared.metadata["shard"] = Shard{options.shard, options.shards}.text();
        if (const auto borrowed = recipe.settings.find("codebook_of"); borrowed != recipe.settings.end()) {
            if (auto added = output->add({Shards::borrowed_name, Blob(borrowed->second.blob)}); !added)
                return added.error();
        }
    }
    if (auto finished = output->finish(maker.tile_set(), shared.metadata); !finished) return finished.error();
    return shortfall;
}

/// `save_tiles`, into a file that the caller commits.
inline Result<void> write_tiles(OutputFile& file, const TileSource& source, TileRecipe recipe) {
    const auto tiling = tiling_for(source, recipe);
    TileOutput output(file, recipe.options.deflate);
    auto again = tiling ? try_tiles(source, *tiling, recipe, &output) : tiling.error();
    if (!again) return again.error();
    Shortfall shortfall = *again;
    if (!shortfall) return {};

    // Public codebooks grow with the budget, and leave the tiles less than the figure reckoned with. And a tile that
    // fails one budget does not get to the other. Each try is higher than the last.
    const bool may_need_more = (recipe.codec == Codec::codebook && recipe.options.public_codebooks.empty()) ||
                               (number_of(recipe.settings, "bpp") > 0 && number_of(recipe.settings, "coarse_bpp") > 0);
    while (*again && may_need_more) {
        if (again->bpp > 0) recipe.settings["bpp"] = again->bpp;
        if (again->coarse_bpp > 0) recipe.settings["coarse_bpp"] = again->coarse_bpp;
        if (again = try_tiles(source, *tiling, recipe, nullptr); !again) return again.error();
        shortfall.add(*again);
    }
    return shortfall.error(recipe.options.shard == 0 ? "some tiles" : "some tiles of this part");
}

}  // namespace furl::detail
