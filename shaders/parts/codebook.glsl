// Furl: the codebook decoder, for aerial imagery. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/codebook/format.hpp. Names with `detail` in them may change.
// `book` holds the image's public codebook. It may be the same words; pass those if there is none.
#ifndef FURL_CODEBOOK_GLSL
#define FURL_CODEBOOK_GLSL 2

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

// The header's words, and the fields of `blocks` and `shelves`.
const highp uint FURL_CODEBOOK_DETAIL_BLOCKS_WORD = 8u, FURL_CODEBOOK_DETAIL_SHELVES_WORD = 9u,
                 FURL_CODEBOOK_DETAIL_PARTS_WORD = 12u, FURL_CODEBOOK_DETAIL_ERRORS_WORD = 15u,
                 FURL_CODEBOOK_DETAIL_LEVEL_TABLE = 18u;
const highp uvec2 FURL_CODEBOOK_DETAIL_LOG2_BLOCK = uvec2(0, 4), FURL_CODEBOOK_DETAIL_CLASSES = uvec2(8, 8),
                  FURL_CODEBOOK_DETAIL_PUBLIC_SHELVES = uvec2(0, 16), FURL_CODEBOOK_DETAIL_ALL_SHELVES = uvec2(16, 16);

// Reads the header of the image that starts at word `base`. Its public codebook starts at `public_base` of `book`.
FurlCodebook furl_codebook_open(FURL_WORDS words, highp uint base, highp uint public_base) {
    highp uint parts = base + FURL_CODEBOOK_DETAIL_PARTS_WORD, errors = base + FURL_CODEBOOK_DETAIL_ERRORS_WORD;
    return FurlCodebook(furl_grid_open(words, base), public_base,
                        FURL_WORD(words, base + FURL_CODEBOOK_DETAIL_BLOCKS_WORD),
                        FURL_WORD(words, base + FURL_CODEBOOK_DETAIL_SHELVES_WORD),
                        uvec3(FURL_WORD(words, parts), FURL_WORD(words, parts + 1u), FURL_WORD(words, parts + 2u)),
                        uvec2(FURL_WORD(words, errors), FURL_WORD(words, errors + 1u)), true);
}

// Every image has two dimensions, and channels of 8 bits.
FurlGrid furl_codebook_detail_type(FurlCodebook t) {
    return furl_detail_type(t.grid, ivec4(FURL_DETAIL_UINT8, FURL_CODEBOOK_CHANNELS, FURL_CODEBOOK_COLOR_SPACE, 2));
}

