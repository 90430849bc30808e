// What the viewer shows: a blob, and the source that it came from if that is at hand.
#pragma once

#include <furl/core/execution.hpp>
#include <furl/core/metrics.hpp>
#include <memory>

#include "support/formats/source.hpp"
#include "support/stored/tiled_raster.hpp"

namespace viewer {

/// How to compress a source.
struct Recipe {
    furl::Codec codec = furl::Codec::rle;
    float quality =
        0;  // the largest error of heights, in their own units, and bits a texel for the rest; 0 is the codec's default
};

struct Document {
    std::string name;
    furl::Metadata metadata{};
    std::shared_ptr<const furl::AnyGrid> source{};
    Recipe recipe{};
    support::Stored stored{};
    furl::BlobInfo info{};
    furl::Metadata collection{};                    // what lets `furl add` extend a saved codebook image
    std::optional<furl::Difference> difference{};   // from the source
    std::shared_ptr<const Document> drape{};        // the image on a terrain
    std::shared_ptr<const support::Tiles> tiles{};  // then `stored` is the coarsest, and `info` has the whole extent
    std::size_t budget_bytes = 0;                   // of video memory, for those tiles

    furl::Words words() const { return stored.blob.words(); }
    furl::Meaning meaning() const {
        return {info.color_space, support::no_data_of(metadata), metadata.contains("labels"), 0,
                support::max_value_of(metadata, info.shape.format)};
    }
    bool has_voids() const {
        return info.shape.dimensions < 4 &&
               (info.has_no_data ||
                (info.shape.format.is_float() && (info.shape.dimensions == 2 || metadata.contains("no_data"))));
    }
    bool has_heights() const { return support::holds_heights(info.codec); }
};

struct OpenOptions {
    std::optional<std::string> image{};
    std::optional<furl::Codec> codec{};
    std::optional<float> quality{};
    std::string source{};  // of a .furl file
    std::string drape{};
    support::ReadOptions read{};
    std::optional<double> budget_mib{};  // for all tiles
};

/// Shares a budget out between the tiles of a document and those of its drape.
void set_budget(Document& document, double mib);

/// A .furl file, or a source file, which is compressed here.
Document open_document(const support::Path& path, const OpenOptions& options);

/// The names of the images in a .furl file. None for other files.
std::vector<std::string> image_names(const support::Path& path);

/// A source, with the codec that suits it unless the options name one.
Document from_source(std::string name, support::Source source, const OpenOptions& options,
                     const furl::Execution& execution = {});

/// The document's source, compressed anew.
Document compress(Document document, const Recipe& recipe, const furl::Execution& execution);

std::vector<furl::Codec> codecs_for(const furl::Shape& shape);

/// The samples of an image that are black and white. Heights and the like fill little of their type's range, so they
/// are stretched to be seen.
glm::vec2 visible_range(const Document& document);

}  // namespace viewer
