// Generated from shaders/parts/rle.glsl and filters.glsl by cmake/embed_shaders.cmake.
// Furl: the rle decoder, for images and volumes. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/rle/format.hpp. Names with `detail` in them may change.
#ifndef FURL_RLE_GLSL
#define FURL_RLE_GLSL 2

// The blobs that this shader reads: see FURL_ANY.
#ifndef FURL_RLE_SCALAR
#define FURL_RLE_SCALAR FURL_ANY
#define FURL_RLE_CHANNELS FURL_ANY
#define FURL_RLE_COLOR_SPACE FURL_ANY
#define FURL_RLE_DIMENSIONS FURL_ANY
#define FURL_RLE_MIPS 1
#define FURL_RLE_DIRECT_COLOR 1
#endif

struct FurlRle {
    FurlGrid grid;
    highp uint clusters;  // header word 8: where level 0's cluster entries start
};

// Reads the header of the blob that starts at word `base`.
FurlRle furl_rle_open(FURL_WORDS words, highp uint base) {
    return FurlRle(furl_grid_open(words, base), FURL_WORD(words, base + FURL_HEADER_WORDS));
}

FurlGrid furl_rle_detail_type(FurlRle t) {
    return furl_detail_type(t.grid,
                            ivec4(FURL_RLE_SCALAR, FURL_RLE_CHANNELS, FURL_RLE_COLOR_SPACE, FURL_RLE_DIMENSIONS));
}

// One texel
// ---------
// Every texel takes the same five steps, whatever its block's form: cluster, block, run ends, value and palette. A
// GPU runs the longest way through a branch anyway, and without branches the fetches of a filter's taps overlap.

// A cluster's entry, its codings, and a block's forms. UNIFORM is both a coding and a form.
const highp uvec2 FURL_RLE_DETAIL_CODING = uvec2(0, 2), FURL_RLE_DETAIL_BITS_LESS_1 = uvec2(2, 4),
                  FURL_RLE_DETAIL_WIDE = uvec2(6, 1), FURL_RLE_DETAIL_ADDRESS = uvec2(7, 25),
                  FURL_RLE_DETAIL_FORM = uvec2(0, 3);
const highp uint FURL_RLE_DETAIL_UNIFORM = 0u, FURL_RLE_DETAIL_SHARED = 1u, FURL_RLE_DETAIL_DIRECT = 3u;
const highp uint FURL_RLE_DETAIL_PAIR = 5u, FURL_RLE_DETAIL_MASK = 6u, FURL_RLE_DETAIL_RAW = 7u;

// One level, seen as an image or as a volume.
struct FurlRleDetailLevel {
    bool volume;
    highp uint shift;     // log2 of a block's side
    highp uint clusters;  // the address of its cluster entries
    highp uvec2 counts;   // of clusters along x and y
};

FurlRleDetailLevel furl_rle_detail_level(FURL_WORDS words, FurlRle t, highp int level, bool volume) {
    volume = furl_detail_known_or(FURL_RLE_DIMENSIONS, 2u + uint(volume)) == 3;
    highp uint shift = 3u - uint(volume);
    highp uint clusters = level == 0 ? t.clusters : FURL_WORD(words, t.grid.base + FURL_HEADER_WORDS + uint(level));
    return FurlRleDetailLevel(volume, shift, t.grid.base + clusters,
                              (uvec2(furl_extent(t.grid, level).xy - 1) >> 2u * shift) + 1u);
}

