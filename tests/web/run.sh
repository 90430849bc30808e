#!/usr/bin/env bash
# Compares the WebGL2 page, and then every codec, with the CPU in headless Chromium. The argument is the programs' folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" "$1"

mkdir -p examples/web
cp "$root"/examples/web/*.{html,js} examples/web/
cp -r "$root/shaders" "$root"/tests/web/codecs.* .
name='<img src=x onerror=alert(1)>'
furl-sample map whole.png
gdal_translate -q -of PNG -srcwin 300 300 512 256 whole.png "$name.png"
prints bytes furl encode rle "$name.png" --colors 256 --mips -o map.furl
head -c 900 map.furl >cut.furl

python3 -u -m http.server --bind 127.0.0.1 0 >server.txt 2>/dev/null &
until port=$(grep -oP 'port \K[0-9]+' server.txt); do
    kill -0 $! || fail "the server did not start"
    sleep 0.05
done

# browse PAGE FLAG...
browse() {
    local flags=(--headless --use-angle=swiftshader --enable-unsafe-swiftshader --no-first-run --disable-quic --disable-sync
        --disable-background-networking --disable-component-update --hide-scrollbars --force-color-profile=srgb
        --host-resolver-rules='MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' --user-data-dir="$PWD/profile" --window-size="900,600" --virtual-time-budget=20000)
    ((EUID != 0)) || flags+=(--no-sandbox)
    timeout 300 chromium "${flags[@]}" "${@:2}" "http://127.0.0.1:$port/$1" 2>/dev/null
}

prints '&lt;img src=x onerror=alert\(1\)&gt;: 512 x 256' browse 'examples/web/?file=/map.furl' --dump-dom --screenshot=page.png
gdal_translate -q -of PNG -b 1 -b 2 -b 3 -srcwin 0 48 512 256 page.png shown.png
prints lossless furl compare shown.png map.furl
prints 'Cannot show it: the file is truncated' browse 'examples/web/?file=/cut.furl' --dump-dom

furl-sample imagery whole.png
gdal_translate -q -of PNG -srcwin 200 400 150 97 whole.png image.png
gdal_translate -q -of PNG -b 2 image.png heights.png
prints bytes furl encode rle whole.png -o whole.furl
prints CPU furl decode whole.furl --window 0,400,37,418 -o strip.raw
head -c $((37 * 22 * 19)) strip.raw >volume_37x22x19_uint8.raw
mkdir views
for view in 0 1 2 3 4 5; do
    gdal_translate -q -of PNG -srcwin "$view" 0 30 20 image.png "views/view_0$((view / 3))_0$((view % 3)).png"
done
furl shader rle adaptive vq codebook lightfield height >general.glsl
cases=()
while read -r case arguments; do
    # shellcheck disable=SC2086  # they are meant to be split
    prints bytes furl encode $arguments -o "$case.furl"
    prints CPU furl decode "$case.furl" -o "$case.raw"
    furl shader --for "$case.furl" >"$case.glsl"
    cases+=("$case")
done <<'CASES'
rle rle image.png --mips
rle-volume rle volume_37x22x19_uint8.raw --colors 20
adaptive adaptive image.png --max-error 20 --mips
adaptive-volume adaptive volume_37x22x19_uint8.raw --max-error 60
light-field adaptive views --max-error 20
lightfield lightfield views
vq vq image.png --codewords 100 --mips
vq-volume vq volume_37x22x19_uint8.raw
codebook codebook image.png --bpp 4 --mips
heights height heights.png --resident --max-error 1 --mips
CASES
prints '10 of 10 blobs match' browse "codecs.html?cases=$(IFS=, && echo "${cases[*]}")" --dump-dom
echo "The browser passed"
