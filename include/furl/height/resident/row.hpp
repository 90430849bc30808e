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

    static Choices choices_of(const View& view) {
        return {view.lattice().float_bits ? 1 : 0, view.has_special_blocks() ? 1 : 0, view.info().layout,
                view.has_border(0) ? 1 : 0};
    }

    static std::vector<Trait> traits_of(const BlobInfo& info, const Choices& choices) {
        const auto [float_bits, special_blocks, layout, border] = choices;
        return {scalar_trait(info),
                mips_trait(info),
                Trait::feature("FLOAT_BITS", float_bits != 0, "heights that are stored as float bits"),
                Trait::feature("VOIDS", special_blocks != 0, "voids or samples that are stored exactly"),
                Trait{"LAYOUT", layout, "layout " + std::to_string(layout)},
                Trait::feature("BORDER", border != 0, "smooth shared edges")};
    }
};

}  // namespace furl::height::resident::detail