// The step along the Hilbert curve. The half of a block with low x has 32 texels, so one word holds the same bit of
// all their steps, and bit 4 is that of the place. The other half is its mirror image, walked backwards.
highp uint furl_rle_detail_step(FurlRleDetailLevel l, highp uvec3 at) {
    highp uint mirror = uint(furl_detail_signed_field(at.x, int(l.shift) - 1, 1));
    highp uint place = at.y << 2 | (at.x ^ mirror) & 3u;
    highp uvec4 planes = uvec4(0x5A5A5A5Au, 0xAA3CD1E2u, 0x33CC33CCu, 0xCCCCFF00u);
    if (l.volume) {
        place = at.z << 3 | (at.y & 3u) << 1 | (at.x ^ mirror) & 1u;
        planes = uvec4(0x99669966u, 0x6C6356A6u, 0xAFA0FC0Cu, 0x0F0FF0F0u);
    }
    highp uint step = furl_detail_field(place, 4u, 1u);
    step = step << 1 | furl_detail_field(planes.w, place, 1u);
    step = step << 1 | furl_detail_field(planes.z, place, 1u);
    step = step << 1 | furl_detail_field(planes.y, place, 1u);
    step = step << 1 | furl_detail_field(planes.x, place, 1u);
    return step ^ mirror & 63u;
}

// All that the texels in one half of a block have in common.
struct FurlRleDetailHalf {
    highp uint cluster;  // its entry
    highp uint form;
    highp uint payload;
    highp uint anchor;  // any address will do for a uniform block
    highp uint ends;    // a list, or this half of a mask
};

highp uint furl_rle_detail_address(FurlRle t, highp uint cluster) {
    return t.grid.base + (cluster >> FURL_RLE_DETAIL_ADDRESS.x << 2);
}

FurlRleDetailHalf furl_rle_detail_half(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp uvec3 at) {
    highp uvec3 cell = at >> 2u * l.shift;
    highp uint cluster = FURL_WORD(words, l.clusters + (cell.z * l.counts.y + cell.y) * l.counts.x + cell.x);
    highp uint address = furl_rle_detail_address(t, cluster);

    // A uniform cluster has entries of no bits, which read as uniform blocks. No wide entry uses its top bit.
    highp uint entry_bits = 16u << furl_detail_get(cluster, FURL_RLE_DETAIL_WIDE);
    if (furl_detail_get(cluster, FURL_RLE_DETAIL_CODING) == FURL_RLE_DETAIL_UNIFORM) entry_bits = 0u;
    highp uint block = furl_detail_field(at.x, l.shift, l.shift) |
                       furl_detail_field(at.y, l.shift, l.shift) << l.shift |
                       furl_detail_field(at.z, l.shift, l.shift) << 4;
    highp uint bit = block * entry_bits;
    highp uint entry = furl_detail_field(FURL_WORD(words, address + (bit >> 5)), bit, min(entry_bits, 31u));

    highp uint form = furl_detail_get(entry, FURL_RLE_DETAIL_FORM);
    FurlRleDetailHalf h = FurlRleDetailHalf(cluster, form, entry >> FURL_RLE_DETAIL_FORM.y, address, 0u);
    if (h.form != FURL_RLE_DETAIL_UNIFORM) h.anchor += h.payload;
    highp uint side = 0u;
    if (h.form >= FURL_RLE_DETAIL_PAIR) side = furl_detail_field(at.x, l.shift - 1u, 1u);
    h.ends = FURL_WORD(words, h.anchor + side);
    return h;
}

// Which of the block's values a step has, counted from the anchor. Those before it are negative.
highp int furl_rle_detail_run(FurlRleDetailHalf h, highp uint step) {
    highp uint second_half = uint(furl_detail_signed_field(step, 5, 1));

    // A mask: the ends between the step and the middle of the block.
    highp uint passed = h.ends & (0xFFFFFFFFu << (step & 31u) ^ second_half);

    // A list: all four ends are compared at once. Subtracting borrows a field's top bit if its low five are smaller.
    const highp uint ones = 1u | 1u << 6 | 1u << 12 | 1u << 18, tops = ones << 5;
    highp uint difference = (h.ends | tops) - (step & 31u) * ones;
    highp uint not_below = h.ends | difference;
    if (step >= 32u) not_below = h.ends & difference;
    if (h.form < FURL_RLE_DETAIL_PAIR) passed = furl_detail_field(tops & ~not_below, 0u, 6u * h.form);

    highp int run = int(furl_popcount(passed));
    if (h.form == FURL_RLE_DETAIL_MASK && step < 32u) run = -run;
    if (h.form == FURL_RLE_DETAIL_PAIR) run = ~(run & 1);
    if (h.form == FURL_RLE_DETAIL_RAW) run = int(step);
    return run;
}

