// Furl: what every codec's decoder needs. Paste it once, above them. MIT licence.
#ifndef FURL_COMMON_GLSL
#define FURL_COMMON_GLSL

// A blob's words come from an R32UI texture with 4096 words in a row, or 2048 if it is that wide. Or first define:
//   FURL_TEXTURE_WIDTH 8192u             another length of row
//   FURL_BUFFER_TEXTURE                  a usamplerBuffer
//   FURL_STORAGE_BUFFER my_uint_array    a buffer that you have declared; pass 0u as `words`
//   FURL_WORDS and FURL_WORD(words, i)   the type of your own handle, and how to read word i from it
#if defined(FURL_WORD)
#elif defined(FURL_STORAGE_BUFFER)
#define FURL_WORDS highp uint
#define FURL_WORD(words, i) FURL_STORAGE_BUFFER[i]
#elif defined(FURL_BUFFER_TEXTURE)
#define FURL_WORDS highp usamplerBuffer
#define FURL_WORD(words, i) texelFetch(words, int(i)).x
#else
#define FURL_WORDS highp usampler2D
#define FURL_WORD(words, i) furl_detail_word(words, i)
highp uint furl_detail_word(FURL_WORDS words, highp uint i) {
#ifdef FURL_TEXTURE_WIDTH
    return texelFetch(words, ivec2(i % uint(FURL_TEXTURE_WIDTH), i / uint(FURL_TEXTURE_WIDTH)), 0).x;
#else
#define FURL_TEXTURE_WIDTH 4096u
    highp uint shift = 12u - uint(textureSize(words, 0).x == 2048);
    return texelFetch(words, ivec2(i & (1u << shift) - 1u, i >> shift), 0).x;
#endif
}
#endif

const highp uint FURL_HEADER_WORDS = 8u;

// The header that all codecs share.
struct FurlGrid {
    highp uint base;     // where the blob starts among the words
    highp uint format;   // header word 3
    highp ivec3 extent;  // of level 0: header words 4 to 6
    bvec3 repeat;        // for each axis; false clamps to the edge
};

FurlGrid furl_grid_open(FURL_WORDS words, highp uint base) {
    highp uvec3 extent = uvec3(FURL_WORD(words, base + 4u), FURL_WORD(words, base + 5u), FURL_WORD(words, base + 6u));
    return FurlGrid(base, FURL_WORD(words, base + 3u), ivec3(extent), bvec3(false));
}

// The header
// ----------

bool furl_is_float(FurlGrid g) {
    return (g.format & 15u) >= 6u;
}
bool furl_is_signed_integer(FurlGrid g) {
    return (g.format & 1u) != 0u && !furl_is_float(g);
}
bool furl_is_color(FurlGrid g) {
    return (g.format >> 8 & 15u) != 0u;
}
highp uint furl_channel_bits(FurlGrid g) {
    return 8u << min(g.format >> 1 & 7u, 2u);
}
highp uint furl_channels(FurlGrid g) {
    return g.format >> 4 & 15u;
}
highp int furl_levels(FurlGrid g) {
    return int(g.format >> 16 & 255u);
}
highp ivec3 furl_extent(FurlGrid g, highp int level) {
    return max(g.extent >> level, 1);
}

bool furl_detail_has_alpha(FurlGrid g) {
    return furl_is_color(g) && (furl_channels(g) & 1u) == 0u;
}
highp uint furl_detail_texel_bytes(FurlGrid g) {
    return furl_channels(g) * furl_channel_bits(g) >> 3;
}

// Text made for a kind of blob
// ----------------------------
// Each codec starts with a few macros that say which blobs it reads. As they stand there, it reads all. `furl shader
// --for FILE` defines them for that file instead, and then the compiler drops the code that the file has no use for.

// The value of such a macro when the blob's header decides.
#define FURL_ANY -1

highp int furl_detail_known_or(highp int known, highp uint stored) {
    return known == FURL_ANY ? int(stored) : known;
}

