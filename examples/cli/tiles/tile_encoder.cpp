#include "tile_encoder.hpp"

#include "cli/encode.hpp"
#include "cli/progress_bar.hpp"
#include "support/positions.hpp"

namespace cli {
namespace {

using furl::codebook::Collection;
using support::codebook_options;
using support::must;

/// A thin tile at the edge has a whole one's header, and whole clusters along its length.
double weight_of(glm::ivec2 extent) {
    const glm::dvec2 padded((extent + 63) / 64 * 64);
    return padded.x * padded.y + 4096;
}

/// What an overview's tiles weigh, from the four sizes that they can have.
double weight_of_all(const furl::Tiling& tiling, int overview) {
    const glm::ivec2 last = tiling.counts(overview) - 1;
    const auto weight = [&](int x, int y) { return weight_of(tiling.window({overview, {x, y}}).extent); };
    return weight(0, 0) * last.x * last.y + weight(last.x, 0) * last.y + weight(0, last.y) * last.x +
           weight(last.x, last.y);
}

}  // namespace

support::Failure Shortfall::failure(const std::string& tiles) const {
    const auto least = [](double figure, const char* flag) {
        return figure > 0 ? "the smallest possible is " + furl::detail::number_text(figure) + " for " + flag : "";
    };
    errno = 0;  // as in `must`
    return support::Failure{"the budget is too small for " + tiles + ": " + least(bpp, "--bpp") +
                            (bpp > 0 && coarse_bpp > 0 ? ", and " : "") + least(coarse_bpp, "--coarse-bpp")};
}

TileEncoder::TileEncoder(EncodeArguments arguments, const furl::File& file)
    : arguments_(std::move(arguments)),
      metadata_(file.metadata),
      tiling_(must(furl::Tiling::from_metadata(file.metadata))) {
    if (tiling_.shared_edges) arguments_.settings["shared_edges"] = true;
    // It owes nothing for its codebooks, since the budget here has already paid for them.
    if (arguments_.codec == furl::Codec::codebook)
        collection_ = must(Collection::open({file.blobs, Collection().metadata()}));
    double overviews = 0;
    for (int overview = 1; overview < tiling_.overviews(); ++overview) overviews += weight_of_all(tiling_, overview);
    const double texels = static_cast<double>(tiling_.extent.x) * tiling_.extent.y, bpp = arguments_.number("bpp");
    // The tiles' own mips and the overviews are equally many texels, and so get equal shares.
    coarse_bpp_ = arguments_.number("coarse_bpp") / (arguments_.number("mips") > 0 && overviews > 0 ? 2 : 1);
    if (overviews > 0) overview_bits_per_weight_ = coarse_bpp_ * texels / overviews;
    if (bpp == 0) return;
    auto shared_bytes = static_cast<double>(furl::file_overhead(file));
    for (const furl::NamedBlob& codebook : file.blobs) shared_bytes += static_cast<double>(codebook.blob.size_bytes());
    const double weight = weight_of_all(tiling_, 0) + (coarse_bpp_ > 0 ? 0 : overviews);
    shared_bpp_ = 8 * shared_bytes / texels;
    bits_per_weight_and_bpp_ = texels / weight;
    // A budget of 0 would mean none at all.
    bits_per_weight_ = std::max((bpp * texels - 8 * shared_bytes) / weight, 1e-9);
}

furl::Meaning TileEncoder::meaning(furl::TexelFormat format) const {
    const auto space = arguments_.settings.find("color_space");
    return {support::color_space_named(space != arguments_.settings.end() ? space->second.name : ""),
            support::no_data_of(metadata_), arguments_.number("labels") > 0, arguments_.number("alpha_test"),
            support::max_value_of(metadata_, format)};
}

furl::Settings TileEncoder::settings_for(const furl::TileId& tile, const furl::Shape& shape) const {
    furl::Settings own = arguments_.settings;
    const double weight = weight_of(glm::ivec2(shape.extent)), texels = static_cast<double>(shape.texels());
    if (bits_per_weight_ > 0) own["bpp"] = bits_per_weight_ * weight / texels;
    if (coarse_bpp_ == 0) return own;
    if (tile.overview > 0) {
        own["bpp"] = overview_bits_per_weight_ * weight / texels;
        own.erase("max_error");
    }
    const double weight_per_texel = weight_of_all(tiling_, 0) / tiling_.extent.x / tiling_.extent.y;
    own["coarse_bpp"] =
        coarse_bpp_ * (tile.overview == 0 && arguments_.number("mips") > 0 ? weight / texels / weight_per_texel : 0);
    return own;
}

furl::NamedBlob TileEncoder::encode(const furl::TileId& tile, const furl::AnyGrid& texels,
                                    const furl::Execution& execution, Shortfall& shortfall) const {
    const furl::Settings own = settings_for(tile, texels.shape());
    const auto named = [&]() -> furl::Result<furl::NamedBlob> {
        if (!collection_)
            return encode_named(arguments_.codec, own, {tile.name(), {}}, texels.view(), metadata_, execution);
        Collection collection = *collection_;
        collection.options = codebook_options(own);
        collection.options.execution = execution;
        collection.options.no_data = support::no_data_of(metadata_);
        return collection.encode(tile.name(), texels.view());
    }();
    using furl::detail::Budget;
    const auto bytes = named ? std::nullopt : Budget::least_bytes_in(named.error());
    if (!bytes) return must(named, tile.name());

    // Each share is in proportion to the budget that it comes from.
    const double least = 8 * *bytes / static_cast<double>(texels.shape().texels());
    const bool for_mips = named.error().message.find(Budget::coarse_purpose) != std::string::npos;
    const double growth = least / support::number_of(own, for_mips ? "coarse_bpp" : "bpp");
    if (for_mips || (tile.overview > 0 && coarse_bpp_ > 0)) {
        shortfall.add({.coarse_bpp = Budget::rounded_up(arguments_.number("coarse_bpp") * growth)});
    } else {
        shortfall.add({Budget::rounded_up(shared_bpp_ + bits_per_weight_ * growth / bits_per_weight_and_bpp_)});
    }
    return {};
}

furl::Directory outline_of(const furl::File& file, const std::vector<furl::TileId>& tiles) {
    furl::Directory outline{file.metadata, {}};
    furl::Metadata of_tile;
    for (const furl::NamedBlob& codebook : file.blobs) {
        outline.entries.push_back({codebook.name, codebook.metadata});
        of_tile.emplace(furl::codebook::public_codebook_key, codebook.name);
    }
    for (const furl::TileId& tile : tiles) outline.entries.push_back({tile.name(), of_tile});
    return outline;
}

std::vector<furl::NamedBlob> codebooks_for_tiles(const EncodeArguments& arguments, const support::Raster& source,
                                                 const furl::Tiling& tiling) {
    if (!arguments.codebook.empty()) {
        support::refuse_to_overwrite(arguments.codebook, arguments.output);
        return must(Collection::open(
                        must(furl::FileReader::open(support::Path(arguments.codebook)), arguments.codebook)),
                    arguments.codebook)
            .public_codebooks();
    }
    // The overviews take a quarter of the budget, and the tiles' own entries in the directory a little.
    Collection collection(codebook_options(arguments.settings));
    collection.options.bpp *= 0.75 * tiling.side * tiling.side / weight_of(glm::ivec2(tiling.side));
    furl::codebook::Survey survey = start_survey(arguments, collection.options);
    const support::Positions tiles(tiling.counts(0));
    const std::size_t all = tiles.size(),
                      sampled = std::min<std::size_t>(all, std::max((1 << 24) / tiling.side / tiling.side, 16));
    for (std::size_t i = 0; i < sampled; ++i) {
        // Each at another place within its stretch, so that they do not all fall in one column.
        const std::size_t index = i * all / sampled + i * 7919 % (all / sampled);
        must(survey.observe(source.read(tiling.window({0, tiles[index]})).view(), 0,
                            support::no_data_of(source.metadata)),
             arguments.inputs[0]);
    }
    ProgressBar bar;
    collection.options.execution = bar.execution(arguments.threads);
    const auto prepared = collection.prepare(survey);
    // Its figures are those of the sample, with a share of the budget.
    if (!prepared && prepared.error().code == furl::ErrorCode::unreachable_goal) return {};
    must(prepared);
    return collection.public_codebooks();
}

}  // namespace cli
