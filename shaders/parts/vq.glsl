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

@set name furl_vq
@set type FurlVq
@set mips FURL_VQ_MIPS
@set dimensions 2 3
@set volume furl_vq_detail_is_volume(t)
@set axes xyz
@insert fetch_by_level fetch

// Filters
// -------
// The blob says whether it is a volume, so each of these reads both kinds. A vec2 stands for a vec3 with a z of 0.

@insert color nearest stochastic square

// A decoder of any texel type is long and has a loop. Some drivers take minutes over a dozen copies of that.
#if FURL_VQ_SCALAR == FURL_ANY || FURL_VQ_CHANNELS == FURL_ANY

@insert one_copy

#else

@insert eight_copies

#endif

@insert linear texture_lod texture voids valid

#endif
