// Making a codebook collection.
#pragma once

#include "commands.hpp"
#include "output.hpp"

namespace cli {

void encode_collection(const EncodeArguments& arguments, Output& output);

}  // namespace cli
