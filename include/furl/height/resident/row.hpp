// The row of resident heights in the table of codecs.
#pragma once

#include "../../core/settings.hpp"
#include "../../core/shader_kind.hpp"
#include "options.hpp"
#include "view.hpp"

namespace furl::height::resident::detail {

struct Row {
    using Options = resident::Options;
    using View = detail::View;
    static constexpr Codec codec = Codec::height_resident;
    static constexpr std::array shader_files{glsl::height, glsl::height_resident};

    static std::vector<SettingSlot> slots_of(Options& options) {
        return {{"max_error", options.max_error},
                {"no_data", options.no_data},
                {"shared_edges", options.shared_edges},
                {"mips", options.mips},
                {"layout", options.layout}};
    }

    static std::vector<Trait> traits_of(const View& view) {
        return {scalar_trait(view.info()),
                mips_trait(view.info()),
                Trait::feature("FLOAT_BITS", view.lattice().float_bits, "heights that are stored as float bits"),
                Trait::feature("VOIDS", view.has_special_blocks(), "voids or samples that are stored exactly"),
                Trait{"LAYOUT", view.info().layout, "layout " + std::to_string(view.info().layout)},
                Trait::feature("BORDER", view.has_border(0), "smooth shared edges")};
    }
};

}  // namespace furl::height::resident::detail
