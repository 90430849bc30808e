// Decodes windows of a blob into a texture that the host owns, as a virtual texture fills its pages.
#pragma once

#include "../adaptive/row.hpp"
#include "../codebook/row.hpp"
#include "../rle/row.hpp"
#include "../vq/row.hpp"
#include "adaptive.hpp"

namespace furl::gl {

/// A place in the host's own GL_TEXTURE_2D. Its format may be any normalized or float one that the device draws into.
/// It gets the values that the blob stores, so sRGB bytes stay as they are. Grey is spread over RGB where it has those.
struct Destination {
    unsigned texture = 0;
    glm::ivec2 origin{0};  // where the window's first texel goes
    int level = 0;
};

namespace detail {

/// Opens a blob that expands into an ordinary texture, and calls `use` with its view.
template <class T, class Use>
Result<T> with_texture_view(Words words, Words public_codebook, Use&& use) {
    const auto info = inspect(words);
    if (!info) return info.error();
    const auto if_open = [&](auto row, const auto& view) -> Result<T> { return view ? use(row, *view) : view.error(); };
    if (info->shape.dimensions == 4)
        return Error{ErrorCode::unsupported, "a light field does not fit a texture's three axes"};
    if (info->codec == Codec::rle) return if_open(rle::detail::Row(), rle::detail::View::open(words));
    if (info->codec == Codec::adaptive) return if_open(adaptive::detail::Row(), adaptive::detail::View::open(words));
    if (info->codec == Codec::vq) return if_open(vq::detail::Row(), vq::detail::View::open(words));
    if (info->codec == Codec::codebook)
        return if_open(codebook::detail::Row(), codebook::detail::View::open(words, public_codebook));
    return Error{ErrorCode::unsupported,
                 "only rle, adaptive, vq and codebook blobs expand, and this one holds " + to_string(info->codec)};
}

/// A blob on the GPU, with a program that is made for it.
class Expansion {
public:
    static Result<Expansion> open(const Device& device, Words words, Words public_codebook) {
        return with_texture_view<Expansion>(
            words, public_codebook, [&](auto row, const auto& view) -> Result<Expansion> {
                Expansion made(device, view.info());
                // The widest rows make room for the largest blobs.
                const int row_length = std::min(device.limits.texture_2d, 2 * default_texture_width);
                if (auto done = made.upload(words.first(view.info().size_bytes / 4), public_codebook, row_length);
                    !done)
                    return done.error();
                const auto program = pass_program(device, made.shader(kind_of(row, view), row_length));
                if (!program) return program.error();
                made.program_ = *program;
                return made;
            });
    }

    const Device& device() const { return device_; }
    const BlobInfo& info() const { return info_; }

    /// Draws a window of the level, from the same slice as the target's, at `origin`. Needs both states.
    Result<void> draw(int level, const Window& window, const Surface& target, glm::ivec2 origin,
                      bool spread_grey) const {
        const Api& api = Access::api(device_);
        api.UseProgram(program_);
        bind_texture(api, program_, "second", 1, second_.name() != 0 ? second_ : words_);
        bind_texture(api, program_, "words", 0, words_);
        const glm::ivec2 shift = window.origin - origin;
        set_uniform(api, program_, "offset", std::array{shift.x, shift.y, target.slice.value_or(0)});
        set_uniform(api, program_, "level", level);
        set_uniform(api, program_, "spread_grey", spread_grey ? 1 : 0);
        return draw_into(api, target, {origin, window.extent});
    }

    /// Checks a window against the blob and against the host's texture. Gives whether that has RGB channels.
    /// Needs an UploadState.
    Result<bool> check(int level, const Window& window, const Destination& to) const {
        const auto refuse = [](const std::string& cause) { return Error{ErrorCode::invalid_argument, cause}; };
        if (info_.shape.dimensions != 2)
            return refuse("only an image has windows, and this is " + to_string(info_.shape));
        if (auto exists = check_level(info_, level); !exists) return exists.error();
        if (const Shape shape = info_.shape.at_level(level); !lies_within(window, glm::ivec2(shape.extent)))
            return refuse("the window does not lie within level " + std::to_string(level) + ", which is " +
                          to_string(shape));

        const Api& api = Access::api(device_);
        if (api.IsTexture(to.texture) == 0) return refuse("the destination is not a texture");
        if (to.level < 0 || to.level >= bits_for(device_.limits.texture_2d))
            return refuse("the destination has no level " + std::to_string(to.level));
        api.BindTexture(texture_2d, to.texture);
        if (std::cmp_not_equal(api.integer(texture_binding_2d), to.texture))
            return refuse("the destination is not a GL_TEXTURE_2D");
        const auto ask = [&](Enum name) {
            int value = 0;
            api.GetTexLevelParameteriv(texture_2d, to.level, name, &value);
            return value;
        };
        const glm::ivec2 room(ask(texture_width_query), ask(texture_height_query));
        if (!lies_within({to.origin, window.extent}, room)) {
            return refuse("the window does not fit its place in the destination, whose level is " +
                          std::to_string(room.x) + " x " + std::to_string(room.y));
        }
        if (ask(texture_red_type) == int{type_int} || ask(texture_red_type) == int{type_unsigned_int})
            return refuse("the destination has an integer format, and needs a normalized or float one");
        return ask(texture_blue_size) > 0;
    }

private:
    Expansion(Device device, const BlobInfo& info) : device_(std::move(device)), info_(info) {}

