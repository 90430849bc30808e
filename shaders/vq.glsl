// Generated from shaders/parts/vq.glsl and filters.glsl by cmake/embed_shaders.cmake.
// Furl: the vq decoder, for images and volumes. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/vq/format.hpp. Names with `detail` in them may change.
#ifndef FURL_VQ_GLSL
#define FURL_VQ_GLSL 2

// The blobs that this shader reads: see FURL_ANY.
#ifndef FURL_VQ_SCALAR
#define FURL_VQ_SCALAR FURL_ANY
#define FURL_VQ_CHANNELS FURL_ANY
#define FURL_VQ_COLOR_SPACE FURL_ANY
#define FURL_VQ_DIMENSIONS FURL_ANY
#define FURL_VQ_MIPS 1
#define FURL_VQ_LOG2_BLOCK_X FURL_ANY
#define FURL_VQ_LOG2_BLOCK_Y FURL_ANY
#define FURL_VQ_LOG2_BLOCK_Z FURL_ANY
#define FURL_VQ_INDEX_BITS FURL_ANY
#endif

struct FurlVq {
    FurlGrid grid;
    highp uint blocks;     // header word 8
    highp uint codebook;   // word 9
    highp uint codewords;  // word 10
    highp uint clusters;   // word 11: where level 0's cluster entries start
};

// The header's words, and the fields of `blocks`.
const highp uint FURL_VQ_DETAIL_BLOCKS_WORD = 8u, FURL_VQ_DETAIL_CODEBOOK_WORD = 9u,
                 FURL_VQ_DETAIL_CODEWORDS_WORD = 10u, FURL_VQ_DETAIL_LEVEL_TABLE = 11u;
const highp uvec2 FURL_VQ_DETAIL_LOG2_X = uvec2(0, 4), FURL_VQ_DETAIL_LOG2_Y = uvec2(4, 4),
                  FURL_VQ_DETAIL_LOG2_Z = uvec2(8, 4), FURL_VQ_DETAIL_INDEX = uvec2(12, 8);

// Reads the header of the blob that starts at word `base`.
FurlVq furl_vq_open(FURL_WORDS words, highp uint base) {
    return FurlVq(furl_grid_open(words, base), FURL_WORD(words, base + FURL_VQ_DETAIL_BLOCKS_WORD),
                  FURL_WORD(words, base + FURL_VQ_DETAIL_CODEBOOK_WORD),
                  FURL_WORD(words, base + FURL_VQ_DETAIL_CODEWORDS_WORD),
                  FURL_WORD(words, base + FURL_VQ_DETAIL_LEVEL_TABLE));
}

FurlGrid furl_vq_detail_type(FurlVq t) {
    return furl_detail_type(t.grid, ivec4(FURL_VQ_SCALAR, FURL_VQ_CHANNELS, FURL_VQ_COLOR_SPACE, FURL_VQ_DIMENSIONS));
}

bool furl_vq_detail_is_volume(FurlVq t) {
    return furl_detail_known_or(FURL_VQ_DIMENSIONS, furl_detail_get(t.grid.format, FURL_DETAIL_DIMENSIONS)) == 3;
}

// What all texels of one level have in common.
struct FurlVqDetailLevel {
    highp uvec3 block_shift;  // log2 of the texels in a block
    highp uvec3 group_shift;  // and of the blocks in a cluster
    highp uint index_bits;
    highp uint clusters;  // the address of its cluster entries
    highp uvec2 counts;   // of clusters along x and y
};

FurlVqDetailLevel furl_vq_detail_level(FURL_WORDS words, FurlVq t, highp int level, bool volume) {
    highp uvec3 block_shift =
        uvec3(furl_detail_known_or(FURL_VQ_LOG2_BLOCK_X, furl_detail_get(t.blocks, FURL_VQ_DETAIL_LOG2_X)),
              furl_detail_known_or(FURL_VQ_LOG2_BLOCK_Y, furl_detail_get(t.blocks, FURL_VQ_DETAIL_LOG2_Y)),
              furl_detail_known_or(FURL_VQ_LOG2_BLOCK_Z, furl_detail_get(t.blocks, FURL_VQ_DETAIL_LOG2_Z)));
    highp uvec3 group_shift = uvec3(3u, 3u, 0u);
    if (volume) group_shift = uvec3(2u);
    highp int index_bits = furl_detail_known_or(FURL_VQ_INDEX_BITS, furl_detail_get(t.blocks, FURL_VQ_DETAIL_INDEX));
    highp uint clusters = t.clusters;
    if (level != 0) clusters = FURL_WORD(words, t.grid.base + FURL_VQ_DETAIL_LEVEL_TABLE + uint(level));
    return FurlVqDetailLevel(block_shift, group_shift, uint(index_bits), t.grid.base + clusters,
                             (uvec2(furl_extent(t.grid, level).xy - 1) >> (block_shift + group_shift).xy) + 1u);
}

