// Furl: the rle decoder, for images and volumes. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/rle/format.hpp. Names with `detail` in them may change.
#ifndef FURL_RLE_GLSL
#define FURL_RLE_GLSL

struct FurlRle {
    FurlGrid grid;
    highp uint clusters;  // header word 8: where level 0's cluster entries start
};

FurlRle furl_rle_open(FURL_WORDS words, highp uint base) {
    return FurlRle(furl_grid_open(words, base), FURL_WORD(words, base + FURL_HEADER_WORDS));
}

const highp uint FURL_RLE_DETAIL_UNIFORM = 0u;  // both a coding and a form
const highp uint FURL_RLE_DETAIL_SHARED = 1u;
const highp uint FURL_RLE_DETAIL_DIRECT = 3u;
const highp uint FURL_RLE_DETAIL_PAIR = 5u;
const highp uint FURL_RLE_DETAIL_MASK = 6u;
const highp uint FURL_RLE_DETAIL_RAW = 7u;

// One level, seen as an image or as a volume.
struct FurlRleDetailLevel {
    bool volume;
    highp int shift;      // log2 of a block's side
    highp uint clusters;  // the address of its cluster entries
    highp ivec2 counts;   // of clusters along x and y
};

// All that the texels in one half of a block have in common.
struct FurlRleDetailHalf {
    highp uint cluster;  // its entry
    highp uint form;
    highp uint payload;
    highp uint ends;  // a list, or this half of a mask
};

FurlRleDetailLevel furl_rle_detail_level(FURL_WORDS words, FurlRle t, highp int level, bool volume) {
    highp uint clusters = level == 0 ? t.clusters : FURL_WORD(words, t.grid.base + FURL_HEADER_WORDS + uint(level));
    highp int shift = volume ? 2 : 3;
    return FurlRleDetailLevel(volume, shift, t.grid.base + clusters,
                              ((furl_extent(t.grid, level).xy - 1) >> 2 * shift) + 1);
}

// The step along the Hilbert curve. The table holds the half with low x, a byte a texel; the other is its mirror image.
highp uint furl_rle_detail_step(FurlRleDetailLevel l, highp ivec3 at) {
    highp int mirror = (at.x >> (l.shift - 1) & 1) * 63;
    highp int x = at.x ^ mirror;
    highp uvec4 rows = uvec4(0x05040300u, 0x06070201u, 0x09080D0Eu, 0x0A0B0C0Fu);
    if ((at.y & 4) != 0) rows = uvec4(0x1F1E1110u, 0x1C1D1213u, 0x1B181714u, 0x1A191615u);
    highp int row = at.y;
    highp int column = x & 3;
    if (l.volume) {
        rows = (at.y & 2) == 0 ? uvec4(0x04070300u, 0x05060201u, 0x18191B1Au, 0x1F1E1C1Du)
                               : uvec4(0x0A090B08u, 0x0D0E0C0Fu, 0x14131710u, 0x15121611u);
        row = at.z;
        column = (x & 1) + (at.y & 1) * 2;
    }
    if ((row & 2) != 0) rows.xy = rows.zw;
    if ((row & 1) != 0) rows.x = rows.y;
    return (rows.x >> 8 * column & 31u) ^ uint(mirror);
}

highp uint furl_rle_detail_address(FurlRle t, highp uint cluster) {
    return t.grid.base + (cluster >> 7 << 2);
}

FurlRleDetailHalf furl_rle_detail_half(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp ivec3 at) {
    highp ivec3 cell = at >> 2 * l.shift;
    highp uint cluster = FURL_WORD(words, l.clusters + uint((cell.z * l.counts.y + cell.y) * l.counts.x + cell.x));
    highp uint address = furl_rle_detail_address(t, cluster);

    highp uint entry = 0u;
    if ((cluster & 3u) != FURL_RLE_DETAIL_UNIFORM) {
        highp ivec3 block = at >> l.shift & (1 << l.shift) - 1;
        highp uint index = uint(block.x | block.y << l.shift | block.z << 4);
        bool wide = (cluster & 64u) != 0u;
        entry = FURL_WORD(words, address + (wide ? index : index >> 1));
        if (!wide) entry = entry >> (index & 1u) * 16u & 0xFFFFu;
    }

    FurlRleDetailHalf h = FurlRleDetailHalf(cluster, entry & 7u, entry >> 3, 0xFFFFFFFFu);
    if (h.form != FURL_RLE_DETAIL_UNIFORM && h.form != FURL_RLE_DETAIL_RAW) {
        highp uint side = h.form >= FURL_RLE_DETAIL_PAIR ? uint(at.x >> (l.shift - 1) & 1) : 0u;
        h.ends = FURL_WORD(words, address + h.payload + side);
    }
    return h;
}

