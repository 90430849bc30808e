// What NRRD, MetaImage and NIfTI share. Stored samples are read as they are; their place and slope become metadata.
#pragma once

#include "support/failure.hpp"
#include "support/formats/source.hpp"

namespace support {

/// Notes where a grid lies. `space` is an NRRD name or empty, `directions` has a vector for each axis that a unit of
/// spacing moves along, and `origin` is the first sample's centre or empty. The space has two or three dimensions.
inline void place_volume(Source& source, const std::string& space, std::span<const double> directions,
                         std::span<const double> origin) {
    const std::size_t axes = source.grid.shape().dimensions, length = directions.size() / axes;
    if (length < axes || length > 3 || directions.size() != axes * length) return;
    if (!space.empty() && length == 3) source.metadata["space"] = space;
    source.metadata["directions"] = numbers_text(directions);
    if (origin.size() == length) source.metadata["origin"] = numbers_text(origin);
    source.metadata.emplace("spacing", axes == 3 ? "1 1 1" : "1 1");
}

/// Leaves a step for each axis, or else no spacing at all.
inline void fit_spacing(const Path& path, int dimensions, furl::Metadata& metadata) {
    const std::vector<double> steps = numbers_in(metadata, "spacing");
    if (std::ssize(steps) >= dimensions) {
        metadata["spacing"] = numbers_text(std::span(steps).first(dimensions));
    } else if (!steps.empty()) {
        warn(path, "it does not say how far apart its slices are, so its spacing is not kept");
        for (const char* key : {"spacing", "spacing_unit"}) metadata.erase(key);
    }
}

/// From samples whose channels lie `stride` samples apart.
furl::AnyGrid interleaved(const furl::AnyGrid& planar, std::size_t stride);

/// What goes before raw little-endian samples in an .nrrd file.
std::string nrrd_header(const furl::Shape& shape, const furl::Metadata& metadata);

}  // namespace support
