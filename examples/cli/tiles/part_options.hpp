// What a part of a sharded run says of the flags that it was made with.
#pragma once

#include "cli/commands.hpp"

namespace cli {

/// The options that the bytes depend on, as keys of a part's metadata that start with "--".
furl::Metadata options_as_metadata(EncodeArguments arguments, furl::ColorSpace color_space);
EncodeArguments options_from_metadata(const furl::Metadata& metadata);

}  // namespace cli
