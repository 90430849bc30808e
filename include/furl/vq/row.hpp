// The row of vq in the table of codecs.
#pragma once

#include "../core/settings.hpp"
#include "../core/shader_kind.hpp"
#include "decode.hpp"
#include "options.hpp"

namespace furl::vq::detail {

struct Row {
    using Options = vq::Options;
    using View = detail::View;
    static constexpr Codec codec = Codec::vq;
    static constexpr std::array shader_files{glsl::vq};

    static std::vector<SettingSlot> slots_of(Options& options) {
        return {{"block", options.block},
                {"codewords", options.codewords},
                {"bpp", options.bpp},
                {"overhead_bytes", options.overhead_bytes},
                {"codebook_of", options.codebook_of},
                {"seed", options.seed},
                {"mips", options.mips},
                {"color_space", options.color_space},
                {"no_data", options.no_data},
                {"alpha_test", options.alpha_test},
                {"max_value", options.max_value}};
    }

    static Losses losses_of(const Options& options) { return detail::losses_of(options); }

    static Choices choices_of(const View& view) {
        const glm::ivec4 shift = view.layout().block_shift;
        return {shift.x, shift.y, shift.z, view.layout().index_bits};
    }

    static std::vector<Trait> traits_of(const BlobInfo& info, const Choices& choices) {
        const auto [x, y, z, bits] = choices;
        return texture_traits(info, {side_trait("LOG2_BLOCK_X", x, "blocks", "along x"),
                                     side_trait("LOG2_BLOCK_Y", y, "blocks", "along y"),
                                     side_trait("LOG2_BLOCK_Z", z, "blocks", "along z"),
                                     {"INDEX_BITS", bits, std::to_string(bits) + "-bit indices"}});
    }
};

}  // namespace furl::vq::detail