// The grid with a format that is constant as far as the scalar, channels, colour space and dimensions are `known`.
// It answers questions about the texels. Its count of levels is gone, since that would keep the format from folding.
FurlGrid furl_detail_type(FurlGrid g, highp ivec4 known) {
    const highp ivec4 places = ivec4(0, 4, 8, 12);
    highp ivec4 stored = ivec4(equal(known, ivec4(FURL_ANY))) * 15 << places;
    highp ivec4 given = max(known, 0) << places;
    g.format = g.format & uint(stored.x | stored.y | stored.z | stored.w) | uint(given.x | given.y | given.z | given.w);
    return g;
}

// Bits
// ----
// Decoders choose by `if` or mix, and not by `else` or a ?: with work in it. GPU compilers make a select of either,
// but the time that SwiftShader, which browsers fall back on, takes for a loop doubles with each two-way branch in it.

#if __VERSION__ >= 400 || (defined(GL_ES) && __VERSION__ >= 310)
#define FURL_DETAIL_HAS_BIT_FUNCTIONS
#endif

highp uint furl_popcount(highp uint x) {
#ifdef FURL_DETAIL_HAS_BIT_FUNCTIONS
    return uint(bitCount(x));
#else
    x -= x >> 1 & 0x55555555u;
    x = (x & 0x33333333u) + (x >> 2 & 0x33333333u);
    return ((x + (x >> 4)) & 0x0F0F0F0Fu) * 0x01010101u >> 24;
#endif
}

// `count` is 1 to 32.
highp uint furl_low_bits(highp uint count) {
    return 0xFFFFFFFFu >> (32u - count);
}

// A field of 0 to 31 bits that lies within the word. One instruction, where GLSL has it.
highp uint furl_detail_field(highp uint word, highp uint first, highp uint count) {
#ifdef FURL_DETAIL_HAS_BIT_FUNCTIONS
    return bitfieldExtract(word, int(first & 31u), int(count & 31u));
#else
    return word >> (first & 31u) & (1u << (count & 31u)) - 1u;
#endif
}

// The same for a two's complement field of 1 to 31 bits.
highp int furl_detail_signed_field(highp uint word, highp int first, highp int count) {
#ifdef FURL_DETAIL_HAS_BIT_FUNCTIONS
    return bitfieldExtract(int(word), first, count);
#else
    return int(word << (32 - first - count)) >> (32 - count);
#endif
}

// The 32 bits from bit `shift` of a word on. It always reads the next word too, which costs a GPU less than a branch.
highp uint furl_detail_window(FURL_WORDS words, highp uint address, highp uint shift) {
    return FURL_WORD(words, address) >> (shift & 31u) | FURL_WORD(words, address + 1u) << 1 << (~shift & 31u);
}

// One to four words. In text that knows their number, the loop unrolls. Otherwise it lets a rasterizer that runs both
// sides of every branch fetch only those that there are.
highp uvec4 furl_detail_words(FURL_WORDS words, highp uint address, highp uint count) {
    highp uvec4 found = uvec4(0u);
    highp int word = int(count);  // signed, so that the loop also ends in idle lanes, which may read zeros
    do {
        --word;
        found = uvec4(FURL_WORD(words, address + uint(word)), found.xyz);
    } while (word > 0);
    return found;
}

// Texels
// ------

// As furl_split_channels. With a constant `reduced` of false, no work is left for a depth below the full one.
highp uvec4 furl_detail_channels(FurlGrid g, highp uvec4 texel, highp uint depth, bool reduced) {
    highp uint bits = furl_channel_bits(g);
    if (bits < 32u) {
        if (bits == 16u) texel = texel.xxyy;
        if (bits == 8u) texel = texel.xxxx;
        texel = uvec4(furl_detail_field(texel.x, 0u, depth), furl_detail_field(texel.y, depth, depth),
                      furl_detail_field(texel.z, 2u * depth, depth), furl_detail_field(texel.w, 3u * depth, depth));
        if (reduced) texel = (texel << depth | texel) >> (2u * depth - bits);
        highp uint unused_bits = (32u - bits) * uint(furl_is_signed_integer(g));
        texel = uvec4(ivec4(texel << unused_bits) >> unused_bits);
    }
    return texel & 0u - uvec4(lessThan(uvec4(0u, 1u, 2u, 3u), uvec4(furl_channels(g))));
}

