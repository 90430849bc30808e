// The two ways of encoding that are more than one blob for each input.
#pragma once

#include "commands.hpp"
#include "output.hpp"

namespace cli {

void encode_collection(EncodeArguments arguments, Output& output);
void encode_tiles(EncodeArguments arguments, Output& output);

}  // namespace cli
