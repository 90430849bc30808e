#!/usr/bin/env bash
# Loads the WebGL2 page in headless Chromium, and compares its pixels with the CPU's. The argument is the programs' folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" "$1"

mkdir examples
cp -r "$root/examples/web" examples/
cp -r "$root/shaders" "$root/tests/web/snippets.html" .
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
    timeout 120 chromium "${flags[@]}" "${@:2}" "http://127.0.0.1:$port/$1" 2>/dev/null
}

prints '&lt;img src=x onerror=alert\(1\)&gt;: 512 x 256' browse 'examples/web/?file=/map.furl' --dump-dom --screenshot=page.png
gdal_translate -q -of PNG -b 1 -b 2 -b 3 -srcwin 0 48 512 256 page.png shown.png
prints lossless furl compare shown.png map.furl
prints 'Cannot show it: the file is truncated' browse 'examples/web/?file=/cut.furl' --dump-dom
prints '8 of 8 snippets drew' browse snippets.html --dump-dom
echo "The page passed"
