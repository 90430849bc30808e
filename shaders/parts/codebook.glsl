// Furl: the codebook decoder, for aerial imagery. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/codebook/format.hpp. Names with `detail` in them may change.
// `book` holds the image's public codebook. It may be the same words; pass those if there is none.
#ifndef FURL_CODEBOOK_GLSL
#define FURL_CODEBOOK_GLSL

// The blobs that this shader reads: see FURL_ANY.
#ifndef FURL_CODEBOOK_CHANNELS
#define FURL_CODEBOOK_CHANNELS FURL_ANY
#define FURL_CODEBOOK_COLOR_SPACE FURL_ANY
#define FURL_CODEBOOK_MIPS 1
#define FURL_CODEBOOK_LOG2_BLOCK FURL_ANY
#define FURL_CODEBOOK_ERROR_MAP 1
#define FURL_CODEBOOK_AFFINE 1
#endif

struct FurlCodebook {
    FurlGrid grid;
    highp uint public_base;  // where the public codebook starts among the words of `book`
    highp uint blocks;       // header word 8
    highp uint shelves;      // word 9
    highp uvec3 parts;       // words 12 to 14: the offsets, the private shelves and the runs
    highp uvec2 errors;      // words 15 and 16: the ends and the groups
    bool error_map;          // false draws from the codebooks alone, in fewer fetches
};

// Reads the header of the image that starts at word `base`. Its public codebook starts at `public_base` of `book`.
FurlCodebook furl_codebook_open(FURL_WORDS words, highp uint base, highp uint public_base) {
    return FurlCodebook(furl_grid_open(words, base), public_base, FURL_WORD(words, base + 8u),
                        FURL_WORD(words, base + 9u),
                        uvec3(FURL_WORD(words, base + 12u), FURL_WORD(words, base + 13u), FURL_WORD(words, base + 14u)),
                        uvec2(FURL_WORD(words, base + 15u), FURL_WORD(words, base + 16u)), true);
}

// Every image has two dimensions, and channels of 8 bits.
FurlGrid furl_codebook_detail_type(FurlCodebook t) {
    return furl_detail_type(t.grid, ivec4(0, FURL_CODEBOOK_CHANNELS, FURL_CODEBOOK_COLOR_SPACE, 2));
}

// Log2 of a block's side.
highp int furl_codebook_detail_shift(FurlCodebook t) {
    return furl_detail_known_or(FURL_CODEBOOK_LOG2_BLOCK, t.blocks & 15u);
}

// The RGB565 colour from bit `first` on. High bits repeat below, so that white stays white.
highp uvec3 furl_codebook_detail_565(highp uint word, highp uint first) {
    highp uvec3 color = uvec3(furl_detail_field(word, first + 11u, 5u), furl_detail_field(word, first + 5u, 6u),
                              furl_detail_field(word, first, 5u));
    return color * uvec3(33u, 65u, 33u) >> uvec3(2u, 4u, 2u);
}

// An end of an error class: three signed numbers of 10 bits, in half steps of a channel.
highp ivec3 furl_codebook_detail_end(highp uint word) {
    return ivec3(furl_detail_signed_field(word, 0, 10), furl_detail_signed_field(word, 10, 10),
                 furl_detail_signed_field(word, 20, 10));
}

// The cell of the atlas that a block without an affine transform takes, in texels.
highp ivec2 furl_codebook_detail_cell(highp uint word) {
    return 8 * ivec2(furl_detail_field(word, 12u, 3u), furl_detail_field(word, 15u, 9u));
}

// A texel of the atlas: the public shelves, and then the private ones.
highp ivec3 furl_codebook_detail_atlas(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp ivec2 at) {
    highp uvec2 p = uvec2(max(min(at, ivec2(63, int(t.shelves >> 16) * 8 - 1)), 0));
    highp uint shelf = p.y >> 3;
    highp uint public_shelves = t.shelves & 0xFFFFu;
    highp uint address = shelf * 65u + (p.y & 4u) * 8u + (p.x >> 2) * 2u;
    highp uvec2 tile = uvec2(0u);
    if (shelf < public_shelves) {
        highp uint first = t.public_base + 42u + address;
        tile = uvec2(FURL_WORD(book, first), FURL_WORD(book, first + 1u));
    }
    if (shelf >= public_shelves) {
        highp uint first = t.grid.base + t.parts.y + 1u - public_shelves * 65u + address;
        tile = uvec2(FURL_WORD(words, first), FURL_WORD(words, first + 1u));
    }
    highp uint weight = furl_detail_field(tile.y, p.y * 8u + (p.x & 3u) * 2u, 2u) * 21846u >> 8;
    highp uvec3 sum = furl_codebook_detail_565(tile.x, 0u) * (256u - weight & 511u) +
                      (furl_codebook_detail_565(tile.x, 16u) * weight + 128u);
    return ivec3(sum >> 8);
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
    highp int gain;   // in 128ths
    highp uint word;  // the block's own
    bool affine;
};