highp uvec4 furl_detail_channels(FurlGrid g, highp uvec4 texel) {
    return furl_detail_channels(g, texel, furl_channel_bits(g), false);
}

// The channels in a texel's words, which have `depth` bits each. Whole numbers come out sign-extended if signed, and
// floats as their bits. If `depth` is less than the full one, high bits repeat below so that white stays white.
highp uvec4 furl_split_channels(FurlGrid g, highp uvec4 texel, highp uint depth) {
    return furl_detail_channels(g, texel, depth, true);
}

// Grey spread over RGB, and a missing alpha 1.
highp vec4 furl_detail_spread(FurlGrid g, highp vec4 value) {
    highp uint count = furl_channels(g);
    bool grey = count < 3u && furl_is_color(g);
    if (grey) value = value.xxxy;
    if (count + 2u * uint(grey) != 4u) value.w = 1.0;
    return value;
}

// A fetched texel as GL would sample it: integers scaled to [0, 1] or [-1, 1], grey spread over RGB, a missing alpha 1.
highp vec4 furl_normalize(FurlGrid g, highp uvec4 channels) {
    highp float scale = 1.0 / float(furl_low_bits(furl_channel_bits(g) - uint(furl_is_signed_integer(g))));
    highp vec4 value = vec4(ivec4(channels)) * scale;
    if (furl_is_signed_integer(g)) value = max(value, -1.0);
    if (furl_is_float(g)) value = uintBitsToFloat(channels);
    return furl_detail_spread(g, value);
}

// Samples are in the blob's own encoding. This turns an sRGB one into linear light.
highp vec4 furl_srgb_to_linear(highp vec4 color) {
    highp vec3 curved = pow((color.rgb + 0.055) / 1.055, vec3(2.4));
    return vec4(mix(curved, color.rgb / 12.92, lessThanEqual(color.rgb, vec3(0.04045))), color.a);
}

// Filters
// -------

// Like mix, but a transparent colour does not tint its neighbour.
highp vec4 furl_blend(FurlGrid g, highp vec4 a, highp vec4 b, highp float t) {
    highp float alpha = a.a + (b.a - a.a) * t;
    // Below an alpha of 1/512 the weights fade to plain ones, which avoids both 0 / 0 and a jump.
    highp float slack = max(1.0 / 512.0 - alpha, 0.0);
    if (furl_is_color(g)) t = t * (b.a + slack) / (alpha + slack);
    return vec4(a.rgb + (b.rgb - a.rgb) * t, alpha);
}

// Blends the corners of a square, given x fastest.
highp vec4 furl_detail_blend_square(FurlGrid g, highp vec4 a, highp vec4 b, highp vec4 c, highp vec4 d,
                                    highp vec2 weight) {
    return furl_blend(g, furl_blend(g, a, b, weight.x), furl_blend(g, c, d, weight.x), weight.y);
}

// Blends the corners of a box as they come, x fastest. After 4 or 8 corners `z` is the result, and after 8 or 16 `w`.
struct FurlBlend {
    highp vec4 x;
    highp vec4 y;
    highp vec4 z;
    highp vec4 w;
};

FurlBlend furl_blend_corner(FurlGrid g, FurlBlend b, highp int corner, highp vec4 color, highp vec4 weight) {
    b.x = (corner & 1) == 0 ? color : furl_blend(g, b.x, color, weight.x);
    if ((corner & 1) == 1) b.y = (corner & 2) == 0 ? b.x : furl_blend(g, b.y, b.x, weight.y);
    if ((corner & 3) == 3) b.z = (corner & 4) == 0 ? b.y : furl_blend(g, b.z, b.y, weight.z);
    if ((corner & 7) == 7) b.w = (corner & 8) == 0 ? b.z : furl_blend(g, b.w, b.z, weight.w);
    return b;
}

// Texture coordinates in texels of a level, within 0 to its extent.
highp vec3 furl_texel_position(FurlGrid g, highp vec3 uv, highp int level) {
    return mix(clamp(uv, 0.0, 1.0), fract(uv), g.repeat) * vec3(furl_extent(g, level));
}

