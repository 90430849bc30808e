// Generated from shaders/parts/common.glsl by cmake/embed_shaders.cmake.
// Furl: what every codec's decoder needs. Paste it once, above them. MIT licence.
// A shader may also hold this file from release 0.2. So all that was added since has a guard of its own.
#ifndef FURL_COMMON_2_GLSL

// The words of a blob's header.
const highp uint FURL_DETAIL_CODEC_WORD = 1u, FURL_DETAIL_LENGTH_WORD = 2u, FURL_DETAIL_FORMAT_WORD = 3u,
                 FURL_DETAIL_EXTENT_WORD = 4u;
const highp uint FURL_DETAIL_HAS_NO_DATA = 0x10000u;  // in the codec word

// The fields of the format word.
const highp uvec2 FURL_DETAIL_SCALAR = uvec2(0, 4), FURL_DETAIL_CHANNELS = uvec2(4, 4),
                  FURL_DETAIL_COLOR_SPACE = uvec2(8, 4), FURL_DETAIL_DIMENSIONS = uvec2(12, 4),
                  FURL_DETAIL_LEVELS = uvec2(16, 8);

// Scalars are numbered from the narrowest, and the signed integers are odd.
const highp uint FURL_DETAIL_UINT8 = 0u, FURL_DETAIL_UINT32 = 4u, FURL_DETAIL_FLOAT32 = 6u, FURL_DETAIL_FLOAT64 = 7u;

// A named field, which is its first bit and its width.
#define furl_detail_get(word, field) furl_detail_field(word, field.x, field.y)

#endif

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

// One to four words. In a shader that knows their number, the loop unrolls. Otherwise it lets a rasterizer that runs
// both sides of every branch fetch only those that there are.
highp uvec4 furl_detail_words(FURL_WORDS words, highp uint address, highp uint count) {
    highp uvec4 found = uvec4(0u);
    highp int word = int(count);  // signed, so that the loop also ends in idle lanes, which may read zeros
    do {
        --word;
        found = uvec4(FURL_WORD(words, address + uint(word)), found.xyz);
    } while (word > 0);
    return found;
}

// The header
// ----------

const highp uint FURL_HEADER_WORDS = 8u;

// The header that all codecs share.
struct FurlGrid {
    highp uint base;     // where the blob starts among the words
    highp uint format;   // header word 3
    highp ivec3 extent;  // of level 0: header words 4 to 6
    bvec3 repeat;        // for each axis; false clamps to the edge
};

FurlGrid furl_grid_open(FURL_WORDS words, highp uint base) {
    highp uint at = base + FURL_DETAIL_EXTENT_WORD;
    highp uvec3 extent = uvec3(FURL_WORD(words, at), FURL_WORD(words, at + 1u), FURL_WORD(words, at + 2u));
    return FurlGrid(base, FURL_WORD(words, base + FURL_DETAIL_FORMAT_WORD), ivec3(extent), bvec3(false));
}

bool furl_is_float(FurlGrid g) {
    return furl_detail_get(g.format, FURL_DETAIL_SCALAR) >= FURL_DETAIL_FLOAT32;
}
bool furl_is_signed_integer(FurlGrid g) {
    return (furl_detail_get(g.format, FURL_DETAIL_SCALAR) & 1u) != 0u && !furl_is_float(g);
}
bool furl_is_color(FurlGrid g) {
    return furl_detail_get(g.format, FURL_DETAIL_COLOR_SPACE) != 0u;
}
highp uint furl_channel_bits(FurlGrid g) {
    return 8u << min(furl_detail_get(g.format, FURL_DETAIL_SCALAR) >> 1, 2u);
}
highp uint furl_channels(FurlGrid g) {
    return furl_detail_get(g.format, FURL_DETAIL_CHANNELS);
}
highp int furl_levels(FurlGrid g) {
    return int(furl_detail_get(g.format, FURL_DETAIL_LEVELS));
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

// Specialised shaders
// -------------------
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
    const highp ivec4 places =
        ivec4(FURL_DETAIL_SCALAR.x, FURL_DETAIL_CHANNELS.x, FURL_DETAIL_COLOR_SPACE.x, FURL_DETAIL_DIMENSIONS.x);
    highp ivec4 stored = ivec4(equal(known, ivec4(FURL_ANY))) * 15 << places;
    highp ivec4 given = max(known, 0) << places;
    g.format = g.format & uint(stored.x | stored.y | stored.z | stored.w) | uint(given.x | given.y | given.z | given.w);
    return g;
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

// Written so that one level is all that is left in a shader without mips, or for a constant `lod` of 0.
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

// The name by which the decoders of release 0.2 call it.
#define furl_detail_stochastic_texel furl_detail_random_texel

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
    if ((FURL_WORD(words, g.base + FURL_DETAIL_CODEC_WORD) & FURL_DETAIL_HAS_NO_DATA) != 0u) {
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
    const highp uvec4 exponent = uvec4(0x7F800000u);
    bool not_finite = furl_is_float(g) && any(equal(texel & exponent, exponent));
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
    highp int level = levels.finer;
    if (levels.count > 1) level += i >> axes;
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

#ifndef FURL_COMMON_2_GLSL
#define FURL_COMMON_2_GLSL

// Corner `i` of a footprint, x fastest.
highp ivec3 furl_detail_corner(FurlFootprint f, highp int i) {
    if ((i & 1) != 0) f.lower.x = f.upper.x;
    if ((i & 2) != 0) f.lower.y = f.upper.y;
    if ((i & 4) != 0) f.lower.z = f.upper.z;
    return f.lower;
}

// The nearest level that the blob has. No work is left in a shader without mips, or for a constant `level` of 0.
highp int furl_detail_clamp_level(FurlGrid g, highp int level, highp int mips) {
    highp int clamped = 0;
    if (mips != 0 && level > 0) clamped = min(level, furl_levels(g) - 1);
    return clamped;
}

// Picks a level, and moves `uv` along the pixel's footprint, with the chances that they have in a trilinear,
// anisotropic filter. `noise` is uniform in [0, 1). See Pharr et al., "Filtering After Shading with Stochastic Texture
// Filtering", 2024.
highp int furl_detail_random_level(FurlGrid g, inout highp vec3 uv, highp vec3 ddx, highp vec3 ddy, highp vec4 noise,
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
    return level;
}

// One texel of that filter, with its level in w.
highp ivec4 furl_detail_random_texel(FurlGrid g, highp vec3 uv, highp vec3 ddx, highp vec3 ddy, highp vec4 noise,
                                     bool volume, highp int mips) {
    highp int level = furl_detail_random_level(g, uv, ddx, ddy, noise, volume, mips);
    // A texel's bilinear weight is the share of the unit box around the sample that lies in it.
    highp ivec3 at = ivec3(floor(furl_texel_position(g, uv, level) + (noise.xyz - 0.5)));
    return ivec4(furl_detail_wrap_above(g, furl_detail_wrap_below(g, at, level), level), level);
}

#endif
