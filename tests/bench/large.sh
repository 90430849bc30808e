#!/usr/bin/env bash
# tests/bench/large.sh [SIDE]: tiles a generated terrain and map of 32768 samples a side, and of a tenth of that area.
# It needs about 9 GiB free in TMPDIR.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "$0")/../../cmake/setup.sh"
install_packages time
build_targets furl-cli furl-sample >/dev/null
# shellcheck source=tests/support/checks.sh
source "$furl_root/tests/support/checks.sh" "$furl_build/bin"

# measure SIDE COMMAND...: prints three cells.
measure() {
    command time -o time.txt -f '%e %U %M' "${@:2}" >/dev/null
    awk -v side="$1" '{ printf " %.1f | %.1f | %.0f |", 1e9 * $1 / side / side, 1e9 * $2 / side / side, $3 / 1024 }' time.txt
}

echo '| input | side | bits a sample | encode, ns a sample | user CPU | MiB | decode, ns a sample | user CPU | MiB |'
echo '| --- | --- | --- | --- | --- | --- | --- | --- | --- |'
full=${1:-32768}
for kind in terrain map; do
    for side in $((full * 3162 / 10000)) "$full"; do
        if [[ $kind == terrain ]]; then
            source=terrain_${side}x${side}_float32.raw
            options=(height --max-error 0.5)
        else
            source=map.tif
            options=(rle)
        fi
        furl-sample "$kind" "$source" "$side"
        encoded=$(measure "$side" furl encode "${options[@]}" "$source" --tile 512 -o large.furl)
        decoded=$(measure "$side" furl decode large.furl -o decoded.raw)
        rm decoded.raw
        prints 'largest error (0\.[0-4][0-9]*|0\.5|0, lossless)$' furl compare "$source" large.furl
        echo "| $kind | $side | $(furl info large.furl | grep -oP '[0-9.]+(?= bits a texel)') |$encoded$decoded"
        rm "$source" large.furl
    done
done
