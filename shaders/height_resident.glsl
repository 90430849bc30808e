// Generated from shaders/parts/height_resident.glsl and filters.glsl by cmake/embed_shaders.cmake.
// Furl: the decoder of resident heights. Needs common.glsl and height.glsl above it. MIT licence.
// The layouts are drawn in furl/height/resident/stepped.hpp and smooth.hpp. Names with `detail` in them may change.
#ifndef FURL_HEIGHT_RESIDENT_GLSL
#define FURL_HEIGHT_RESIDENT_GLSL 2

// The blobs that this shader reads: see FURL_ANY.
#ifndef FURL_HEIGHT_RESIDENT_SCALAR
#define FURL_HEIGHT_RESIDENT_SCALAR FURL_ANY
#define FURL_HEIGHT_RESIDENT_MIPS 1
#define FURL_HEIGHT_RESIDENT_FLOAT_BITS 1
#define FURL_HEIGHT_RESIDENT_VOIDS 1
#define FURL_HEIGHT_RESIDENT_LAYOUT FURL_ANY
#define FURL_HEIGHT_RESIDENT_BORDER 1
#endif

struct FurlHeightResident {
    FurlHeight height;
    highp uint void_bits;  // header word 20
    highp uvec4 finest;    // words 21 to 24: level 0's address, step, lowest corner and corner bits
};

struct FurlHeightSample {
    highp float height;    // in the data's own units, from the heights alone
    highp float coverage;  // their share of the filter's weight: 1 away from voids, and 0 where there is no height
};

const highp uint FURL_HEIGHT_RESIDENT_DETAIL_VOID_WORD = 20u, FURL_HEIGHT_RESIDENT_DETAIL_LEVEL_TABLE = 21u;

highp uvec4 furl_height_resident_detail_level(FURL_WORDS words, highp uint base, highp int level) {
    highp uint at = base + FURL_HEIGHT_RESIDENT_DETAIL_LEVEL_TABLE + 4u * uint(level);
    return uvec4(FURL_WORD(words, at), FURL_WORD(words, at + 1u), FURL_WORD(words, at + 2u), FURL_WORD(words, at + 3u));
}

// Reads the header of the blob that starts at word `base`.
FurlHeightResident furl_height_resident_open(FURL_WORDS words, highp uint base) {
    return FurlHeightResident(furl_height_open(words, base),
                              FURL_WORD(words, base + FURL_HEIGHT_RESIDENT_DETAIL_VOID_WORD),
                              furl_height_resident_detail_level(words, base, 0));
}

// The lattice, with all that the shader knows of it as constants.
FurlHeight furl_height_resident_detail_type(FurlHeightResident t) {
    t.height.grid = furl_detail_type(t.height.grid, ivec4(FURL_HEIGHT_RESIDENT_SCALAR, 1, 0, 2));
    if (FURL_HEIGHT_RESIDENT_FLOAT_BITS == 0) t.height.flags = 0u;
    return t.height;
}

// The corner that starts at `bit` among those at `address`, which have `bits` bits each.
highp uint furl_height_resident_detail_corner(FURL_WORDS words, highp uint address, highp uint bits, highp uint bit) {
    return FURL_WORD(words, address + (bit >> 5)) >> (bit & 31u) & furl_low_bits(bits);
}

// How far the blend of a block's corners lies above the first, in 64ths.
highp uint furl_height_resident_detail_rise(highp uvec4 c, highp uvec2 within) {
    highp uint top = (c.y - c.x) * within.x;
    return 8u * top + (8u * (c.z - c.x) + (c.w - c.z) * within.x - top) * within.y;
}

