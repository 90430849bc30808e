// The generated samples, as documents.
#pragma once

#include "document.hpp"

namespace viewer {

/// Between them they use every codec.
const std::vector<std::string>& sample_names();

Document open_sample(const std::string& name, const furl::Execution& execution = {});

}  // namespace viewer
