// What the fuzzers run, and what CI replays. Each takes any bytes, and may refuse them, but must not crash or hang.
#pragma once

#include <functional>
#include <map>

#include "support/files.hpp"

namespace test {

struct FuzzTarget {
    std::function<void(support::Bytes)> run;
    std::function<std::vector<std::vector<std::byte>>()> seeds;  // sound inputs to start from
};

const std::map<std::string, FuzzTarget>& fuzz_targets();

}  // namespace test
