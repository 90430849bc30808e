// encode --tile and merge: the tool's flags and sources, for the library's writer of tiles.
#include <furl/tiles/shards.hpp>

#include "cli/encode.hpp"
#include "cli/hidden_colors.hpp"
#include "cli/progress_bar.hpp"
#include "part_options.hpp"
#include "support/program.hpp"
#include "support/stored/tiled_raster.hpp"
#include "support/stored/write_tiles.hpp"

namespace cli {
namespace {

using furl::detail::Shard;
using support::must;
using support::TileRecipe;

TileRecipe recipe_for(const EncodeArguments& arguments, const furl::Metadata& source, furl::TexelFormat format) {
    return {arguments.codec,
            must(support::checked_settings(arguments.codec, arguments.settings, source, format)),
            {arguments.tile, source, arguments.deflate, arguments.filtered_overviews}};
}

/// With the flags' names in place of the settings'.
void must_write(const furl::Result<void>& written, const std::string& input) {
    if (written) return;
    furl::Error error = written.error();
    if (!error.message.starts_with("the budget is too small"))
        return input.empty() ? must(written) : must(written, input);
    for (const auto& [setting, flag] :
         {std::pair{" for bpp", " for --bpp"}, {" for coarse_bpp", " for --coarse-bpp"}}) {
        if (const std::size_t at = error.message.find(setting); at != std::string::npos)
            error.message.replace(at, std::strlen(setting), flag);
    }
    must(furl::Result<void>(error));
}

/// Of overview 0, without the edges that tiles share with later ones.
std::size_t texels_of(const furl::Tiling& tiling, const Shard& shard) {
    const auto shards = must(furl::detail::Shards::of(tiling, shard.count));
    const glm::ivec2 last = tiling.counts(0) - 1;
    std::size_t texels = 0;
    furl::detail::for_each_tile(0, {0, 0}, last, [&](const furl::TileId& tile) {
        const auto own = [&](int axis) -> std::size_t {
            return tile.at[axis] < last[axis] ? tiling.side : tiling.extent[axis] - last[axis] * tiling.side;
        };
        if (shard.count == 1 || shards.owner(tile) == shard.number) texels += own(0) * own(1);
    });
    return texels;
}

void write_codebooks(const EncodeArguments& arguments, const furl::TileSource& source, const TileRecipe& recipe) {
    Output output(arguments.output, arguments.inputs, arguments.deflate);
    const auto codebooks = must(support::codebooks_for_tiles(source, recipe), arguments.inputs[0]);
    if (codebooks.empty()) throw support::Failure("the budget is too small for public codebooks: raise --bpp");
    for (const furl::NamedBlob& codebook : codebooks) output.add(codebook, 0);
    output.finish(furl::codebook::Collection(support::codebook_options(arguments.settings)).metadata());
}

}  // namespace

void encode_tiles(const EncodeArguments& arguments) {
    if (arguments.inputs.size() != 1) throw UsageError("--tile takes one input; gdalbuildvrt makes one of a mosaic");
    const std::string& input = arguments.inputs[0];
    auto file = support::create_output<furl::OutputFile>(checked_output(arguments.output, arguments.inputs));
    support::Raster raster = support::open_raster(input, arguments.read);
    const furl::TexelFormat format = raster.shape.format;
    if (raster.shape.dimensions != 2)
        throw support::Failure(input, "--tile is for images and heights, and this is " + to_string(raster.shape));
    support::note_how_it_was_read(arguments.read, raster.metadata);

    std::optional<ProgressBar> bar(std::in_place);
    TileRecipe recipe = recipe_for(arguments, raster.metadata, format);
    recipe.options.execution = bar->execution(arguments.threads);
    recipe.start_survey = [&](const furl::codebook::Options& options) { return start_survey(arguments, options); };
    if (arguments.codec == furl::Codec::codebook && !arguments.codebook.empty()) {
        support::refuse_to_overwrite(arguments.codebook, arguments.output);
        const auto earlier = must(furl::FileReader::open(support::Path(arguments.codebook)), arguments.codebook);
        const auto collection = must(furl::codebook::Collection::open(earlier), arguments.codebook);
        for (const furl::NamedBlob& named : collection.public_codebooks())
            recipe.options.public_codebooks.push_back(named.blob);
    }
    const auto shard = Shard::parse(arguments.shard);
    if (shard) {
        std::tie(recipe.options.shard, recipe.options.shards) = std::pair(shard->number, shard->count);
        const auto space = recipe.settings.find("color_space");
        recipe.about_part = options_as_metadata(
            arguments, space != recipe.settings.end()
                           ? support::color_space_named(space->second.name)
                           : support::color_space_of(raster.metadata).value_or(furl::usual_color_space(format, 2)));
        recipe.about_part["--input"] = support::stem_of(input) + ", ";
    }

    DroppedColors dropped;
    furl::TileSource source = support::tile_source(raster);
    source.read = [&, read = source.read](const furl::Window& window, const furl::MutableAnyView& texels) {
        auto done = read(window, texels);
        dropped.add(arguments, texels, raster.metadata);
        return done;
    };
    if (arguments.codebook_only) return write_codebooks(arguments, source, recipe);
    const support::Stopwatch stopwatch;
    must_write(support::write_tiles(file, source, recipe), input);
    bar.reset();
    dropped.warn_if_many(input);
    const furl::Tiling tiling{glm::ivec2(raster.shape.extent), arguments.tile, support::holds_heights(arguments.codec)};
    const std::size_t texels = texels_of(tiling, shard.value_or(Shard()));
    support::refuse_to_replace_read(arguments.output);
    support::put_in_place(file.commit());
    sum_up(arguments.output, {arguments.codec, texels, texels * format.bytes(), texels, stopwatch.seconds()});
}

void merge(const MergeArguments& arguments) {
    for (const std::string& part : arguments.parts) support::refuse_to_overwrite(part, arguments.output);
    auto file = support::create_output<furl::OutputFile>(checked_output(arguments.output, {}));
    const support::Stopwatch stopwatch;
    Summary summary;
    {
        ProgressBar bar;
        const auto recipe_of = [&](const furl::Metadata& metadata, furl::TexelFormat format) {
            TileRecipe recipe = recipe_for(options_from_metadata(metadata), metadata, format);
            recipe.options.execution = bar.execution(arguments.threads);
            const std::size_t texels =
                furl::detail::count_of({must(furl::Tiling::from_metadata(metadata)).extent, 1, 1});
            summary = {recipe.codec, texels, texels * format.bytes(), texels};
            return recipe;
        };
        must_write(support::merge_tiles(file, {arguments.parts.begin(), arguments.parts.end()}, recipe_of), "");
    }
    support::put_in_place(file.commit());
    summary.seconds = stopwatch.seconds();
    sum_up(arguments.output, summary);
}

}  // namespace cli
