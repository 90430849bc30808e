#!/usr/bin/env bash
# examples/web/build.sh: builds the npm package's dist folder: the WebAssembly module, the shaders, the scripts and their types.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "$0")/../../cmake/setup.sh"
exec >&2  # npm pack prints the archive's name after this

emscripten_version=3.1.58
mkdir -p "$furl_build/web/include"
work=$(cd "$furl_build/web" && pwd)
cd "$furl_root/examples/web"

warnings=(-Wall -Wextra)
if command -v emcc >/dev/null; then
    emcc=(emcc)
elif [[ -x $work/emscripten/bin/emcc ]] || command -v micromamba >/dev/null; then
    [[ -x $work/emscripten/bin/emcc ]] ||
        micromamba create --quiet --yes --prefix "$work/emscripten" --override-channels --channel conda-forge "emscripten=$emscripten_version"
    emcc=(env PATH="$work/emscripten/bin:$PATH" emcc)
    warnings+=(-Werror)  # only the pinned compiler is known to have nothing new to say
else
    echo "build.sh: there is no emcc on the PATH. Install Emscripten $emscripten_version or later from emscripten.org," \
        "or install micromamba, and this script will fetch it from conda-forge."
    exit 1
fi
if ! "${emcc[@]}" -std=c++20 -fsyntax-only -xc++ - <<<$'#include <algorithm>\nauto sort = std::ranges::sort;' 2>"$work/probe.txt"; then
    echo "build.sh: this emcc lacks C++20's ranges, as Debian 12's does. Use Emscripten $emscripten_version or later," \
        "or take it off the PATH and install micromamba. It said: $(head -n 3 "$work/probe.txt")"
    exit 1
fi
install_missing libglm-dev libstb-dev zlib1g-dev glslang-tools
install_web_packages

# Only these headers, since the rest of the system's are not for WebAssembly.
for header in glm zlib.h zconf.h stb_image.h; do
    found=$(find -L {/usr,/usr/local,/opt/homebrew}/include{,/stb} -maxdepth 1 -name "$header" 2>/dev/null | head -n 1 || true)
    [[ -n $found ]] || { echo "build.sh: $header is not among the system's headers" && exit 1; }
    ln -sfn "$found" "$work/include/$header"
done

exports=_malloc,_free,_furl_web_open,_furl_text_free,_furl_shader_for
exports+=$(printf ',_furl_blob_%s' open free words public_codebook info atlas fetch decode)
exports+=$(printf ',_furl_file_%s' close name find first_image metadata read)

# The shaders are loaded apart from the decoder, and only on demand. The module gets a line that names each one instead.
rm -rf dist
mkdir -p dist/glsl dist/wgsl
{
    printf '#include <string_view>\nnamespace furl::glsl {\n'
    for shader in "$furl_root"/shaders/*.glsl; do
        name=$(basename "$shader" .glsl)
        printf 'inline constexpr std::string_view %s = "#include <%s>";\n' "$name" "$name"
    done
    echo '}'
} >"$work/include/glsl_names.hpp"

features=(-msimd128 -mbulk-memory -mnontrapping-fptoint)
compile() {
    "${emcc[@]}" "${features[@]}" -DNDEBUG -isystem "$work/include" -c "$@"
}
cxx=(-std=c++20 -fno-exceptions -fno-rtti -fno-builtin-fprintf "${warnings[@]}" -I"$furl_root/include")
compile -Oz -flto "${cxx[@]}" -DFURL_C_NO_ENCODERS -DFURL_DETAIL_GLSL_HEADER='<glsl_names.hpp>' native/decoder.cpp -o "$work/decoder.o" &
# Without -flto, which would inline these into callers that are compiled for size.
compile -O2 "${cxx[@]}" native/heights.cpp -o "$work/heights.o"
compile -O2 "${cxx[@]}" native/zlib_subset.cpp -o "$work/zlib_subset.o"
compile -Oz -flto -xc -w -DSTB_IMAGE_IMPLEMENTATION -DSTBI_ONLY_PNG -DSTBI_NO_STDIO -DSTBI_NO_FAILURE_STRINGS \
    "$work/include/stb_image.h" -o "$work/stb.o"
wait $!
# Of two copies of an inline function the linker keeps the first, so the fast ones come first.
"${emcc[@]}" -Oz -flto --converge "${features[@]}" "$work"/{heights,zlib_subset,decoder,stb}.o -o dist/furl.wasm --no-entry \
    -sSTANDALONE_WASM -sFILESYSTEM=0 -sMALLOC=emmalloc -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=2MB -sMAXIMUM_MEMORY=2GB \
    -Wl,--wrap=vfprintf -sSTACK_SIZE=1MB -sEXPORTED_FUNCTIONS="$exports"

# module NAME: standard input as a module whose value is that text.
module() {
    # shellcheck disable=SC2016  # this is JavaScript
    node -e 'console.log(`export default ${JSON.stringify(fs.readFileSync(0, "utf8"))};`)' >"dist/$1.js"
    echo 'declare const text: string; export default text;' >"dist/$1.d.ts"
}
for shader in "$furl_root"/shaders/*.glsl; do
    name=$(basename "$shader" .glsl)
    module "glsl/$name" <"$shader"
done

# wgsl NAME SHADER...
wgsl() {
    (cd "$furl_root/shaders" && cat common.glsl "${@:2}") | "$furl_root/shaders/translate.sh" wgsl | module "wgsl/$1"
}
for codec in rle adaptive vq codebook lightfield; do wgsl "$codec" "$codec.glsl"; done
wgsl height height.glsl height_resident.glsl
wgsl all {rle,adaptive,vq,codebook,lightfield,height,height_resident}.glsl

# The comments go with the types, where an editor shows them, and not to the browser.
node_modules/.bin/tsc --project tsconfig.dist.json --removeComments
node_modules/.bin/tsc --project tsconfig.dist.json --declaration --emitDeclarationOnly --stripInternal
cp "$furl_root/LICENSE" dist/LICENSE
