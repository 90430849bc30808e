// Furl: the decoder of resident heights. Needs common.glsl and height.glsl above it. MIT licence.
// The layout is drawn in furl/height/resident_format.hpp. Names with `detail` in them may change.
#ifndef FURL_HEIGHT_RESIDENT_GLSL
#define FURL_HEIGHT_RESIDENT_GLSL

struct FurlHeightResident {
    FurlHeight height;
    highp uint void_bits;  // header word 20
    highp uvec4 finest;    // words 21 to 24: level 0's address, step, lowest corner and corner bits
};

struct FurlHeightSample {
    highp float height;    // in the data's own units, from the heights alone
    highp float coverage;  // their share of the filter's weight: 1 away from voids, and 0 where there is no height
};

highp uvec4 furl_height_resident_detail_level(FURL_WORDS words, highp uint base, highp int level) {
    highp uint at = base + 21u + 4u * uint(level);
    return uvec4(FURL_WORD(words, at), FURL_WORD(words, at + 1u), FURL_WORD(words, at + 2u), FURL_WORD(words, at + 3u));
}

FurlHeightResident furl_height_resident_open(FURL_WORDS words, highp uint base) {
    return FurlHeightResident(furl_height_open(words, base), FURL_WORD(words, base + 20u),
                              furl_height_resident_detail_level(words, base, 0));
}

highp uint furl_height_resident_detail_corner(FURL_WORDS words, highp uint address, highp uint bits, highp int index) {
    highp uint offset = uint(index) * (bits >> 3);
    return FURL_WORD(words, address + (offset >> 2)) >> (offset & 3u) * 8u & furl_low_bits(bits);
}

highp uint furl_height_resident_detail_bits(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    FurlGrid g = t.height.grid;
    highp uvec4 l = level == 0 ? t.finest : furl_height_resident_detail_level(words, g.base, level);
    highp ivec2 blocks = (furl_extent(g, level).xy + 7) >> 3;
    highp int groups_across = (blocks.x + 7) >> 3;
    highp ivec2 block = at >> 3;
    highp uvec2 within = uvec2(at & 7);
    highp uint slot = uint(block.x & 7);

    highp uint group_address = g.base + l.x + 5u * uint(block.y * groups_across + (block.x >> 3));
    highp uint group = FURL_WORD(words, group_address);
    highp uint entry = FURL_WORD(words, group_address + 1u + (slot >> 1)) >> (slot & 1u) * 16u;
    highp uint width = entry >> 8 & 15u;
    if (width > 12u) width = 0x20160F00u >> (width & 3u) * 8u & 255u;

    highp uint code = 0u;
    if (width != 0u) {
        highp uint bit = (within.y * 8u + within.x) * width;
        highp uint address = g.base + 2u * ((group & 0xFFFFFFu) + (entry & 255u)) + (bit >> 5);
        code = FURL_WORD(words, address) >> (bit & 31u);
        if ((bit & 31u) + width > 32u) code |= FURL_WORD(words, address + 1u) << (32u - (bit & 31u));
        code &= furl_low_bits(width);
    }
    if ((group >> (24u + slot) & 1u) != 0u) {
        if (width == 32u) return code;
        if (code == (1u << width) - 1u) return t.void_bits;
    }

    highp uint corners = g.base + l.x + 5u * uint(groups_across * blocks.y);
    highp int first = block.y * (blocks.x + 1) + block.x;
    highp uint steps = furl_height_resident_detail_corner(words, corners, l.w, first);
    if ((entry & 0x8000u) == 0u) {
        highp uint right = furl_height_resident_detail_corner(words, corners, l.w, first + 1);
        highp uint below = furl_height_resident_detail_corner(words, corners, l.w, first + blocks.x + 1);
        highp uint across = furl_height_resident_detail_corner(words, corners, l.w, first + blocks.x + 2);
        highp uint rise = 8u * (below - steps) * within.y +
                          within.x * ((right - steps) * (8u - within.y) + (across - below) * within.y);
        steps += uint(int(rise + 32u) >> 6);
    }
    steps += l.z + code - (width < 32u ? (entry >> 12 & 7u) << width >> 3 : 0u);
    return furl_height_detail_bits(t.height, clamp(int(steps * l.y), t.height.range.x, t.height.range.y));
}

// The exact sample in x: a whole number, sign-extended if signed, or the bits of a float. `at` and `level` must exist.
highp uvec4 furl_height_resident_fetch(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    return furl_split_channels(t.height.grid, uvec4(furl_height_resident_detail_bits(words, t, at, level)),
                               furl_channel_bits(t.height.grid));
}

