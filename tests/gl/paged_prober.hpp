// Runs a GLSL expression over a pager's tiles, through gl::Tiles or as a host without it would.
#pragma once

#include <furl/pager.hpp>

#include "contexts.hpp"

namespace test {

/// What docs/large-inputs.md tells a host to do without gl::Tiles, here for OpenGL ES and 8-bit rle.
class OwnHost {
public:
    explicit OwnHost(const furl::Pager& pager) : words_(pager.words().size() / width * width + width) {
        glGenTextures(2, textures.data());
        glBindTexture(GL_TEXTURE_2D, textures[0]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_R32UI, width, rows(), 0, GL_RED_INTEGER, GL_UNSIGNED_INT, nullptr);
        for (const GLenum name : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
            glTexParameteri(GL_TEXTURE_2D, name, GL_NEAREST);
        if (pager.options().cache_side == 0) return;
        glBindTexture(GL_TEXTURE_2D, textures[1]);
        for (int level = 0, side = pager.options().cache_side; level < 2; ++level, side /= 2)
            glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 1);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        filler_.emplace("#version 300 es\n" + must(furl::shader_for(pager.tile_set())) + R"(
            uniform FURL_WORDS words; uniform highp ivec4 fill; out highp vec4 texel;
            void main() {
                texel = furl_rle_tiles_fill(words, furl_tiles_open(words, 0u), ivec2(gl_FragCoord.xy) + fill.xy, fill.z, fill.w);
            })");
    }

    void update(furl::Pager& pager) {
        for (const auto& change : pager.finish_frame()) std::ranges::copy(change.words, &words_[change.first_word]);
        glBindTexture(GL_TEXTURE_2D, textures[0]);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, rows(), GL_RED_INTEGER, GL_UNSIGNED_INT, words_.data());
        if (!filler_) return;
        const support::Target target({1, 1}, GL_RGBA8);
        filler_->bind("words", 0, GL_TEXTURE_2D, textures[0]);
        for (const auto& [level, window, overview, first] : pager.fills()) {
            glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, textures[1], level);
            glViewport(window.origin.x, window.origin.y, window.extent.x, window.extent.y);
            glUniform4i(filler_->uniform("fill"), first.x - window.origin.x, first.y - window.origin.y, overview,
                        level);
            glDrawArrays(GL_TRIANGLES, 0, 3);
        }
    }

    std::array<GLuint, 2> textures{};  // the words and the cache, which go with their context

private:
    static constexpr int width = 4096;

    int rows() const { return static_cast<int>(words_.size() / width); }

    std::vector<std::uint32_t> words_;
    std::optional<support::Program> filler_;
};

/// A pager, its textures, and a shader that sees `words`, `cache`, `t` and `which`.
class PagedProber {
public:
    PagedProber(furl::Pager& pager, const std::string& version, const std::string& body,
                const furl::gl::TilesOptions& options = {})
        : pager_(pager),
          prober_("#version " + version + (options.buffer ? "\n#define FURL_BUFFER_TEXTURE\n" : "\n") +
                      must(furl::shader_for(pager.tile_set())) +
                      "uniform FURL_WORDS words; uniform highp sampler2D cache; uniform highp int which;",
                  "FurlTiles t = furl_tiles_open(words, 0u);" + body) {
        if (version.ends_with("es")) {
            own_.emplace(pager);
        } else {
            tiles_.emplace(
                must(furl::gl::Tiles::open(must(furl::gl::Device::open(eglGetProcAddress)), pager, options)));
        }
    }

    /// Runs frames until there is nothing more to load or to fill.
    void settle(const furl::TiledFile& file, int overview, const furl::Window& window) {
        for (bool is_busy = true; is_busy;) {
            pager_.want(overview, window);
            const std::vector<furl::TileId> missing = pager_.missing(3);
            for (const furl::TileId& tile : missing) must<void>(pager_.add(tile, file.read(tile)));
            update();
            int texels = 0;
            for (const furl::Pager::Fill& fill : pager_.fills())
                texels += fill.level == 0 ? fill.window.extent.x * fill.window.extent.y : 0;
            const int slot = file.tiling().side + 16;
            REQUIRE(texels <= pager_.options().fills_per_frame * slot * slot);
            is_busy = !missing.empty() || texels > 0;
        }
    }

    void update() {
        if (own_) own_->update(pager_);
        if (tiles_) must(tiles_->update(pager_));
    }

    void bind() const {
        if (own_) {
            prober_.program().bind("words", 0, GL_TEXTURE_2D, own_->textures[0]);
            prober_.program().bind("cache", 1, GL_TEXTURE_2D, own_->textures[1]);
        } else if (tiles_) {
            prober_.program().bind("words", 0, tiles_->words());
            prober_.program().bind("cache", 1, GL_TEXTURE_2D, tiles_->cache().name());
        }
    }

    std::vector<glm::vec4> run(const Probes& probes, int which = 0) const {
        bind();
        prober_.program().set("which", which);
        return prober_.run(probes);
    }

    float worst(const Probes& probes, int which, const std::function<glm::vec4(glm::vec2, float)>& cpu) const {
        return worst_difference(probes, run(probes, which),
                                [&](glm::vec4 probe) { return cpu(glm::vec2(probe), probe.w); });
    }

private:
    furl::Pager& pager_;
    Prober prober_;
    std::optional<furl::gl::Tiles> tiles_;
    std::optional<OwnHost> own_;
};

}  // namespace test