// A sample of layout 1. There is no branch, so all its fetches are under way together.
highp uint furl_height_resident_detail_stepped(FURL_WORDS words, FurlHeightResident t, highp uvec4 l, highp uvec2 at,
                                               highp int level) {
    // The fields of a group's first word, and of a block's entry. Width codes from 13 up stand for the wide widths.
    const highp uvec2 group_start = uvec2(0, 24), special_blocks = uvec2(24, 8);
    const highp uvec2 block_start = uvec2(0, 8), width_code = uvec2(8, 4), bias_eighths = uvec2(12, 3);
    const highp uint flat_flag = 1u << 15, wide_widths = 15u << 8 | 22u << 16 | 32u << 24;

    FurlGrid g = t.height.grid;
    highp uvec2 blocks = uvec2(furl_extent(g, level).xy + 7) >> 3;
    highp uint groups_across = blocks.x + 7u >> 3;
    highp uvec2 block = at >> 3;
    highp uvec2 within = at & 7u;
    highp uint slot = block.x & 7u;

    highp uint group_address = g.base + l.x + 5u * (block.y * groups_across + (at.x >> 6));
    highp uint group = FURL_WORD(words, group_address);
    highp uint entry = FURL_WORD(words, group_address + 1u + (slot >> 1)) >> (slot * 16u & 31u);
    highp uint width = furl_detail_get(entry, width_code);
    if (width > 12u) width = furl_detail_field(wide_widths, 8u * width, 8u);
    highp uint highest_code = (1u << (width & 31u)) - 1u - (width >> 5);
    highp uint bit = (within.y * 8u + within.x) * width;
    highp uint start = 2u * (furl_detail_get(group, group_start) + furl_detail_get(entry, block_start));
    // A block of width 0 may lie at the very end, where only one word of padding follows.
    highp uint address = g.base + start + (bit >> 5) - uint(width == 0u);
    highp uint code = furl_detail_window(words, address, bit) & highest_code;

    // A flat block blends its corners as if every sample lay on the first.
    if ((entry & flat_flag) != 0u) within = uvec2(0u);
    highp uint corners = g.base + l.x + 5u * groups_across * blocks.y;
    highp uint above = (block.y * (blocks.x + 1u) + block.x) * l.w;
    highp uint below = above + (blocks.x + 1u) * l.w;
    highp uvec4 c = uvec4(furl_height_resident_detail_corner(words, corners, l.w, above),
                          furl_height_resident_detail_corner(words, corners, l.w, above + l.w),
                          furl_height_resident_detail_corner(words, corners, l.w, below),
                          furl_height_resident_detail_corner(words, corners, l.w, below + l.w));
    highp uint rise = furl_height_resident_detail_rise(c, within);
    highp uint bias = furl_detail_get(entry, bias_eighths) * (highest_code + 1u) >> 3;
    highp uint steps = l.z + c.x + uint(int(rise + 32u) >> 6) + code - bias;
    FurlHeight type = furl_height_resident_detail_type(t);
    highp uint bits = furl_height_detail_bits(type, clamp(int(steps * l.y), type.range.x, type.range.y));

    // In a special block the highest code is a void, and codes of 32 bits are the samples themselves.
    bool apart = FURL_HEIGHT_RESIDENT_VOIDS != 0 && furl_detail_field(group, special_blocks.x + slot, 1u) != 0u &&
                 (code == highest_code || width == 32u);
    if (width < 32u) code = t.void_bits;
    return apart ? code : bits;
}

// Two corners side by side, of 1 to 16 bits each, or of 32.
highp uvec2 furl_height_resident_detail_corners(FURL_WORDS words, highp uint address, highp uint bits, highp uint bit) {
    highp uint next = FURL_WORD(words, address + (bit >> 5) + 1u);
    highp uint both = FURL_WORD(words, address + (bit >> 5)) >> (bit & 31u) | next << 1 << (~bit & 31u);
    return uvec2(both, bits == 32u ? next : both >> (bits & 31u)) & furl_low_bits(bits);
}

// The code of sample `place` in a block of layout 2 that starts `first` bits after `address`, and the 32
// bits that it was read from.
highp uvec2 furl_height_resident_detail_code(FURL_WORDS words, highp uint address, highp uint first, highp uint size,
                                             highp uint radix, highp uint place, bool is_list) {
    const highp uint largest_triple_size = 24u;
    bool is_plain = size > largest_triple_size;
    highp uint third = is_plain ? 0u : place * 47u >> 10;  // place / 22
    highp uint width = is_list ? 22u : (is_plain ? size * 43u >> 7 : size);
    highp uint bit = first + width * ((is_list ? place * size >> 6 : place - 22u * third) & 63u);
    highp uint field = furl_detail_window(words, address + (bit >> 5), bit);

    // An entry that lists this sample differs from its key only in the sign.
    highp uvec3 misses = (uvec3(field, field >> 7, field >> 14) & 127u) ^ 2u * place;
    const highp uint code_of_miss = 2u | 0u << 2 | 1u << 4;  // a step up, a step down, or not listed
    highp uint listed = furl_detail_field(code_of_miss, 2u * min(min(misses.x, 2u), min(misses.y, misses.z)), 2u);

    // The field is a fraction. Multiplying by the radix drops a digit, and the next is then the whole part.
    highp uint scale = third == 0u ? 1u : (third == 1u ? radix : radix * radix);
    highp uint digits = furl_detail_field(field * scale, 0u, width);
    return uvec2(is_list ? listed : (is_plain ? digits : digits * radix >> (size & 31u)), field);
}