// The texel that holds a texture coordinate.
highp ivec3 furl_nearest_texel(FurlGrid g, highp vec3 uv, highp int level) {
    // Unsigned, so that whatever a NaN turns into is clamped as well.
    return ivec3(min(uvec3(furl_texel_position(g, uv, level)), uvec3(furl_extent(g, level) - 1)));
}

// The two texels either side of a sample along each axis, and the weight of the upper one.
struct FurlFootprint {
    highp ivec3 lower;
    highp ivec3 upper;
    highp vec3 weight;
};

// The texel before 0 becomes the first or the last, as the grid says, and so does the one after the last.
highp ivec3 furl_detail_wrap_below(FurlGrid g, highp ivec3 at, highp int level) {
    return max(at, (furl_extent(g, level) - 1) * ivec3(g.repeat) * ivec3(lessThan(at, ivec3(0))));
}

highp ivec3 furl_detail_wrap_above(FurlGrid g, highp ivec3 at, highp int level) {
    highp ivec3 last = furl_extent(g, level) - 1;
    return ivec3(min(uvec3(at), uvec3(last))) * (1 - ivec3(g.repeat) * ivec3(greaterThan(at, last)));
}

FurlFootprint furl_footprint(FurlGrid g, highp vec3 uv, highp int level) {
    highp vec3 position = furl_texel_position(g, uv, level) - 0.5;
    highp ivec3 below = ivec3(floor(position));
    return FurlFootprint(min(furl_detail_wrap_below(g, below, level), furl_extent(g, level) - 1),
                         furl_detail_wrap_above(g, below + 1, level), fract(position));
}

// The nearest level of detail that the blob has.
highp float furl_clamp_lod(FurlGrid g, highp float lod) {
    return clamp(lod, 0.0, float(furl_levels(g) - 1));
}

// The levels that a filter blends: `finer`, and by `weight` the one after it if `count` is 2.
struct FurlDetailLevels {
    highp int finer;
    highp int count;
    highp float weight;
};

// Written so that one level is all that is left in text without mips, or for a constant `lod` of 0.
FurlDetailLevels furl_detail_levels(FurlGrid g, highp float lod, highp int mips) {
    FurlDetailLevels levels = FurlDetailLevels(0, 1, 0.0);
    if (mips != 0 && lod > 0.0) {
        lod = min(lod, float(furl_levels(g) - 1));
        levels = FurlDetailLevels(int(lod), 1 + int(fract(lod) > 0.0), fract(lod));
    }
    return levels;
}

// The level of detail for these derivatives of the texture coordinates.
highp float furl_lod(FurlGrid g, highp vec3 ddx, highp vec3 ddy) {
    highp vec3 across = ddx * vec3(g.extent);
    highp vec3 down = ddy * vec3(g.extent);
    return 0.5 * log2(max(max(dot(across, across), dot(down, down)), 1.0));
}

highp float furl_lod(FurlGrid g, highp vec2 ddx, highp vec2 ddy) {
    return furl_lod(g, vec3(ddx, 0.0), vec3(ddy, 0.0));
}

// A pixel's footprint is filtered as if it were at most this many times as long as it is wide, as hardware does.
const highp float FURL_MAX_ANISOTROPY = 16.0;

