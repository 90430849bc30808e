// What the tool and the viewer add to the library's table of codecs. A new one is a file that returns its CodecRow, and
// a row in the table of codecs.cpp.
#pragma once

#include <furl/furl.hpp>
#include <variant>

#include "support/formats/source.hpp"
#include "support/gl/draw.hpp"
#include "support/stored/stored.hpp"

namespace support {

/// What `furl info` says of a blob beyond its header, as a line and as JSON keys.
struct Details {
    using Value = std::variant<std::nullptr_t, bool, std::size_t, double>;

    std::string text{};
    std::vector<std::pair<std::string, Value>> fields{};
};

/// A blob on the GPU.
struct CodecTextures {
    furl::gl::Texture words;
    furl::gl::Texture second{};  // an atlas or a public codebook, if there is one

    /// To the uniforms of `CodecRow::fetch_glsl`, on two units from `first_unit` on.
    void bind(const Program& program, const std::string& name, int first_unit) const;
};

/// Uploads the blob and its public codebook as they are.
furl::Result<CodecTextures> upload_words(const furl::gl::Device& device, furl::Words words,
                                         furl::Words public_codebook);

struct CodecRow {
    furl::Codec codec;

    /// What it takes, for samples that can be brought to that without loss.
    Fit fit = Fit::texture;

    /// What to try when the result is larger than the source.
    std::string advice;

    /// 0 if the viewer should not offer it for this shape. It starts with the highest, and no two rows may tie.
    int (*suitability)(const furl::Shape& shape);

    /// The viewer's first budget, as a share of the source's bits. 0 is the codec's own default.
    float usual_share = 0;

    Details (*details)(const Stored& stored) = nullptr;

    furl::Result<CodecTextures> (*upload)(const furl::gl::Device& device, furl::Words words,
                                          furl::Words public_codebook) = upload_words;

    /// GLSL that joins the codec's text to a program's, for `fill_in`. It declares the uniforms `@_words` and, if it
    /// needs one, `@_second`, and then `void @_open()` and `uvec4 @_fetch(ivec$ at, int level)`.
    std::string fetch_glsl{};

    /// What follows it in the viewer: the functions that viewer/texels.hpp lists.
    std::string view_glsl{};

    /// What the colours of `@_structure` mean, in an image and in a volume.
    std::array<std::string, 2> legends{};

    /// For a form that no shader samples, in place of `fetch_glsl`.
    furl::AnyGrid (*decode_on_gpu)(furl::Words words, int level) = nullptr;
};

const std::vector<CodecRow>& codecs();

/// Throws for a public codebook, which is no picture of its own.
const CodecRow& codec_row(furl::Codec codec);

// The rows of the table, each in its codec's own file.
CodecRow rle_row(), adaptive_row(), vq_row(), codebook_row(), lightfield_row(), height_stream_row(),
    height_resident_row();

/// `pattern` with the name for each @, and the number of dimensions for each $.
std::string fill_in(std::string_view pattern, const std::string& name, int dimensions);

bool takes_setting(furl::Codec codec, const std::string& name);

using furl::detail::number_of;

/// `data` for any name but that of another.
furl::ColorSpace color_space_named(const std::string& name);

/// Adds what a source says of its samples to what was asked for, and brings bounds on heights to their stored units.
furl::Settings settings_for(furl::Codec codec, furl::Settings asked, const furl::Metadata& source,
                            furl::TexelFormat format);

/// The same, but it fails for a source that the codec cannot take, and names the tool's way round that.
furl::Result<furl::Settings> checked_settings(furl::Codec codec, const furl::Settings& asked,
                                              const furl::Metadata& source, furl::TexelFormat format);

/// furl::encode with those settings.
furl::Result<furl::Blob> encode_source(furl::Codec codec, const furl::AnyView& grid, const furl::Settings& asked,
                                       const furl::Metadata& source, const furl::Execution& execution);

/// Whether level 0 loses the colour under an alpha of 0.
bool drops_hidden(furl::Codec codec, const furl::Settings& settings, int channels);

/// For a Collection.
furl::codebook::Options codebook_options(const furl::Settings& settings, int channels = 1);

}  // namespace support
