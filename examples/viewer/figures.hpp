// A document's size and error, for the panel and for standard output.
#pragma once

#include "document.hpp"

namespace viewer {

/// Pairs of a label and a figure.
using Figures = std::vector<std::pair<std::string, std::string>>;

Figures figures_of(const Document& document);

}  // namespace viewer