// Sample `place` of a border of layout 2.
highp uint furl_height_resident_detail_border(FURL_WORDS words, FurlGrid g, highp uint place) {
    highp uint border = g.base + FURL_HEIGHT_RESIDENT_DETAIL_LEVEL_TABLE + 4u * uint(furl_levels(g));
    highp uint packing = FURL_WORD(words, border + 1u);
    highp uint width = packing & 255u, shift = packing >> 8 & 31u;
    highp uint bit = place * width;
    highp uint code = furl_detail_window(words, border + 2u + (bit >> 5), bit) & furl_low_bits(width);
    return FURL_WORD(words, border) + (code << shift);
}

// A sample of layout 2.
highp uint furl_height_resident_detail_smooth(FURL_WORDS words, FurlHeightResident t, highp uvec4 l, highp uvec2 at,
                                              highp int level) {
    FurlGrid g = t.height.grid;
    highp uvec2 extent = uvec2(furl_extent(g, level).xy);
    // A border is stored apart, and the blocks then leave out its last row and column.
    bool has_border = FURL_HEIGHT_RESIDENT_BORDER != 0 && level == 0 &&
                      (t.height.flags & FURL_HEIGHT_DETAIL_HAS_BORDER) != 0u;
    highp uvec2 held = extent - (has_border ? 2u : 1u);  // the last sample that they hold
    bool in_row = at.y - 1u >= held.y;
    if (has_border && (in_row || at.x - 1u >= held.x)) {
        highp uvec2 place = in_row ? at : uvec2(extent.x + at.y, at.x);
        return furl_height_resident_detail_border(words, g, 2u * place.x + min(place.y, 1u));
    }
    highp uvec2 block = at >> 3;
    highp uvec2 within = at & 7u;
    highp uint slot = block.x & 7u;
    highp uint groups_across = (held.x >> 6) + 1u;

    // The sizes of the blocks before this one add up to where it starts.
    highp uint group = g.base + l.x + 4u * (block.y * groups_across + (at.x >> 6));
    highp uint address = g.base + FURL_WORD(words, group);
    highp uvec2 sizes = uvec2(FURL_WORD(words, group + 1u), FURL_WORD(words, group + 2u));
    highp uint own = slot < 4u ? sizes.x : sizes.y;
    highp uint before = furl_detail_field(own, 0u, 8u * slot) & 0x7F7F7F7Fu;
    before += (slot < 4u ? 0u : sizes.x) & 0x7F7F7F7Fu;
    before = (before & 0x00FF00FFu) + (before >> 8 & 0x00FF00FFu);
    own >>= 8u * slot & 31u;
    highp uint size = own & 127u;
    const highp uint list_sizes = 1u << 1 | 1u << 2 | 1u << 4, raw_size = 96u;
    bool is_list = furl_detail_field(list_sizes, min(size, 5u), 1u) != 0u;
    highp uint width = size * 43u >> 7;  // size / 3
    highp uint radix = is_list ? 3u : (4u + size - 3u * width) << (width & 31u) >> 2;
    highp uint first = 22u * ((before & 0xFFFFu) + (before >> 16));
    highp uvec2 code =
        furl_height_resident_detail_code(words, address, first, size, radix, within.y * 8u + within.x, is_list);

    highp uint corners = g.base + l.x + 4u * groups_across * ((held.y >> 3) + 1u);
    highp uint row = ((held.x >> 3) + 2u) * l.w;
    highp uint above = block.y * row + block.x * l.w;
    highp uvec4 c = uvec4(furl_height_resident_detail_corners(words, corners, l.w, above),
                          furl_height_resident_detail_corners(words, corners, l.w, above + row));
    highp uint unit = max(l.y >> 3, 1u);
    highp uint base = l.z + c.x * unit + uint(int(furl_height_resident_detail_rise(c, within) * unit + 32u) >> 6);

    highp uint values = FURL_HEIGHT_RESIDENT_VOIDS != 0 ? FURL_WORD(words, group + 3u) >> 4u * slot : 0u;
    highp uint bias = (radix - (values & 3u) >> 1) - furl_detail_field(own, 7u, 1u);
    FurlHeight type = furl_height_resident_detail_type(t);
    highp int point = clamp(int(base + (code.x - bias) * l.y), type.range.x, type.range.y);
    highp uint bits = furl_height_detail_bits(type, point);

    // The highest codes may stand for voids and water, and the largest blocks hold the samples themselves.
    highp uint rank = radix - 1u - code.x;
    if (rank < (values & 3u)) bits = FURL_WORD(words, address - 1u - furl_detail_field(values, 2u, 2u) - rank);
    if (FURL_HEIGHT_RESIDENT_VOIDS != 0 && size == raw_size) bits = code.y;
    return bits;
}

