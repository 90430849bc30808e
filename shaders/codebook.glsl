// Furl: the codebook decoder, for aerial imagery. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/codebook/format.hpp. Names with `detail` in them may change.
// `book` holds the image's public codebook. It may be the same words; pass those if there is none.
#ifndef FURL_CODEBOOK_GLSL
#define FURL_CODEBOOK_GLSL

struct FurlCodebook {
    FurlGrid grid;
    highp uint public_base;  // where the public codebook starts among the words of `book`
    highp uint blocks;       // header word 8
    highp uint shelves;      // word 9
    highp uvec3 parts;       // words 12 to 14: the offsets, the private shelves and the runs
    highp uvec2 errors;      // words 15 and 16: the ends and the groups
    bool error_map;          // false draws from the codebooks alone, in fewer fetches
};

FurlCodebook furl_codebook_open(FURL_WORDS words, highp uint base, highp uint public_base) {
    return FurlCodebook(furl_grid_open(words, base), public_base, FURL_WORD(words, base + 8u),
                        FURL_WORD(words, base + 9u),
                        uvec3(FURL_WORD(words, base + 12u), FURL_WORD(words, base + 13u), FURL_WORD(words, base + 14u)),
                        uvec2(FURL_WORD(words, base + 15u), FURL_WORD(words, base + 16u)), true);
}

highp int furl_codebook_detail_signed(highp uint word, highp int shift, highp int bits) {
    return int(word << (32 - shift - bits)) >> (32 - bits);
}

highp ivec3 furl_codebook_detail_565(highp uint color) {
    highp ivec3 top = ivec3(uvec3(color >> 8, color >> 3, color << 3) & uvec3(0xF8u, 0xFCu, 0xF8u));
    return top | top >> ivec3(5, 6, 5);
}

// A texel of the atlas: the public shelves, and then the private ones.
highp ivec3 furl_codebook_detail_atlas(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp ivec2 at) {
    highp uvec2 p = uvec2(max(min(at, ivec2(63, int(t.shelves >> 16) * 8 - 1)), 0));
    highp uint shelf = p.y >> 3;
    highp uint public_shelves = t.shelves & 0xFFFFu;
    highp uint address = shelf * 65u + 1u + (p.y & 4u) * 8u + (p.x >> 2) * 2u;
    highp uvec2 tile;
    if (shelf < public_shelves) {
        address += t.public_base + 41u;
        tile = uvec2(FURL_WORD(book, address), FURL_WORD(book, address + 1u));
    } else {
        address += t.grid.base + t.parts.y - public_shelves * 65u;
        tile = uvec2(FURL_WORD(words, address), FURL_WORD(words, address + 1u));
    }
    highp int weight = int(tile.y >> ((p.y & 3u) * 8u + (p.x & 3u) * 2u) & 3u) * 21846 >> 8;
    highp ivec3 sum = furl_codebook_detail_565(tile.x) * (256 - weight) +
                      furl_codebook_detail_565(tile.x >> 16) * weight;
    return (sum + 128) >> 8;
}

// Blocks and cells are numbered through all levels. `which` is 0 for blocks and 1 for cells.
highp uint furl_codebook_detail_number(FURL_WORDS words, FurlGrid g, highp ivec2 at, highp int level, highp int shift,
                                       highp int which) {
    highp uint first = 0u;
    if (level > 0) first = FURL_WORD(words, g.base + uint(18 + 2 * level + which));
    return first + uint((at.y >> shift) * (((furl_extent(g, level).x - 1) >> shift) + 1) + (at.x >> shift));
}

// Where in the atlas a block's texels come from.
struct FurlCodebookDetailTransform {
    highp ivec2 centre;  // in quarters of a texel
    highp ivec2 across;  // for a step along x, in 64ths of a texel
    highp ivec2 down;
    highp int gain;     // in 128ths
    highp uint offset;  // which of the image's colours is added
    bool affine;
};

FurlCodebookDetailTransform furl_codebook_detail_transform(FURL_WORDS words, FurlCodebook t, highp ivec2 at,
                                                           highp int level) {
    FurlGrid g = t.grid;
    highp int shift = int(t.blocks & 15u);
    highp uint block = furl_codebook_detail_number(words, g, at, level, shift, 0);
    highp uint word = FURL_WORD(words, g.base + uint(18 + 2 * furl_levels(g)) + block);

    highp ivec2 signs = 64 - 128 * ivec2(uvec2(word >> 24, word >> 25) & 1u);
    highp ivec2 first = (word >> 26 & 1u) == 0u ? ivec2(1, 0) : ivec2(0, 1);
    highp int root = int(word) >> 27;
    highp ivec2 centre = 32 * ivec2(word >> 12 & 7u, word >> 15 & 511u) + (2 << shift) - 2;
    FurlCodebookDetailTransform from = FurlCodebookDetailTransform(
        centre, signs * first, signs * first.yx, root * abs(root), word >> 1 & 2047u, (word & 1u) != 0u);
    if (from.affine) {
        highp uint run = FURL_WORD(words, g.base + t.parts.z + (block >> 6));
        highp uint record = FURL_WORD(words, g.base + run + (word >> 12 & 63u));
        highp ivec2 turn =
            ivec2(furl_codebook_detail_signed(record, 14, 8), furl_codebook_detail_signed(record, 22, 8));
        from.centre = ivec2(word >> 18 & 255u, record & 0x3FFFu);
        from.across = (record >> 30 & 1u) != 0u ? -turn : turn;
        from.down = 2 * ivec2(furl_codebook_detail_signed(word, 26, 3), int(word) >> 29) + ivec2(-turn.y, turn.x);
        from.gain = 128;
    }
    return from;
}

