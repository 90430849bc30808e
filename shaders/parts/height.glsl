// Furl: the height codec's lattice, and the passes that rebuild a stream's levels. Needs common.glsl above it. MIT
// licence. The layouts are drawn in furl/height/lattice.hpp and stream/passes.hpp.
// Names with `detail` in them may change.
#ifndef FURL_HEIGHT_GLSL
#define FURL_HEIGHT_GLSL

struct FurlHeight {
    FurlGrid grid;
    highp uint flags;    // header word 8
    highp int exponent;  // word 9
    highp ivec2 range;   // words 10 and 11
};

// The header's words, and the bits of `flags`.
const highp uint FURL_HEIGHT_DETAIL_FLAGS_WORD = 8u, FURL_HEIGHT_DETAIL_EXPONENT_WORD = 9u,
                 FURL_HEIGHT_DETAIL_RANGE_WORD = 10u;
const highp uint FURL_HEIGHT_DETAIL_FLOAT_BITS = 1u, FURL_HEIGHT_DETAIL_HAS_NO_DATA = 2u,
                 FURL_HEIGHT_DETAIL_LAYOUT_2 = 8u, FURL_HEIGHT_DETAIL_HAS_BORDER = 16u;

// Reads the header of the blob, in either form, that starts at word `base`.
FurlHeight furl_height_open(FURL_WORDS words, highp uint base) {
    highp uint range = base + FURL_HEIGHT_DETAIL_RANGE_WORD;
    return FurlHeight(furl_grid_open(words, base), FURL_WORD(words, base + FURL_HEIGHT_DETAIL_FLAGS_WORD),
                      int(FURL_WORD(words, base + FURL_HEIGHT_DETAIL_EXPONENT_WORD)),
                      ivec2(FURL_WORD(words, range), FURL_WORD(words, range + 1u)));
}

// A lattice point as the bits of a sample of up to 32 bits, or of the nearest float to a double.
highp uint furl_height_detail_bits(FurlHeight t, highp int point) {
    if ((t.flags & FURL_HEIGHT_DETAIL_FLOAT_BITS) != 0u) return uint(point) ^ uint(point >> 31) >> 1;
    if (furl_is_float(t.grid))
        return floatBitsToUint(float(point) * intBitsToFloat(clamp(t.exponent + 127, 0, 254) << 23));
    return uint(point) ^ (furl_detail_get(t.grid.format, FURL_DETAIL_SCALAR) == FURL_DETAIL_UINT32 ? 0x80000000u : 0u);
}

// Those bits as a number.
highp float furl_height_detail_value(FurlHeight t, highp uint bits) {
    return furl_is_float(t.grid) ? uintBitsToFloat(bits)
                                 : (furl_is_signed_integer(t.grid) ? float(int(bits)) : float(bits));
}

// A lattice point as the two words of a double.
highp uvec2 furl_height_detail_double(FurlHeight t, highp int point) {
    highp uint magnitude = uint(abs(point));
    highp int exponent = t.exponent;
    if ((t.flags & FURL_HEIGHT_DETAIL_FLOAT_BITS) != 0u) {
        highp uint bits = furl_height_detail_bits(t, point) & 0x7FFFFFFFu;
        magnitude = bits & 0x7FFFFFu | (bits >> 23 != 0u ? 0x800000u : 0u);
        exponent = max(int(bits >> 23), 1) - 150;
    }
    highp uint negative = uint(point) & 0x80000000u;
    if (magnitude == 0u) return uvec2(0u, negative);
    // With the bit after the highest cleared, the conversion cannot round up to the next power of two.
    highp int highest = (floatBitsToInt(float(magnitude & ~(magnitude >> 1))) >> 23) - 127;
    highp uint fraction = magnitude << (31 - highest) << 1;
    return uvec2(fraction << 20, negative | uint(exponent + highest + 1023) << 20 | fraction >> 12);
}

// The passes of one level. `words` are what height::PassWords gave for it. `parent` is the last level's joined points;
// a to d are its planes, R32I textures of half its extent, rounded up. Textures that a pass does not need may be any.

const highp uint FURL_HEIGHT_DETAIL_EXTENT_WORD = 20u, FURL_HEIGHT_DETAIL_STEP_WORD = 22u,
                 FURL_HEIGHT_DETAIL_SNAP_WORD = 23u, FURL_HEIGHT_DETAIL_SHIFT_WORD = 24u,
                 FURL_HEIGHT_DETAIL_PATCH_MAP_WORD = 25u, FURL_HEIGHT_DETAIL_TAPS = 26u,
                 FURL_HEIGHT_DETAIL_MOST_TAPS = 32u, FURL_HEIGHT_DETAIL_RESIDUALS = 158u;

highp uint furl_height_detail_at(highp isampler2D points, highp ivec2 at) {
    return uint(texelFetch(points, clamp(at, ivec2(0), textureSize(points, 0) - 1), 0).x);
}

highp ivec2 furl_height_detail_extent(FURL_WORDS words) {
    return ivec2(FURL_WORD(words, FURL_HEIGHT_DETAIL_EXTENT_WORD),
                 FURL_WORD(words, FURL_HEIGHT_DETAIL_EXTENT_WORD + 1u));
}