// The run ends that lie before a step in a list, or between it and the middle in a mask.
highp int furl_rle_detail_ends_passed(FurlRleDetailHalf h, highp uint step) {
    if (h.form < FURL_RLE_DETAIL_PAIR) {
        // All four at once, and in place: each step of a search would wait for the one before.
        const highp ivec4 places = ivec4(0, 6, 12, 18);
        highp ivec4 steps = ivec4(lessThan(uvec4(0u, 1u, 2u, 3u), uvec4(h.form))) * int(step) << places;
        highp ivec4 passed = ivec4(lessThan(int(h.ends) & ivec4(63) << places, steps));
        return (passed.x + passed.y) + (passed.z + passed.w);
    }
    highp uint later = 0xFFFFFFFFu << (step & 31u);
    return int(furl_popcount(h.ends & (step < 32u ? later : ~later)));
}

// Where a step's value starts, in bits from the block's anchor. Little of this waits for the ends to arrive.
highp int furl_rle_detail_value_bit(FurlRleDetailHalf h, highp uint step, highp int bits) {
    bool pair = h.form == FURL_RLE_DETAIL_PAIR;
    bool raw = h.form == FURL_RLE_DETAIL_RAW;
    bool first_half = h.form == FURL_RLE_DETAIL_MASK && step < 32u;
    highp int stride = raw ? 0 : (pair || first_half ? -bits : bits);
    highp int after_list = bits > 32 ? 32 : 6 * int(h.form);
    highp int start = h.form < FURL_RLE_DETAIL_PAIR ? after_list : (raw ? int(step) * bits : (pair ? -bits : 64));

    highp int runs = furl_rle_detail_ends_passed(h, step) & (pair ? 1 : 63);
    return runs * stride + (first_half && runs > 0 ? 0 : start);
}

// A texel is read in three stages, so that a filter can take all its taps through each, and their fetches overlap.
struct FurlRleDetailTap {
    bool direct;         // the value is the colour itself, and no palette index
    highp uint depth;    // of each channel
    highp uint bits;     // of the value; 0 where the block's entry has it
    highp uint address;  // where the value starts
    highp uint shift;
    highp uint palette_top;
    highp uint value;
};

FurlRleDetailTap furl_rle_detail_locate(FurlRle t, FurlRleDetailHalf h, highp uint step) {
    highp uint address = furl_rle_detail_address(t, h.cluster);
    FurlRleDetailTap tap = FurlRleDetailTap(false, furl_channel_bits(t.grid), 0u, address, 0u, address, h.payload);
    if ((h.cluster & 3u) == FURL_RLE_DETAIL_SHARED) tap.palette_top = t.grid.base + t.clusters;
    if (h.form != FURL_RLE_DETAIL_UNIFORM) {
        tap.direct = (h.cluster & 3u) == FURL_RLE_DETAIL_DIRECT;
        tap.bits = (h.cluster >> 2 & 15u) + 1u;
        if (tap.direct) {
            if (!furl_is_float(t.grid)) tap.depth = tap.bits;
            tap.bits = tap.depth * furl_channels(t.grid);
        }
        highp int bit = furl_rle_detail_value_bit(h, step, int(tap.bits));
        tap.address += h.payload + uint(bit >> 5);
        tap.shift = uint(bit & 31);
    }
    return tap;
}

