#!/usr/bin/env bash
# Opens each view in a real window, sends it input, and checks the picture. Run it under xvfb-run; the argument is the
# folder that holds the programs.
set -euo pipefail
# shellcheck source=tests/support/checks.sh
source "$(dirname "$0")/../support/checks.sh" "$1"

# wait_for WHAT COMMAND...
wait_for() {
    local deadline=$((SECONDS + 120))
    until "${@:2}" >/dev/null 2>&1; do
        kill -0 "$viewer" 2>/dev/null || fail "the viewer ended while $1 was awaited: $(cat viewer.txt)"
        ((SECONDS < deadline)) || fail "$1 never came"
        sleep 0.05
    done
}

# open ARGUMENT...: leaves the panel hidden, and the pointer in the middle.
open() {
    furl-view --window "${size:-320x240}" "$@" 2>viewer.txt &
    viewer=$!
    wait_for "the window" xdotool search --onlyvisible --name ' - furl-view$'
    window=$(xdotool search --name ' - furl-view$')
    xdotool windowfocus "$window" mousemove --window "$window" 160 120 type h
    shoot first.png
}

# Also waits until all input before it has been seen.
shoot() {
    xdotool type p
    wait_for "a screenshot" test -f furl-view.png
    mv furl-view.png "$1"
}

drag() {
    xdotool mousedown 1 mousemove_relative -- "$1" "$2" mouseup 1
}

close() {
    xdotool keydown Escape keyup Escape
    wait "$viewer" || fail "the viewer failed: $(cat viewer.txt)"
}

# figure NAME A.png B.png: one figure of their difference. An infinite PSNR is 99.
figure() {
    furl encode rle "$3" -o picture.furl >/dev/null
    furl compare "$2" picture.furl --json | sed -n "s/null/99/; s/^ *\"$1\": \([0-9]*\).*/\1/p"
}

# The picture has changed with the input, and is what the same data gives from a plain texture.
check_against_plain() {
    shoot compressed.png
    xdotool type c
    shoot plain.png
    xdotool type c
    (($(figure psnr first.png compressed.png) < 30)) || fail "$1: the input changed nothing"
    (($(figure psnr plain.png compressed.png) >= 45)) || fail "$1: it differs from the plain texture's picture"
}

furl-sample imagery whole.png
gdal_translate -q -of PNG -srcwin 0 300 600 400 whole.png image.png
for codec in rle adaptive vq codebook; do
    prints bytes furl encode "$codec" image.png --bpp 3 --mips -o image.furl
    prints CPU furl decode image.furl -o decoded.png
    open image.furl
    xdotool type 1ff
    [[ $codec == rle ]] || xdotool type f
    shoot actual-size.png
    drag -37 22
    shoot shown.png
    close
    gdal_translate -q -of PNG -srcwin $((140 + 37)) $((80 - 22)) 320 240 decoded.png expected.png
    [[ $(figure max_error expected.png shown.png) == 0 ]] || fail "$codec: the window does not show the CPU's texels"
done

prints bytes furl encode rle image.png --colors 64 --tile 64 -o tiles.furl
prints CPU furl decode tiles.furl --window 177,58,320,240 -o expected.png
open tiles.furl
xdotool type 1
shoot actual-size.png
drag -37 22
# Tiles arrive over a few frames.
for _ in {1..20}; do
    shoot shown.png
    [[ $(figure max_error expected.png shown.png) != 0 ]] || break
done
close
[[ $(figure max_error expected.png shown.png) == 0 ]] || fail "the window does not show the tiles' texels"

# The cache shows the same, a small budget something coarser, and the view of what is resident something else.
prints bytes furl encode rle whole.png --tile 64 -o world.furl
for keys in h1 h1t h1v; do
    prints codec furl-view world.furl --screenshot "$keys.png" --window 640x480 --keys "$keys"