// A position in a box whose sides are these powers of two, as a number with x fastest, times `size`. It is a sum of one
// term for each axis, so the corners of a filter share them.
highp uint furl_vq_detail_place(highp uvec3 at, highp uvec3 shift, highp uint size) {
    at = ((at & (uvec3(1u) << shift) - 1u) << uvec3(0u, shift.x, shift.x + shift.y)) * size;
    return at.x + at.y + at.z;
}

// Three fetches and no branch: the cluster's entry, the block's index, and the texel.
highp uvec4 furl_vq_detail_read(FURL_WORDS words, FurlVq t, FurlVqDetailLevel l, highp ivec3 position) {
    FurlGrid type = furl_vq_detail_type(t);
    highp uvec3 at = uvec3(position);
    if (!furl_vq_detail_is_volume(t)) at.z = 0u;
    highp uvec3 cluster = at >> l.block_shift + l.group_shift;
    highp uint entry =
        FURL_WORD(words, l.clusters + cluster.z * (l.counts.y * l.counts.x) + cluster.y * l.counts.x + cluster.x);
    bool is_uniform = (entry & 1u) != 0u;
    highp uint body = entry >> 1;  // where its indices are, or its one texel

    // A uniform cluster has no indices. Its texel is read in their place, and the result goes unused.
    highp uint bit = furl_vq_detail_place(at >> l.block_shift, l.group_shift, l.index_bits);
    highp uint offset = bit >> 5;
    if (is_uniform) offset = 0u;
    highp uint address = t.grid.base + body + offset;
    highp uint index = furl_detail_field(FURL_WORD(words, address), bit, l.index_bits);
    if ((l.index_bits & l.index_bits - 1u) != 0u)
        index = furl_detail_field(furl_detail_window(words, address, bit), 0u, l.index_bits);

    highp uint bytes = furl_detail_texel_bytes(type);
    highp uint codeword_bytes = bytes << l.block_shift.x + l.block_shift.y + l.block_shift.z;
    highp uint in_first_codeword = 4u * t.codebook + furl_vq_detail_place(at, l.block_shift, bytes);
    highp uint byte = min(index, t.codewords - 1u) * codeword_bytes + in_first_codeword;
    if (is_uniform) byte = 4u * body;

    // Only texels of 3 or 6 bytes can start in one word and end in the next.
    bool straddles = bytes == 3u || bytes == 6u;
    highp uint shift = 8u * byte & 31u;
    highp uvec4 texel = furl_detail_words(words, t.grid.base + (byte >> 2), (bytes + 3u + uint(straddles) * 2u) >> 2);
    texel.x >>= shift;
    if (straddles) texel.xy = uvec2(texel.x | texel.y << 1 << (31u - shift), texel.y >> shift);
    return furl_detail_channels(type, texel);
}

highp uvec4 furl_vq_detail_fetch(FURL_WORDS words, FurlVq t, highp ivec2 at, highp int level) {
    return furl_vq_detail_read(words, t, furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t)),
                               ivec3(at, 0));
}

highp uvec4 furl_vq_detail_fetch(FURL_WORDS words, FurlVq t, highp ivec3 at, highp int level) {
    return furl_vq_detail_read(words, t, furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t)), at);
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_vq_fetch(FURL_WORDS words, FurlVq t, highp ivec2 at, highp int level) {
    return furl_vq_detail_fetch(words, t, at, furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS));
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_vq_fetch(FURL_WORDS words, FurlVq t, highp ivec3 at, highp int level) {
    return furl_vq_detail_fetch(words, t, at, furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS));
}

// Filters
// -------
// The blob says whether it is a volume, so each of these reads both kinds. A vec2 stands for a vec3 with a z of 0.

highp vec4 furl_vq_detail_sample(FURL_WORDS words, FurlVq t, highp ivec2 at, highp int level) {
    return furl_normalize(furl_vq_detail_type(t), furl_vq_detail_fetch(words, t, at, level));
}

