#!/usr/bin/env bash
# Turns Furl's GLSL into a library of functions in another shading language.
set -euo pipefail
export LC_ALL=C

usage() {
    cat <<'USAGE'
usage: translate.sh hlsl|msl|wgsl [--binding N] [--group N] <furl.glsl >library

Reads the text that `furl shader` prints, general or specialised, and prints functions to paste.
  --binding N   where the buffer of words is bound: register tN, [[buffer(N)]] or @binding(N); 0 by default
  --group N     its register space in HLSL, or its @group in WGSL; 0 by default
USAGE
}

stop() {
    echo "translate.sh: $2" >&2
    exit "$1"
}

language='' binding=0 group=0
while (($# > 0)); do
    case $1 in
        hlsl | msl | wgsl) language=$1 ;;
        --binding | --group)
            [[ ${2:-} =~ ^(0|[1-9][0-9]{0,3})$ ]] || stop 2 "$1 takes a number from 0 to 9999"
            printf -v "${1#--}" %s "$2"
            shift
            ;;
        -h | --help) usage && exit ;;
        *) stop 2 "$1 is neither hlsl, msl nor wgsl, and no option: try --help" ;;
    esac
    shift
done
[[ -n $language ]] || { usage >&2 && exit 2; }
[[ $language != msl || $group == 0 ]] || stop 2 "--group does not apply to msl"

here=$(cd "$(dirname "$(readlink -f "$0" 2>/dev/null || echo "$0")")" && pwd)
naga_package=$here/../examples/web/node_modules/naga-wasm
need() {
    command -v "$1" >/dev/null || stop 1 "$1 is not on the PATH: $2"
}
need glslangValidator "it comes with the Vulkan SDK, and with Debian's glslang-tools"
if [[ $language != wgsl ]]; then
    need spirv-cross "it comes with the Vulkan SDK, and with Debian's spirv-cross"
elif ! command -v naga >/dev/null; then
    [[ -d $naga_package ]] || need naga "run cargo install naga-cli, or npm ci in examples/web of Furl's checkout"
    need node "the naga in examples/web runs on it"
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# quietly COMMAND...: shows what it said only if it fails.
quietly() {
    "$@" >said.txt 2>&1 || stop 1 "$1 refused the text: $(cat said.txt)"
}

# 1. Preprocess, with the words in a storage buffer. Metal has no global buffers, so there `words` becomes a pointer.
{
    echo '#version 450'
    echo '#extension GL_EXT_samplerless_texture_functions : require'
    if [[ $language == msl ]]; then
        echo '#define FURL_WORDS const FurlWords'
        echo '#define FURL_WORD(words, i) furl_detail_word(words, i)'
        echo 'struct FurlWords { uint stand_in; };'
        echo 'uint furl_detail_word(FURL_WORDS words, const uint i) { return words.stand_in + i; }'
    else
        echo '#define FURL_STORAGE_BUFFER furl_words.words'
        echo "layout(std430, set = $group, binding = $binding) readonly buffer FurlWords { uint words[]; } furl_words;"
    fi
    # Windows saves text with carriage returns, and perhaps a byte-order mark.
    tr '\r' '\n' | sed -E -e $'1s/^\xEF\xBB\xBF//' -e '/^[[:space:]]*#[[:space:]]*version/d'
} >input.frag
grep -q 'define FURL_COMMON_GLSL' input.frag || stop 1 "the input is not Furl's GLSL: pipe in what \`furl shader\` prints"
(($(grep -c '^#define FURL_TILES_GLSL' input.frag) < 2)) || stop 1 "there are two texts for tiles: give all files to one \`furl shader --for\`"
quietly glslangValidator -E input.frag

# 2. Keep to what all three languages have: no precisions, and textures apart from their samplers. The translators keep
# only what an entry point calls, so one is added that calls every public function. The `_texture` macros become functions.
{
    grep '^#' said.txt | grep -v '^#line'
    grep -v '^#' said.txt | tr '\n' ' ' | sed -E -e 's/highp //g; s/[[:space:]]+/ /g; s/ ?([(),]) ?/\1/g' \
        -e 's/isampler2D/itexture2D/g' \
        -e 's/sampler([23]D) atlas/texture\1 atlas,sampler atlas_sampler/g' \
        -e 's/words,atlas,/words,atlas,atlas_sampler,/g' \
        -e 's/sampler2D cache/texture2D cache,sampler cache_sampler/g' \
        -e 's/textureGrad\(cache,/textureGrad(sampler2D(cache,cache_sampler),/g' \
        -e 's/textureLod\(atlas,/furl_detail_filtered(atlas,atlas_sampler,/g' |
        awk -v language="$language" -f "$here/translate/entry_point.awk"
} >library.frag

# 3. Translate, and take the entry point out again.
title="// Furl's decoders, translated from GLSL by translate.sh. MIT licence."
if [[ $language == wgsl ]]; then
    grep -v '^#extension' library.frag >naga.frag
    if command -v naga >/dev/null; then
        quietly naga naga.frag translated.wgsl
    else
        quietly node "$here/translate/naga.mjs" "$naga_package" naga.frag translated.wgsl
    fi
    echo "$title"
    awk -f "$here/translate/wgsl.awk" translated.wgsl translated.wgsl
else
    quietly glslangValidator -V library.frag -o library.spv
    if [[ $language == hlsl ]]; then flags=(--hlsl --shader-model $((group == 0 ? 50 : 51))); else flags=(--msl --msl-version 20000); fi
    quietly spirv-cross "${flags[@]}" library.spv --output translated.txt
    echo "$title"
    awk -v binding="$binding" -f "$here/translate/spirv_cross.awk" translated.txt
fi
