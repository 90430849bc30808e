#!/usr/bin/env bash
# examples/web/make-data.sh FOLDER: generates the pages' files there. It needs furl and furl-sample on the PATH.
set -euo pipefail
mkdir -p "$1"
cd "$1"

furl-sample map map.png
furl encode rle map.png --colors 256 --mips -o map.furl
# Four tiles across, with the row and the column that they share.
furl-sample terrain terrain_1025x1025_float32.raw
furl encode height terrain_1025x1025_float32.raw --max-error 0.5 --layout 2 --tile 256 -o terrain.furl
