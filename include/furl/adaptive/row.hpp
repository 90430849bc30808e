// The row of adaptive in the table of codecs.
#pragma once

#include "../core/settings.hpp"
#include "../core/shader_kind.hpp"
#include "decode.hpp"
#include "options.hpp"

namespace furl::adaptive::detail {

struct Row {
    using Options = adaptive::Options;
    using View = detail::View;
    static constexpr Codec codec = Codec::adaptive;
    static constexpr std::array shader_files{glsl::adaptive};

    static std::vector<SettingSlot> slots_of(Options& options) {
        return {{"max_error", options.max_error},
                {"rms_error", options.rms_error},
                {"bpp", options.bpp},
                {"overhead_bytes", options.overhead_bytes},
                {"empty_value", options.empty_value},
                {"cell_size", options.cell_size},
                {"max_atlas_size", options.max_atlas_size},
                {"mips", options.mips},
                {"color_space", options.color_space},
                {"no_data", options.no_data},
                {"alpha_test", options.alpha_test},
                {"coarse_bpp", options.coarse_bpp},
                {"max_value", options.max_value}};
    }

    static Losses losses_of(const Options& options) { return detail::losses_of(options); }

    static std::vector<Trait> traits_of(const View& view) {
        return texture_traits(view.info(), {side_trait("LOG2_CELL", view.cells().shift, "cells", "a side")});
    }
};

}  // namespace furl::adaptive::detail
