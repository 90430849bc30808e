#!/usr/bin/env bash
# Packs examples/web, installs it in an empty project, and tests it there in Node and in Chromium, with the two pages.
# The argument is the programs' folder. FURL_SCREENSHOTS may name a folder for the pages' pictures.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1/.." && pwd)
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" "$1"

# The docs' own commands pack and install it.
ln -s "$root" furl
FURL_BUILD_DIR=${FURL_BUILD_DIR:-$build} bash -euo pipefail "$build/tests/docs/pages/web-1.extra.sh"
cd my-app
cp "$root"/tests/web/{package.test.js,pages.test.js,hashes.js} "$build"/tests/docs/pages/{web-*.js,other-apis-1.wgsl} .
echo "export * from $(node -p 'JSON.stringify(process.argv[1])' "$root/tests/web/harness.js");" >harness.js
npm pkg set type=module
ln -s "$root/tests/frozen" "$root/examples/web" .

"$root/examples/web/make-data.sh" . >/dev/null
furl decode map.furl -o map.raw >/dev/null
for level in 0 1 2; do furl decode terrain.furl --level "$level" -o "overview-$level.raw" >/dev/null; done
/usr/bin/python3 "$root/tests/web/terrarium.py" terrarium 11/1067/727 0.00390625 overview-{2,1,0}.raw
furl-sample map '<img src=x onerror=alert(1)>.png' 64
furl encode rle ./'<img'*.png -o named.furl >/dev/null
furl-sample imagery aerial.png 512
furl encode codebook aerial.png --tile 128 -o aerial.furl >/dev/null
furl encode codebook aerial.png --tile 128 --codebook-only -o book.furl >/dev/null

node --test --test-concurrency=1 --test-reporter=spec package.test.js pages.test.js

# A user's TypeScript sees its types.
cat >typed.ts <<'TYPESCRIPT'
import {openFile, type Grid} from "furl";
const grid: Grid = await (await (await openFile("a.furl")).readTile(0, 1, 2)).decode();
// @ts-expect-error: a level is a number
await (await (await openFile(new Blob([]))).read(grid.channels)).decode("0");
TYPESCRIPT
"$root/examples/web/node_modules/.bin/tsc" --noEmit --strict --target es2022 --module nodenext typed.ts
echo "The package passed"