// The height and 1, or zeros at a void and outside the level. Sums of these leave voids out.
highp vec2 furl_height_resident_detail_weighed(FURL_WORDS words, FurlHeightResident t, highp ivec2 at,
                                               highp int level) {
    FurlGrid g = t.height.grid;
    highp ivec2 inside = clamp(at, ivec2(0), furl_extent(g, level).xy - 1);
    highp uint bits = furl_height_resident_fetch(words, t, inside, level).x;
    bool is_void = (t.height.flags & 2u) != 0u && ((bits ^ t.void_bits) & furl_low_bits(furl_channel_bits(g))) == 0u;
    if (furl_is_float(g)) is_void = is_void || (bits >> 23 & 255u) == 255u || (bits | t.void_bits) << 1 == 0u;
    return is_void || at != inside ? vec2(0.0) : vec2(furl_height_detail_value(t.height, bits), 1.0);
}

FurlHeightSample furl_height_resident_detail_mean(highp vec2 sum) {
    return FurlHeightSample(sum.y > 0.0 ? sum.x / sum.y : 0.0, sum.y);
}

// One sample as a number: what a terrain's vertex shader wants.
FurlHeightSample furl_height_resident_at(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    highp vec2 weighed = furl_height_resident_detail_weighed(words, t, at, level);
    return FurlHeightSample(weighed.x, weighed.y);
}

FurlHeightSample furl_height_resident_nearest(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level) {
    return furl_height_resident_at(words, t, furl_nearest_texel(t.height.grid, vec3(uv, 0.0), level).xy, level);
}

highp ivec2 furl_height_resident_detail_tap(FurlFootprint f, highp int i) {
    return ivec2((i & 1) == 0 ? f.lower.x : f.upper.x, (i & 2) == 0 ? f.lower.y : f.upper.y);
}

highp float furl_height_resident_detail_weight(FurlFootprint f, highp int i) {
    return ((i & 1) == 0 ? 1.0 - f.weight.x : f.weight.x) * ((i & 2) == 0 ? 1.0 - f.weight.y : f.weight.y);
}

// Bilinear within a level, and linear between levels. The loop holds one copy of the decoder, and so compiles fast.
FurlHeightSample furl_height_resident_texture_lod(FURL_WORDS words, FurlHeightResident t, highp vec2 uv,
                                                  highp float lod) {
    lod = furl_clamp_lod(t.height.grid, lod);
    highp int finer = clamp(int(lod), 0, furl_levels(t.height.grid) - 1);
    highp float between = lod - float(finer);
    highp vec2 sum = vec2(0.0);
    for (highp int i = 0; i < (between > 0.0 ? 8 : 4); ++i) {
        FurlFootprint f = furl_footprint(t.height.grid, vec3(uv, 0.0), finer + (i >> 2));
        highp float weight = furl_height_resident_detail_weight(f, i) * (i < 4 ? 1.0 - between : between);
        sum += weight *
               furl_height_resident_detail_weighed(words, t, furl_height_resident_detail_tap(f, i), finer + (i >> 2));
    }
    return furl_height_resident_detail_mean(sum);
}

FurlHeightSample furl_height_resident_linear(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level) {
    return furl_height_resident_texture_lod(words, t, uv, float(level));
}

FurlHeightSample furl_height_resident_texture_grad(FURL_WORDS words, FurlHeightResident t, highp vec2 uv,
                                                   highp vec2 ddx, highp vec2 ddy) {
    return furl_height_resident_texture_lod(words, t, uv, furl_lod(t.height.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_height_resident_texture(words, t, uv) furl_height_resident_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// A smooth unit normal with z up, from central differences that turn one-sided beside a void or an edge.
// `spacing` is between level 0's samples, in the heights' units.
highp vec3 furl_height_resident_normal(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level,
                                       highp vec2 spacing) {
    FurlFootprint f = furl_footprint(t.height.grid, vec3(uv, 0.0), level);
    highp vec3 sum = vec3(0.0);
    for (highp int i = 0; i < 4; ++i) {
        highp float weight = furl_height_resident_detail_weight(f, i);
        highp vec2 centre = vec2(0.0);
        highp vec2 rise = vec2(0.0);
        highp vec2 runs = vec2(0.0);
        // The centre, then the four beside it. At a sample's own position, the three other taps fetch nothing.
        for (highp int j = 0; j < (weight > 0.0 ? 5 : 0); ++j) {
            highp ivec2 offset = ivec2(int(j == 1) - int(j == 2), int(j == 3) - int(j == 4));
            highp vec2 found =
                furl_height_resident_detail_weighed(words, t, furl_height_resident_detail_tap(f, i) + offset, level);
            if (j == 0) centre = found;
            rise += vec2(offset) * found.y * (found.x - centre.x);
            runs += vec2(abs(offset)) * found.y;
        }
        sum += weight * centre.y * vec3(rise / max(runs, 1.0), 1.0);
    }
    highp vec2 run = spacing * vec2(t.height.grid.extent.xy) / vec2(furl_extent(t.height.grid, level).xy);
    return normalize(vec3(sum.z > 0.0 ? -sum.xy / (sum.z * run) : vec2(0.0), 1.0));
}

#endif