// What the error map adds.
highp ivec3 furl_codebook_detail_error(FURL_WORDS words, FurlCodebook t, highp ivec2 at, highp int level) {
    FurlGrid g = t.grid;
    highp uint cell = furl_codebook_detail_number(words, g, at, level, 3, 1);
    highp uint trios = cell / 3u;
    highp uint groups = trios / 21u;
    highp uint place = cell - 3u * trios;
    highp uint trio = FURL_WORD(words, g.base + t.errors.y + groups + trios + 1u);
    highp uint error_class = trio >> 8u * place & 255u;
    if (error_class == 0u) return ivec3(0);

    highp uvec3 depths = ((uvec3(trio, trio >> 8, error_class) & 255u) + 63u) >> 6;
    highp uint pairs = (trio >> 24) + depths.x * uint(place > 0u) + depths.y * uint(place > 1u);
    highp uint bit = uint((at.y & 7) * 8 + (at.x & 7)) * depths.z;
    highp uint address = g.base + FURL_WORD(words, g.base + t.errors.y + groups * 22u) + 2u * pairs + (bit >> 5);
    highp uint code = FURL_WORD(words, address) >> (bit & 31u);
    if ((bit & 31u) + depths.z > 32u) code |= FURL_WORD(words, address + 1u) << (32u - (bit & 31u));
    highp int scale = depths.z < 3u ? (depths.z == 1u ? 65536 : 21846) : (depths.z == 3u ? 9363 : 4370);
    highp int weight = int(code & furl_low_bits(depths.z)) * scale >> 8;

    address = g.base + t.errors.x + 2u * ((depths.z - 1u) * (t.blocks >> 8 & 255u) + ((error_class - 1u) & 63u));
    highp ivec3 first = ivec3(uvec3(FURL_WORD(words, address)) << uvec3(22u, 12u, 2u)) >> 22;
    highp ivec3 last = ivec3(uvec3(FURL_WORD(words, address + 1u)) << uvec3(22u, 12u, 2u)) >> 22;
    return (first * (256 - weight) + last * weight + 256) >> 9;
}

// The exact texel, as furl_split_channels describes it. As with texelFetch, `at` and `level` must exist.
highp uvec4 furl_codebook_fetch(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp ivec2 at, highp int level) {
    FurlCodebookDetailTransform from = furl_codebook_detail_transform(words, t, at, level);
    highp int last = (1 << int(t.blocks & 15u)) - 1;
    highp ivec2 from_centre = 2 * (at & last) - last;
    highp ivec2 position = 32 * from.centre + from.across * from_centre.x + from.down * from_centre.y;

    // Flips and quarter turns land on a texel, and need one tap.
    highp ivec2 fraction = position & 127;
    highp int taps = from.gain == 0 ? 0 : (fraction == ivec2(0) ? 1 : 4);
    highp ivec3 sum = ivec3(8192);
    for (highp int i = 0; i < taps; ++i) {
        highp ivec2 corner = ivec2(i & 1, i >> 1);
        highp ivec2 weight = abs(128 - 128 * corner - fraction);
        sum += furl_codebook_detail_atlas(words, book, t, (position >> 7) + corner) * (weight.x * weight.y);
    }
    highp uint offset = FURL_WORD(words, t.grid.base + t.parts.x + from.offset);
    highp ivec3 color = ivec3(uvec3(offset, offset >> 8, offset >> 16) & 255u);
    highp ivec2 tint = ivec2(uvec2(offset << 4, offset)) >> 28;
    highp ivec3 detail = ((sum >> 14) - 128) * from.gain * (16 + ivec3(tint.x, -tint.x - tint.y, tint.y));
    color = clamp(color + ((detail + 1024) >> 11), 0, 255);
    if (t.error_map && (t.blocks >> 8 & 255u) != 0u)
        color = clamp(color + furl_codebook_detail_error(words, t, at, level), 0, 255);

    highp uint channels = furl_channels(t.grid);
    return channels == 1u ? uvec4(color.g, 0, 0, 0) : uvec4(color, channels == 4u ? 255 : 0);
}

highp vec4 furl_codebook_nearest(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv, highp int level) {
    highp ivec2 at = furl_nearest_texel(t.grid, vec3(uv, 0.0), level).xy;
    return furl_normalize(t.grid, furl_codebook_fetch(words, book, t, at, level));
}

// Bilinear within a level, and linear between levels. Each tap is decoded in its own block, so blocks show no seams.
highp vec4 furl_codebook_texture_lod(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv,
                                     highp float lod) {
    lod = furl_clamp_lod(t.grid, lod);
    highp int finer = clamp(int(lod), 0, furl_levels(t.grid) - 1);
    highp int taps = lod > float(finer) ? 8 : 4;
    highp vec4 color = vec4(0.0);
    for (highp int i = 0; i < taps; ++i) {
        highp int level = finer + (i >> 2);
        FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0.0), level);
        highp ivec3 corner = ivec3(i, i >> 1, i >> 2) & 1;
        highp vec3 weight = abs(1.0 - vec3(corner) - vec3(f.weight.xy, lod - float(finer)));
        highp ivec2 at = f.lower.xy + (f.upper.xy - f.lower.xy) * corner.xy;
        color +=
            furl_normalize(t.grid, furl_codebook_fetch(words, book, t, at, level)) * (weight.x * weight.y * weight.z);
    }
    return color;
}

highp vec4 furl_codebook_linear(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv, highp int level) {
    return furl_codebook_texture_lod(words, book, t, uv, float(level));
}

highp vec4 furl_codebook_texture_grad(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv, highp vec2 ddx,
                                      highp vec2 ddy) {
    return furl_codebook_texture_lod(words, book, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_codebook_texture(words, book, t, uv) furl_codebook_texture_grad(words, book, t, uv, dFdx(uv), dFdy(uv))

#endif
