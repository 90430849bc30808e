// The warning for an image whose fourth channel may be no alpha, such as a splat map.
#pragma once

#include "commands.hpp"

namespace cli {

/// Counts the colours that an encoder drops since they lie under an alpha of 0.
class DroppedColors {
public:
    /// A part of level 0 of a source with this metadata.
    void add(const EncodeArguments& arguments, const furl::AnyView& texels, const furl::Metadata& metadata);

    void warn_if_many(const support::Path& source) const;

private:
    std::size_t texels_ = 0;
    std::size_t dropped_ = 0;
    bool is_mask_ = true;  // so far it is on a map, and its alpha is only clear or opaque
};

}  // namespace cli