// A sample's bits in x: a whole number, sign-extended if signed, or those of a float.
highp uvec4 furl_height_resident_detail_fetch(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    highp uvec4 l = level == 0 ? t.finest : furl_height_resident_detail_level(words, t.height.grid.base, level);
    highp uint bits;
    bool says_layout_2 = (t.height.flags & FURL_HEIGHT_DETAIL_LAYOUT_2) != 0u;
    if (FURL_HEIGHT_RESIDENT_LAYOUT == FURL_ANY ? says_layout_2 : FURL_HEIGHT_RESIDENT_LAYOUT == 2) {
        bits = furl_height_resident_detail_smooth(words, t, l, uvec2(at), level);
    } else {
        bits = furl_height_resident_detail_stepped(words, t, l, uvec2(at), level);
    }
    return furl_detail_channels(furl_height_resident_detail_type(t).grid, uvec4(bits));
}

// The height in x and 1 in y, or zeros at a void. Sums of these leave voids out. `at` and `level` must exist.
highp vec4 furl_height_resident_detail_weighed(FURL_WORDS words, FurlHeightResident t, highp ivec2 at,
                                               highp int level) {
    FurlHeight type = furl_height_resident_detail_type(t);
    highp uint bits = furl_height_resident_detail_fetch(words, t, at, level).x;
    bool has_no_data = (t.height.flags & FURL_HEIGHT_DETAIL_HAS_NO_DATA) != 0u;
    bool is_void = has_no_data && (bits ^ t.void_bits) << (32u - furl_channel_bits(type.grid)) == 0u;
    if (furl_is_float(type.grid)) {
        // As in GDAL, floats match if they differ by less than 2^-22 of their sum.
        highp float height = uintBitsToFloat(bits);
        highp float marker = has_no_data ? uintBitsToFloat(t.void_bits) : 0.0;
        is_void = is_void || (bits >> 23 & 255u) == 255u || (bits | t.void_bits) << 1 == 0u ||
                  abs(height - marker) < abs(height + marker) / 4194304.0;
    }
    is_void = is_void && FURL_HEIGHT_RESIDENT_VOIDS != 0;
    // The bits go before they become a float, since what GLSL makes of a NaN's is not specified.
    if (is_void) bits = 0u;
    return vec4(furl_height_detail_value(type, bits), !is_void, 0.0, 0.0);
}

// The same at any position, with zeros outside the level.
highp vec3 furl_height_resident_detail_anywhere(FURL_WORDS words, FurlHeightResident t, highp ivec2 at,
                                                highp int level) {
    highp ivec2 inside = clamp(at, ivec2(0), furl_extent(t.height.grid, level).xy - 1);
    return furl_height_resident_detail_weighed(words, t, inside, level).xyz * float(at == inside);
}

FurlHeightSample furl_height_resident_detail_sample(FURL_WORDS words, FurlHeightResident t, highp ivec2 at,
                                                    highp int level) {
    highp vec4 weighed = furl_height_resident_detail_weighed(words, t, at, level);
    return FurlHeightSample(weighed.x, weighed.y);
}