// One texel, with its level in w, picked with the chance that it has in a trilinear, anisotropic filter. `noise` is
// uniform in [0, 1). See Pharr et al., "Filtering After Shading with Stochastic Texture Filtering", 2024.
highp ivec4 furl_detail_stochastic_texel(FurlGrid g, highp vec3 uv, highp vec3 ddx, highp vec3 ddy, highp vec4 noise,
                                         bool volume, highp int mips) {
    // The footprint is an ellipse. Its squared axes, in texels, are the eigenvalues of the derivatives' dot products.
    highp vec3 across = ddx * vec3(g.extent);
    highp vec3 down = ddy * vec3(g.extent);
    highp float mean = 0.5 * (dot(across, across) + dot(down, down));
    highp vec2 skew = vec2(dot(across, across) - mean, dot(across, down));
    highp float spread = length(skew);
    highp float longer = mean + spread;
    highp float shorter = max(max(mean - spread, longer / (FURL_MAX_ANISOTROPY * FURL_MAX_ANISOTROPY)), 1.0);

    // The level suits the width. A volume has used up the noise, and takes what is left of w after that choice.
    FurlDetailLevels levels = furl_detail_levels(g, 0.5 * log2(shorter), mips);
    bool coarser = noise.w < levels.weight;
    highp int level = levels.finer + int(coarser);
    highp float along = noise.z;
    if (volume) along = abs(noise.w - levels.weight) / mix(1.0 - levels.weight, levels.weight, coarser);

    // Move along the longer axis by what the level's own width does not cover.
    highp vec2 on_screen = vec2(spread + abs(skew.x) + 1e-12, skew.y);
    on_screen = normalize(mix(on_screen, on_screen.yx, bvec2(skew.x < 0.0)));
    highp float reach = max(1.0 - sqrt(shorter) * inversesqrt(max(longer, 1.0)), 0.0);
    uv += (ddx * on_screen.x + ddy * on_screen.y) * (reach * (along - 0.5));

    // A texel's bilinear weight is the share of the unit box around the sample that lies in it.
    highp ivec3 at = ivec3(floor(furl_texel_position(g, uv, level) + (noise.xyz - 0.5)));
    return ivec4(furl_detail_wrap_above(g, furl_detail_wrap_below(g, at, level), level), level);
}

// Voids
// -----

// The stored values that a void's channels lie between. They are an empty range if the blob has no no-data value.
struct FurlVoids {
    highp vec4 lowest;
    highp vec4 highest;
};

// A blob's no-data words end at the address that its header word `end_word` gives.
FurlVoids furl_detail_voids(FURL_WORDS words, FurlGrid g, highp uint end_word) {
    FurlVoids voids = FurlVoids(vec4(1.0), vec4(0.0));
    if ((FURL_WORD(words, g.base + 1u) & 0x10000u) != 0u) {
        highp uint end = g.base + FURL_WORD(words, g.base + end_word);
        voids = FurlVoids(uintBitsToFloat(furl_detail_words(words, end - 8u, 4u)),
                          uintBitsToFloat(furl_detail_words(words, end - 4u, 4u)));
    }
    return voids;
}

// Whether a fetched texel is a void: it matches the blob's no-data value, or has a NaN or an infinity.
bool furl_is_void(FurlGrid g, FurlVoids voids, highp uvec4 texel) {
    highp vec4 value = vec4(ivec4(texel));
    if (furl_is_float(g)) value = uintBitsToFloat(texel);
    bool not_finite = furl_is_float(g) && any(equal(texel & 0x7F800000u, uvec4(0x7F800000u)));
    bool matches = all(greaterThanEqual(value, voids.lowest));
    bool within = all(lessThanEqual(value, voids.highest));
    return not_finite || (matches && within);
}

// A filtered colour with the voids left out.
struct FurlValidSample {
    highp vec4 color;      // from the valid texels alone, and 0 where `coverage` is
    highp float coverage;  // their share of the filter's weight: 1 away from voids, and 0 amid them
};

// Tap `i` of a linear filter with `axes` axes, over one level and then the next.
struct FurlDetailTap {
    highp ivec3 at;
    highp int level;
    highp float weight;
};

FurlDetailTap furl_detail_tap(FurlGrid g, highp vec3 uv, FurlDetailLevels levels, highp int axes, highp int i) {
    highp int level = levels.finer + (i >> axes);
    FurlFootprint f = furl_footprint(g, uv, level);
    highp ivec4 corner = ivec4(i, i >> 1, (i >> 2) * (axes - 2), i >> axes) & 1;
    highp vec4 weight = abs(1.0 - vec4(corner) - vec4(f.weight.xy, f.weight.z * float(axes - 2), levels.weight));
    return FurlDetailTap(f.lower + (f.upper - f.lower) * corner.xyz, level, weight.x * weight.y * weight.z * weight.w);
}

FurlValidSample furl_detail_add_valid(FurlGrid g, FurlVoids voids, FurlValidSample sum, highp uvec4 texel,
                                      highp float weight) {
    bool is_void = furl_is_void(g, voids, texel);
    if (weight > 0.0 && !is_void) {
        sum.coverage += weight;
        sum.color = furl_blend(g, sum.color, furl_normalize(g, texel), weight / sum.coverage);
    }
    return sum;
}