void furl_rle_detail_read_value(FURL_WORDS words, inout FurlRleDetailTap tap) {
    if (tap.bits != 0u) {
        // A loop, so that a rasterizer that runs both sides of a branch seldom fetches the second word.
        highp int count = tap.shift != 0u && tap.shift + tap.bits > 32u ? 2 : 1;
        highp int word = 0;
        highp uint value = 0u;
        do {
            highp uint part = FURL_WORD(words, tap.address + uint(word));
            value |= word == 0 ? part >> tap.shift : part << (32u - tap.shift);
        } while (++word < count);
        tap.value = value & furl_low_bits(min(tap.bits, 32u));
    }
}

// The texel's words, last first. A rasterizer that runs both sides of every branch pays for one fetch here, not four.
highp uvec4 furl_rle_detail_read_texel(FURL_WORDS words, FurlRle t, FurlRleDetailTap tap) {
    highp uint count = (furl_channels(t.grid) * furl_channel_bits(t.grid) + 31u) >> 5;
    if (!tap.direct) {
        tap.address = tap.palette_top - (tap.value + 1u) * count;
        tap.shift = 0u;
    }
    highp uvec4 texel = uvec4(0u);
    highp int word = int(count);  // signed, so that the loop also ends in idle lanes, which may read zeros
    do {
        --word;
        texel = uvec4(tap.value, texel.xyz);
        if (!tap.direct || word > 0) texel.x = FURL_WORD(words, tap.address + uint(word)) >> tap.shift;
    } while (word > 0);
    return texel;
}

highp uvec4 furl_rle_detail_texel(FURL_WORDS words, FurlRle t, FurlRleDetailHalf h, highp uint step) {
    FurlRleDetailTap tap = furl_rle_detail_locate(t, h, step);
    furl_rle_detail_read_value(words, tap);
    return furl_split_channels(t.grid, furl_rle_detail_read_texel(words, t, tap), tap.depth);
}

highp uvec4 furl_rle_detail_fetch(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level, bool volume) {
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, volume);
    return furl_rle_detail_texel(words, t, furl_rle_detail_half(words, t, l, at), furl_rle_detail_step(l, at));
}

// The exact texel, as furl_split_channels describes it. As with texelFetch, `at` and `level` must exist.
highp uvec4 furl_rle_fetch(FURL_WORDS words, FurlRle t, highp ivec2 at, highp int level) {
    return furl_rle_detail_fetch(words, t, ivec3(at, 0), level, false);
}

highp uvec4 furl_rle_fetch(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    return furl_rle_detail_fetch(words, t, at, level, true);
}

// The nearest texel of one level.
highp vec4 furl_rle_nearest(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    return furl_normalize(t.grid, furl_rle_fetch(words, t, furl_nearest_texel(t.grid, vec3(uv, 0.0), level).xy, level));
}

highp vec4 furl_rle_nearest(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    return furl_normalize(t.grid, furl_rle_fetch(words, t, furl_nearest_texel(t.grid, uv, level), level));
}

// Moves from a texel whose half block is known to one beside it, and looks the half block up only if it is another.
FurlRleDetailHalf furl_rle_detail_move(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, FurlRleDetailHalf h,
                                       highp ivec3 from, highp ivec3 to) {
    highp ivec3 moved = (from ^ to) >> ivec3(l.shift - 1, l.shift, l.shift);
    if ((moved.x | moved.y | moved.z) != 0) h = furl_rle_detail_half(words, t, l, to);
    return h;
}

highp vec4 furl_rle_detail_color(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, FurlRleDetailHalf h,
                                 highp ivec3 at) {
    return furl_normalize(t.grid, furl_rle_detail_texel(words, t, h, furl_rle_detail_step(l, at)));
}

