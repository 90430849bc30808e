// A document's texels on the GPU, and the few lines of GLSL that join Furl's snippets to a view's shader.
#pragma once

#include "document.hpp"
#include "plain_texture.hpp"
#include "support/codecs/codecs.hpp"

namespace viewer {

/// The GLSL declares these, each with the given name in place of `texels`:
///
///     void texels_open()                           once, before the others
///     vec4 texels_linear(vecN uv, float lod)       N is the number of dimensions
///     vec4 texels_nearest(vecN uv, int level)      images and volumes
///     vec4 texels_stochastic(uv, ddx, ddy, noise)  those of the codecs that have it
///     vec4 texels_structure(vecN uv, int level)    images and volumes: a false colour, and how much of it to show
///     FurlValidSample texels_valid(uv, lod)        images and volumes
///     vec4 texels_in_white(vec4 texel)             compressed ones: a sample, with the file's white as 1
///
/// Voids come out transparent.
class Texels {
public:
    /// Compressed, as the blob has them.
    static Texels compressed(const Document& document, std::string name, int first_unit);

    /// Tiles in a pager, whose words the caller binds. They have `_open`, `_linear`, `_nearest` and `_in_white`.
    static Texels paged(const Document& document, std::string name, int first_unit);

    /// The source as an ordinary texture, to compare with.
    static Texels plain(const Document& document, std::string name, int unit);

    const std::string& glsl() const { return glsl_; }
    void bind(const support::Program& program) const;

private:
    /// Labels are never filtered, and take the colours of their table if they have one.
    void show_labels(const Document& document);
    void show_white(const Document& document);

    std::string name_;
    std::string glsl_;
    int first_unit_ = 0;
    support::CodecTextures compressed_;
    PlainTexture plain_;
    PlainTexture table_;
    float unit_ = 1;  // the code that a sample of 1 stands for
};

/// What the colours of `texels_structure` mean.
const char* structure_legend(const furl::BlobInfo& info);

/// What goes above a view's own text: the version, Furl's text, and some colours.
std::string shader_start(const std::string& decoders = "");

/// The same with the specialised shader for the document's blob.
std::string shader_start(const Document& document);

}  // namespace viewer
