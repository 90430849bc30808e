#!/usr/bin/env bash
# examples/demo.sh [IMAGE]: compresses a map, draws it with the GLSL decoder, and checks that against the CPU's.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "$0")/../cmake/setup.sh"

if (($# > 1)) || [[ ${1:-} == -h || ${1:-} == --help ]]; then
    echo "usage: examples/demo.sh [IMAGE]" >&2
    exit 2
fi
if (($# == 1)) && [[ ! -f $1 ]]; then
    echo "demo.sh: there is no file $1" >&2
    exit 1
fi

# shellcheck disable=SC2119  # the tool's own packages are all that it needs
install_packages
echo "Building; the first time takes a few minutes"
build_targets furl-cli furl-sample >/dev/null
PATH=$furl_build/bin:$PATH
out=$furl_build/demo
mkdir -p "$out"

source=${1:-$out/sample-map.png}
[[ $source != -* ]] || source=./$source
(($# == 1)) || furl-sample map "$source"

furl encode rle "$source" --colors 256 -o "$out/map.furl"
furl decode "$out/map.furl" -o "$out/map-cpu.png"
furl decode "$out/map.furl" --gpu -o "$out/map.png"
if ! cmp -s "$out/map-cpu.png" "$out/map.png"; then
    echo "demo.sh: the shader and the CPU decoder disagree" >&2
    exit 1
fi
furl compare "$source" "$out/map.furl"
echo "The shader and the CPU agree on every texel. The shader's picture is $out/map.png"
