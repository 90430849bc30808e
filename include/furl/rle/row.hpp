// The row of rle in the table of codecs.
#pragma once

#include "../core/settings.hpp"
#include "../core/shader_kind.hpp"
#include "decode.hpp"
#include "options.hpp"

namespace furl::rle::detail {

struct Row {
    using Options = rle::Options;
    using View = detail::View;
    static constexpr Codec codec = Codec::rle;
    static constexpr std::array shader_files{glsl::rle};

    static std::vector<SettingSlot> slots_of(Options& options) {
        return {{"colors", options.colors},
                {"max_error", options.max_error},
                {"bpp", options.bpp},
                {"overhead_bytes", options.overhead_bytes},
                {"mips", options.mips},
                {"color_space", options.color_space},
                {"no_data", options.no_data},
                {"alpha_test", options.alpha_test},
                {"coarse_bpp", options.coarse_bpp},
                {"labels", options.labels},
                {"max_value", options.max_value}};
    }

    static Losses losses_of(const Options& options) { return detail::losses_of(options); }

    static Choices choices_of(const View& view) { return {view.has_direct_color() ? 1 : 0}; }

    static std::vector<Trait> traits_of(const BlobInfo& info, const Choices& choices) {
        return texture_traits(info, {Trait::feature("DIRECT_COLOR", choices[0] != 0, "direct colour")});
    }
};

}  // namespace furl::rle::detail