FurlCodebookDetailTransform furl_codebook_detail_transform(FURL_WORDS words, FurlCodebook t, highp ivec2 at,
                                                           highp int level) {
    FurlGrid g = t.grid;
    highp int shift = furl_codebook_detail_shift(t);
    highp uint block = furl_codebook_detail_number(words, g, at, level, shift, 0);
    highp uint levels = FURL_CODEBOOK_MIPS != 0 ? uint(furl_levels(g)) : 1u;
    highp uint word = FURL_WORD(words, g.base + 18u + 2u * levels + block);

    highp ivec2 signs = 64 - 128 * ivec2(uvec2(word >> 24, word >> 25) & 1u);
    highp int swapped = int(word >> 26 & 1u);
    highp int root = int(word) >> 27;
    FurlCodebookDetailTransform from = FurlCodebookDetailTransform(
        4 * furl_codebook_detail_cell(word) + (2 << shift) - 2, signs * ivec2(1 - swapped, swapped),
        signs * ivec2(swapped, 1 - swapped), root * abs(root), word, FURL_CODEBOOK_AFFINE != 0 && (word & 1u) != 0u);
    if (from.affine) {
        highp uint run = FURL_WORD(words, g.base + t.parts.z + (block >> 6));
        highp uint record = FURL_WORD(words, g.base + run + (word >> 12 & 63u));
        highp ivec2 turn =
            ivec2(furl_detail_signed_field(record, 14, 8), furl_detail_signed_field(record, 22, 8));
        from.centre = ivec2(word >> 18 & 255u, record & 0x3FFFu);
        from.across = turn * (1 - int(record >> 29 & 2u));
        from.down = 2 * ivec2(furl_detail_signed_field(word, 26, 3), int(word) >> 29) + ivec2(-turn.y, turn.x);
        from.gain = 128;
    }
    return from;
}

// The colour of the atlas that a transform takes a texel of its block to.
highp ivec3 furl_codebook_detail_entry(FURL_WORDS words, FURL_WORDS book, FurlCodebook t,
                                       FurlCodebookDetailTransform from, highp ivec2 at) {
    highp int last = (1 << furl_codebook_detail_shift(t)) - 1;
#if FURL_CODEBOOK_AFFINE
    highp ivec2 from_centre = 2 * (at & last) - last;
    highp ivec2 position = 32 * from.centre + from.across * from_centre.x + from.down * from_centre.y;
    highp ivec2 fraction = position & 127;
    highp int taps = fraction == ivec2(0) ? 1 : 4;
    highp ivec3 sum = ivec3(8192);
    for (highp int i = 0; i < taps; ++i) {
        highp ivec2 corner = ivec2(i & 1, i >> 1);
        highp ivec2 weight = abs(128 - 128 * corner - fraction);
        sum += furl_codebook_detail_atlas(words, book, t, (position >> 7) + corner) * (weight.x * weight.y);
    }
    return sum >> 14;
#else
    // Flips and quarter turns land on a texel.
    if ((from.word & 1u << 26) != 0u) at = at.yx;
    at ^= ivec2(furl_detail_signed_field(from.word, 24, 1), furl_detail_signed_field(from.word, 25, 1));
    return furl_codebook_detail_atlas(words, book, t, furl_codebook_detail_cell(from.word) + (at & last));
#endif
}

