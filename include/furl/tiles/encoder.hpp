// Encoding the tiles of one grid, each within its share of the whole file's budget.
#pragma once

#include "../any_codec.hpp"
#include "../codebook_collection.hpp"
#include "../core/goal.hpp"
#include "tile_set.hpp"

namespace furl::detail {

/// A thin tile at the edge has a whole one's header, and whole clusters along its length.
inline double tile_weight(glm::ivec2 extent) {
    const glm::dvec2 padded((extent + 63) / 64 * 64);
    return padded.x * padded.y + 4096;
}

/// The budgets of the whole file under which some tiles would have had enough. 0 where the one asked for does.
struct Shortfall {
    double bpp = 0;
    double coarse_bpp = 0;

    explicit operator bool() const { return bpp + coarse_bpp > 0; }
    void add(const Shortfall& other) { *this = {std::max(bpp, other.bpp), std::max(coarse_bpp, other.coarse_bpp)}; }

    /// Names the figures. `tiles` says which were tried.
    Error error(const std::string& tiles) const {
        const auto least = [](double figure, const char* setting) {
            return figure > 0 ? "the smallest possible is " + number_text(figure) + " for " + setting : "";
        };
        return {ErrorCode::unreachable_goal, "the budget is too small for " + tiles + ": " + least(bpp, "bpp") +
                                                 (bpp > 0 && coarse_bpp > 0 ? ", and " : "") +
                                                 least(coarse_bpp, "coarse_bpp")};
    }
};

/// What the settings say of the texels, for their overviews. Fails for settings that the codec does not take.
inline Result<Meaning> meaning_in(Codec codec, const Settings& settings, TexelFormat format) {
    return with_row<Meaning>(codec, [&]<class Row>(Row /*row*/) -> Result<Meaning> {
        Meaning meaning{.labels = number_of(settings, "labels") != 0,
                        .alpha_test = number_of(settings, "alpha_test"),
                        .max_value = number_of(settings, "max_value")};
        if constexpr (requires { &Row::slots_of; }) {
            const auto options = options_from<Row>(settings, format.channels);
            if (!options) return options.error();
            if constexpr (requires { options->no_data; }) meaning.no_data = options->no_data;
            if constexpr (requires { options->color_space; })
                meaning.color_space =
                    options->color_space.value_or(meaning.labels ? ColorSpace::data : usual_color_space(format, 2));
        }
        return meaning;
    });
}

/// One tile's blob, or else what its budget lacked.
struct EncodedTile {
    Blob blob{};
    int public_codebook = -1;
    Shortfall shortfall{};
};

class TileEncoder {
public:
    /// `shared` has the tiled file's own metadata, and the public codebooks if the codec has any.
    static Result<TileEncoder> open(const Tiling& tiling, Codec codec, Settings settings, const File& shared) {
        TileEncoder encoder(tiling, codec, std::move(settings));
        if (codec == Codec::codebook) {
            // It owes nothing for its codebooks, since the budget here has already paid for them.
            auto collection = codebook::Collection::open({shared.blobs, codebook::Collection().metadata()});
            if (!collection) return collection.error();
            encoder.collection_ = std::move(*collection);
            encoder.settings_.erase("block");  // the public codebooks have settled it
        }
        encoder.share_out(shared);
        return encoder;
    }

    /// Threads can call it at once. The result depends on the tile only as far as it is an overview or not.
    Result<EncodedTile> encode(int overview, const AnyView& texels, const Execution& execution) const {
        Settings own = settings_for(overview, texels.shape);
        auto encoded = encode_with(own, texels, execution);
        const auto bytes = encoded ? std::nullopt : Budget::least_bytes_in(encoded.error());
        if (!bytes) return encoded;

        // Each share is in proportion to the budget that it comes from.
        const double least = 8 * *bytes / static_cast<double>(texels.shape.texels());
        const bool for_mips = encoded.error().message.find(Budget::coarse_purpose) != std::string::npos;
        const double growth = least / number_of(own, for_mips ? "coarse_bpp" : "bpp");
        if (for_mips || (overview > 0 && coarse_bpp_ > 0))
            return EncodedTile{
                .shortfall{.coarse_bpp = Budget::rounded_up(number_of(settings_, "coarse_bpp") * growth)}};
        return EncodedTile{
            .shortfall{Budget::rounded_up(shared_bpp_ + bits_per_weight_ * growth / texels_per_weight_)}};
    }

private:
    TileEncoder(const Tiling& tiling, Codec codec, Settings settings)
        : tiling_(tiling), codec_(codec), settings_(std::move(settings)) {
        if (tiling.shared_edges) settings_["shared_edges"] = true;
    }

