// All that decides a tiled file's bytes, but for its source.
#pragma once

#include "../codebook_collection.hpp"
#include "../core/settings.hpp"
#include "options.hpp"

namespace furl::detail {

struct TileRecipe {
    Codec codec;
    Settings settings;
    TileOptions options;

    /// What a part says of how it was made, in keys that start with "--". Parts merge only if these agree. That of
    /// "--input" gets the source's fingerprint added.
    Metadata about_part{};

    /// The survey that public codebooks are trained from, before it has seen a tile.
    std::function<codebook::Survey(const codebook::Options&)> start_survey = [](const codebook::Options& given) {
        return codebook::Survey(given);
    };

    /// With all of the recipe as the text of one key.
    static TileRecipe of(Codec codec, const Settings& settings, const TileOptions& options) {
        std::string text = to_string(codec) + (options.deflate ? ", deflate" : "") +
                           (options.filtered_overviews ? ", filtered_overviews" : "");
        for (const auto& [name, setting] : settings) {
            text.append(", ").append(name).append(" ").append(setting.name);
            for (const double number : setting.numbers) text.append(" ").append(exact_text(number));
        }
        return {codec, settings, options, {{"--settings", text}}};
    }
};

}  // namespace furl::detail