highp vec4 furl_rle_detail_bilinear(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, FurlFootprint f, highp int z) {
    highp ivec3 a = ivec3(f.lower.x, f.lower.y, z);
    highp ivec3 b = ivec3(f.lower.x, f.upper.y, z);
    highp ivec3 c = ivec3(f.upper.x, f.upper.y, z);
    highp ivec3 d = ivec3(f.upper.x, f.lower.y, z);
    FurlRleDetailHalf in_a, in_b, in_c, in_d;
    // The second row is looked up only if it lies in other blocks.
    highp int y = a.y;
    bool again;
    do {
        in_b = furl_rle_detail_half(words, t, l, ivec3(a.x, y, z));
        in_c = furl_rle_detail_move(words, t, l, in_b, ivec3(a.x, y, z), ivec3(d.x, y, z));
        if (y == a.y) {
            in_a = in_b;
            in_d = in_c;
        }
        again = (y ^ b.y) >> l.shift != 0;
        y = b.y;
    } while (again);

    FurlRleDetailTap tap_a = furl_rle_detail_locate(t, in_a, furl_rle_detail_step(l, a));
    FurlRleDetailTap tap_b = furl_rle_detail_locate(t, in_b, furl_rle_detail_step(l, b));
    FurlRleDetailTap tap_c = furl_rle_detail_locate(t, in_c, furl_rle_detail_step(l, c));
    FurlRleDetailTap tap_d = furl_rle_detail_locate(t, in_d, furl_rle_detail_step(l, d));
    furl_rle_detail_read_value(words, tap_a);
    furl_rle_detail_read_value(words, tap_b);
    furl_rle_detail_read_value(words, tap_c);
    furl_rle_detail_read_value(words, tap_d);
    highp uvec4 texel_a = furl_rle_detail_read_texel(words, t, tap_a);
    highp uvec4 texel_b = furl_rle_detail_read_texel(words, t, tap_b);
    highp uvec4 texel_c = furl_rle_detail_read_texel(words, t, tap_c);
    highp uvec4 texel_d = furl_rle_detail_read_texel(words, t, tap_d);
    highp vec4 color_a = furl_normalize(t.grid, furl_split_channels(t.grid, texel_a, tap_a.depth));
    highp vec4 color_b = furl_normalize(t.grid, furl_split_channels(t.grid, texel_b, tap_b.depth));
    highp vec4 color_c = furl_normalize(t.grid, furl_split_channels(t.grid, texel_c, tap_c.depth));
    highp vec4 color_d = furl_normalize(t.grid, furl_split_channels(t.grid, texel_d, tap_d.depth));
    highp vec4 lower = furl_blend(t.grid, color_a, color_d, f.weight.x);
    highp vec4 upper = furl_blend(t.grid, color_b, color_c, f.weight.x);
    return furl_blend(t.grid, lower, upper, f.weight.y);
}

// A bilinear sample of one level of an image.
highp vec4 furl_rle_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0.0), level);
    return furl_rle_detail_bilinear(words, t, furl_rle_detail_level(words, t, level, false), f, 0);
}

// A trilinear sample of one level of a volume.
highp vec4 furl_rle_linear(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    FurlFootprint f = furl_footprint(t.grid, uv, level);
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, true);
    highp vec4 color = vec4(0.0);
    // A loop whose count the compiler cannot know holds one copy of the decoder, which compiles much faster than two.
    highp int slice = 0;
    do {
        highp vec4 next = furl_rle_detail_bilinear(words, t, l, f, slice == 0 ? f.lower.z : f.upper.z);
        color = slice == 0 ? next : furl_blend(t.grid, color, next, f.weight.z);
    } while (++slice < (f.weight.z > 0.0 ? 2 : 1));
    return color;
}

// Whether a step lies in a run of four or more within its half of the block.
bool furl_rle_detail_is_flat(FurlRleDetailHalf h, highp uint step) {
    highp uint ends = h.ends;
    if (h.form < FURL_RLE_DETAIL_PAIR) {
        highp uvec4 list = (uvec4(h.ends | 0xFFFFFFFFu << 6u * h.form) >> uvec4(0u, 6u, 12u, 18u) & 63u) ^ (step & 32u);
        highp uvec4 bits = uvec4(lessThan(list, uvec4(32u))) << (list & 31u);
        ends = bits.x | bits.y | bits.z | bits.w;
    }
    highp uint joined = ~ends & 0x7FFFFFFFu;
    highp uint starts = joined & joined >> 1 & joined >> 2;
    return ((starts | starts << 1 | starts << 2 | starts << 3) >> (step & 31u) & 1u) != 0u;
}