// Passes 0 to 3: a point of plane a, b, c or d. Above the coarsest level, `parent` is one texel of `range.x`.
highp int furl_height_plane(FURL_WORDS words, highp int plane, highp ivec2 cell, highp isampler2D parent,
                            highp isampler2D a, highp isampler2D b, highp isampler2D c) {
    highp uint step = FURL_WORD(words, FURL_HEIGHT_DETAIL_STEP_WORD);
    highp uint snap = (1u << FURL_WORD(words, FURL_HEIGHT_DETAIL_SNAP_WORD)) - 1u;
    highp uint shift = FURL_WORD(words, FURL_HEIGHT_DETAIL_SHIFT_WORD);
    highp uint taps = FURL_HEIGHT_DETAIL_TAPS + (1u + FURL_HEIGHT_DETAIL_MOST_TAPS) * uint(plane);

    highp uint origin = furl_height_detail_at(parent, cell);
    highp uint sum = 1u << shift >> 1;
    for (highp uint i = min(FURL_WORD(words, taps), FURL_HEIGHT_DETAIL_MOST_TAPS); i > 0u; --i) {
        highp int tap = int(FURL_WORD(words, taps + i));
        highp ivec2 at = cell + (ivec2(tap, tap >> 4) & 15) - 2;
        highp int source = tap >> 8 & 15;
        highp uint point = source == 0   ? furl_height_detail_at(a, at)
                           : source == 1 ? furl_height_detail_at(b, at)
                           : source == 2 ? furl_height_detail_at(c, at)
                                         : furl_height_detail_at(parent, at);
        sum += uint(tap >> 16) * (point - origin);
    }
    highp uint prediction = (origin + uint(int(sum) >> shift) + (snap + 1u) / 2u) & ~snap;

    highp ivec2 cells = (furl_height_detail_extent(words) + 1) / 2;
    highp uint residual =
        FURL_WORD(words, FURL_HEIGHT_DETAIL_RESIDUALS + uint((plane * cells.y + cell.y) * cells.x + cell.x));
    highp ivec2 range = furl_height_open(words, 0u).range;
    return clamp(int(prediction + residual * step), range.x, range.y);
}

// Pass 4: the level's points, which are the next level's `parent`.
highp int furl_height_join(highp ivec2 at, highp isampler2D a, highp isampler2D b, highp isampler2D c,
                           highp isampler2D d) {
    highp ivec2 cell = at >> 1;
    if ((at.y & 1) == 0) return (at.x & 1) == 0 ? texelFetch(a, cell, 0).x : texelFetch(c, cell, 0).x;
    return (at.x & 1) == 0 ? texelFetch(d, cell, 0).x : texelFetch(b, cell, 0).x;
}

// The address of a sample that is stored exactly, or 0.
highp uint furl_height_detail_patch(FURL_WORDS words, highp ivec2 at) {
    highp uint map = FURL_WORD(words, FURL_HEIGHT_DETAIL_PATCH_MAP_WORD);
    return map == 0u ? 0u : FURL_WORD(words, map + uint(at.y * furl_height_detail_extent(words).x + at.x));
}

// Pass 5: the sample's stored bits, which equal the CPU's. Only a double uses y.
highp uvec2 furl_height_fetch(FURL_WORDS words, highp ivec2 at, highp isampler2D points) {
    highp uint exact = furl_height_detail_patch(words, at);
    if (exact != 0u) return uvec2(FURL_WORD(words, exact), FURL_WORD(words, exact + 1u));
    FurlHeight t = furl_height_open(words, 0u);
    highp int point = texelFetch(points, at, 0).x;
    if (furl_detail_get(t.grid.format, FURL_DETAIL_SCALAR) == FURL_DETAIL_FLOAT64)
        return furl_height_detail_double(t, point);
    return uvec2(furl_height_detail_bits(t, point) & furl_low_bits(furl_channel_bits(t.grid)), 0u);
}

const highp uint FURL_HEIGHT_DETAIL_NAN = 0x7FC00000u;

// Or pass 5 for a float texture: the height, and `at_voids` at a void.
highp float furl_height_value(FURL_WORDS words, highp ivec2 at, highp isampler2D points, highp float at_voids) {
    highp uint exact = furl_height_detail_patch(words, at);
    if (exact != 0u) {
        highp uint bits = FURL_WORD(words, exact + 2u);
        return bits == FURL_HEIGHT_DETAIL_NAN ? at_voids : uintBitsToFloat(bits);
    }
    FurlHeight t = furl_height_open(words, 0u);
    return furl_height_detail_value(t, furl_height_detail_bits(t, texelFetch(points, at, 0).x));
}

// The same with NaN at a void. GLSL does not promise that a NaN survives, so prefer the form above.
highp float furl_height_value(FURL_WORDS words, highp ivec2 at, highp isampler2D points) {
    return furl_height_value(words, at, points, uintBitsToFloat(FURL_HEIGHT_DETAIL_NAN));
}

#endif
