// What ImageJ, OME and tifffile write into a TIFF's description about its pages.
#pragma once

#include "support/formats/source.hpp"

namespace support {

struct StackLayout {
    bool is_imagej = false;
    int count = 1;     // of planes, which ImageJ may keep behind one page
    int channels = 1;  // that have pages of their own

    /// The page of each plane, slice by slice and within that channel by channel. Empty if they lie in that order.
    std::vector<int> pages{};

    std::string doubt{};        // why the pages can only be taken for slices, if so
    furl::Metadata metadata{};  // the spacing and the calibration
};

/// `page_count` is how many pages of one size the file has.
StackLayout layout_of(const Path& path, void* dataset, int page_count);

}  // namespace support