#endif

// Furl: the rle decoder, for images and volumes. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/rle/format.hpp. Names with `detail` in them may change.
#ifndef FURL_RLE_GLSL
#define FURL_RLE_GLSL

// The blobs that this text reads: see FURL_ANY.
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

const highp uint FURL_RLE_DETAIL_UNIFORM = 0u;  // both a coding and a form
const highp uint FURL_RLE_DETAIL_SHARED = 1u;
const highp uint FURL_RLE_DETAIL_DIRECT = 3u;
const highp uint FURL_RLE_DETAIL_PAIR = 5u;
const highp uint FURL_RLE_DETAIL_MASK = 6u;
const highp uint FURL_RLE_DETAIL_RAW = 7u;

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
    return t.grid.base + (cluster >> 7 << 2);
}

FurlRleDetailHalf furl_rle_detail_half(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp uvec3 at) {
    highp uvec3 cell = at >> 2u * l.shift;
    highp uint cluster = FURL_WORD(words, l.clusters + (cell.z * l.counts.y + cell.y) * l.counts.x + cell.x);
    highp uint address = furl_rle_detail_address(t, cluster);

    // A uniform cluster has entries of no bits, which read as uniform blocks. No wide entry uses its top bit.
    highp uint entry_bits = 16u + (cluster >> 2 & 16u);
    if ((cluster & 3u) == FURL_RLE_DETAIL_UNIFORM) entry_bits = 0u;
    highp uint block = furl_detail_field(at.x, l.shift, l.shift) |
                       furl_detail_field(at.y, l.shift, l.shift) << l.shift |
                       furl_detail_field(at.z, l.shift, l.shift) << 4;
    highp uint bit = block * entry_bits;
    highp uint entry = furl_detail_field(FURL_WORD(words, address + (bit >> 5)), bit, min(entry_bits, 31u));

    FurlRleDetailHalf h = FurlRleDetailHalf(cluster, entry & 7u, entry >> 3, address, 0u);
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
    const highp uint tops = 0x820820u;
    highp uint difference = (h.ends | tops) - (step & 31u) * 0x41041u;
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
    bool direct = FURL_RLE_DIRECT_COLOR != 0 && (h.cluster & 3u) == FURL_RLE_DETAIL_DIRECT &&
                  h.form != FURL_RLE_DETAIL_UNIFORM;
    highp uint index_bits = furl_detail_field(h.cluster, 2u, 4u) + 1u;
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
    if ((h.cluster & 3u) == FURL_RLE_DETAIL_SHARED) palette_top = t.grid.base + t.clusters;
    if (!direct) address = palette_top - texel_words - index * texel_words;

    highp uvec4 texel = furl_detail_words(words, address, texel_words);
    if (direct) texel.xy = uvec2(value, texel.y >> (bit & 31));
    return furl_detail_channels(type, texel, depth, FURL_RLE_DIRECT_COLOR != 0);
}

highp uvec4 furl_rle_detail_fetch(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp uvec3 at) {
    return furl_rle_detail_texel(words, t, furl_rle_detail_half(words, t, l, at), furl_rle_detail_step(l, at));
}

highp vec4 furl_rle_detail_color(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp ivec3 at) {
    return furl_normalize(furl_rle_detail_type(t), furl_rle_detail_fetch(words, t, l, uvec3(at)));
}

// The exact texel, as furl_split_channels describes it. As with texelFetch, `at` and `level` must exist.
highp uvec4 furl_rle_fetch(FURL_WORDS words, FurlRle t, highp ivec2 at, highp int level) {
    return furl_rle_detail_fetch(words, t, furl_rle_detail_level(words, t, level, false), uvec3(at, 0));
}

highp uvec4 furl_rle_fetch(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    return furl_rle_detail_fetch(words, t, furl_rle_detail_level(words, t, level, true), uvec3(at));
}

