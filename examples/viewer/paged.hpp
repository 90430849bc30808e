// A tiled document on the GPU, within its budget.
#pragma once

#include <furl/pager.hpp>

#include "view.hpp"

namespace viewer {

class Paged {
public:
    /// With a cache, that takes most of the budget. Throws if the budget is too small.
    Paged(const Document& document, bool with_cache);

    /// For this frame's wants.
    furl::Pager& pager() { return pager_; }
    const furl::Pager& pager() const { return pager_; }
    const furl::gl::Tiles& textures() const { return textures_; }

    /// Reads what is missing, for a part of a frame's time, and uploads it. True if there may be more to do.
    bool load();

    /// The version, and Furl's text for these tiles.
    const std::string& shader_start() const { return shader_start_; }

    /// A line of the panel.
    void show_figures(const char* label) const;

private:
    std::string name_;
    std::shared_ptr<const support::Tiles> file_;
    furl::Pager pager_;
    furl::gl::Tiles textures_;
    std::string shader_start_;
    std::size_t tiles_read_ = 0;
};

/// An image in tiles, sampled in place or through the cache. Its GLSL is that of SampledTexels.
class PagedTexels {
public:
    /// It takes two texture units from `first_unit` on, and unit 4.
    PagedTexels(Document document, std::string name, int first_unit);

    Paged& paged() { return paged_; }
    std::string glsl() const;

    /// `origin` is the texel where texture coordinates are 0.
    void bind(const support::Program& program, glm::ivec2 origin) const;

    void update(const Input& input);
    void controls();
    void add_keys(Keys& keys) const;

private:
    bool offers_cache() const { return !document_.meaning().labels; }

    Document document_;
    std::string name_;
    int first_unit_;
    Texels texels_;
    Paged paged_;
    bool wants_cache_ = false;
    bool shows_residency_ = false;
};

}  // namespace viewer