done
prints codec furl-view world.furl --budget 0.25 --screenshot poor.png --window 640x480 --keys h1
(($(figure max_error h1.png h1t.png) <= 2)) || fail "the cache shows other texels than the tiles have"
(($(figure psnr h1.png h1v.png) < 25)) || fail "the resident tiles are not marked"
psnr=$(figure psnr h1.png poor.png)
((psnr > 20 && psnr < 45)) || fail "a small budget's picture is $psnr dB from a large one's"
refuses 1 'raise --budget' furl-view world.furl --budget 0.001 --screenshot none.png

# Values that fill little of their type are stretched, in tiles as in one blob.
gdal_translate -q -b 1 -ot Int16 whole.png dim.tif
for tiles in '' --tile=1024; do
    prints bytes furl encode rle dim.tif ${tiles:+"$tiles"} -o dim.furl
    prints codec furl-view dim.furl --screenshot "dim$tiles.png" --window 320x240 --keys h1
done
(($(figure max_error dim.png dim--tile=1024.png) <= 1)) || fail "tiles of 16 bits are not stretched as a blob is"

# The minimal renderer flies over the same file.
gdal_create -q -of GTiff -outsize 3000 2000 -bands 3 -burn 10 -burn 200 -burn 30 green.tif
prints bytes furl encode rle green.tif --tile 256 -o green.furl
prints '^10 200 30$' furl-minimal-paged green.furl 5
refuses 1 'not tiled' furl-minimal-paged image.furl 5

furl-sample terrain terrain.tif
gdal_translate -q -outsize 300 300 -ot Int16 -a_nodata 300 terrain.tif small.tif
for form in --resident --mips; do
    prints bytes furl encode height small.tif --max-error 2 "$form" -o terrain.furl
    prints CPU furl decode terrain.furl -o decoded.tif
    open terrain.furl --source decoded.tif --drape image.furl
    xdotool click --repeat 4 4 type w
    drag 40 30
    # A stream refines by itself, and has settled once its picture is the plain one.
    for _ in {1..40}; do
        shoot compressed.png
        xdotool type c
        shoot plain.png
        xdotool type c
        cmp -s compressed.png plain.png && break
        sleep 0.2
    done
    check_against_plain "height $form"
    close
done

# Tiles on tiles are drawn as one blob on one blob is, in place and through the cache.
prints bytes furl encode height small.tif --resident --mips -o ground.furl
prints bytes furl encode rle whole.png --mips -o drape.furl
prints drape furl-view ground.furl --drape drape.furl --screenshot blobs.png --window 480x360 --keys h
for form in --resident --layout=2; do
    prints bytes furl encode height small.tif --tile 64 "$form" -o ground.furl
    for keys in h ht; do
        prints drape furl-view ground.furl --drape world.furl --budget 32 --screenshot tiles.png --window 480x360 --keys "$keys"
        psnr=$(figure psnr blobs.png tiles.png)
        ((psnr >= 28)) || fail "tiles of $form after $keys are $psnr dB from blobs"
    done
done

furl-sample volume knot.nrrd
for codec in adaptive vq rle; do
    prints bytes furl encode "$codec" knot.nrrd --bpp 0.6 -o knot.furl
    prints CPU furl decode knot.furl -o decoded.nrrd
    open knot.furl --source decoded.nrrd
    drag 70 -20
    xdotool type t
    check_against_plain "$codec volume"
    close
done

furl-sample light-field balls.png
for codec in 'adaptive --max-error 5' 'lightfield --bpp 0.6'; do
    # shellcheck disable=SC2086  # they are meant to be split
    prints bytes furl encode $codec balls -o balls.furl
    prints CPU furl decode balls.furl -o decoded-balls.png
    open balls.furl --source decoded-balls
    drag 60 40
    xdotool click --repeat 48 --delay 5 4
    check_against_plain "$codec light field"
    close
done

# A source is compressed on the spot, again at another quality, and saved.
size=640x480 open image.png --codec vq --quality 3
xdotool type -- -
shoot working.png
wait_for "the new encoding" xdotool search --name '^image - furl-view$'
xdotool type k
wait_for "the saved file" test -f image-2.furl
prints '"bpp": (1\.[5-9]|2\.0)' furl info image-2.furl --json

