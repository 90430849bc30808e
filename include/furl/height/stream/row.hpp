// The row of height streams in the table of codecs.
#pragma once

#include "../../core/settings.hpp"
#include "../../core/shader_kind.hpp"
#include "options.hpp"
#include "view.hpp"

namespace furl::height::detail {

struct Row {
    using Options = height::Options;
    using View = detail::Stream;
    static constexpr Codec codec = Codec::height;
    static constexpr std::array shader_files{glsl::height};

    static std::vector<SettingSlot> slots_of(Options& options) {
        return {{"max_error", options.max_error},
                {"coarse_max_errors", options.coarse_max_errors},
                {"no_data", options.no_data},
                {"shared_edges", options.shared_edges},
                {"prediction", options.prediction, {"fitted", "neville2", "neville4"}},
                {"entropy", options.entropy, {"rans", "zlib"}},
                {"layout", options.layout},
                SettingSlot("mips")};
    }

    /// A stream's passes run once for each sample, and not in every frame, so their text is always the general one.
    static std::vector<Trait> traits_of(const View& /*stream*/) { return {}; }
};

}  // namespace furl::height::detail