// A colour with the error map's correction.
highp ivec3 furl_codebook_detail_correct(FURL_WORDS words, FurlCodebook t, highp ivec2 at, highp int level,
                                         highp ivec3 color) {
    FurlGrid g = t.grid;
    highp uint cell = furl_codebook_detail_number(words, g, at, level, 3, 1);
    highp uint trios = cell / 3u;
    highp uint groups = trios / 21u;
    highp uint place = 8u * (cell - 3u * trios);
    highp uint trio = FURL_WORD(words, g.base + t.errors.y + 1u + groups + trios);
    highp uint error_class = furl_detail_field(trio, place, 8u);
    if (error_class != 0u) {
        // A class of depth d has 2 d words of codes. They follow those of the classes before it in the trio.
        highp uint before = furl_detail_field(trio, 0u, place);
        highp uint pairs = (trio >> 24) + ((before & 255u) + 63u >> 6) + ((before >> 8) + 63u >> 6);
        highp uint depth = error_class + 63u >> 6;
        highp uint bit = uint((at.y & 7) * 8 + (at.x & 7)) * depth;
        highp uint address = g.base + FURL_WORD(words, g.base + t.errors.y + groups * 22u) + 2u * pairs;
        // No padding follows the last codes, so the second word is the one in which the code ends.
        highp uint code = FURL_WORD(words, address + (bit >> 5)) >> (bit & 31u) |
                          FURL_WORD(words, address + (bit + depth - 1u >> 5)) << 1 << (~bit & 31u);
        // 2^16 over the highest code, rounded up.
        highp uint scale = 65536u;
        if (depth > 1u) scale = 21846u;
        if (depth > 2u) scale = 9363u;
        if (depth > 3u) scale = 4370u;
        highp int weight = int(furl_detail_field(code, 0u, depth) * scale >> 8);

        address = g.base + t.errors.x + 2u * ((depth - 1u) * (t.blocks >> 8 & 255u) + (error_class - 1u & 63u));
        highp ivec3 first = furl_codebook_detail_end(FURL_WORD(words, address));
        highp ivec3 last = furl_codebook_detail_end(FURL_WORD(words, address + 1u));
        color = clamp(color + (first * 256 + (last - first) * weight + 256 >> 9), 0, 255);
    }
    return color;
}

highp uvec4 furl_codebook_detail_fetch(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp ivec2 at,
                                       highp int level) {
    FurlCodebookDetailTransform from = furl_codebook_detail_transform(words, t, at, level);
    highp uint offset = FURL_WORD(words, t.grid.base + t.parts.x + furl_detail_field(from.word, 1u, 11u));
    highp ivec3 color = ivec3(uvec3(offset, offset >> 8, offset >> 16) & 255u);
    if (from.gain != 0) {
        highp ivec2 tint = ivec2(furl_detail_signed_field(offset, 24, 4), int(offset) >> 28);
        highp ivec3 gains = from.gain * (16 + ivec3(tint.x, -tint.x - tint.y, tint.y));
        highp ivec3 detail = (furl_codebook_detail_entry(words, book, t, from, at) - 128) * gains;
        color = clamp(color + (detail + 1024 >> 11), 0, 255);
    }
    if (FURL_CODEBOOK_ERROR_MAP != 0 && t.error_map && (t.blocks >> 8 & 255u) != 0u)
        color = furl_codebook_detail_correct(words, t, at, level, color);

    highp uint channels = furl_channels(furl_codebook_detail_type(t));
    if (channels == 1u) color = ivec3(color.g, 0, 0);
    return uvec4(color, 255 * int(channels == 4u));
}

@set name furl_codebook
@set type FurlCodebook
@set mips FURL_CODEBOOK_MIPS
@set params FURL_WORDS words, FURL_WORDS book, FurlCodebook t
@set dimensions 2
@insert fetch

// Where a texel's block comes from, for a view that shows what the encoder did.
struct FurlCodebookBlock {
    bool is_flat;    // it has one colour, and uses no codebook
    bool is_public;  // otherwise it is from the image's private codebook
    bool is_affine;
};

// `level` is clamped to those that exist. `at` must lie in it.
FurlCodebookBlock furl_codebook_block(FURL_WORDS words, FurlCodebook t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_CODEBOOK_MIPS);
    FurlCodebookDetailTransform from = furl_codebook_detail_transform(words, t, at, level);
    return FurlCodebookBlock(from.gain == 0, uint(from.centre.y) / 32u < (t.shelves & 0xFFFFu), from.affine);
}

// Filters
// -------
// Each tap is decoded in its own block, so blocks show no seams.

@insert color nearest stochastic summed_taps texture voids valid

#endif
