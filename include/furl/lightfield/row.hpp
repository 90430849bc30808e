// The row of lightfield in the table of codecs.
#pragma once

#include "../core/settings.hpp"
#include "../core/shader_kind.hpp"
#include "options.hpp"
#include "view.hpp"

namespace furl::lightfield::detail {

struct Row {
    using Options = lightfield::Options;
    using View = detail::View;
    static constexpr Codec codec = Codec::lightfield;
    static constexpr std::array shader_files{glsl::lightfield};

    static std::vector<SettingSlot> slots_of(Options& options) {
        return {{"bpp", options.bpp},
                {"overhead_bytes", options.overhead_bytes},
                {"color_space", options.color_space},
                {"key_spacing", options.key_spacing}};
    }

    static Losses losses_of(const Options& options) { return detail::losses_of(options); }

    static std::vector<Trait> traits_of(const View& view) {
        return {channels_trait(view.info()), color_space_trait(view.info())};
    }
};

}  // namespace furl::lightfield::detail