# The same with the panel's slider and button.
rm image-2.furl
xdotool type h
shoot panel.png
xdotool mousemove --window "$window" 60 245
shoot hovering.png
drag 20 0
shoot working.png
shoot working.png
wait_for "the new encoding" xdotool search --name '^image - furl-view$'
xdotool mousemove --window "$window" 238 268
shoot hovering.png
xdotool click 1
wait_for "the saved file" test -f image-2.furl
close
prints '"bpp": 0\.[4-7]' furl info image-2.furl --json

unset DISPLAY WAYLAND_DISPLAY
prints 'PSNR: [0-9]' furl-view image.png --screenshot picture.png --window 640x400 --keys mo
prints 'video memory' furl-view image.furl --screenshot other.png --window 640x400
prints 'Saved' furl-view image.png --codec codebook --screenshot other.png --window 320x240 --keys k
prints bytes furl add image-3.furl expected.png
prints 'PSNR: [23][0-9]' furl-view image-3.furl --source expected.png --screenshot other.png --window 320x240

# Twelve bits are as bright as eight.
gdal_translate -q -ot UInt16 -scale 0 255 0 4095 -co NBITS=12 -co PHOTOMETRIC=RGB image.png deep.tif
for tiles in '' --tile=1024; do
    for source in image.png deep.tif; do
        prints bytes furl encode rle "$source" ${tiles:+"$tiles"} -o white.furl
        prints codec furl-view white.furl --screenshot "$source.png" --window 320x240 --keys h1
    done
    (($(figure max_error image.png.png deep.tif.png) <= 1)) || fail "12 bits are drawn otherwise than 8 $tiles"
done

# At rest, stochastic taps come to the linear filter's picture. Native coarse levels take over from the blob's own.
for keys in h hx hll hllg hlll hlllg; do
    prints codec furl-view image.furl --screenshot "$keys.png" --window 700x460 --keys "$keys"
done
same hll.png hllg.png
(($(figure psnr h.png hx.png) >= 44)) || fail "the stochastic taps do not come to the linear filter"
# A device's anisotropic filter is its own, and not quite the bilinear one.
(($(figure psnr hlll.png hlllg.png) >= 38)) || fail "the native level differs from the blob's"
for pair in h,hx hlll,hlllg; do
    ! cmp -s "${pair%,*}.png" "${pair#*,}.png" || fail "the keys ${pair#*,} changed nothing"
done
for keys in h hx hg; do
    prints drape furl-view terrain.furl --drape image.furl --screenshot "$keys.png" --window 320x240 --keys "$keys"
done
for keys in hx hg; do
    psnr=$(figure psnr h.png "$keys.png")
    ((psnr > 30 && psnr < 70)) || fail "the drape after $keys is $psnr dB from the linear one"
done

# Rough ground under a black drape, where a crack between patches of different detail would show the sky.
gdal_translate -q -b 1 whole.png rough.tif
gdal_create -q -of GTiff -outsize 480 150 -bands 3 black.tif
prints bytes furl encode height rough.tif --resident -o rough.furl
prints drape furl-view rough.furl --drape black.tif --screenshot rough.png --window 480x360 --keys h
gdal_translate -q -of PNG -srcwin 0 180 480 150 rough.png ground.png
(($(figure max_error black.tif ground.png) < 100)) || fail "the sky shows through the terrain"

head -c 3000 image.furl >cut.furl
refuses 1 'cannot open a window.*--screenshot needs no display' furl-view image.furl
refuses 1 'no OpenGL 4.1 context' env __EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent furl-view image.furl --screenshot none.png
refuses 1 truncated furl-view cut.furl --screenshot none.png
refuses 1 'no picture of its own' furl-view image.furl --image public/0 --screenshot none.png
refuses 1 'only terrain can be draped' furl-view image.furl --drape image.png --screenshot none.png
refuses 1 'would replace an input' furl-view image.png --screenshot image.png
refuses 2 'nowhere' furl-view --sample nowhere
echo "The viewer passed"
