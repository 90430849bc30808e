// A pager's words and its cache on the GPU.
#pragma once

#include "../tiles/tile_set.hpp"
#include "pass.hpp"

namespace furl {
class Pager;
}

namespace furl::gl {

struct TilesOptions {
    /// The words are a buffer, as from `upload_buffer`, and not a texture.
    bool buffer = false;

    /// Makes the cache of 8-bit sRGB colours a GL_SRGB8_ALPHA8 texture, which is filtered and sampled as linear light.
    bool srgb = false;
};

/// Follows one pager. Include <furl/pager.hpp> too: these are templates only so that gl.hpp need not.
class Tiles {
public:
    /// Uploads the pager's words, and makes its cache if it has one. After a lost context, open another.
    /// Fails if the device has no room for either.
    template <std::same_as<Pager> Followed>
    static Result<Tiles> open(const Device& device, const Followed& pager, const TilesOptions& options = {}) {
        auto words = options.buffer ? upload_buffer(device, pager.words()) : upload(device, pager.words());
        if (!words) return words.error();
        Tiles tiles(device, std::move(*words), pager.words().data());
        const auto made = pager.options().cache_side == 0
                              ? Result<void>()
                              : tiles.make_cache(pager.tile_set(), pager.options().cache_side,
                                                 pager.options().anisotropy, options.srgb);
        if (!made) return made.error();
        return tiles;
    }

    /// Calls the pager's `finish_frame`, uploads what has changed, and fills the cache. It does not wait for the GPU.
    /// Call it outside any conditional render. Fails for another pager, or if the device cannot draw into the cache.
    template <std::same_as<Pager> Followed>
    Result<void> update(Followed& pager) {
        using namespace detail;
        if (pager.words().data() != followed_)
            return Error{ErrorCode::invalid_argument, "these tiles follow another pager"};
        if (std::exchange(is_new_, false)) pager.state_->empty_cache();
        const auto changes = pager.finish_frame();
        if (changes.empty() && pager.fills().empty()) return {};
        const Api& api = Access::api(device_);
        const UploadState upload_state(api);
        api.BindTexture(words_.target(), words_.name());
        for (const auto& change : changes) upload_part(change.first_word, change.words);
        if (pager.fills().empty()) return {};

        const DrawState draw_state(api);
        api.UseProgram(program_);
        bind_texture(api, program_, "words", 0, words_);
        int attached = -1;
        for (const auto& fill : pager.fills()) {
            const glm::ivec2 shift = fill.first - fill.window.origin;
            set_uniform(api, program_, "fill", std::array{shift.x, shift.y, fill.overview, fill.level});
            if (std::exchange(attached, fill.level) == fill.level) {
                draw_again(api, fill.window);
            } else if (auto drawn = draw_into(api, {cache_.name(), fill.level}, fill.window); !drawn) {
                return drawn;
            }
        }
        return {};
    }

    /// For `words` in GLSL.
    const Texture& words() const { return words_; }

    /// For `cache` in GLSL: RGBA of the texels' own type, or for heights two floats. Its name is 0 if there is none.
    const Texture& cache() const { return cache_; }

private:
    Tiles(Device device, Texture words, const std::uint32_t* followed)
        : device_(std::move(device)), words_(std::move(words)), followed_(followed) {}

    template <std::same_as<TileSet> Set>
    Result<void> make_cache(const Set& set, int side, int anisotropy, bool srgb) {
        using namespace detail;
        if (srgb && (set.format.scalar != Scalar::u8 || set.color_space != ColorSpace::srgb))
            return Error{ErrorCode::invalid_argument, "an sRGB cache needs tiles of 8-bit sRGB colours"};
        const auto text = shader_for(set);
        if (!text) return text.error();
        const std::string name = holds_heights(set.codec) ? "height_resident" : to_string(set.codec);
        const auto program = pass_program(
            device_, (words_.target() == texture_buffer ? "#define FURL_BUFFER_TEXTURE\n" : "") + *text +
                         "uniform FURL_WORDS words;\nuniform int fill[4];\nout vec4 texel;\nvoid main() {\n"
                         "    ivec2 at = ivec2(gl_FragCoord.xy) + ivec2(fill[0], fill[1]);\n"
                         "    texel = furl_" +
                         name + "_tiles_fill(words, furl_tiles_open(words, 0u), at, fill[2], fill[3]);\n}");
        if (!program) return program.error();
        program_ = *program;

        const Api& api = Access::api(device_);
        const UploadState state(api);
        const Enum format =
            holds_heights(set.codec) ? rg32f : (srgb ? srgb8_alpha8 : expanded_format({set.format.scalar, 4}));
        auto cache = allocate(device_, {set.format, 2, {side, side, 1, 1}}, 2, format);
        if (!cache) return cache.error();
        cache_ = std::move(*cache);
        if (anisotropy > 1 && filters_anisotropically(api)) {
            api.TexParameteri(texture_2d, texture_max_anisotropy, anisotropy);
        } else if (anisotropy > 1) {
            // The shader picks its overview by a footprint's width. Level 1 would be picked by its length.
            api.TexParameteri(texture_2d, texture_max_lod, 0);
        }
        return {};
    }

    /// llvmpipe's filter takes its ellipse from neighbouring pixels, whatever derivatives it is given. Those lie in
    /// other slots wherever a tile ends.
    static bool filters_anisotropically(const detail::Api& api) {
        const auto* name = reinterpret_cast<const char*>(api.GetString(detail::renderer));
        return api.has_extension("_texture_filter_anisotropic") &&
               (name == nullptr || !std::string_view(name).starts_with("llvmpipe"));
    }

    /// The texture is bound.
    void upload_part(std::size_t first, Words part) {
        using namespace detail;
        const Api& api = Access::api(device_);
        if (words_.target() == texture_buffer) {
            api.BindBuffer(pixel_unpack_buffer, Access::buffer(words_));
            api.BufferSubData(pixel_unpack_buffer, static_cast<std::ptrdiff_t>(4 * first),
                              static_cast<std::ptrdiff_t>(part.size_bytes()), part.data());
            return api.BindBuffer(pixel_unpack_buffer, 0);
        }
        // The rest of a row, then whole rows, and then the start of one.
        const std::size_t width =
            device_.limits.texture_2d >= default_texture_width ? default_texture_width : narrow_texture_width;
        while (!part.empty()) {
            const std::size_t columns = std::min(part.size(), width - first % width),
                              rows = columns == width ? part.size() / width : 1;
            api.TexSubImage2D(texture_2d, 0, static_cast<int>(first % width), static_cast<int>(first / width),
                              static_cast<int>(columns), static_cast<int>(rows), red_integer, type_unsigned_int,
                              part.data());
            first += columns * rows;
            part = part.subspan(columns * rows);
        }
    }

    Device device_;
    Texture words_;
    Texture cache_;
    detail::Name program_ = 0;
    const std::uint32_t* followed_;
    bool is_new_ = true;
};

}  // namespace furl::gl
