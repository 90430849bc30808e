#!/usr/bin/env bash
# What shaders/translate.sh prints and refuses. The argument is the programs' folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/support/checks.sh
source "$root/tests/support/checks.sh" "$1"
translate=$root/shaders/translate.sh

furl shader rle adaptive vq codebook lightfield height tiles >all.glsl
for language in hlsl msl wgsl; do
    "$translate" "$language" --binding 7 <all.glsl >"all.$language"
    ! grep -Eq 'main|furl_unused|inout |thread ' "all.$language" || fail "the $language has an entry point, or passes by reference"
    # Every public function and macro keeps its name.
    while read -r name; do
        grep -Eq "^[a-zA-Z].* $name\(" "all.$language" || fail "the $language has no $name"
    done < <(grep -oP '^(#define |(highp )?\w+ )\Kfurl_\w+(?=\()' all.glsl | grep -v detail | sort -u)
done
prints '^ByteAddressBuffer furl_words : register\(t7\);' cat all.hlsl
prints 'FurlWords furl_words \[\[buffer\(7\)\]\]' cat all.msl
prints '^fn furl_vq_linear\(.*uv\w*: vec2' cat all.wgsl
prints '^fn furl_vq_linear_3d\(.*uv\w*: vec3' cat all.wgsl
prints '^fn furl_adaptive_fetch_4d\(.*at\w*: vec4' cat all.wgsl
prints 'register\(t1, space2\)' "$translate" hlsl --group 2 --binding 1 <all.glsl
prints '^@group\(2\) @binding\(0\)' "$translate" wgsl --group 2 <all.glsl

# Metal converts no vector by itself, so a bvec3 member and its initializer must agree, in either form of SPIRV-Cross.
mkdir other
for initializer in 'bool3(false)' 'short3(bool3(false))'; do
    cat >other/spirv-cross <<SCRIPT
#!/usr/bin/env bash
"$(command -v spirv-cross)" "\$@" && sed -i -E 's/(return FurlGrid.*, ).* [}];/\1$initializer };/' "\${@: -1}"
SCRIPT
    chmod +x other/spirv-cross
    furl shader rle | PATH=$PWD/other:$PATH "$translate" msl >rle.msl
    prints '^    bool3 repeat;' cat rle.msl
    grep 'return FurlGrid' rle.msl | grep -qF ", ${initializer/short3/bool3} };" || fail "$initializer is not a bool3 in the MSL"
done

# The docs' HLSL, which takes derivatives, and text as Windows saves it.
{ printf '\xEF\xBB\xBF#version 330\n' && furl shader rle; } | sed 's/$/\r/' | "$translate" hlsl >pixel.hlsl
cat "$1/../tests/docs/pages/other-apis-1.hlsl" >>pixel.hlsl
glslangValidator -V -D -S frag -e main --quiet pixel.hlsl -o pixel.spv

furl-sample map map.png 64
furl encode rle map.png -o map.furl >/dev/null
ln -s "$root" furl
bash -euo pipefail "$1/../tests/docs/pages/other-apis-1.extra.sh"
prints '^fn furl_rle_texture\(' cat map.wgsl

# A naga on the PATH comes first. A PATH with only some programs shows what is named when one is missing.
mkdir some
for program in bash env dirname readlink mktemp rm tr sed grep awk cat; do ln -s "$(command -v "$program")" some/; done
refuses 1 'glslangValidator is not on the PATH' env PATH="$PWD/some" "$translate" hlsl <all.glsl
ln -s "$(command -v glslangValidator)" some/
refuses 1 'spirv-cross is not on the PATH' env PATH="$PWD/some" "$translate" msl <all.glsl
refuses 1 'node is not on the PATH' env PATH="$PWD/some" "$translate" wgsl <all.glsl
printf '#!/usr/bin/env bash\nexec %q %q %q "$@"\n' "$(command -v node)" "$root/shaders/translate/naga.mjs" \
    "$root/examples/web/node_modules/naga-wasm" >some/naga
chmod +x some/naga
PATH=$PWD/some "$translate" wgsl --binding 7 <all.glsl >again.wgsl
same all.wgsl again.wgsl

furl shader vq tiles | cat all.glsl - >twice.glsl
refuses 1 'two texts for tiles' "$translate" hlsl <twice.glsl
refuses 2 'neither hlsl, msl nor wgsl' "$translate" spirv <all.glsl
refuses 2 'takes a number' "$translate" hlsl --binding '1);' <all.glsl
refuses 1 "not Furl's GLSL" "$translate" hlsl </dev/null
if { cat all.glsl && echo 'int broken() { return nothing; }'; } | "$translate" wgsl >broken.wgsl 2>said.txt; then fail "broken text passed"; fi
[[ ! -s broken.wgsl ]] || fail "a failure printed part of a library"
prints nothing cat said.txt
echo "The translator passed"
