// What the three ways of encoding share: a blob for each input, a collection, and tiles.
#pragma once

#include "commands.hpp"
#include "output.hpp"

namespace cli {

/// The codec that `furl encode` means by a name, with or without --resident.
furl::Codec codec_named(const std::string& name, bool resident);

/// With the examples in it.
furl::codebook::Survey start_survey(const EncodeArguments& arguments, const furl::codebook::Options& options);

void encode_collection(const EncodeArguments& arguments, Output& output);
void encode_tiles(const EncodeArguments& arguments);

}  // namespace cli
