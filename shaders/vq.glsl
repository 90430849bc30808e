// Furl: the vq decoder, for images and volumes. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/vq/format.hpp. Names with `detail` in them may change.
#ifndef FURL_VQ_GLSL
#define FURL_VQ_GLSL

struct FurlVq {
    FurlGrid grid;
    highp uint blocks;     // header word 8
    highp uint codebook;   // word 9
    highp uint codewords;  // word 10
    highp uint clusters;   // word 11: where level 0's cluster entries start
};

FurlVq furl_vq_open(FURL_WORDS words, highp uint base) {
    return FurlVq(furl_grid_open(words, base), FURL_WORD(words, base + 8u), FURL_WORD(words, base + 9u),
                  FURL_WORD(words, base + 10u), FURL_WORD(words, base + 11u));
}

// The `count` bits, or more, from bit `shift` of a word on.
highp uint furl_vq_detail_bits(FURL_WORDS words, highp uint address, highp uint shift, highp uint count) {
    highp uint bits = FURL_WORD(words, address) >> shift;
    if (shift != 0u && shift + count > 32u) bits |= FURL_WORD(words, address + 1u) << (32u - shift);
    return bits;
}

// The exact texel, as furl_split_channels describes it. As with texelFetch, `at` and `level` must exist.
highp uvec4 furl_vq_fetch(FURL_WORDS words, FurlVq t, highp ivec3 at, highp int level) {
    FurlGrid g = t.grid;
    highp ivec3 block_shift = ivec3(t.blocks) >> ivec3(0, 4, 8) & 15;
    highp ivec3 group_shift = (g.format >> 12 & 15u) == 2u ? ivec3(3, 3, 0) : ivec3(2);
    highp ivec3 counts = ((furl_extent(g, level) - 1) >> (block_shift + group_shift)) + 1;
    highp ivec3 cluster = at >> (block_shift + group_shift);
    highp uint table = level == 0 ? t.clusters : FURL_WORD(words, g.base + 11u + uint(level));
    highp uint entry =
        FURL_WORD(words, g.base + table + uint((cluster.z * counts.y + cluster.y) * counts.x + cluster.x));

    highp uint texel_bits = furl_channels(g) * furl_channel_bits(g);
    highp uint address = g.base + (entry >> 1);
    highp uint shift = 0u;
    if ((entry & 1u) == 0u) {
        highp ivec3 block = at >> block_shift & (ivec3(1) << group_shift) - 1;
        highp uint width = t.blocks >> 12 & 255u;
        highp uint bit = uint((block.z << group_shift.y | block.y) << group_shift.x | block.x) * width;
        highp uint index =
            min(furl_vq_detail_bits(words, address + (bit >> 5), bit & 31u, width) & furl_low_bits(width),
                t.codewords - 1u);
        highp ivec3 within = at & (ivec3(1) << block_shift) - 1;
        bit = uint(((int(index) << block_shift.z | within.z) << block_shift.y | within.y) << block_shift.x | within.x) *
              (texel_bits >> 3);
        address = g.base + t.codebook + (bit >> 2);
        shift = (bit & 3u) * 8u;
    }

    highp uvec4 texel = uvec4(0u);
    highp int word = int(texel_bits + 31u) >> 5;
    do {
        --word;
        texel =
            uvec4(furl_vq_detail_bits(words, address + uint(word), shift, texel_bits - 32u * uint(word)), texel.xyz);
    } while (word > 0);
    return furl_split_channels(g, texel, furl_channel_bits(g));
}

highp uvec4 furl_vq_fetch(FURL_WORDS words, FurlVq t, highp ivec2 at, highp int level) {
    return furl_vq_fetch(words, t, ivec3(at, 0), level);
}

highp vec4 furl_vq_nearest(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    return furl_normalize(t.grid, furl_vq_fetch(words, t, furl_nearest_texel(t.grid, uv, level), level));
}

highp vec4 furl_vq_nearest(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    return furl_vq_nearest(words, t, vec3(uv, 0.0), level);
}

// Linear within a level and between levels. The loops hold one copy of the decoder, and so compile fast.
highp vec4 furl_vq_texture_lod(FURL_WORDS words, FurlVq t, highp vec3 uv, highp float lod) {
    lod = furl_clamp_lod(t.grid, lod);
    highp int finer = clamp(int(lod), 0, furl_levels(t.grid) - 1);
    highp int level = finer;
    highp vec4 color = vec4(0.0);
    do {
        FurlFootprint f = furl_footprint(t.grid, uv, level);
        FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
        highp int taps = f.lower.z == f.upper.z ? 4 : 8;
        for (highp int i = 0; i < taps; ++i) {
            highp ivec3 at = f.lower + (f.upper - f.lower) * (ivec3(i, i >> 1, i >> 2) & 1);
            b = furl_blend_corner(t.grid, b, i, furl_normalize(t.grid, furl_vq_fetch(words, t, at, level)),
                                  vec4(f.weight, 0.0));
        }
        color = level == finer ? b.z : furl_blend(t.grid, color, b.z, lod - float(finer));
    } while (float(level++) < lod);
    return color;
}

highp vec4 furl_vq_texture_lod(FURL_WORDS words, FurlVq t, highp vec2 uv, highp float lod) {
    return furl_vq_texture_lod(words, t, vec3(uv, 0.0), lod);
}

highp vec4 furl_vq_linear(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    return furl_vq_texture_lod(words, t, uv, float(level));
}

highp vec4 furl_vq_linear(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    return furl_vq_texture_lod(words, t, uv, float(level));
}

highp vec4 furl_vq_texture_grad(FURL_WORDS words, FurlVq t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    return furl_vq_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

highp vec4 furl_vq_texture_grad(FURL_WORDS words, FurlVq t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy) {
    return furl_vq_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_vq_texture(words, t, uv) furl_vq_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

#endif
