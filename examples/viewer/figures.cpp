#include "figures.hpp"

#include "support/text.hpp"

namespace viewer {
namespace {

using support::fixed;

std::string bytes_text(double bytes) {
    return bytes < 1 << 20 ? fixed(bytes / 1024, 1) + " KiB" : fixed(bytes / (1 << 20), 2) + " MiB";
}

double bytes_of_levels(const furl::BlobInfo& info, std::size_t texel_bytes) {
    std::size_t texels = 0;
    for (int level = 0; level < info.levels; ++level) texels += info.shape.at_level(level).texels();
    return static_cast<double>(texels * texel_bytes);
}

double stored_bytes(const Document& document) {
    return static_cast<double>(document.stored.blob.size_bytes() + document.stored.public_codebook.size_bytes());
}

std::string drape_text(const Document& drape) {
    if (!drape.tiles) return to_string(drape.info.codec) + ", " + bytes_text(stored_bytes(drape));
    return to_string(drape.info.codec) + ", " + to_string(drape.info.shape) + ", a file of " +
           bytes_text(static_cast<double>(drape.tiles->size_bytes()));
}

}  // namespace

Figures figures_of(const Document& document) {
    const furl::BlobInfo& info = document.info;
    const std::string plain = bytes_text(static_cast<double>(info.shape.bytes()));
    const auto with_ratio = [&](std::uint64_t bytes) {
        return bytes_text(static_cast<double>(bytes)) + ", " + support::ratio_text(info.shape.bytes(), bytes);
    };
    const auto heights = support::height_info(document.words());
    const double unit = heights ? support::height_unit(document.metadata) : 1;
    const auto amount = [&](double error) {
        return fixed(error * unit, error * unit < 10 && error * unit != std::floor(error * unit) ? 3 : 0);
    };
    if (document.tiles) {
        const std::size_t budget = document.budget_bytes + (document.drape ? document.drape->budget_bytes : 0);
        Figures figures{{"codec", to_string(info.codec)},
                        {"grid", to_string(info.shape)},
                        {"uncompressed", plain},
                        {"file", with_ratio(document.tiles->size_bytes())},
                        {"video memory", "at most " + bytes_text(static_cast<double>(budget))}};
        if (document.drape) figures.emplace_back("drape", drape_text(*document.drape));
        if (heights) figures.emplace_back("error", "at most " + amount(heights->max_error));
        return figures;
    }
    const std::string size = with_ratio(info.size_bytes);
    Figures figures{{"codec", to_string(info.codec)}, {"grid", to_string(info.shape)}, {"uncompressed", plain}};
    const bool stream = info.codec == furl::Codec::height;
    if (stream) figures.emplace_back("stream", size);
    figures.emplace_back("video memory",
                         stream ? bytes_text(bytes_of_levels(info, sizeof(float))) + " as floats" : size);
    if (const std::size_t shared = document.stored.public_codebook.size_bytes(); shared > 0)
        figures.emplace_back("public codebook", bytes_text(static_cast<double>(shared)));
    figures.emplace_back("bits a texel",
                         fixed(8 * stored_bytes(document) / static_cast<double>(info.shape.texels()), 2));
    if (document.drape) figures.emplace_back("drape", drape_text(*document.drape));

    if (!document.difference) {
        figures.emplace_back("error", heights ? "at most " + amount(heights->max_error) : "needs --source");
    } else if (const furl::Difference& error = *document.difference; error.max_error == 0) {
        figures.emplace_back("error", "none");
    } else {
        const int colors = info.shape.format.channels - (info.has_alpha() ? 1 : 0);
        const bool is_data = info.color_space == furl::ColorSpace::data;
        if (is_data) figures.emplace_back("RMS error", amount(error.rms_error()));
        if (!heights)
            figures.emplace_back("PSNR", fixed(is_data ? error.psnr_over_range() : error.psnr(colors), 2) + " dB");
        figures.emplace_back("largest error", amount(error.max_error));
    }
    return figures;
}

}  // namespace viewer
