// Furl: what every codec's decoder needs. Paste it once, above them. MIT licence.
#ifndef FURL_COMMON_GLSL
#define FURL_COMMON_GLSL

// A blob's words come from an R32UI texture with 4096 words in a row, unless you first define one of:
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
#define FURL_WORD(words, i) \
    texelFetch(words, ivec2((i) % uint(FURL_TEXTURE_WIDTH), (i) / uint(FURL_TEXTURE_WIDTH)), 0).x
#ifndef FURL_TEXTURE_WIDTH
#define FURL_TEXTURE_WIDTH 4096u
#endif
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

highp uint furl_popcount(highp uint x) {
#if __VERSION__ >= 400 || (defined(GL_ES) && __VERSION__ >= 310)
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

// What a filter repeats for each tap chooses by `if` or mix, and not by ?: or `else`. The time that SwiftShader, which
// browsers fall back on, takes to compile a loop doubles with each two-way branch in it that no `if` encloses.

// The channels in a texel's words, which have `depth` bits each. Whole numbers come out sign-extended if signed, and
// floats as their bits. If `depth` is less than the full one, high bits repeat below so that white stays white.
highp uvec4 furl_split_channels(FurlGrid g, highp uvec4 texel, highp uint depth) {
    highp uint bits = furl_channel_bits(g);
    highp uvec4 holders = texel;
    if (bits == 16u) holders = texel.xxyy;
    if (bits == 8u) holders = texel.xxxx;
    highp uvec4 top = holders << (-depth * uvec4(1u, 2u, 3u, 4u) & 31u) & 0xFFFFFFFFu << (32u - depth);
    top |= top >> (depth & 31u);
    highp uint mask = furl_low_bits(bits) | 0xFFFFFFFFu * uint(furl_is_signed_integer(g));
    return uvec4(ivec4(top) >> (32u - bits)) & uvec4(lessThan(uvec4(0u, 1u, 2u, 3u), uvec4(furl_channels(g)))) * mask;
}

// A fetched texel as GL would sample it: integers scaled to [0, 1] or [-1, 1], grey spread over RGB, a missing alpha 1.
highp vec4 furl_normalize(FurlGrid g, highp uvec4 channels) {
    highp float unit = float(furl_low_bits(furl_channel_bits(g) - uint(furl_is_signed_integer(g))));
    highp vec4 value = vec4(max(ivec4(channels), -int(unit))) * (1.0 / unit);
    if (furl_is_float(g)) value = uintBitsToFloat(channels);
    highp uint count = furl_channels(g);
    bool grey = count < 3u && furl_is_color(g);
    if (grey) value = value.xxxy;
    if (count + 2u * uint(grey) != 4u) value.w = 1.0;
    return value;
}

// Samples are in the blob's own encoding. This turns an sRGB one into linear light.
highp vec4 furl_srgb_to_linear(highp vec4 color) {
    highp vec3 curved = pow((color.rgb + 0.055) / 1.055, vec3(2.4));
    return vec4(mix(curved, color.rgb / 12.92, lessThanEqual(color.rgb, vec3(0.04045))), color.a);
}

// Like mix, but a transparent colour does not tint its neighbour.
highp vec4 furl_blend(FurlGrid g, highp vec4 a, highp vec4 b, highp float t) {
    highp float alpha = a.a + (b.a - a.a) * t;
    // Below an alpha of 1/512 the weights fade to plain ones, which avoids both 0 / 0 and a jump.
    highp float slack = max(1.0 / 512.0 - alpha, 0.0);
    if (furl_is_color(g)) t = t * (b.a + slack) / (alpha + slack);
    return vec4(a.rgb + (b.rgb - a.rgb) * t, alpha);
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
    return mix(clamp(uv, 0.0, 1.0), uv - floor(uv), g.repeat) * vec3(furl_extent(g, level));
}

highp ivec3 furl_nearest_texel(FurlGrid g, highp vec3 uv, highp int level) {
    return clamp(ivec3(furl_texel_position(g, uv, level)), ivec3(0), furl_extent(g, level) - 1);
}

// The two texels either side of a sample along each axis, and the weight of the upper one.
struct FurlFootprint {
    highp ivec3 lower;
    highp ivec3 upper;
    highp vec3 weight;
};

FurlFootprint furl_footprint(FurlGrid g, highp vec3 uv, highp int level) {
    highp vec3 position = furl_texel_position(g, uv, level) - 0.5;
    highp ivec3 below = ivec3(floor(position));
    highp ivec3 last = furl_extent(g, level) - 1;
    highp ivec3 period = ivec3(g.repeat) * (last + 1);
    highp ivec3 lower = below + ivec3(lessThan(below, ivec3(0))) * period;
    highp ivec3 upper = below + 1 - ivec3(equal(below, last)) * period;
    return FurlFootprint(clamp(lower, ivec3(0), last), clamp(upper, ivec3(0), last), position - floor(position));
}

highp float furl_clamp_lod(FurlGrid g, highp float lod) {
    return clamp(lod, 0.0, float(furl_levels(g) - 1));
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

#endif