highp uvec4 furl_rle_detail_texel(FURL_WORDS words, FurlRle t, FurlRleDetailHalf h, highp uint step) {
    FurlGrid type = furl_rle_detail_type(t);
    highp uint coding = furl_detail_get(h.cluster, FURL_RLE_DETAIL_CODING);
    bool direct = FURL_RLE_DIRECT_COLOR != 0 && coding == FURL_RLE_DETAIL_DIRECT && h.form != FURL_RLE_DETAIL_UNIFORM;
    highp uint index_bits = furl_detail_get(h.cluster, FURL_RLE_DETAIL_BITS_LESS_1) + 1u;
    highp uint depth = furl_channel_bits(type);
    if (direct && !furl_is_float(type)) depth = index_bits;
    highp uint value_bits = index_bits;
    if (direct) value_bits = depth * furl_channels(type);

    // The values follow the list or the mask. Those of over 32 bits start on a word.
    highp uint texel_words = (furl_detail_texel_bytes(type) + 3u) >> 2;
    highp int run = furl_rle_detail_run(h, step);
    highp int start = 6 * int(h.form);
    if (direct && texel_words > 1u) start = 32;
    if (h.form >= FURL_RLE_DETAIL_PAIR) start = 64;
    if (h.form == FURL_RLE_DETAIL_RAW || run < 0) start = 0;
    highp int bit = start + run * int(value_bits);
    highp uint address = h.anchor + uint(bit >> 5);
    highp uint value = furl_detail_window(words, address, uint(bit));

    highp uint index = furl_detail_field(value, 0u, index_bits);
    if (h.form == FURL_RLE_DETAIL_UNIFORM) index = h.payload;
    highp uint palette_top = furl_rle_detail_address(t, h.cluster);
    if (coding == FURL_RLE_DETAIL_SHARED) palette_top = t.grid.base + t.clusters;
    if (!direct) address = palette_top - texel_words - index * texel_words;

    highp uvec4 texel = furl_detail_words(words, address, texel_words);
    if (direct) texel.xy = uvec2(value, texel.y >> (bit & 31));
    return furl_detail_channels(type, texel, depth, FURL_RLE_DIRECT_COLOR != 0);
}

highp uvec4 furl_rle_detail_read(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp ivec3 at) {
    FurlRleDetailHalf h = furl_rle_detail_half(words, t, l, uvec3(at));
    return furl_rle_detail_texel(words, t, h, furl_rle_detail_step(l, uvec3(at)));
}

highp uvec4 furl_rle_detail_fetch(FURL_WORDS words, FurlRle t, highp ivec2 at, highp int level) {
    return furl_rle_detail_read(words, t, furl_rle_detail_level(words, t, level, false), ivec3(at, 0));
}

highp uvec4 furl_rle_detail_fetch(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    return furl_rle_detail_read(words, t, furl_rle_detail_level(words, t, level, true), at);
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_rle_fetch(FURL_WORDS words, FurlRle t, highp ivec2 at, highp int level) {
    return furl_rle_detail_fetch(words, t, at, furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS));
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_rle_fetch(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    return furl_rle_detail_fetch(words, t, at, furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS));
}

// How a texel is stored, for a view that shows what the encoder did.
struct FurlRleRun {
    highp int form;    // of its block: 0 is one colour, 1 to 4 that many run ends, 5 two colours, 6 a mask, 7 no runs
    highp int number;  // which of the block's values it has; those of a mask's first half are negative
};

// `at.z` is 0 in an image. `level` is clamped to those that exist. `at` must lie in it.
FurlRleRun furl_rle_run(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS);
    bool volume = furl_detail_get(t.grid.format, FURL_DETAIL_DIMENSIONS) == 3u;
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, volume);
    FurlRleDetailHalf h = furl_rle_detail_half(words, t, l, uvec3(at));
    return FurlRleRun(int(h.form), furl_rle_detail_run(h, furl_rle_detail_step(l, uvec3(at))));
}

