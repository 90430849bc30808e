#include "hidden_colors.hpp"

#include "figures.hpp"

namespace cli {

void DroppedColors::add(const EncodeArguments& arguments, const furl::AnyView& texels, const furl::Metadata& metadata) {
    const furl::TexelFormat format = texels.shape.format;
    const furl::Settings settings = support::settings_for(arguments.codec, arguments.settings, metadata, format);
    const furl::ColorSpace space = settings.contains("color_space")
                                       ? support::color_space_named(settings.at("color_space").name)
                                       : furl::usual_color_space(format, texels.shape.dimensions);
    texels_ += texels.shape.texels();
    if (!furl::detail::has_alpha(format, space) || !support::drops_hidden(arguments.codec, settings, format.channels))
        return;
    const furl::detail::Voids voids(format, support::no_data_of(metadata));
    const double white = furl::detail::white_of(format, {.max_value = support::max_value_of(metadata, format)});
    is_mask_ &= metadata.contains("geotransform");
    furl::detail::for_each_texel(texels, [&](const double* texel, glm::ivec4 /*at*/) {
        const std::span color(texel, format.channels - 1);
        is_mask_ &= texel[color.size()] == 0 || texel[color.size()] == white;
        if (texel[color.size()] != 0 || voids.contains(texel)) return;
        // Black and white are what editors put there, and say nothing.
        dropped_ +=
            std::ranges::count(color, 0) < std::ssize(color) && std::ranges::count(color, white) < std::ssize(color)
                ? 1
                : 0;
    });
}

void DroppedColors::warn_if_many(const support::Path& source) const {
    // Less than this is the usual bleed around a cut-out.
    constexpr double many = 0.25;
    if (is_mask_ || static_cast<double>(dropped_) <= many * static_cast<double>(texels_)) return;
    support::warn(source, "the colour of " + share_text(dropped_, texels_) +
                              " is dropped, since it is hidden under an alpha of 0; if the last channel is no alpha, "
                              "give --color-space data");
}

}  // namespace cli
