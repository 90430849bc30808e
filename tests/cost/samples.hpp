// The samples whose cost the benchmark reports and the tests hold down.
#pragma once

#include <string>
#include <vector>

namespace cost {

struct Sample {
    std::string data;
    std::string specialised;  // Furl's text
    std::string general;
    std::string function;
    std::string expression;
    int most_instructions;  // of the specialised shader: a few more than it has with Mesa 22.3
};

/// On generated data, since only the kind of blob counts.
std::vector<Sample> samples();

}  // namespace cost
