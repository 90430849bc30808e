#!/usr/bin/env bash
# tests/docs/commands.sh PROGRAMS PAGES: runs every sh snippet of the docs, as extract.cmake left them in PAGES.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
pages=$(cd "$2" && pwd)
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" "$1"

# The files that the snippets name.
mkdir inputs
cd inputs
furl-sample map map.png 256
furl-sample imagery north.png 128
gdal_translate -q -b 1 -b 2 -b 3 north.png normals.png
gdal_translate -q -b 1 -b 2 -b 3 -b 1 north.png splat.png
cp north.png south.png
cp north.png east.png
furl-sample volume volume.nrrd
furl-sample light-field views.png
furl-sample terrain planet.tif 1100
gdal_translate -q -of VRT planet.tif planet.vrt
gdal_translate -q -of ENVI -srcwin 0 0 129 129 planet.tif dem.r32
ln -s "$root" furl
cp "$root/tests/consumer/plain.cpp" game.cpp
cd ..

# The viewer draws one picture, where a user would get a window.
furl-view() {
    command furl-view "$@" --window 200x100 --screenshot "window.png"
}
export -f furl-view

# Each page starts afresh, and installs into a home of its own.
for snippet in "$pages"/*[0-9].sh; do
    name=$(basename "$snippet" .sh)
    page=$PWD/${name%-*}
    [[ -d $page ]] || cp -a inputs "$page"
    (cd "$page" && HOME=$page bash -euo pipefail "$snippet") >out.txt 2>&1 || fail "$name: $(cat out.txt)"
done

prints 'uint8x3.*data' furl info materials/normals.furl
prints 'uint8x4.*data' furl info materials/splat.furl
embedding/game || fail "the program that was compiled without CMake got wrong texels"
echo "Every command passed"