// Filters
// -------
// Those that take a vec2 are for images, and those that take a vec3 for volumes.

highp vec4 furl_rle_detail_sample(FURL_WORDS words, FurlRle t, highp ivec2 at, highp int level) {
    return furl_normalize(furl_rle_detail_type(t), furl_rle_detail_fetch(words, t, at, level));
}

highp vec4 furl_rle_detail_sample(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    return furl_normalize(furl_rle_detail_type(t), furl_rle_detail_fetch(words, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_rle_nearest(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS);
    return furl_rle_detail_sample(words, t, furl_nearest_texel(t.grid, vec3(uv, 0), level).xy, level);
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_rle_nearest(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS);
    return furl_rle_detail_sample(words, t, furl_nearest_texel(t.grid, uv, level).xyz, level);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_rle_stochastic(FURL_WORDS words, FurlRle t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy,
                               highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, vec3(uv, 0), vec3(ddx, 0), vec3(ddy, 0), noise, false,
                                              FURL_RLE_MIPS);
    return furl_rle_detail_sample(words, t, at.xy, at.w);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_rle_stochastic(FURL_WORDS words, FurlRle t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy,
                               highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, uv, ddx, ddy, noise, true, FURL_RLE_MIPS);
    return furl_rle_detail_sample(words, t, at.xyz, at.w);
}

highp vec4 furl_rle_detail_corner(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp ivec3 at) {
    return furl_normalize(furl_rle_detail_type(t), furl_rle_detail_read(words, t, l, at));
}

// Bilinear in slice `z`. With no loop around them, the fetches of the four corners overlap.
highp vec4 furl_rle_detail_square(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, FurlFootprint f, highp int z) {
    highp vec4 a = furl_rle_detail_corner(words, t, l, ivec3(f.lower.x, f.lower.y, z));
    highp vec4 b = furl_rle_detail_corner(words, t, l, ivec3(f.upper.x, f.lower.y, z));
    highp vec4 c = furl_rle_detail_corner(words, t, l, ivec3(f.lower.x, f.upper.y, z));
    highp vec4 d = furl_rle_detail_corner(words, t, l, ivec3(f.upper.x, f.upper.y, z));
    return furl_detail_blend_square(furl_rle_detail_type(t), a, b, c, d, f.weight.xy);
}

highp vec4 furl_rle_detail_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0.0), level);
    return furl_rle_detail_square(words, t, furl_rle_detail_level(words, t, level, false), f, 0);
}

