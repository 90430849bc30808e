// Generated from shaders/parts/adaptive.glsl and filters.glsl by cmake/embed_shaders.cmake.
// Furl: the adaptive decoder, for images, volumes and light fields. Needs common.glsl above it. MIT licence.
// A light field's positions have four parts: xy is the place in a view, and zw that among the views' columns and rows.
// `words` need hold only the blob's index. `atlas` has a linear filter. The layout is drawn in
// furl/adaptive/format.hpp. Names with `detail` in them may change.
#ifndef FURL_ADAPTIVE_GLSL
#define FURL_ADAPTIVE_GLSL

// The blobs that this shader reads: see FURL_ANY.
#ifndef FURL_ADAPTIVE_SCALAR
#define FURL_ADAPTIVE_SCALAR FURL_ANY
#define FURL_ADAPTIVE_CHANNELS FURL_ANY
#define FURL_ADAPTIVE_COLOR_SPACE FURL_ANY
#define FURL_ADAPTIVE_DIMENSIONS FURL_ANY
#define FURL_ADAPTIVE_MIPS 1
#define FURL_ADAPTIVE_LOG2_CELL FURL_ANY
#endif

struct FurlAdaptive {
    FurlGrid grid;
    highp int extent_w;  // header word 7; this axis always clamps
    highp uint sizes;    // word 8
    highp uint cells;    // word 13: where level 0's cell entries start
};

// The header's words, the fields of `sizes`, and those of a cell's entry.
const highp uint FURL_ADAPTIVE_DETAIL_SIZES_WORD = 8u, FURL_ADAPTIVE_DETAIL_ATLAS_WORD = 9u,
                 FURL_ADAPTIVE_DETAIL_LEVEL_TABLE = 13u;
const highp uvec2 FURL_ADAPTIVE_DETAIL_LOG2_CELL = uvec2(0, 8), FURL_ADAPTIVE_DETAIL_X_BITS = uvec2(8, 8),
                  FURL_ADAPTIVE_DETAIL_Y_BITS = uvec2(16, 8), FURL_ADAPTIVE_DETAIL_SCALE = uvec2(0, 3),
                  FURL_ADAPTIVE_DETAIL_EMPTY = uvec2(3, 1), FURL_ADAPTIVE_DETAIL_ORIGIN = uvec2(4, 28);

// Reads the header of the blob that starts at word `base`.
FurlAdaptive furl_adaptive_open(FURL_WORDS words, highp uint base) {
    return FurlAdaptive(furl_grid_open(words, base), int(FURL_WORD(words, base + FURL_DETAIL_EXTENT_WORD + 3u)),
                        FURL_WORD(words, base + FURL_ADAPTIVE_DETAIL_SIZES_WORD),
                        FURL_WORD(words, base + FURL_ADAPTIVE_DETAIL_LEVEL_TABLE));
}

FurlGrid furl_adaptive_detail_type(FurlAdaptive t) {
    return furl_detail_type(t.grid, ivec4(FURL_ADAPTIVE_SCALAR, FURL_ADAPTIVE_CHANNELS, FURL_ADAPTIVE_COLOR_SPACE,
                                          FURL_ADAPTIVE_DIMENSIONS));
}

// Log2 of a cell's side.
highp int furl_adaptive_detail_shift(FurlAdaptive t) {
    return furl_detail_known_or(FURL_ADAPTIVE_LOG2_CELL, furl_detail_get(t.sizes, FURL_ADAPTIVE_DETAIL_LOG2_CELL));
}

struct FurlAdaptiveDetailBlock {
    highp ivec4 corner;  // the cell's first texel
    highp ivec3 origin;
    highp int scale;
    highp int side;
    bool empty;
};

highp ivec4 furl_adaptive_detail_extent(FurlAdaptive t, highp int level) {
    if (FURL_ADAPTIVE_DIMENSIONS == 2) t.grid.extent.z = 1;
    if (FURL_ADAPTIVE_DIMENSIONS == 2 || FURL_ADAPTIVE_DIMENSIONS == 3) t.extent_w = 1;
    return max(ivec4(t.grid.extent, t.extent_w) >> level, 1);
}

