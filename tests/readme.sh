#!/usr/bin/env bash
# Checks that the README's C++ is the marked lines of the examples, which are compiled and run.
set -euo pipefail
cd "$(dirname "$0")/.."
diff <(awk '/^```/ { inside = ($0 == "```cpp"); next } inside' README.md) \
    <(awk '/README end/ { inside = 0 } inside { sub(/^    /, ""); print } /README begin/ { inside = 1 }' examples/minimal/*.cpp)