// The nearest texel of one level.
highp vec4 furl_rle_nearest(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    highp ivec2 at = furl_nearest_texel(t.grid, vec3(uv, 0.0), level).xy;
    return furl_normalize(furl_rle_detail_type(t), furl_rle_fetch(words, t, at, level));
}

highp vec4 furl_rle_nearest(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    highp ivec3 at = furl_nearest_texel(t.grid, uv, level);
    return furl_normalize(furl_rle_detail_type(t), furl_rle_fetch(words, t, at, level));
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_rle_stochastic(FURL_WORDS words, FurlRle t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy,
                               highp vec4 noise) {
    highp ivec4 at = furl_detail_stochastic_texel(t.grid, vec3(uv, 0.0), vec3(ddx, 0.0), vec3(ddy, 0.0), noise, false,
                                                  FURL_RLE_MIPS);
    return furl_normalize(furl_rle_detail_type(t), furl_rle_fetch(words, t, at.xy, at.w));
}

highp vec4 furl_rle_stochastic(FURL_WORDS words, FurlRle t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy,
                               highp vec4 noise) {
    highp ivec4 at = furl_detail_stochastic_texel(t.grid, uv, ddx, ddy, noise, true, FURL_RLE_MIPS);
    return furl_normalize(furl_rle_detail_type(t), furl_rle_fetch(words, t, at.xyz, at.w));
}

// How a texel is stored, for a view that shows what the encoder did.
struct FurlRleRun {
    highp int form;    // of its block: 0 is one colour, 1 to 4 that many run ends, 5 two colours, 6 a mask, 7 no runs
    highp int number;  // which of the block's values it has; those of a mask's first half are negative
};

// `at.z` is 0 in an image. `at` and `level` must exist.
FurlRleRun furl_rle_run(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, (t.grid.format >> 12 & 15u) == 3u);
    FurlRleDetailHalf h = furl_rle_detail_half(words, t, l, uvec3(at));
    return FurlRleRun(int(h.form), furl_rle_detail_run(h, furl_rle_detail_step(l, uvec3(at))));
}

// Filters
// -------

highp vec4 furl_rle_detail_bilinear(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, FurlFootprint f, highp int z) {
    return furl_detail_blend_square(furl_rle_detail_type(t),
                                    furl_rle_detail_color(words, t, l, ivec3(f.lower.x, f.lower.y, z)),
                                    furl_rle_detail_color(words, t, l, ivec3(f.upper.x, f.lower.y, z)),
                                    furl_rle_detail_color(words, t, l, ivec3(f.lower.x, f.upper.y, z)),
                                    furl_rle_detail_color(words, t, l, ivec3(f.upper.x, f.upper.y, z)), f.weight.xy);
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
        if (slice > 0) next = furl_blend(furl_rle_detail_type(t), color, next, f.weight.z);
        color = next;
    } while (++slice < 1 + int(f.weight.z > 0.0));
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
highp vec4 furl_rle_pseudo_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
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

highp vec4 furl_rle_detail_between_levels(FURL_WORDS words, FurlRle t, highp vec3 uv, highp float lod, bool volume) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp int level = levels.finer + i;
        highp vec4 next = volume ? furl_rle_linear(words, t, uv, level) : furl_rle_linear(words, t, uv.xy, level);
        if (i > 0) next = furl_blend(furl_rle_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels.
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

// Voids
// -----

// For furl_is_void.
FurlVoids furl_rle_voids(FURL_WORDS words, FurlRle t) {
    return furl_detail_voids(words, t.grid, 2u);
}

// As furl_rle_texture_lod, but voids are left out of the filter.
FurlValidSample furl_rle_valid(FURL_WORDS words, FurlRle t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_rle_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < 4 * levels.count; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, vec3(uv, 0.0), levels, 2, i);
        highp uvec4 texel = furl_rle_fetch(words, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_rle_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

FurlValidSample furl_rle_valid(FURL_WORDS words, FurlRle t, highp vec3 uv, highp float lod) {
    FurlVoids voids = furl_rle_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < 8 * levels.count; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, uv, levels, 3, i);
        highp uvec4 texel = furl_rle_fetch(words, t, tap.at, tap.level);
        sum = furl_detail_add_valid(furl_rle_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

#endif
