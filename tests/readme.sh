#!/usr/bin/env bash
# Checks that the README's C++ and GLSL are the marked lines of the examples, which are compiled and run.
set -euo pipefail
cd "$(dirname "$0")/.."

# same_lines LANGUAGE MARK INDENT
same_lines() {
    diff <(awk -v fence="\`\`\`$1" '/^```/ { inside = ($0 == fence); next } inside' README.md) \
        <(awk -v mark="$2" -v indent="^$3" '$0 ~ mark " end" { inside = 0 } inside { sub(indent, ""); print } $0 ~ mark " begin" { inside = 1 }' examples/minimal/*.cpp)
}

same_lines cpp README '    '
same_lines glsl GLSL ''