highp vec4 furl_rle_detail_linear(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    FurlFootprint f = furl_footprint(t.grid, uv, level);
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, true);
    highp vec4 color = vec4(0.0);
    // A loop whose count the compiler cannot know holds one copy of the square, which compiles much faster than two.
    highp int slice = 0;
    do {
        highp vec4 next = furl_rle_detail_square(words, t, l, f, slice == 0 ? f.lower.z : f.upper.z);
        if (slice > 0) next = furl_blend(furl_rle_detail_type(t), color, next, f.weight.z);
        color = next;
    } while (++slice < 1 + int(f.weight.z > 0.0));
    return color;
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_rle_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    return furl_rle_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS));
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_rle_linear(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    return furl_rle_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS));
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_rle_texture_lod(FURL_WORDS words, FurlRle t, highp vec2 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_rle_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_rle_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_rle_texture_lod(FURL_WORDS words, FurlRle t, highp vec3 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_rle_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_rle_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_rle_texture_grad(FURL_WORDS words, FurlRle t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    return furl_rle_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_rle_texture_grad(FURL_WORDS words, FurlRle t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy) {
    return furl_rle_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_rle_texture(words, t, uv) furl_rle_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// For furl_is_void.
FurlVoids furl_rle_voids(FURL_WORDS words, FurlRle t) {
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// As furl_rle_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_rle_valid(FURL_WORDS words, FurlRle t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_rle_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_rle_detail_fetch(words, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_rle_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

// As furl_rle_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_rle_valid(FURL_WORDS words, FurlRle t, highp vec3 uv, highp float lod) {
    FurlVoids voids = furl_rle_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 3; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, uv, levels, 3, i);
        highp uvec4 texel = furl_rle_detail_fetch(words, t, tap.at.xyz, tap.level);
        sum = furl_detail_add_valid(furl_rle_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

// The pseudo-linear filter
// ------------------------

// Whether a step lies in a run of four or more within its half of the block.
bool furl_rle_detail_is_flat(FurlRleDetailHalf h, highp uint step) {
    highp uint ends = h.ends;
    if (h.form < FURL_RLE_DETAIL_PAIR) {
        highp uvec4 list = (uvec4(h.ends | 0xFFFFFFFFu << 6u * h.form) >> uvec4(0u, 6u, 12u, 18u) & 63u) ^ (step & 32u);
        highp uvec4 bits = uvec4(lessThan(list, uvec4(32u))) << (list & 31u);
        ends = bits.x | bits.y | bits.z | bits.w;
    }
    if (h.form == FURL_RLE_DETAIL_RAW) ends = 0xFFFFFFFFu;
    highp uint joined = ~ends & 0x7FFFFFFFu;
    highp uint starts = joined & joined >> 1 & joined >> 2;
    return ((starts | starts << 1 | starts << 2 | starts << 3) >> (step & 31u) & 1u) != 0u;
}

// A colour, and a weight of 1 if it is flat.
struct FurlRleDetailTap {
    highp vec4 color;
    highp float flats;
};

FurlRleDetailTap furl_rle_detail_tap(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp int x, highp int y) {
    FurlRleDetailHalf h = furl_rle_detail_half(words, t, l, uvec3(x, y, 0));
    highp uint step = furl_rle_detail_step(l, uvec3(x, y, 0));
    return FurlRleDetailTap(furl_normalize(furl_rle_detail_type(t), furl_rle_detail_texel(words, t, h, step)),
                            float(furl_rle_detail_is_flat(h, step)));
}

// Where two texels meet, the colour is that of the flat one, or their mean if both or neither are flat.
FurlRleDetailTap furl_rle_detail_meet(FurlRle t, FurlRleDetailTap a, FurlRleDetailTap b) {
    highp float share = 0.5;
    if (a.flats + b.flats > 0.0) share = b.flats / (a.flats + b.flats);
    return FurlRleDetailTap(furl_blend(furl_rle_detail_type(t), a.color, b.color, share), a.flats + b.flats);
}

// Andujar's pseudo-bilinear filter: a texel in a long run is flat and takes one lookup; its neighbours bend to meet it.
// `level` is clamped to those that exist.
highp vec4 furl_rle_pseudo_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS);
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0.0), level);
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, false);
    highp ivec2 at = f.lower.xy + (f.upper.xy - f.lower.xy) * ivec2(step(0.5, f.weight.xy));
    FurlRleDetailTap own = furl_rle_detail_tap(words, t, l, at.x, at.y);
    if (own.flats > 0.0) return own.color;

    highp ivec2 other = f.lower.xy + f.upper.xy - at;
    FurlRleDetailTap across_y = furl_rle_detail_tap(words, t, l, at.x, other.y);
    FurlRleDetailTap edge_x = furl_rle_detail_meet(t, own, furl_rle_detail_tap(words, t, l, other.x, at.y));
    FurlRleDetailTap far_edge = furl_rle_detail_meet(t, across_y, furl_rle_detail_tap(words, t, l, other.x, other.y));
    return furl_detail_blend_square(
        furl_rle_detail_type(t), own.color, edge_x.color, furl_rle_detail_meet(t, own, across_y).color,
        furl_rle_detail_meet(t, edge_x, far_edge).color, 2.0 * min(f.weight.xy, 1.0 - f.weight.xy));
}

#endif