FurlAdaptiveDetailBlock furl_adaptive_detail_block(FURL_WORDS words, FurlAdaptive t, highp ivec4 texel,
                                                   highp int level) {
    highp int shift = furl_adaptive_detail_shift(t);
    highp ivec4 last = max(furl_adaptive_detail_extent(t, level) - 2, 0) >> shift;
    highp ivec4 cell = ivec4(min(uvec4(texel) >> shift, uvec4(last)));
    highp uint table = t.cells;
    if (level != 0) table = FURL_WORD(words, t.grid.base + FURL_ADAPTIVE_DETAIL_LEVEL_TABLE + uint(level));
    highp uint entry =
        FURL_WORD(words, t.grid.base + table +
                             uint(((cell.w * (last.z + 1) + cell.z) * (last.y + 1) + cell.y) * (last.x + 1) + cell.x));
    highp uint x_bits = furl_detail_get(t.sizes, FURL_ADAPTIVE_DETAIL_X_BITS);
    highp uint y_bits = furl_detail_get(t.sizes, FURL_ADAPTIVE_DETAIL_Y_BITS);
    highp uint first = FURL_ADAPTIVE_DETAIL_ORIGIN.x;
    highp uvec3 origin = uvec3(furl_detail_field(entry, first, x_bits),
                               furl_detail_field(entry, first + x_bits, y_bits), entry >> first >> x_bits + y_bits);
    highp int scale = int(furl_detail_get(entry, FURL_ADAPTIVE_DETAIL_SCALE));
    return FurlAdaptiveDetailBlock(cell << shift, ivec3(origin), scale, (1 << (shift - scale)) + 1,
                                   furl_detail_get(entry, FURL_ADAPTIVE_DETAIL_EMPTY) != 0u);
}

// Exact texels
// ------------

// The samples around a texel, as they are gathered. Floats are blended as integers, as on the CPU.
struct FurlAdaptiveDetailSum {
    highp uvec4 first;
    highp uvec4 differences;  // from the first
    highp uvec4 whole;
    highp ivec4 exponent;
    highp ivec4 high;
    highp ivec4 low;
};

// Tap i of a texel: its place in the atlas, and its weight in w. Axes on which the texel has a sample of its own weigh
// 1 and 0, and both taps are that sample.
highp ivec4 furl_adaptive_detail_tap(FurlAdaptiveDetailBlock b, highp ivec4 at, highp int i) {
    highp ivec4 part = (at - b.corner) & (1 << b.scale) - 1;
    highp ivec4 between = min(part, 1);
    highp ivec4 upper = ivec4(i, i >> 1, i >> 2, i >> 3) & 1;
    highp ivec4 weights = upper * part + (1 - upper) * ((ivec4(1) << between * b.scale) - part);
    highp ivec4 place = ((at - b.corner) >> b.scale) + upper * between;
    return ivec4(b.origin + ivec3(place.xy, place.z + place.w * b.side), weights.x * weights.y * weights.z * weights.w);
}

// Each float comes twice: first for the largest exponent, then for the sums.
FurlAdaptiveDetailSum furl_adaptive_detail_add(FurlGrid g, FurlAdaptiveDetailSum s, highp vec4 value, highp int weight,
                                               bool is_first, bool summing) {
    highp uvec4 bits =
        furl_is_float(g) ? floatBitsToUint(value) : uvec4(value * float(furl_low_bits(furl_channel_bits(g))) + 0.5);
    highp ivec4 exponent = ivec4(bits >> 23 & 255u);
    if (is_first) s = FurlAdaptiveDetailSum(bits, uvec4(0u), uvec4(0u), ivec4(24), ivec4(0), ivec4(0));
    s.exponent = max(s.exponent, exponent);
    s.differences |= bits ^ s.first;
    if (!summing) return s;
    highp ivec4 fixed_point =
        ivec4((bits & 0x7FFFFFu | 0x800000u) >> uvec4(min(s.exponent - exponent, 31))) * (1 - 2 * ivec4(bits >> 31));
    s.high += (fixed_point >> 12) * weight;
    s.low += (fixed_point & 4095) * weight;
    s.whole += bits * uint(weight);
    return s;
}

