// The row of codebook in the table of codecs.
#pragma once

#include "../core/settings.hpp"
#include "../core/shader_kind.hpp"
#include "decode.hpp"
#include "options.hpp"

namespace furl::codebook::detail {

struct Row {
    using Options = codebook::Options;
    using View = detail::View;
    static constexpr Codec codec = Codec::codebook;
    static constexpr std::array shader_files{glsl::codebook};

    static std::vector<SettingSlot> slots_of(Options& options) {
        return {{"bpp", options.bpp},
                {"overhead_bytes", options.overhead_bytes},
                {"block", options.block},
                {"error_map", options.error_map},
                {"affine", options.affine},
                {"exhaustive", options.exhaustive},
                {"public_codebook", options.public_codebook},
                {"mips", options.mips},
                {"color_space", options.color_space},
                {"no_data", options.no_data}};
    }

    static Losses losses_of(const Options& options) { return detail::losses_of(options); }

    static Choices choices_of(const View& view) {
        return {bits_for(view.block_side() - 1), view.classes() > 0 ? 1 : 0, view.has_affine_blocks() ? 1 : 0};
    }

    static std::vector<Trait> traits_of(const BlobInfo& info, const Choices& choices) {
        return {channels_trait(info),
                color_space_trait(info),
                mips_trait(info),
                side_trait("LOG2_BLOCK", choices[0], "blocks", "a side"),
                Trait::feature("ERROR_MAP", choices[1] != 0, "error maps"),
                Trait::feature("AFFINE", choices[2] != 0, "affine blocks")};
    }
};

/// A collection makes these, and the shader of their images reads them.
struct PublicRow {
    using View = PublicView;
    static constexpr Codec codec = Codec::public_codebook;
    static constexpr std::array<std::string_view, 0> shader_files{};

    static std::vector<Trait> traits_of(const View& /*view*/) { return {}; }
};

}  // namespace furl::codebook::detail
