// A small target for `furl_tiles_request`, and the way back from it to the CPU.
#pragma once

#include <functional>
#include <vector>

#include "pass.hpp"

namespace furl::gl {

/// Destroy it while its context is current.
class Feedback {
public:
    /// A target of one word and a depth for each pixel. An eighth of the view's size along each axis is enough.
    static Result<Feedback> open(const Device& device, glm::ivec2 size) {
        using namespace detail;
        const Shape shape{{}, 2, {size, 1, 1}};
        if (auto valid = check_shape(shape); !valid) return valid.error();
        if (auto fits = check_fits(device, shape); !fits) return fits.error();
        const Api& api = Access::api(device);
        const UploadState upload_state(api);
        auto target = std::make_unique<Target>(Access::shared_api(device), size);
        const Bound bound(*target);
        const auto attach = [&](Enum point, Enum format, Enum layout, Enum type) {
            Texture texture = Access::new_texture(device, texture_2d);
            api.TexImage2D(texture_2d, 0, static_cast<int>(format), size.x, size.y, 0, layout, type, nullptr);
            api.FramebufferTexture2D(draw_framebuffer, point, texture_2d, texture.name(), 0);
            return texture;
        };
        target->requests = attach(color_attachment0, r32ui, red_integer, type_unsigned_int);
        target->depths = attach(depth_attachment, depth_component32f, depth_component, type_float);
        if (api.CheckFramebufferStatus(draw_framebuffer) != framebuffer_complete)
            return Error{ErrorCode::gl, "this device cannot draw into a target for feedback"};
        api.BindBuffer(pixel_pack_buffer, target->buffer);
        api.BufferData(pixel_pack_buffer, static_cast<std::ptrdiff_t>(4 * shape.texels()), nullptr, stream_read);
        return Feedback(std::move(target));
    }

    /// Gives the newest requests that have come back, for a pager's `want`; none at first. Unless some are still on
    /// their way, it also clears the target, calls `draw` with it as the framebuffer and the viewport, and sends for
    /// the result. So it does not wait for the GPU, and the words are a frame or two old.
    Words collect(const std::function<void()>& draw) {
        using namespace detail;
        Target& target = *target_;
        const Api& api = *target.api;
        if (target.fence != nullptr) {
            if (api.ClientWaitSync(target.fence, sync_flush_commands_bit, 0) == timeout_expired) return words_;
            api.DeleteSync(std::exchange(target.fence, nullptr));
            const UploadState state(api);
            words_.resize(count_of({target.size, 1, 1}));
            api.BindBuffer(pixel_pack_buffer, target.buffer);
            api.GetBufferSubData(pixel_pack_buffer, 0, static_cast<std::ptrdiff_t>(4 * words_.size()), words_.data());
        }
        const Bound bound(target);
        clear(target);
        draw();
        const UploadState state(api);
        api.BindBuffer(pixel_pack_buffer, target.buffer);
        api.ReadPixels(0, 0, target.size.x, target.size.y, red_integer, type_unsigned_int, nullptr);
        target.fence = api.FenceSync(sync_gpu_commands_complete, 0);
        return words_;
    }

private:
    struct Target : detail::Scoped {
        Target(std::shared_ptr<const detail::Api> functions, glm::ivec2 pixels)
            : api(std::move(functions)), size(pixels) {
            api->GenFramebuffers(1, &framebuffer);
            api->GenBuffers(1, &buffer);
        }

        ~Target() {
            api->DeleteSync(fence);
            api->DeleteBuffers(1, &buffer);
            api->DeleteFramebuffers(1, &framebuffer);
        }

        std::shared_ptr<const detail::Api> api;
        glm::ivec2 size;
        Texture requests, depths;
        detail::Name framebuffer = 0, buffer = 0;
        void* fence = nullptr;  // while a result is on its way
    };

    /// Makes a target the one to draw into and to read from, and then gives the host back its own.
    class Bound : detail::Scoped {
    public:
        explicit Bound(const Target& target)
            : api_(*target.api),
              drawn_(api_.integer(detail::draw_framebuffer_binding)),
              read_(api_.integer(detail::read_framebuffer_binding)) {
            api_.GetIntegerv(detail::viewport, viewport_.data());
            api_.BindFramebuffer(detail::draw_framebuffer, target.framebuffer);
            api_.BindFramebuffer(detail::read_framebuffer, target.framebuffer);
            api_.Viewport(0, 0, target.size.x, target.size.y);
        }

        ~Bound() {
            api_.BindFramebuffer(detail::draw_framebuffer, drawn_);
            api_.BindFramebuffer(detail::read_framebuffer, read_);
            api_.Viewport(viewport_[0], viewport_[1], viewport_[2], viewport_[3]);
        }

    private:
        const detail::Api& api_;
        int drawn_, read_;
        std::array<int, 4> viewport_{};
    };

    explicit Feedback(std::unique_ptr<Target> target) : target_(std::move(target)) {}

    /// To the host's own clear depth, so that its depth test works whichever way round it is.
    static void clear(const Target& target) {
        using namespace detail;
        const Api& api = *target.api;
        const DrawState without_masks(api);
        api.BindFramebuffer(draw_framebuffer, target.framebuffer);
        const std::array<unsigned, 4> no_request{};
        float depth = 1;
        api.GetFloatv(depth_clear_value, &depth);
        const int writes_depth = api.integer(depth_writemask);
        api.DepthMask(1);
        api.ClearBufferuiv(color_buffer, 0, no_request.data());
        api.ClearBufferfv(depth_buffer, 0, &depth);
        api.DepthMask(static_cast<unsigned char>(writes_depth));
    }

    std::unique_ptr<Target> target_;
    std::vector<std::uint32_t> words_;
};

}  // namespace furl::gl