highp uvec4 furl_adaptive_detail_texel(FurlGrid g, FurlAdaptiveDetailBlock b, highp ivec4 at, FurlAdaptiveDetailSum s) {
    highp ivec4 between = min((at - b.corner) & (1 << b.scale) - 1, 1);
    highp int shift = (between.x + between.y + between.z + between.w) * b.scale;
    highp uvec4 texel = ((s.whole + (1u << shift >> 1)) >> shift) -
                        (furl_is_signed_integer(g) ? 1u << (furl_channel_bits(g) - 1u) : 0u);
    if (furl_is_float(g)) {
        highp ivec4 blended = (s.high >> shift) * 4096 + (((s.high & (1 << shift) - 1) * 4096 + s.low) >> shift);
        highp uvec4 varies = 0u - min(s.differences, 1u);
        texel = floatBitsToUint(vec4(blended) * intBitsToFloat((s.exponent - 23) << 23)) & varies | s.first & ~varies;
    }
    return texel * uvec4(lessThan(uvec4(0u, 1u, 2u, 3u), uvec4(furl_channels(g))));
}

highp uvec4 furl_adaptive_detail_fetch(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp ivec2 at,
                                       highp int level) {
    FurlAdaptiveDetailBlock b = furl_adaptive_detail_block(words, t, ivec4(at, 0, 0), level);
    FurlGrid type = furl_adaptive_detail_type(t);
    FurlAdaptiveDetailSum s;
    highp int first_summed = 4 * int(furl_is_float(type));
    for (highp int i = 0; i < first_summed + 4; ++i) {
        highp ivec4 tap = furl_adaptive_detail_tap(b, ivec4(at, 0, 0), i & 3);
        s = furl_adaptive_detail_add(type, s, texelFetch(atlas, tap.xy, 0), tap.w, i == 0, i >= first_summed);
    }
    return furl_adaptive_detail_texel(type, b, ivec4(at, 0, 0), s);
}

highp uvec4 furl_adaptive_detail_fetch(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp ivec4 at,
                                       highp int level) {
    FurlAdaptiveDetailBlock b = furl_adaptive_detail_block(words, t, at, level);
    FurlGrid type = furl_adaptive_detail_type(t);
    FurlAdaptiveDetailSum s;
    highp int taps = 1;
    if (b.scale != 0) taps = 8 << int(furl_adaptive_detail_extent(t, 0).w > 1);
    highp int first_summed = taps * int(furl_is_float(type));
    for (highp int i = 0; i < first_summed + taps; ++i) {
        highp ivec4 tap = furl_adaptive_detail_tap(b, at, i & taps - 1);
        s = furl_adaptive_detail_add(type, s, texelFetch(atlas, tap.xyz, 0), tap.w, i == 0, i >= first_summed);
    }
    return furl_adaptive_detail_texel(type, b, at, s);
}

