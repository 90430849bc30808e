#!/usr/bin/env bash
# Compiles every snippet, general and specialised for the frozen blobs, in each dialect of OpenGL. Then compiles it for
# Vulkan, in three stages. The argument is the furl tool.
set -euo pipefail
furl=$1
frozen=$(cd "$(dirname "$0")/../frozen" && pwd)/version-1.furl
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

for blob in '' rle-colors adaptive-mips vq-mips codebook-3 height-resident-int16 height-resident-float32; do
    if [[ -z $blob ]]; then which=(rle adaptive vq codebook lightfield height); else which=(--for "$frozen" --image "$blob"); fi
    for version in '300 es' '310 es' '320 es' 330 '330 core' 400 '410 core' 420 430 440 '450 core' 460; do
        for stage in vert frag; do
            { echo "#version $version" && "$furl" shader "${which[@]}" && echo 'void main() {}'; } >"plain.$stage"
            glslangValidator "plain.$stage" >said.txt || true
            # Not even a warning.
            [[ $(cat said.txt) =~ ^(plain.$stage)?$ ]] || { echo "$version, ${blob:-general}: $(cat said.txt)" && exit 1; }
        done
    done
done

# Each line is a codec, and statements that add every one of its public functions to `sum`.
while IFS='|' read -r codec calls; do
    for stage in frag vert comp; do
        {
            echo '#version 450'
            if [[ $stage == comp ]]; then
                echo 'layout(std430, binding = 0) readonly buffer Blobs { uint blobs[]; };'
                echo '#define FURL_STORAGE_BUFFER blobs'
                echo 'const uint words = 0u;'
                echo 'layout(std430, binding = 4) buffer Result { vec4 sum; };'
            else
                echo 'layout(binding = 0) uniform usampler2D words;'
                echo 'layout(location = 0) out vec4 sum;'
            fi
            "$furl" shader "$codec"
            echo 'layout(binding = 1) uniform sampler2D flat_atlas;'
            echo 'layout(binding = 2) uniform sampler3D deep_atlas;'
            echo 'layout(binding = 3) uniform isampler2D points;'
            echo 'layout(push_constant) uniform Given { vec4 p; ivec4 at; };'
            if [[ $stage == frag ]]; then echo '#define IF_FRAGMENT(x) x'; else echo '#define IF_FRAGMENT(x) vec4(0.0)'; fi
            echo "void main() { sum = vec4(0.0); $calls }"
        } >"$codec.$stage"
        glslangValidator -V --quiet "$codec.$stage" -o shader.spv
        echo "$codec.$stage compiles"
    done
done < <(paste -d ' ' -s <<'CALLS' | sed 's|@ |\n|g'
rle|FurlRle t = furl_rle_open(words, 0u); sum += furl_normalize(t.grid, furl_rle_fetch(words, t, at.xy, 0) + furl_rle_fetch(words, t, at.xyz, 0));
sum += furl_rle_nearest(words, t, p.xy, 0) + furl_rle_nearest(words, t, p.xyz, 0) + furl_rle_linear(words, t, p.xy, 0) + furl_rle_linear(words, t, p.xyz, 0);
sum += furl_rle_stochastic(words, t, p.xy, p.zw, p.wx, p) + furl_rle_stochastic(words, t, p.xyz, p.yzw, p.zwx, p);
sum += furl_rle_pseudo_linear(words, t, p.xy, 0) + furl_rle_texture_grad(words, t, p.xyz, p.yzw, p.zwx);
sum += furl_srgb_to_linear(IF_FRAGMENT(furl_rle_texture(words, t, p.xy)));@
adaptive|FurlAdaptive t = furl_adaptive_open(words, 0u); sum += vec4(furl_adaptive_fetch(words, deep_atlas, t, at, 0));
sum += furl_adaptive_nearest(words, flat_atlas, t, p.xy, 0) + furl_adaptive_nearest(words, deep_atlas, t, p.xyz, 0);
sum += furl_adaptive_texture_lod(words, deep_atlas, t, p, p.w) + furl_adaptive_texture_grad(words, deep_atlas, t, p.xyz, p.yzw, p.zwx);
sum += furl_adaptive_clamped(words, deep_atlas, t, p.xyz, 0) + furl_adaptive_cell(words, t, p.xyz, 0).lower.x;
sum += IF_FRAGMENT(furl_adaptive_texture(words, flat_atlas, t, p.xy));@
vq|FurlVq t = furl_vq_open(words, 0u); sum += vec4(furl_vq_fetch(words, t, at.xy, 0)) + furl_vq_nearest(words, t, p.xy, 0);
sum += furl_vq_linear(words, t, p.xy, 0) + furl_vq_linear(words, t, p.xyz, 0) + furl_vq_texture_grad(words, t, p.xyz, p.yzw, p.zwx);
sum += furl_vq_stochastic(words, t, p.xy, p.zw, p.wx, p) + IF_FRAGMENT(furl_vq_texture(words, t, p.xy));@
codebook|FurlCodebook t = furl_codebook_open(words, 0u, 0u); sum += furl_codebook_nearest(words, words, t, p.xy, 0);
sum += furl_codebook_stochastic(words, words, t, p.xy, p.zw, p.wx, p);
sum += furl_codebook_linear(words, words, t, p.xy, 0) + IF_FRAGMENT(furl_codebook_texture(words, words, t, p.xy));@
lightfield|FurlLightfield t = furl_lightfield_open(words, 0u); sum += furl_lightfield_nearest(words, t, p) + furl_lightfield_linear(words, t, p);@
height|FurlHeightResident t = furl_height_resident_open(words, 0u); sum += vec4(furl_height_resident_fetch(words, t, at.xy, 0));
sum += furl_height_resident_nearest(words, t, p.xy, 0).height + furl_height_resident_linear(words, t, p.xy, 0).height;
sum.xyz += furl_height_resident_normal(words, t, p.xy, 0, p.zw); sum += IF_FRAGMENT(furl_height_resident_texture(words, t, p.xy).height);
sum += furl_height_plane(words, at.z, at.xy, points, points, points, points) + furl_height_join(at.xy, points, points, points, points);
sum += furl_height_value(words, at.xy, points) + furl_height_fetch(words, at.xy, points).y;
CALLS
)