    static bool lies_within(const Window& window, glm::ivec2 extent) {
        return std::min(window.origin.x, window.origin.y) >= 0 && std::min(window.extent.x, window.extent.y) > 0 &&
               window.extent.x <= extent.x - window.origin.x && window.extent.y <= extent.y - window.origin.y;
    }

    Result<void> upload(Words words, Words public_codebook, int row_length) {
        if (info_.codec == Codec::adaptive) {
            auto textures = upload_adaptive(device_, words, row_length);
            if (!textures) return textures.error();
            words_ = std::move(textures->index);
            second_ = std::move(textures->atlas);
            return {};
        }
        auto first = gl::upload(device_, words, row_length);
        auto second = info_.codec == Codec::codebook && !public_codebook.empty()
                          ? gl::upload(device_, public_codebook, row_length)
                          : Texture();
        if (!first || !second) return (first ? second : first).error();
        words_ = std::move(*first);
        second_ = std::move(*second);
        return {};
    }

    std::string shader(const Kind& kind, int row_length) const {
        KindSet kinds;
        kinds.add(kind);
        const bool volume = info_.shape.dimensions == 3;
        const bool has_atlas = info_.codec == Codec::adaptive, has_book = info_.codec == Codec::codebook;
        const std::string codec = "furl_" + to_string(info_.codec);
        return "#define FURL_TEXTURE_WIDTH " + std::to_string(row_length) + "\n" + kinds.text() + "#define SECOND " +
               (has_atlas ? (volume ? "sampler3D" : "sampler2D") : "usampler2D") + "\n#define OPEN " + codec +
               (has_book ? "_open(words, 0u, 0u)" : "_open(words, 0u)") + "\n#define FETCH(at) " + codec +
               (has_atlas || has_book ? "_fetch(words, second" : "_fetch(words") +
               (volume ? ", OPEN, at, level)" : ", OPEN, at.xy, level)") + R"(
            uniform usampler2D words;
            uniform SECOND second;
            uniform int level, offset[3];
            uniform bool spread_grey;
            out vec4 color;
            void main() {
                ivec3 at = ivec3(gl_FragCoord.xy, 0) + ivec3(offset[0], offset[1], offset[2]);
                FurlGrid grid = OPEN.grid;
                if (!spread_grey) grid.format &= ~0xF00u;  // as plain data
                color = furl_normalize(grid, FETCH(at));
            })";
    }

    Device device_;
    BlobInfo info_;
    Name program_ = 0;
    Texture words_;
    Texture second_;  // an atlas or a public codebook
};

}  // namespace detail

/// Keeps an image on the GPU, and decodes window after window of it. It never waits for the GPU, so unlike `expand` it
/// obeys a conditional render as any draw does. Destroy it while its context is current.
class Expander {
public:
    /// Checks and uploads an rle, adaptive, vq or codebook blob, and compiles a shader for it. Borrows nothing.
    static Result<Expander> open(const Device& device, Words words, Words public_codebook = {}) {
        auto expansion = detail::Expansion::open(device, words, public_codebook);
        if (!expansion) return expansion.error();
        return Expander(std::move(*expansion));
    }

    /// Decodes a window of a mip level into its place, and changes no other texel. Fails unless the window lies within
    /// the level, and its place within the texture.
    Result<void> expand(const Window& window, const Destination& to, int level = 0) const {
        const detail::Api& api = detail::Access::api(expansion_.device());
        const detail::UploadState upload_state(api);
        const auto has_rgb = expansion_.check(level, window, to);
        if (!has_rgb) return has_rgb.error();
        const detail::DrawState draw_state(api);
        return expansion_.draw(level, window, {to.texture, to.level}, to.origin, *has_rgb);
    }

private:
    explicit Expander(detail::Expansion expansion) : expansion_(std::move(expansion)) {}

    detail::Expansion expansion_;
};

}  // namespace furl::gl
