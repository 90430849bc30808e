#!/usr/bin/env bash
# FURL_CORPUS=FOLDER tests/bench/web.sh: the npm package beside the native decoder, and beside Terrarium PNG tiles.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "$0")/../../cmake/setup.sh"
corpus=$(cd "${FURL_CORPUS:?it must name the corpus}" && pwd)

install_packages chromium python3-numpy python3-pil
"$furl_root/examples/web/build.sh"
build_targets furl-cli >/dev/null
# shellcheck source=tests/support/checks.sh
source "$furl_root/tests/support/checks.sh" "$furl_build/bin"
ln -s "$furl_root/examples/web" .

# The corner of each grid as four tiles across. PNG gets steps of 2 D + 1, the largest that keep whole heights within D.
names=()
for grid in N42E001 N52E008; do
    for bound in 1 5; do
        name=$grid-$bound
        /usr/bin/python3 - "$corpus/dem/$grid.hgt" <<'PYTHON'
import sys
import numpy as np
heights = np.fromfile(sys.argv[1], ">i2").reshape(1201, 1201)[:1025, :1025]
heights.astype("<i2").tofile("corner_1025x1025_int16.raw")
heights = np.where(heights == -32768, 0, heights)  # the page shows voids at sea level
for level in range(3):
    heights[::1 << level, ::1 << level].astype("<f4").tofile(f"overview-{level}.raw")
PYTHON
        furl encode height "$corpus/dem/$grid.hgt" --max-error "$bound" -o "$name-whole.furl" >/dev/null
        furl encode height corner_1025x1025_int16.raw --no-data=-32768 --max-error "$bound" --layout 2 --tile 256 -o "$name.furl" >/dev/null
        /usr/bin/python3 "$furl_root/tests/web/terrarium.py" "$name" 11/1067/727 $((2 * bound + 1)) overview-{2,1,0}.raw
        names+=("$name")
    done
done
node "$furl_root/tests/bench/web.js" "${names[@]}"