// Where two texels meet, the colour is that of the flat one, or their mean if both or neither are flat.
highp vec4 furl_rle_detail_meet(FurlRle t, highp vec4 a, highp vec4 b, highp float a_flat, highp float b_flat) {
    return furl_blend(t.grid, a, b, a_flat + b_flat > 0.0 ? b_flat / (a_flat + b_flat) : 0.5);
}

// Andujar's pseudo-bilinear filter: a texel in a long run is flat and takes one lookup; its neighbours bend to meet it.
highp vec4 furl_rle_pseudo_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0.0), level);
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, false);
    highp ivec3 own = ivec3(f.weight.x < 0.5 ? f.lower.x : f.upper.x, f.weight.y < 0.5 ? f.lower.y : f.upper.y, 0);
    FurlRleDetailHalf in_own = furl_rle_detail_half(words, t, l, own);
    highp vec4 color = furl_rle_detail_color(words, t, l, in_own, own);
    if (furl_rle_detail_is_flat(in_own, furl_rle_detail_step(l, own))) return color;

    highp ivec3 xy = ivec3(f.lower.xy + f.upper.xy - own.xy, 0);
    highp ivec3 x = ivec3(xy.x, own.y, 0);
    highp ivec3 y = ivec3(own.x, xy.y, 0);
    FurlRleDetailHalf in_y = furl_rle_detail_move(words, t, l, in_own, own, y);
    FurlRleDetailHalf in_x = furl_rle_detail_move(words, t, l, in_own, own, x);
    FurlRleDetailHalf in_xy = furl_rle_detail_move(words, t, l, in_x, x, xy);
    highp vec3 flats = vec3(furl_rle_detail_is_flat(in_x, furl_rle_detail_step(l, x)),
                            furl_rle_detail_is_flat(in_y, furl_rle_detail_step(l, y)),
                            furl_rle_detail_is_flat(in_xy, furl_rle_detail_step(l, xy)));
    highp vec4 across_y = furl_rle_detail_color(words, t, l, in_y, y);
    highp vec4 edge_x = furl_rle_detail_meet(t, color, furl_rle_detail_color(words, t, l, in_x, x), 0.0, flats.x);
    highp vec4 edge_y = furl_rle_detail_meet(t, color, across_y, 0.0, flats.y);
    highp vec4 far_edge =
        furl_rle_detail_meet(t, across_y, furl_rle_detail_color(words, t, l, in_xy, xy), flats.y, flats.z);
    highp vec4 corner = furl_rle_detail_meet(t, edge_x, far_edge, flats.x, flats.y + flats.z);
    highp vec2 outward = 2.0 * min(f.weight.xy, 1.0 - f.weight.xy);
    return furl_blend(t.grid, furl_blend(t.grid, color, edge_x, outward.x),
                      furl_blend(t.grid, edge_y, corner, outward.x), outward.y);
}

// Linear within a level and between levels. The loop is there for the same reason as in furl_rle_linear.
highp vec4 furl_rle_detail_between_levels(FURL_WORDS words, FurlRle t, highp vec3 uv, highp float lod, bool volume) {
    lod = furl_clamp_lod(t.grid, lod);
    highp int finer = clamp(int(lod), 0, furl_levels(t.grid) - 1);
    highp int level = finer;
    highp vec4 color = vec4(0.0);
    do {
        highp vec4 next = volume ? furl_rle_linear(words, t, uv, level) : furl_rle_linear(words, t, uv.xy, level);
        color = level == finer ? next : furl_blend(t.grid, color, next, lod - float(finer));
    } while (float(level++) < lod);
    return color;
}

highp vec4 furl_rle_texture_lod(FURL_WORDS words, FurlRle t, highp vec2 uv, highp float lod) {
    return furl_rle_detail_between_levels(words, t, vec3(uv, 0.0), lod, false);
}

highp vec4 furl_rle_texture_lod(FURL_WORDS words, FurlRle t, highp vec3 uv, highp float lod) {
    return furl_rle_detail_between_levels(words, t, uv, lod, true);
}

highp vec4 furl_rle_texture_grad(FURL_WORDS words, FurlRle t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    return furl_rle_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

highp vec4 furl_rle_texture_grad(FURL_WORDS words, FurlRle t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy) {
    return furl_rle_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_rle_texture(words, t, uv) furl_rle_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

#endif
