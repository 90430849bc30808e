// Guards that give Furl a known GL state, and give the host back its own.
#pragma once

#include <array>
#include <utility>

#include "api.hpp"

namespace furl::gl::detail {

class Scoped {
public:
    Scoped() = default;
    Scoped(const Scoped&) = delete;
    Scoped& operator=(const Scoped&) = delete;
};

/// Transfers that are tightly packed, in client memory and unaltered, and the first texture units free for use.
class UploadState : Scoped {
public:
    static constexpr unsigned units = 5;

    explicit UploadState(const Api& api)
        : api_(api),
          active_(api.integer(active_texture)),
          unpack_buffer_(api.integer(pixel_unpack_buffer_binding)),
          pack_buffer_(api.integer(pixel_pack_buffer_binding)) {
        for (std::size_t i = 0; i < store_names.size(); ++i) {
            store_[i] = api.integer(store_names[i]);
            api.PixelStorei(store_names[i],
                            store_names[i] == unpack_alignment || store_names[i] == pack_alignment ? 1 : 0);
        }
        for (std::size_t i = 0; api.PixelTransferf != nullptr && i < neutral_transfer.size(); ++i) {
            api.GetFloatv(neutral_transfer[i].first, &transfer_[i]);
            api.PixelTransferf(neutral_transfer[i].first, neutral_transfer[i].second);
        }
        api.BindBuffer(pixel_unpack_buffer, 0);
        api.BindBuffer(pixel_pack_buffer, 0);
        for (unsigned unit = units; unit-- > 0;) {
            api.ActiveTexture(texture0 + unit);
            units_[unit] = {api.integer(texture_binding_2d), api.integer(texture_binding_3d),
                            api.integer(texture_binding_buffer), api.integer(sampler_binding)};
            api.BindSampler(unit, 0);
        }
    }

    ~UploadState() {
        for (unsigned unit = 0; unit < units; ++unit) {
            api_.ActiveTexture(texture0 + unit);
            api_.BindTexture(texture_2d, units_[unit].image);
            api_.BindTexture(texture_3d, units_[unit].volume);
            api_.BindTexture(texture_buffer, units_[unit].buffer);
            api_.BindSampler(unit, units_[unit].sampler);
        }
        api_.ActiveTexture(active_);
        api_.BindBuffer(pixel_unpack_buffer, unpack_buffer_);
        api_.BindBuffer(pixel_pack_buffer, pack_buffer_);
        for (std::size_t i = 0; api_.PixelTransferf != nullptr && i < neutral_transfer.size(); ++i)
            api_.PixelTransferf(neutral_transfer[i].first, transfer_[i]);
        for (std::size_t i = 0; i < store_names.size(); ++i) api_.PixelStorei(store_names[i], store_[i]);
    }

private:
    static constexpr std::array store_names{unpack_alignment,   unpack_row_length,  unpack_skip_rows,
                                            unpack_skip_pixels, unpack_skip_images, unpack_image_height,
                                            unpack_swap_bytes,  pack_skip_rows,     pack_skip_pixels,
                                            pack_alignment,     pack_row_length,    pack_swap_bytes};

    /// The compatibility profile can scale, bias and map the colours of an upload.
    static constexpr std::array<std::pair<Enum, float>, 9> neutral_transfer{{{map_color, 0},
                                                                             {red_scale, 1},
                                                                             {green_scale, 1},
                                                                             {blue_scale, 1},
                                                                             {alpha_scale, 1},
                                                                             {red_bias, 0},
                                                                             {green_bias, 0},
                                                                             {blue_bias, 0},
                                                                             {alpha_bias, 0}}};

    struct Unit {
        int image, volume, buffer, sampler;
    };

    const Api& api_;
    int active_;
    int unpack_buffer_;
    int pack_buffer_;
    std::array<float, neutral_transfer.size()> transfer_{};
    std::array<int, store_names.size()> store_{};
    std::array<Unit, units> units_{};
};

/// A framebuffer of Furl's own, with nothing between a fragment shader's output and the texture.
class DrawState : Scoped {
public:
    explicit DrawState(const Api& api)
        : api_(api),
          program_(api.integer(current_program)),
          vertex_array_(api.integer(vertex_array_binding)),
          framebuffer_(api.integer(draw_framebuffer_binding)),
          blends_(api.IsEnabled(blend) != 0) {
        api.GetIntegerv(viewport, viewport_.data());
        api.GetIntegerv(color_writemask, color_mask_.data());
        api.GetIntegerv(polygon_mode, polygon_mode_.data());
        for (std::size_t i = 0; i < (api.compatibility ? switches.size() : core_switches); ++i) {
            enabled_[i] = api.IsEnabled(switches[i]) != 0;
            api.Disable(switches[i]);
        }
        if (api.compatibility) {
            clamping_ = api.integer(clamp_fragment_color);
            api.ClampColor(clamp_fragment_color, 0);
        }
        api.Disablei(blend, 0);
        api.ColorMaski(0, 1, 1, 1, 1);
        api.PolygonMode(front_and_back, fill);
        api.GenVertexArrays(1, &own_vertex_array_);
        api.BindVertexArray(own_vertex_array_);
        api.GenFramebuffers(1, &own_framebuffer_);
        api.BindFramebuffer(draw_framebuffer, own_framebuffer_);
    }

    ~DrawState() {
        api_.BindFramebuffer(draw_framebuffer, framebuffer_);
        api_.DeleteFramebuffers(1, &own_framebuffer_);
        api_.BindVertexArray(vertex_array_);
        api_.DeleteVertexArrays(1, &own_vertex_array_);
        api_.UseProgram(api_.IsProgram(program_) != 0 ? program_ : 0);  // one that was deleted in use is gone now
        api_.PolygonMode(front_and_back, polygon_mode_[0]);
        if (api_.compatibility) {
            api_.PolygonMode(back, polygon_mode_[1]);
            api_.ClampColor(clamp_fragment_color, clamping_);
        }
        const auto mask = [&](int channel) { return static_cast<unsigned char>(color_mask_[channel]); };
        api_.ColorMaski(0, mask(0), mask(1), mask(2), mask(3));
        if (blends_) api_.Enablei(blend, 0);
        for (std::size_t i = 0; i < switches.size(); ++i) {
            if (enabled_[i]) api_.Enable(switches[i]);
        }
        api_.Viewport(viewport_[0], viewport_[1], viewport_[2], viewport_[3]);
    }

private:
    // Depth and stencil tests do nothing in a framebuffer that has neither. The core profile lacks the last two.
    static constexpr std::array<unsigned, 17> switches{cull_face,          dither,
                                                       color_logic_op,     scissor_test,
                                                       rasterizer_discard, framebuffer_srgb,
                                                       polygon_smooth,     clip_distance0,
                                                       clip_distance0 + 1, clip_distance0 + 2,
                                                       clip_distance0 + 3, clip_distance0 + 4,
                                                       clip_distance0 + 5, clip_distance0 + 6,
                                                       clip_distance0 + 7, alpha_test,
                                                       polygon_stipple};
    static constexpr std::size_t core_switches = switches.size() - 2;

    const Api& api_;
    int program_;
    int vertex_array_;
    int framebuffer_;
    bool blends_;
    int clamping_ = 0;
    std::array<int, 4> viewport_{};
    std::array<int, 4> color_mask_{};
    std::array<int, 2> polygon_mode_{};
    std::array<bool, switches.size()> enabled_{};
    Name own_vertex_array_ = 0;
    Name own_framebuffer_ = 0;
};

}  // namespace furl::gl::detail