highp vec4 furl_vq_detail_sample(FURL_WORDS words, FurlVq t, highp ivec3 at, highp int level) {
    return furl_normalize(furl_vq_detail_type(t), furl_vq_detail_fetch(words, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_vq_nearest(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS);
    return furl_vq_detail_sample(words, t, furl_nearest_texel(t.grid, vec3(uv, 0), level).xyz, level);
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_vq_nearest(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS);
    return furl_vq_detail_sample(words, t, furl_nearest_texel(t.grid, uv, level).xyz, level);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_vq_stochastic(FURL_WORDS words, FurlVq t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy,
                              highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, vec3(uv, 0), vec3(ddx, 0), vec3(ddy, 0), noise,
                                              furl_vq_detail_is_volume(t), FURL_VQ_MIPS);
    return furl_vq_detail_sample(words, t, at.xyz, at.w);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_vq_stochastic(FURL_WORDS words, FurlVq t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy,
                              highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, uv, ddx, ddy, noise, furl_vq_detail_is_volume(t), FURL_VQ_MIPS);
    return furl_vq_detail_sample(words, t, at.xyz, at.w);
}

highp vec4 furl_vq_detail_corner(FURL_WORDS words, FurlVq t, FurlVqDetailLevel l, highp ivec3 at) {
    return furl_normalize(furl_vq_detail_type(t), furl_vq_detail_read(words, t, l, at));
}

// Bilinear in slice `z`. With no loop around them, the fetches of the four corners overlap.
highp vec4 furl_vq_detail_square(FURL_WORDS words, FurlVq t, FurlVqDetailLevel l, FurlFootprint f, highp int z) {
    highp vec4 a = furl_vq_detail_corner(words, t, l, ivec3(f.lower.x, f.lower.y, z));
    highp vec4 b = furl_vq_detail_corner(words, t, l, ivec3(f.upper.x, f.lower.y, z));
    highp vec4 c = furl_vq_detail_corner(words, t, l, ivec3(f.lower.x, f.upper.y, z));
    highp vec4 d = furl_vq_detail_corner(words, t, l, ivec3(f.upper.x, f.upper.y, z));
    return furl_detail_blend_square(furl_vq_detail_type(t), a, b, c, d, f.weight.xy);
}

// A decoder of any texel type is long and has a loop. Some drivers take minutes over a dozen copies of that.
#if FURL_VQ_SCALAR == FURL_ANY || FURL_VQ_CHANNELS == FURL_ANY

highp vec4 furl_vq_detail_linear(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    FurlVqDetailLevel l = furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t));
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0), level);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    for (highp int i = 0; i < 4 << int(f.lower.z != f.upper.z); ++i) {
        highp vec4 color = furl_vq_detail_corner(words, t, l, furl_detail_corner(f, i));
        b = furl_blend_corner(furl_vq_detail_type(t), b, i, color, vec4(f.weight, 0.0));
    }
    return b.z;
}

highp vec4 furl_vq_detail_linear(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    FurlVqDetailLevel l = furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t));
    FurlFootprint f = furl_footprint(t.grid, uv, level);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    for (highp int i = 0; i < 4 << int(f.lower.z != f.upper.z); ++i) {
        highp vec4 color = furl_vq_detail_corner(words, t, l, furl_detail_corner(f, i));
        b = furl_blend_corner(furl_vq_detail_type(t), b, i, color, vec4(f.weight, 0.0));
    }
    return b.z;
}

#else

highp vec4 furl_vq_detail_linear(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    FurlVqDetailLevel l = furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t));
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0), level);
    highp vec4 color = furl_vq_detail_square(words, t, l, f, f.lower.z);
    if (furl_vq_detail_is_volume(t))
        color = furl_blend(furl_vq_detail_type(t), color, furl_vq_detail_square(words, t, l, f, f.upper.z), f.weight.z);
    return color;
}

highp vec4 furl_vq_detail_linear(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    FurlVqDetailLevel l = furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t));
    FurlFootprint f = furl_footprint(t.grid, uv, level);
    highp vec4 color = furl_vq_detail_square(words, t, l, f, f.lower.z);
    if (furl_vq_detail_is_volume(t))
        color = furl_blend(furl_vq_detail_type(t), color, furl_vq_detail_square(words, t, l, f, f.upper.z), f.weight.z);
    return color;
}

#endif

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_vq_linear(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    return furl_vq_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS));
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_vq_linear(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    return furl_vq_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS));
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_vq_texture_lod(FURL_WORDS words, FurlVq t, highp vec2 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_VQ_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_vq_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_vq_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_vq_texture_lod(FURL_WORDS words, FurlVq t, highp vec3 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_VQ_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_vq_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_vq_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_vq_texture_grad(FURL_WORDS words, FurlVq t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    return furl_vq_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_vq_texture_grad(FURL_WORDS words, FurlVq t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy) {
    return furl_vq_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_vq_texture(words, t, uv) furl_vq_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// For furl_is_void.
FurlVoids furl_vq_voids(FURL_WORDS words, FurlVq t) {
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// As furl_vq_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_vq_valid(FURL_WORDS words, FurlVq t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_vq_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_VQ_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_vq_detail_fetch(words, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_vq_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

// As furl_vq_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_vq_valid(FURL_WORDS words, FurlVq t, highp vec3 uv, highp float lod) {
    FurlVoids voids = furl_vq_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_VQ_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 3; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, uv, levels, 3, i);
        highp uvec4 texel = furl_vq_detail_fetch(words, t, tap.at.xyz, tap.level);
        sum = furl_detail_add_valid(furl_vq_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

#endif