    /// What an overview's tiles weigh, from the four sizes that they can have.
    double weight_of_all(int overview) const {
        const glm::ivec2 last = tiling_.counts(overview) - 1;
        const auto weight = [&](int x, int y) { return tile_weight(tiling_.window({overview, {x, y}}).extent); };
        return weight(0, 0) * last.x * last.y + weight(last.x, 0) * last.y + weight(0, last.y) * last.x +
               weight(last.x, last.y);
    }

    void share_out(const File& shared) {
        double overviews = 0;
        for (int overview = 1; overview < tiling_.overviews(); ++overview) overviews += weight_of_all(overview);
        const double texels = static_cast<double>(tiling_.extent.x) * tiling_.extent.y,
                     bpp = number_of(settings_, "bpp");
        // The tiles' own mips and the overviews are equally many texels, and so get equal shares.
        coarse_bpp_ = number_of(settings_, "coarse_bpp") / (number_of(settings_, "mips") > 0 && overviews > 0 ? 2 : 1);
        if (overviews > 0) overview_bits_per_weight_ = coarse_bpp_ * texels / overviews;
        if (bpp <= 0) return;
        auto shared_bytes = static_cast<double>(file_overhead(shared));
        for (const NamedBlob& codebook : shared.blobs) shared_bytes += static_cast<double>(codebook.blob.size_bytes());
        const double weight = weight_of_all(0) + (coarse_bpp_ > 0 ? 0 : overviews);
        shared_bpp_ = 8 * shared_bytes / texels;
        texels_per_weight_ = texels / weight;
        // A budget of 0 would mean none at all.
        bits_per_weight_ = std::max((bpp * texels - 8 * shared_bytes) / weight, 1e-9);
    }

    /// With the tile's share of each budget.
    Settings settings_for(int overview, const Shape& shape) const {
        Settings own = settings_;
        const double weight = tile_weight(glm::ivec2(shape.extent)), texels = static_cast<double>(shape.texels());
        if (bits_per_weight_ > 0) own["bpp"] = bits_per_weight_ * weight / texels;
        if (coarse_bpp_ <= 0) return own;
        if (overview > 0) {
            own["bpp"] = overview_bits_per_weight_ * weight / texels;
            own.erase("max_error");
        }
        const double weight_per_texel = weight_of_all(0) / tiling_.extent.x / tiling_.extent.y;
        own["coarse_bpp"] =
            coarse_bpp_ * (overview == 0 && number_of(own, "mips") > 0 ? weight / texels / weight_per_texel : 0);
        return own;
    }

    Result<EncodedTile> encode_with(Settings& own, const AnyView& texels, const Execution& execution) const {
        // Each tile pays for a whole directory of one entry, which is more than its record and its padding take.
        const std::string name = TileId().name();
        if (!collection_) {
            if (!holds_heights(codec_)) own["overhead_bytes"] = file_overhead({{{name, {}}}});
            auto blob = furl::encode(codec_, texels, own, execution);
            if (!blob) return blob.error();
            return EncodedTile{std::move(*blob)};
        }
        const auto options = options_from<codebook::detail::Row>(own, texels.shape.format.channels);
        if (!options) return options.error();
        codebook::Collection collection = *collection_;
        collection.options = *options;
        collection.options.execution = execution;
        auto named = collection.encode(name, texels);
        if (!named) return named.error();
        return EncodedTile{std::move(named->blob), public_codebook_number(named->metadata)};
    }

    Tiling tiling_;
    Codec codec_;
    Settings settings_;
    std::optional<codebook::Collection> collection_;
    double coarse_bpp_ = 0;  // for the overviews, and as much again for the tiles' own mips
    double shared_bpp_ = 0;  // what the directory and the public codebooks take of the budget
    double bits_per_weight_ = 0;
    double texels_per_weight_ = 1;
    double overview_bits_per_weight_ = 0;  // if the overviews have a budget of their own
};

}  // namespace furl::detail
