#!/usr/bin/env bash
# examples/demo.sh [IMAGE]: flies over a paged world and shows all six codecs on generated samples, or checks rle on an image of yours.
# With a display it opens the viewer. Without one it writes pictures, and prints a table.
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

# shellcheck disable=SC2119  # the programs' own packages are all that it needs
install_packages
echo "Building; the first time takes a few minutes"
build_targets furl-programs >/dev/null
PATH=$furl_build/bin:$PATH
out=$furl_build/demo
mkdir -p "$out"

# Encoded, drawn by the shader, and checked against the CPU at every texel.
check_own_image() {
    furl encode rle "$1" --colors 256 --coarse-bpp 2 -o "$out/map.furl"
    furl decode "$out/map.furl" -o "$out/map-cpu.png"
    furl decode "$out/map.furl" --gpu -o "$out/map.png"
    if ! cmp -s "$out/map-cpu.png" "$out/map.png"; then
        echo "demo.sh: the shader and the CPU decoder disagree" >&2
        exit 1
    fi
    furl compare "$1" "$out/map.furl"
    echo "The shader and the CPU agree on every texel. The shader's picture is $out/map.png"
}

if (($# == 1)); then
    source=$1
    [[ $source != -* ]] || source=./$source
    check_own_image "$source"
    exit
fi

if [[ -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} || $OSTYPE == darwin* ]]; then
    echo "Press n for the next sample, and Esc to quit"
    furl-view --sample world && exit
    echo "So here are pictures instead"
fi

figure() {
    sed -n "s/^$1: //p" <<<"$figures"
}

row='%-12s %-16s %-26s %-20s %-10s %s\n'
# shellcheck disable=SC2059
printf "$row" sample codec grid "video memory" PSNR "largest error"
for sample in world map imagery terrain volume volume-vq light-field; do
    figures=$(furl-view --sample "$sample" --screenshot "$out/$sample.png")
    # shellcheck disable=SC2059
    printf "$row" "$sample" "$(figure codec)" "$(figure grid)" "$(figure 'video memory')" "$(figure PSNR)" "$(figure 'largest error')$(figure error)"
done
echo "The pictures are in $out"