// A smooth unit normal with z up, from central differences that turn one-sided beside a void or an edge.
// `spacing` is between level 0's samples, in the heights' units. `level` is clamped to those that exist.
highp vec3 furl_height_resident_normal(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level,
                                       highp vec2 spacing) {
    level = furl_detail_clamp_level(t.height.grid, level, FURL_HEIGHT_RESIDENT_MIPS);
    FurlFootprint f = furl_footprint(t.height.grid, vec3(uv, 0.0), level);
    highp vec3 sum = vec3(0.0);
    for (highp int i = 0; i < 4; ++i) {
        highp vec2 weights = mix(1.0 - f.weight.xy, f.weight.xy, bvec2(i & 1, i & 2));
        highp float weight = weights.x * weights.y;
        highp vec2 centre = vec2(0.0);
        highp vec2 rise = vec2(0.0);
        highp vec2 runs = vec2(0.0);
        // The centre, then the four beside it. At a sample's own position, the three other taps fetch nothing.
        for (highp int j = 0; j < (weight > 0.0 ? 5 : 0); ++j) {
            highp ivec2 offset = ivec2(int(j == 1) - int(j == 2), int(j == 3) - int(j == 4));
            highp ivec2 at = furl_detail_corner(f, i).xy + offset;
            highp vec3 found = furl_height_resident_detail_anywhere(words, t, at, level);
            if (j == 0) centre = found.xy;
            found.y *= 1.0 - found.z;  // a sample that stands in lies somewhere else, and would tilt the slope
            rise += vec2(offset) * found.y * (found.x - centre.x);
            runs += vec2(abs(offset)) * found.y;
        }
        sum += weight * centre.y * vec3(rise / max(runs, 1.0), 1.0);
    }
    highp vec2 run = spacing * vec2(t.height.grid.extent.xy) / vec2(furl_extent(t.height.grid, level).xy);
    return normalize(vec3(sum.z > 0.0 ? -sum.xy / (sum.z * run) : vec2(0.0), 1.0));
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_height_resident_fetch(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    return furl_height_resident_detail_fetch(words, t, at,
                                             furl_detail_clamp_level(t.height.grid, level, FURL_HEIGHT_RESIDENT_MIPS));
}

// The nearest texel of one level, which is clamped to those that exist.
FurlHeightSample furl_height_resident_nearest(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.height.grid, level, FURL_HEIGHT_RESIDENT_MIPS);
    return furl_height_resident_detail_sample(words, t, furl_nearest_texel(t.height.grid, vec3(uv, 0), level).xy,
                                              level);
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
FurlHeightSample furl_height_resident_texture_lod(FURL_WORDS words, FurlHeightResident t, highp vec2 uv,
                                                  highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.height.grid, lod, FURL_HEIGHT_RESIDENT_MIPS);
    highp vec4 sum = vec4(0.0);
    // A tap is long, so a loop over them costs next to nothing, and it compiles far sooner than four or eight copies.
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.height.grid, vec3(uv, 0), levels, 2, i);
        sum += tap.weight * furl_height_resident_detail_weighed(words, t, tap.at.xy, tap.level);
    }
    return FurlHeightSample(sum.y > 0.0 ? sum.x / sum.y : 0.0, sum.y);
}

// Linear within one level, which is clamped to those that exist.
FurlHeightSample furl_height_resident_linear(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level) {
    return furl_height_resident_texture_lod(words, t, uv, float(level));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
FurlHeightSample furl_height_resident_texture_grad(FURL_WORDS words, FurlHeightResident t, highp vec2 uv,
                                                   highp vec2 ddx, highp vec2 ddy) {
    return furl_height_resident_texture_lod(words, t, uv, furl_lod(t.height.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_height_resident_texture(words, t, uv) furl_height_resident_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// One sample as a number: what a terrain's vertex shader wants. `level` is clamped to those that exist. Outside it
// there is no height.
FurlHeightSample furl_height_resident_at(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.height.grid, level, FURL_HEIGHT_RESIDENT_MIPS);
    highp vec3 weighed = furl_height_resident_detail_anywhere(words, t, at, level);
    return FurlHeightSample(weighed.x, weighed.y);
}

#endif
