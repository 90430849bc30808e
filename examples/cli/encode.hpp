// What the three ways of encoding share: a blob for each input, a collection, and tiles.
#pragma once

#include "commands.hpp"
#include "output.hpp"

namespace cli {

/// Fills in the blob, with any codec but codebook. `metadata` is what the source says of its samples.
furl::Result<furl::NamedBlob> encode_named(furl::Codec codec, furl::Settings settings, furl::NamedBlob named,
                                           const furl::AnyView& grid, const furl::Metadata& metadata,
                                           const furl::Execution& execution);

/// The codec that `furl encode` means by a name, with or without --resident.
furl::Codec codec_named(const std::string& name, bool resident);

/// With the examples in it.
furl::codebook::Survey start_survey(const EncodeArguments& arguments, const furl::codebook::Options& options);

void encode_collection(const EncodeArguments& arguments, Output& output);
void encode_tiles(EncodeArguments arguments, Output& output);

}  // namespace cli