highp uvec4 furl_adaptive_detail_fetch(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp ivec3 at,
                                       highp int level) {
    return furl_adaptive_detail_fetch(words, atlas, t, ivec4(at, 0), level);
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_adaptive_fetch(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp ivec2 at,
                                highp int level) {
    return furl_adaptive_detail_fetch(words, atlas, t, at, furl_detail_clamp_level(t.grid, level, FURL_ADAPTIVE_MIPS));
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_adaptive_fetch(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp ivec3 at,
                                highp int level) {
    return furl_adaptive_detail_fetch(words, atlas, t, at, furl_detail_clamp_level(t.grid, level, FURL_ADAPTIVE_MIPS));
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_adaptive_fetch(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp ivec4 at,
                                highp int level) {
    return furl_adaptive_detail_fetch(words, atlas, t, at, furl_detail_clamp_level(t.grid, level, FURL_ADAPTIVE_MIPS));
}

highp vec4 furl_adaptive_detail_sample(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp ivec2 at,
                                       highp int level) {
    return furl_normalize(furl_adaptive_detail_type(t), furl_adaptive_detail_fetch(words, atlas, t, at, level));
}

highp vec4 furl_adaptive_detail_sample(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp ivec3 at,
                                       highp int level) {
    return furl_normalize(furl_adaptive_detail_type(t), furl_adaptive_detail_fetch(words, atlas, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_adaptive_nearest(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp vec2 uv,
                                 highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_ADAPTIVE_MIPS);
    return furl_adaptive_detail_sample(words, atlas, t, furl_nearest_texel(t.grid, vec3(uv, 0), level).xy, level);
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_adaptive_nearest(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec3 uv,
                                 highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_ADAPTIVE_MIPS);
    return furl_adaptive_detail_sample(words, atlas, t, furl_nearest_texel(t.grid, uv, level).xyz, level);
}

// Filtered samples
// ----------------

// What the atlas gave, as furl_normalize would have it.
highp vec4 furl_adaptive_detail_color(FurlGrid g, highp vec4 value) {
    highp float top = float(furl_low_bits(furl_channel_bits(g)));
    if (furl_is_signed_integer(g)) value = max((value * top - 0.5 * (top + 1.0)) / (0.5 * (top - 1.0)), -1.0);
    return furl_detail_spread(g, mix(vec4(0.0), value, lessThan(uvec4(0u, 1u, 2u, 3u), uvec4(furl_channels(g)))));
}

// `position` is in texels, from 0 to the last. One word and one filtered lookup, unless there is an alpha to weight by.
highp vec4 furl_adaptive_detail_filter(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp vec4 position,
                                       highp int level, highp int axes) {
    FurlGrid type = furl_adaptive_detail_type(t);
    FurlAdaptiveDetailBlock b = furl_adaptive_detail_block(words, t, ivec4(position.xy, 0, 0), level);
    highp vec2 within = (position.xy - vec2(b.corner.xy)) * intBitsToFloat((127 - b.scale) << 23);
    if (!furl_detail_has_alpha(type)) {
        return furl_adaptive_detail_color(
            type, textureLod(atlas, (vec2(b.origin.xy) + within + 0.5) / vec2(textureSize(atlas, 0)), 0.0));
    }
    highp ivec2 lower = min(ivec2(within), b.side - 2);
    highp ivec2 at = b.origin.xy + lower;
    return furl_detail_blend_square(type, furl_adaptive_detail_color(type, texelFetch(atlas, at, 0)),
                                    furl_adaptive_detail_color(type, texelFetch(atlas, at + ivec2(1, 0), 0)),
                                    furl_adaptive_detail_color(type, texelFetch(atlas, at + ivec2(0, 1), 0)),
                                    furl_adaptive_detail_color(type, texelFetch(atlas, at + 1, 0)),
                                    within - vec2(lower));
}

// One word, and one filtered lookup for a volume or two for a light field.
highp vec4 furl_adaptive_detail_filter(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec4 position,
                                       highp int level, highp int axes) {
    bool light_field = axes == 4;
    FurlAdaptiveDetailBlock b = furl_adaptive_detail_block(words, t, ivec4(position), level);
    highp vec4 within = (position - vec4(b.corner)) * intBitsToFloat((127 - b.scale) << 23);
    highp float slice = light_field ? min(floor(within.w), float(b.side - 2)) : 0.0;
    highp vec3 size = vec3(textureSize(atlas, 0));
    highp vec3 at = vec3(b.origin) + within.xyz + vec3(0.5, 0.5, 0.5 + slice * float(b.side));
    highp vec4 value = textureLod(atlas, at / size, 0.0);
    if (light_field) value = mix(value, textureLod(atlas, (at + vec3(0.0, 0.0, b.side)) / size, 0.0), within.w - slice);
    return furl_adaptive_detail_color(furl_adaptive_detail_type(t), value);
}

highp vec4 furl_adaptive_detail_position(FurlAdaptive t, highp vec4 uv, highp int level) {
    highp vec4 extent = vec4(furl_adaptive_detail_extent(t, level));
    return max(min(uv * extent - 0.5, extent - 1.0), 0.0);
}

// A sample of one level that clamps, whatever `repeat` says: the fastest there is, and the one for a ray marcher.
// `level` is clamped to those that exist.
highp vec4 furl_adaptive_clamped(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec3 uv,
                                 highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_ADAPTIVE_MIPS);
    t.extent_w = 1;
    return furl_adaptive_detail_filter(
        words, atlas, t, vec4(furl_adaptive_detail_position(t, vec4(uv, 0.0), level).xyz, 0.0), level, 3);
}

// No block spans the seam of a repeating axis, so a sample there blends lookups from either end.
struct FurlAdaptiveDetailSeam {
    highp vec4 position;
    highp vec3 weight;  // of the lookups at 0
    highp int lookups;
};

FurlAdaptiveDetailSeam furl_adaptive_detail_seam(FurlAdaptive t, highp vec4 uv, highp int level, highp int axes) {
    FurlAdaptiveDetailSeam s = FurlAdaptiveDetailSeam(furl_adaptive_detail_position(t, uv, level), vec3(0.0), 1);
    if (any(t.grid.repeat)) {
        FurlFootprint f = furl_footprint(t.grid, uv.xyz, level);
        s.position.xyz = vec3(f.lower) + f.weight * vec3(greaterThan(f.upper, f.lower));
        s.weight = f.weight * vec3(lessThan(f.upper, f.lower));
        if (s.weight != vec3(0.0)) s.lookups = 1 << min(axes, 3);
    }
    return s;
}

highp vec4 furl_adaptive_detail_linear(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp vec2 uv,
                                       highp int level) {
    const highp int axes = 2;
    if (axes < 4) t.extent_w = 1;
    FurlAdaptiveDetailSeam s = furl_adaptive_detail_seam(t, vec4(uv, 0, 0), level, axes);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    highp int i = 0;
    do {
        highp vec4 at = s.position * vec4(1.0 - vec3(ivec3(i, i >> 1, i >> 2) & 1) * sign(s.weight), 1.0);
        highp vec4 color = furl_adaptive_detail_filter(words, atlas, t, at, level, axes);
        b = furl_blend_corner(furl_adaptive_detail_type(t), b, i, color, vec4(s.weight, 0.0));
    } while (++i < s.lookups);
    if (s.lookups > 1) b.x = b.z;
    return b.x;
}

highp vec4 furl_adaptive_detail_linear(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec3 uv,
                                       highp int level) {
    const highp int axes = 3;
    if (axes < 4) t.extent_w = 1;
    FurlAdaptiveDetailSeam s = furl_adaptive_detail_seam(t, vec4(uv, 0), level, axes);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    highp int i = 0;
    do {
        highp vec4 at = s.position * vec4(1.0 - vec3(ivec3(i, i >> 1, i >> 2) & 1) * sign(s.weight), 1.0);
        highp vec4 color = furl_adaptive_detail_filter(words, atlas, t, at, level, axes);
        b = furl_blend_corner(furl_adaptive_detail_type(t), b, i, color, vec4(s.weight, 0.0));
    } while (++i < s.lookups);
    if (s.lookups > 1) b.x = b.z;
    return b.x;
}

highp vec4 furl_adaptive_detail_linear(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec4 uv,
                                       highp int level) {
    const highp int axes = 4;
    if (axes < 4) t.extent_w = 1;
    FurlAdaptiveDetailSeam s = furl_adaptive_detail_seam(t, uv, level, axes);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    highp int i = 0;
    do {
        highp vec4 at = s.position * vec4(1.0 - vec3(ivec3(i, i >> 1, i >> 2) & 1) * sign(s.weight), 1.0);
        highp vec4 color = furl_adaptive_detail_filter(words, atlas, t, at, level, axes);
        b = furl_blend_corner(furl_adaptive_detail_type(t), b, i, color, vec4(s.weight, 0.0));
    } while (++i < s.lookups);
    if (s.lookups > 1) b.x = b.z;
    return b.x;
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_adaptive_texture_lod(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp vec2 uv,
                                     highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_ADAPTIVE_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_adaptive_detail_linear(words, atlas, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_adaptive_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_adaptive_texture_lod(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec3 uv,
                                     highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_ADAPTIVE_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_adaptive_detail_linear(words, atlas, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_adaptive_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_adaptive_texture_lod(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec4 uv,
                                     highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_ADAPTIVE_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_adaptive_detail_linear(words, atlas, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_adaptive_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_adaptive_texture_grad(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp vec2 uv,
                                      highp vec2 ddx, highp vec2 ddy) {
    return furl_adaptive_texture_lod(words, atlas, t, uv, furl_lod(t.grid, ddx, ddy));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_adaptive_texture_grad(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec3 uv,
                                      highp vec3 ddx, highp vec3 ddy) {
    return furl_adaptive_texture_lod(words, atlas, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_adaptive_texture(words, atlas, t, uv) furl_adaptive_texture_grad(words, atlas, t, uv, dFdx(uv), dFdy(uv))

// For furl_is_void.
FurlVoids furl_adaptive_voids(FURL_WORDS words, FurlAdaptive t) {
    return furl_detail_voids(words, t.grid, FURL_ADAPTIVE_DETAIL_ATLAS_WORD);
}

// As furl_adaptive_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_adaptive_valid(FURL_WORDS words, highp sampler2D atlas, FurlAdaptive t, highp vec2 uv,
                                    highp float lod) {
    FurlVoids voids = furl_adaptive_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_ADAPTIVE_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_adaptive_detail_fetch(words, atlas, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_adaptive_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

// As furl_adaptive_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_adaptive_valid(FURL_WORDS words, highp sampler3D atlas, FurlAdaptive t, highp vec3 uv,
                                    highp float lod) {
    FurlVoids voids = furl_adaptive_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_ADAPTIVE_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 3; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, uv, levels, 3, i);
        highp uvec4 texel = furl_adaptive_detail_fetch(words, atlas, t, tap.at.xyz, tap.level);
        sum = furl_detail_add_valid(furl_adaptive_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

// Skipping empty space
// --------------------

// The box around a sample in which one block is filtered, in texture coordinates. Cells at the edges reach to 0 and 1.
struct FurlAdaptiveCell {
    highp vec3 lower;
    highp vec3 upper;
    highp int scale;
    bool empty;
};

// The cell of a volume in which a sample lies. It takes one word, and no lookup in the atlas.
// `level` is clamped to those that exist.
FurlAdaptiveCell furl_adaptive_cell(FURL_WORDS words, FurlAdaptive t, highp vec3 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_ADAPTIVE_MIPS);
    t.extent_w = 1;
    FurlAdaptiveDetailBlock b = furl_adaptive_detail_block(
        words, t, ivec4(furl_adaptive_detail_position(t, vec4(uv, 0.0), level).xyz, 0), level);
    highp ivec3 extent = furl_extent(t.grid, level);
    highp ivec3 end = b.corner.xyz + (1 << furl_adaptive_detail_shift(t));
    return FurlAdaptiveCell(mix((vec3(b.corner.xyz) + 0.5) / vec3(extent), vec3(0.0), equal(b.corner.xyz, ivec3(0))),
                            mix((vec3(end) + 0.5) / vec3(extent), vec3(1.0), greaterThanEqual(end, extent - 1)),
                            b.scale, b.empty);
}

#endif