// Log2 of a block's side.
highp int furl_codebook_detail_shift(FurlCodebook t) {
    return furl_detail_known_or(FURL_CODEBOOK_LOG2_BLOCK, furl_detail_get(t.blocks, FURL_CODEBOOK_DETAIL_LOG2_BLOCK));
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

// The fields of a block's word. An affine block has RANK and CENTRE_X. Any other has a cell, and the bits that turn it
// below the signed root of its gain.
const highp uvec2 FURL_CODEBOOK_DETAIL_AFFINE = uvec2(0, 1), FURL_CODEBOOK_DETAIL_OFFSET = uvec2(1, 11),
                  FURL_CODEBOOK_DETAIL_CELL_X = uvec2(12, 3), FURL_CODEBOOK_DETAIL_CELL_Y = uvec2(15, 9),
                  FURL_CODEBOOK_DETAIL_RANK = uvec2(12, 6), FURL_CODEBOOK_DETAIL_CENTRE_X = uvec2(18, 8);
const highp int FURL_CODEBOOK_DETAIL_FLIP_X = 24, FURL_CODEBOOK_DETAIL_FLIP_Y = 25, FURL_CODEBOOK_DETAIL_SWAP = 26,
                FURL_CODEBOOK_DETAIL_ROOT = 27;

// The cell of the atlas that a block without an affine transform takes, in texels.
highp ivec2 furl_codebook_detail_cell(highp uint word) {
    return 8 * ivec2(furl_detail_get(word, FURL_CODEBOOK_DETAIL_CELL_X),
                     furl_detail_get(word, FURL_CODEBOOK_DETAIL_CELL_Y));
}

// A texel of the atlas: the public shelves, and then the private ones.
highp ivec3 furl_codebook_detail_atlas(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp ivec2 at) {
    const highp uint shelf_words = 65u, first_public_shelf = 41u;  // a shelf's tiles follow a word for its kind
    highp int rows = 8 * int(furl_detail_get(t.shelves, FURL_CODEBOOK_DETAIL_ALL_SHELVES));
    highp uvec2 p = uvec2(max(min(at, ivec2(63, rows - 1)), 0));
    highp uint shelf = p.y >> 3;
    highp uint public_shelves = furl_detail_get(t.shelves, FURL_CODEBOOK_DETAIL_PUBLIC_SHELVES);
    highp uint address = shelf * shelf_words + (p.y & 4u) * 8u + (p.x >> 2) * 2u;
    highp uvec2 tile = uvec2(0u);
    if (shelf < public_shelves) {
        highp uint first = t.public_base + first_public_shelf + 1u + address;
        tile = uvec2(FURL_WORD(book, first), FURL_WORD(book, first + 1u));
    }
    if (shelf >= public_shelves) {
        highp uint first = t.grid.base + t.parts.y + 1u - public_shelves * shelf_words + address;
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
    if (level > 0) first = FURL_WORD(words, g.base + FURL_CODEBOOK_DETAIL_LEVEL_TABLE + uint(2 * level + which));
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
    highp uint word = FURL_WORD(words, g.base + FURL_CODEBOOK_DETAIL_LEVEL_TABLE + 2u * levels + block);

    highp uvec2 flips = uvec2(word >> FURL_CODEBOOK_DETAIL_FLIP_X, word >> FURL_CODEBOOK_DETAIL_FLIP_Y);
    highp ivec2 signs = 64 - 128 * ivec2(flips & 1u);
    highp int swapped = int(word >> FURL_CODEBOOK_DETAIL_SWAP & 1u);
    highp int root = int(word) >> FURL_CODEBOOK_DETAIL_ROOT;
    bool affine = FURL_CODEBOOK_AFFINE != 0 && furl_detail_get(word, FURL_CODEBOOK_DETAIL_AFFINE) != 0u;
    FurlCodebookDetailTransform from = FurlCodebookDetailTransform(
        4 * furl_codebook_detail_cell(word) + (2 << shift) - 2, signs * ivec2(1 - swapped, swapped),
        signs * ivec2(swapped, 1 - swapped), root * abs(root), word, affine);
    if (from.affine) {
        highp uint run = FURL_WORD(words, g.base + t.parts.z + (block >> 6));
        highp uint record = FURL_WORD(words, g.base + run + furl_detail_get(word, FURL_CODEBOOK_DETAIL_RANK));
        const highp int turn_bit = 14, mirror_bit = 30;   // in the record, above the centre's y
        const highp int skew_bit = 26, stretch_bit = 29;  // in the block's word
        highp ivec2 turn =
            ivec2(furl_detail_signed_field(record, turn_bit, 8), furl_detail_signed_field(record, turn_bit + 8, 8));
        from.centre = ivec2(furl_detail_get(word, FURL_CODEBOOK_DETAIL_CENTRE_X), record & (1u << turn_bit) - 1u);
        from.across = turn * (1 - int(record >> mirror_bit - 1 & 2u));
        from.down = 2 * ivec2(furl_detail_signed_field(word, skew_bit, 3), int(word) >> stretch_bit) +
                    ivec2(-turn.y, turn.x);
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
    if ((from.word & 1u << FURL_CODEBOOK_DETAIL_SWAP) != 0u) at = at.yx;
    at ^= ivec2(furl_detail_signed_field(from.word, FURL_CODEBOOK_DETAIL_FLIP_X, 1),
                furl_detail_signed_field(from.word, FURL_CODEBOOK_DETAIL_FLIP_Y, 1));
    return furl_codebook_detail_atlas(words, book, t, furl_codebook_detail_cell(from.word) + (at & last));
#endif
}

// A colour with the error map's correction.
highp ivec3 furl_codebook_detail_correct(FURL_WORDS words, FurlCodebook t, highp ivec2 at, highp int level,
                                         highp ivec3 color) {
    FurlGrid g = t.grid;
    highp uint cell = furl_codebook_detail_number(words, g, at, level, 3, 1);
    const highp uint group_trios = 21u;  // they follow a word with the address of their codes
    highp uint trios = cell / 3u;
    highp uint groups = trios / group_trios;
    highp uint place = 8u * (cell - 3u * trios);
    highp uint trio = FURL_WORD(words, g.base + t.errors.y + 1u + groups + trios);
    highp uint error_class = furl_detail_field(trio, place, 8u);
    if (error_class != 0u) {
        // A class of depth d has 2 d words of codes. They follow those of the classes before it in the trio.
        highp uint before = furl_detail_field(trio, 0u, place);
        highp uint pairs = (trio >> 24) + ((before & 255u) + 63u >> 6) + ((before >> 8) + 63u >> 6);
        highp uint depth = error_class + 63u >> 6;
        highp uint bit = uint((at.y & 7) * 8 + (at.x & 7)) * depth;
        highp uint address = g.base + FURL_WORD(words, g.base + t.errors.y + groups * (1u + group_trios)) + 2u * pairs;
        // No padding follows the last codes, so the second word is the one in which the code ends.
        highp uint code = FURL_WORD(words, address + (bit >> 5)) >> (bit & 31u) |
                          FURL_WORD(words, address + (bit + depth - 1u >> 5)) << 1 << (~bit & 31u);
        // 2^16 over the highest code, rounded up.
        highp uint scale = 65536u;
        if (depth > 1u) scale = 21846u;
        if (depth > 2u) scale = 9363u;
        if (depth > 3u) scale = 4370u;
        highp int weight = int(furl_detail_field(code, 0u, depth) * scale >> 8);

        highp uint classes = furl_detail_get(t.blocks, FURL_CODEBOOK_DETAIL_CLASSES);
        address = g.base + t.errors.x + 2u * ((depth - 1u) * classes + (error_class - 1u & 63u));
        highp ivec3 first = furl_codebook_detail_end(FURL_WORD(words, address));
        highp ivec3 last = furl_codebook_detail_end(FURL_WORD(words, address + 1u));
        color = clamp(color + (first * 256 + (last - first) * weight + 256 >> 9), 0, 255);
    }
    return color;
}

highp uvec4 furl_codebook_detail_fetch(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp ivec2 at,
                                       highp int level) {
    FurlCodebookDetailTransform from = furl_codebook_detail_transform(words, t, at, level);
    highp uint offset =
        FURL_WORD(words, t.grid.base + t.parts.x + furl_detail_get(from.word, FURL_CODEBOOK_DETAIL_OFFSET));
    highp ivec3 color = ivec3(uvec3(offset, offset >> 8, offset >> 16) & 255u);
    if (from.gain != 0) {
        highp ivec2 tint = ivec2(furl_detail_signed_field(offset, 24, 4), int(offset) >> 28);
        highp ivec3 gains = from.gain * (16 + ivec3(tint.x, -tint.x - tint.y, tint.y));
        highp ivec3 detail = (furl_codebook_detail_entry(words, book, t, from, at) - 128) * gains;
        color = clamp(color + (detail + 1024 >> 11), 0, 255);
    }
    if (FURL_CODEBOOK_ERROR_MAP != 0 && t.error_map && furl_detail_get(t.blocks, FURL_CODEBOOK_DETAIL_CLASSES) != 0u)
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
    bool is_public = uint(from.centre.y) / 32u < furl_detail_get(t.shelves, FURL_CODEBOOK_DETAIL_PUBLIC_SHELVES);
    return FurlCodebookBlock(from.gain == 0, is_public, from.affine);
}

// Filters
// -------
// Each tap is decoded in its own block, so blocks show no seams.

@insert color nearest stochastic summed_taps texture voids valid

#endif
