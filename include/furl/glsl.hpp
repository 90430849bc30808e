// The text of Furl's shaders. Do not edit it: change shaders/parts/, and run `cmake -P cmake/embed_shaders.cmake`.
// <furl/shader.hpp> puts these together for a codec or for a blob.
#pragma once

#include <string_view>

// clang-format off
namespace furl::glsl {

/// shaders/adaptive.glsl
inline constexpr std::string_view adaptive =
R"glsl(// Generated from shaders/parts/adaptive.glsl and filters.glsl by cmake/embed_shaders.cmake.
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
// ----------------)glsl"
R"glsl(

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
};)glsl"
R"glsl(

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
)glsl";

/// shaders/codebook.glsl
inline constexpr std::string_view codebook =
R"glsl(// Generated from shaders/parts/codebook.glsl and filters.glsl by cmake/embed_shaders.cmake.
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
})glsl"
R"glsl(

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

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_codebook_fetch(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp ivec2 at, highp int level) {
    return furl_codebook_detail_fetch(words, book, t, at, furl_detail_clamp_level(t.grid, level, FURL_CODEBOOK_MIPS));
}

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

highp vec4 furl_codebook_detail_sample(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp ivec2 at,
                                       highp int level) {
    return furl_normalize(furl_codebook_detail_type(t), furl_codebook_detail_fetch(words, book, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_codebook_nearest(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_CODEBOOK_MIPS);
    return furl_codebook_detail_sample(words, book, t, furl_nearest_texel(t.grid, vec3(uv, 0), level).xy, level);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_codebook_stochastic(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv, highp vec2 ddx,
                                    highp vec2 ddy, highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, vec3(uv, 0), vec3(ddx, 0), vec3(ddy, 0), noise, false,
                                              FURL_CODEBOOK_MIPS);
    return furl_codebook_detail_sample(words, book, t, at.xy, at.w);
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_codebook_texture_lod(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv,
                                     highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_CODEBOOK_MIPS);
    highp vec4 sum = vec4(0.0);
    // A tap is long, so a loop over them costs next to nothing, and it compiles far sooner than four or eight copies.
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, vec3(uv, 0), levels, 2, i);
        sum += tap.weight * furl_codebook_detail_sample(words, book, t, tap.at.xy, tap.level);
    }
    return sum;
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_codebook_linear(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv, highp int level) {
    return furl_codebook_texture_lod(words, book, t, uv, float(level));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_codebook_texture_grad(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv, highp vec2 ddx,
                                      highp vec2 ddy) {
    return furl_codebook_texture_lod(words, book, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_codebook_texture(words, book, t, uv) furl_codebook_texture_grad(words, book, t, uv, dFdx(uv), dFdy(uv))

// For furl_is_void.
FurlVoids furl_codebook_voids(FURL_WORDS words, FurlCodebook t) {
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// As furl_codebook_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_codebook_valid(FURL_WORDS words, FURL_WORDS book, FurlCodebook t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_codebook_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_CODEBOOK_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_codebook_detail_fetch(words, book, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_codebook_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

#endif
)glsl";

/// shaders/common.glsl
inline constexpr std::string_view common =
R"glsl(// Generated from shaders/parts/common.glsl by cmake/embed_shaders.cmake.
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
})glsl"
R"glsl(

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
)glsl";

/// shaders/height.glsl
inline constexpr std::string_view height =
R"glsl(// Generated from shaders/parts/height.glsl by cmake/embed_shaders.cmake.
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
)glsl";

/// shaders/height_resident.glsl
inline constexpr std::string_view height_resident =
R"glsl(// Generated from shaders/parts/height_resident.glsl and filters.glsl by cmake/embed_shaders.cmake.
// Furl: the decoder of resident heights. Needs common.glsl and height.glsl above it. MIT licence.
// The layouts are drawn in furl/height/resident/stepped.hpp and smooth.hpp. Names with `detail` in them may change.
#ifndef FURL_HEIGHT_RESIDENT_GLSL
#define FURL_HEIGHT_RESIDENT_GLSL 2

// The blobs that this shader reads: see FURL_ANY.
#ifndef FURL_HEIGHT_RESIDENT_SCALAR
#define FURL_HEIGHT_RESIDENT_SCALAR FURL_ANY
#define FURL_HEIGHT_RESIDENT_MIPS 1
#define FURL_HEIGHT_RESIDENT_FLOAT_BITS 1
#define FURL_HEIGHT_RESIDENT_VOIDS 1
#define FURL_HEIGHT_RESIDENT_LAYOUT FURL_ANY
#define FURL_HEIGHT_RESIDENT_BORDER 1
#endif

struct FurlHeightResident {
    FurlHeight height;
    highp uint void_bits;  // header word 20
    highp uvec4 finest;    // words 21 to 24: level 0's address, step, lowest corner and corner bits
};

struct FurlHeightSample {
    highp float height;    // in the data's own units, from the heights alone
    highp float coverage;  // their share of the filter's weight: 1 away from voids, and 0 where there is no height
};

const highp uint FURL_HEIGHT_RESIDENT_DETAIL_VOID_WORD = 20u, FURL_HEIGHT_RESIDENT_DETAIL_LEVEL_TABLE = 21u;

highp uvec4 furl_height_resident_detail_level(FURL_WORDS words, highp uint base, highp int level) {
    highp uint at = base + FURL_HEIGHT_RESIDENT_DETAIL_LEVEL_TABLE + 4u * uint(level);
    return uvec4(FURL_WORD(words, at), FURL_WORD(words, at + 1u), FURL_WORD(words, at + 2u), FURL_WORD(words, at + 3u));
}

// Reads the header of the blob that starts at word `base`.
FurlHeightResident furl_height_resident_open(FURL_WORDS words, highp uint base) {
    return FurlHeightResident(furl_height_open(words, base),
                              FURL_WORD(words, base + FURL_HEIGHT_RESIDENT_DETAIL_VOID_WORD),
                              furl_height_resident_detail_level(words, base, 0));
}

// The lattice, with all that the shader knows of it as constants.
FurlHeight furl_height_resident_detail_type(FurlHeightResident t) {
    t.height.grid = furl_detail_type(t.height.grid, ivec4(FURL_HEIGHT_RESIDENT_SCALAR, 1, 0, 2));
    if (FURL_HEIGHT_RESIDENT_FLOAT_BITS == 0) t.height.flags = 0u;
    return t.height;
}

// The corner that starts at `bit` among those at `address`, which have `bits` bits each.
highp uint furl_height_resident_detail_corner(FURL_WORDS words, highp uint address, highp uint bits, highp uint bit) {
    return FURL_WORD(words, address + (bit >> 5)) >> (bit & 31u) & furl_low_bits(bits);
}

// How far the blend of a block's corners lies above the first, in 64ths.
highp uint furl_height_resident_detail_rise(highp uvec4 c, highp uvec2 within) {
    highp uint top = (c.y - c.x) * within.x;
    return 8u * top + (8u * (c.z - c.x) + (c.w - c.z) * within.x - top) * within.y;
}

// A sample of layout 1. There is no branch, so all its fetches are under way together.
highp uint furl_height_resident_detail_stepped(FURL_WORDS words, FurlHeightResident t, highp uvec4 l, highp uvec2 at,
                                               highp int level) {
    // The fields of a group's first word, and of a block's entry. Width codes from 13 up stand for the wide widths.
    const highp uvec2 group_start = uvec2(0, 24), special_blocks = uvec2(24, 8);
    const highp uvec2 block_start = uvec2(0, 8), width_code = uvec2(8, 4), bias_eighths = uvec2(12, 3);
    const highp uint flat_flag = 1u << 15, wide_widths = 15u << 8 | 22u << 16 | 32u << 24;

    FurlGrid g = t.height.grid;
    highp uvec2 blocks = uvec2(furl_extent(g, level).xy + 7) >> 3;
    highp uint groups_across = blocks.x + 7u >> 3;
    highp uvec2 block = at >> 3;
    highp uvec2 within = at & 7u;
    highp uint slot = block.x & 7u;

    highp uint group_address = g.base + l.x + 5u * (block.y * groups_across + (at.x >> 6));
    highp uint group = FURL_WORD(words, group_address);
    highp uint entry = FURL_WORD(words, group_address + 1u + (slot >> 1)) >> (slot * 16u & 31u);
    highp uint width = furl_detail_get(entry, width_code);
    if (width > 12u) width = furl_detail_field(wide_widths, 8u * width, 8u);
    highp uint highest_code = (1u << (width & 31u)) - 1u - (width >> 5);
    highp uint bit = (within.y * 8u + within.x) * width;
    highp uint start = 2u * (furl_detail_get(group, group_start) + furl_detail_get(entry, block_start));
    // A block of width 0 may lie at the very end, where only one word of padding follows.
    highp uint address = g.base + start + (bit >> 5) - uint(width == 0u);
    highp uint code = furl_detail_window(words, address, bit) & highest_code;

    // A flat block blends its corners as if every sample lay on the first.
    if ((entry & flat_flag) != 0u) within = uvec2(0u);
    highp uint corners = g.base + l.x + 5u * groups_across * blocks.y;
    highp uint above = (block.y * (blocks.x + 1u) + block.x) * l.w;
    highp uint below = above + (blocks.x + 1u) * l.w;
    highp uvec4 c = uvec4(furl_height_resident_detail_corner(words, corners, l.w, above),
                          furl_height_resident_detail_corner(words, corners, l.w, above + l.w),
                          furl_height_resident_detail_corner(words, corners, l.w, below),
                          furl_height_resident_detail_corner(words, corners, l.w, below + l.w));
    highp uint rise = furl_height_resident_detail_rise(c, within);
    highp uint bias = furl_detail_get(entry, bias_eighths) * (highest_code + 1u) >> 3;
    highp uint steps = l.z + c.x + uint(int(rise + 32u) >> 6) + code - bias;
    FurlHeight type = furl_height_resident_detail_type(t);
    highp uint bits = furl_height_detail_bits(type, clamp(int(steps * l.y), type.range.x, type.range.y));

    // In a special block the highest code is a void, and codes of 32 bits are the samples themselves.
    bool apart = FURL_HEIGHT_RESIDENT_VOIDS != 0 && furl_detail_field(group, special_blocks.x + slot, 1u) != 0u &&
                 (code == highest_code || width == 32u);
    if (width < 32u) code = t.void_bits;
    return apart ? code : bits;
}

// Two corners side by side, of 1 to 16 bits each, or of 32.
highp uvec2 furl_height_resident_detail_corners(FURL_WORDS words, highp uint address, highp uint bits, highp uint bit) {
    highp uint next = FURL_WORD(words, address + (bit >> 5) + 1u);
    highp uint both = FURL_WORD(words, address + (bit >> 5)) >> (bit & 31u) | next << 1 << (~bit & 31u);
    return uvec2(both, bits == 32u ? next : both >> (bits & 31u)) & furl_low_bits(bits);
}

// The code of sample `place` in a block of layout 2 that starts `first` bits after `address`, and the 32
// bits that it was read from.
highp uvec2 furl_height_resident_detail_code(FURL_WORDS words, highp uint address, highp uint first, highp uint size,
                                             highp uint radix, highp uint place, bool is_list) {
    const highp uint largest_triple_size = 24u;
    bool is_plain = size > largest_triple_size;
    highp uint third = is_plain ? 0u : place * 47u >> 10;  // place / 22
    highp uint width = is_list ? 22u : (is_plain ? size * 43u >> 7 : size);
    highp uint bit = first + width * ((is_list ? place * size >> 6 : place - 22u * third) & 63u);
    highp uint field = furl_detail_window(words, address + (bit >> 5), bit);

    // An entry that lists this sample differs from its key only in the sign.
    highp uvec3 misses = (uvec3(field, field >> 7, field >> 14) & 127u) ^ 2u * place;
    const highp uint code_of_miss = 2u | 0u << 2 | 1u << 4;  // a step up, a step down, or not listed
    highp uint listed = furl_detail_field(code_of_miss, 2u * min(min(misses.x, 2u), min(misses.y, misses.z)), 2u);

    // The field is a fraction. Multiplying by the radix drops a digit, and the next is then the whole part.
    highp uint scale = third == 0u ? 1u : (third == 1u ? radix : radix * radix);
    highp uint digits = furl_detail_field(field * scale, 0u, width);
    return uvec2(is_list ? listed : (is_plain ? digits : digits * radix >> (size & 31u)), field);
}

// Sample `place` of a border of layout 2.
highp uint furl_height_resident_detail_border(FURL_WORDS words, FurlGrid g, highp uint place) {
    highp uint border = g.base + FURL_HEIGHT_RESIDENT_DETAIL_LEVEL_TABLE + 4u * uint(furl_levels(g));
    highp uint packing = FURL_WORD(words, border + 1u);
    highp uint width = packing & 255u, shift = packing >> 8 & 31u;
    highp uint bit = place * width;
    highp uint code = furl_detail_window(words, border + 2u + (bit >> 5), bit) & furl_low_bits(width);
    return FURL_WORD(words, border) + (code << shift);
}

// A sample of layout 2.
highp uint furl_height_resident_detail_smooth(FURL_WORDS words, FurlHeightResident t, highp uvec4 l, highp uvec2 at,
                                              highp int level) {
    FurlGrid g = t.height.grid;
    highp uvec2 extent = uvec2(furl_extent(g, level).xy);
    // A border is stored apart, and the blocks then leave out its last row and column.
    bool has_border = FURL_HEIGHT_RESIDENT_BORDER != 0 && level == 0 &&
                      (t.height.flags & FURL_HEIGHT_DETAIL_HAS_BORDER) != 0u;
    highp uvec2 held = extent - (has_border ? 2u : 1u);  // the last sample that they hold
    bool in_row = at.y - 1u >= held.y;
    if (has_border && (in_row || at.x - 1u >= held.x)) {
        highp uvec2 place = in_row ? at : uvec2(extent.x + at.y, at.x);
        return furl_height_resident_detail_border(words, g, 2u * place.x + min(place.y, 1u));
    }
    highp uvec2 block = at >> 3;
    highp uvec2 within = at & 7u;
    highp uint slot = block.x & 7u;
    highp uint groups_across = (held.x >> 6) + 1u;

    // The sizes of the blocks before this one add up to where it starts.
    highp uint group = g.base + l.x + 4u * (block.y * groups_across + (at.x >> 6));
    highp uint address = g.base + FURL_WORD(words, group);
    highp uvec2 sizes = uvec2(FURL_WORD(words, group + 1u), FURL_WORD(words, group + 2u));
    highp uint own = slot < 4u ? sizes.x : sizes.y;
    highp uint before = furl_detail_field(own, 0u, 8u * slot) & 0x7F7F7F7Fu;
    before += (slot < 4u ? 0u : sizes.x) & 0x7F7F7F7Fu;
    before = (before & 0x00FF00FFu) + (before >> 8 & 0x00FF00FFu);
    own >>= 8u * slot & 31u;
    highp uint size = own & 127u;
    const highp uint list_sizes = 1u << 1 | 1u << 2 | 1u << 4, raw_size = 96u;
    bool is_list = furl_detail_field(list_sizes, min(size, 5u), 1u) != 0u;
    highp uint width = size * 43u >> 7;  // size / 3
    highp uint radix = is_list ? 3u : (4u + size - 3u * width) << (width & 31u) >> 2;
    highp uint first = 22u * ((before & 0xFFFFu) + (before >> 16));
    highp uvec2 code =
        furl_height_resident_detail_code(words, address, first, size, radix, within.y * 8u + within.x, is_list);

    highp uint corners = g.base + l.x + 4u * groups_across * ((held.y >> 3) + 1u);
    highp uint row = ((held.x >> 3) + 2u) * l.w;
    highp uint above = block.y * row + block.x * l.w;
    highp uvec4 c = uvec4(furl_height_resident_detail_corners(words, corners, l.w, above),
                          furl_height_resident_detail_corners(words, corners, l.w, above + row));
    highp uint unit = max(l.y >> 3, 1u);
    highp uint base = l.z + c.x * unit + uint(int(furl_height_resident_detail_rise(c, within) * unit + 32u) >> 6);

    highp uint values = FURL_HEIGHT_RESIDENT_VOIDS != 0 ? FURL_WORD(words, group + 3u) >> 4u * slot : 0u;
    highp uint bias = (radix - (values & 3u) >> 1) - furl_detail_field(own, 7u, 1u);
    FurlHeight type = furl_height_resident_detail_type(t);
    highp int point = clamp(int(base + (code.x - bias) * l.y), type.range.x, type.range.y);
    highp uint bits = furl_height_detail_bits(type, point);)glsl"
R"glsl(

    // The highest codes may stand for voids and water, and the largest blocks hold the samples themselves.
    highp uint rank = radix - 1u - code.x;
    if (rank < (values & 3u)) bits = FURL_WORD(words, address - 1u - furl_detail_field(values, 2u, 2u) - rank);
    if (FURL_HEIGHT_RESIDENT_VOIDS != 0 && size == raw_size) bits = code.y;
    return bits;
}

// A sample's bits in x: a whole number, sign-extended if signed, or those of a float.
highp uvec4 furl_height_resident_detail_fetch(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    highp uvec4 l = level == 0 ? t.finest : furl_height_resident_detail_level(words, t.height.grid.base, level);
    highp uint bits;
    bool says_layout_2 = (t.height.flags & FURL_HEIGHT_DETAIL_LAYOUT_2) != 0u;
    if (FURL_HEIGHT_RESIDENT_LAYOUT == FURL_ANY ? says_layout_2 : FURL_HEIGHT_RESIDENT_LAYOUT == 2) {
        bits = furl_height_resident_detail_smooth(words, t, l, uvec2(at), level);
    } else {
        bits = furl_height_resident_detail_stepped(words, t, l, uvec2(at), level);
    }
    return furl_detail_channels(furl_height_resident_detail_type(t).grid, uvec4(bits));
}

// The height in x and 1 in y, or zeros at a void. Sums of these leave voids out. `at` and `level` must exist.
highp vec4 furl_height_resident_detail_weighed(FURL_WORDS words, FurlHeightResident t, highp ivec2 at,
                                               highp int level) {
    FurlHeight type = furl_height_resident_detail_type(t);
    highp uint bits = furl_height_resident_detail_fetch(words, t, at, level).x;
    bool has_no_data = (t.height.flags & FURL_HEIGHT_DETAIL_HAS_NO_DATA) != 0u;
    bool is_void = has_no_data && (bits ^ t.void_bits) << (32u - furl_channel_bits(type.grid)) == 0u;
    if (furl_is_float(type.grid)) {
        // As in GDAL, floats match if they differ by less than 2^-22 of their sum.
        highp float height = uintBitsToFloat(bits);
        highp float marker = has_no_data ? uintBitsToFloat(t.void_bits) : 0.0;
        is_void = is_void || (bits >> 23 & 255u) == 255u || (bits | t.void_bits) << 1 == 0u ||
                  abs(height - marker) < abs(height + marker) / 4194304.0;
    }
    is_void = is_void && FURL_HEIGHT_RESIDENT_VOIDS != 0;
    // The bits go before they become a float, since what GLSL makes of a NaN's is not specified.
    if (is_void) bits = 0u;
    return vec4(furl_height_detail_value(type, bits), !is_void, 0.0, 0.0);
}

// The same at any position, with zeros outside the level.
highp vec3 furl_height_resident_detail_anywhere(FURL_WORDS words, FurlHeightResident t, highp ivec2 at,
                                                highp int level) {
    highp ivec2 inside = clamp(at, ivec2(0), furl_extent(t.height.grid, level).xy - 1);
    return furl_height_resident_detail_weighed(words, t, inside, level).xyz * float(at == inside);
}

FurlHeightSample furl_height_resident_detail_sample(FURL_WORDS words, FurlHeightResident t, highp ivec2 at,
                                                    highp int level) {
    highp vec4 weighed = furl_height_resident_detail_weighed(words, t, at, level);
    return FurlHeightSample(weighed.x, weighed.y);
}

// A smooth unit normal with z up, from central differences that turn one-sided beside a void or an edge.
// `spacing` is between level 0's samples, in the heights' units. `level` is clamped to those that exist.
highp vec3 furl_height_resident_normal(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level,
                                       highp vec2 spacing) {
    level = furl_detail_clamp_level(t.height.grid, level, FURL_HEIGHT_RESIDENT_MIPS);
    FurlFootprint f = furl_footprint(t.height.grid, vec3(uv, 0.0), level);
    highp vec3 sum = vec3(0.0);
    for (highp int i = 0; i < 4; ++i) {
        highp vec2 weights = mix(1.0 - f.weight.xy, f.weight.xy, bvec2(i & 1, i & 2));
        highp float weight = weights.x * weights.y;
        highp vec2 centre = vec2(0.0);
        highp vec2 rise = vec2(0.0);
        highp vec2 runs = vec2(0.0);
        // The centre, then the four beside it. At a sample's own position, the three other taps fetch nothing.
        for (highp int j = 0; j < (weight > 0.0 ? 5 : 0); ++j) {
            highp ivec2 offset = ivec2(int(j == 1) - int(j == 2), int(j == 3) - int(j == 4));
            highp ivec2 at = furl_detail_corner(f, i).xy + offset;
            highp vec3 found = furl_height_resident_detail_anywhere(words, t, at, level);
            if (j == 0) centre = found.xy;
            found.y *= 1.0 - found.z;  // a sample that stands in lies somewhere else, and would tilt the slope
            rise += vec2(offset) * found.y * (found.x - centre.x);
            runs += vec2(abs(offset)) * found.y;
        }
        sum += weight * centre.y * vec3(rise / max(runs, 1.0), 1.0);
    }
    highp vec2 run = spacing * vec2(t.height.grid.extent.xy) / vec2(furl_extent(t.height.grid, level).xy);
    return normalize(vec3(sum.z > 0.0 ? -sum.xy / (sum.z * run) : vec2(0.0), 1.0));
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_height_resident_fetch(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    return furl_height_resident_detail_fetch(words, t, at,
                                             furl_detail_clamp_level(t.height.grid, level, FURL_HEIGHT_RESIDENT_MIPS));
}

// The nearest texel of one level, which is clamped to those that exist.
FurlHeightSample furl_height_resident_nearest(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.height.grid, level, FURL_HEIGHT_RESIDENT_MIPS);
    return furl_height_resident_detail_sample(words, t, furl_nearest_texel(t.height.grid, vec3(uv, 0), level).xy,
                                              level);
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
FurlHeightSample furl_height_resident_texture_lod(FURL_WORDS words, FurlHeightResident t, highp vec2 uv,
                                                  highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.height.grid, lod, FURL_HEIGHT_RESIDENT_MIPS);
    highp vec4 sum = vec4(0.0);
    // A tap is long, so a loop over them costs next to nothing, and it compiles far sooner than four or eight copies.
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.height.grid, vec3(uv, 0), levels, 2, i);
        sum += tap.weight * furl_height_resident_detail_weighed(words, t, tap.at.xy, tap.level);
    }
    return FurlHeightSample(sum.y > 0.0 ? sum.x / sum.y : 0.0, sum.y);
}

// Linear within one level, which is clamped to those that exist.
FurlHeightSample furl_height_resident_linear(FURL_WORDS words, FurlHeightResident t, highp vec2 uv, highp int level) {
    return furl_height_resident_texture_lod(words, t, uv, float(level));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
FurlHeightSample furl_height_resident_texture_grad(FURL_WORDS words, FurlHeightResident t, highp vec2 uv,
                                                   highp vec2 ddx, highp vec2 ddy) {
    return furl_height_resident_texture_lod(words, t, uv, furl_lod(t.height.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_height_resident_texture(words, t, uv) furl_height_resident_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// One sample as a number: what a terrain's vertex shader wants. `level` is clamped to those that exist. Outside it
// there is no height.
FurlHeightSample furl_height_resident_at(FURL_WORDS words, FurlHeightResident t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.height.grid, level, FURL_HEIGHT_RESIDENT_MIPS);
    highp vec3 weighed = furl_height_resident_detail_anywhere(words, t, at, level);
    return FurlHeightSample(weighed.x, weighed.y);
}

#endif
)glsl";

/// shaders/lightfield.glsl
inline constexpr std::string_view lightfield =
R"glsl(// Generated from shaders/parts/lightfield.glsl by cmake/embed_shaders.cmake.
// Furl: the lightfield decoder. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/lightfield/format.hpp and patch.hpp. Names with `detail` in them may change.
// A position has four parts: xy is the place in a view, and zw the column and the row of that view.
#ifndef FURL_LIGHTFIELD_GLSL
#define FURL_LIGHTFIELD_GLSL

// The blobs that this shader reads: see FURL_ANY.
#ifndef FURL_LIGHTFIELD_CHANNELS
#define FURL_LIGHTFIELD_CHANNELS FURL_ANY
#define FURL_LIGHTFIELD_COLOR_SPACE FURL_ANY
#endif

struct FurlLightfield {
    FurlGrid grid;          // its z is the number of columns of views
    highp int rows;         // of views: header word 7
    highp uvec2 parallax;   // words 11 and 12
    highp uint predictors;  // word 13
    highp uint groups;      // word 14
};

// The header's words, and the fields of `predictors` above the lowest disparity.
const highp uint FURL_LIGHTFIELD_DETAIL_PARALLAX_WORD = 11u, FURL_LIGHTFIELD_DETAIL_PREDICTORS_WORD = 13u,
                 FURL_LIGHTFIELD_DETAIL_GROUPS_WORD = 14u, FURL_LIGHTFIELD_DETAIL_ROUTES = 15u;
const highp uvec2 FURL_LIGHTFIELD_DETAIL_DISPARITY_BITS = uvec2(16, 4),
                  FURL_LIGHTFIELD_DETAIL_PREDICTOR_BITS = uvec2(20, 4),
                  FURL_LIGHTFIELD_DETAIL_GROUP_WORDS = uvec2(24, 8);

// Reads the header of the blob that starts at word `base`.
FurlLightfield furl_lightfield_open(FURL_WORDS words, highp uint base) {
    highp uint parallax = base + FURL_LIGHTFIELD_DETAIL_PARALLAX_WORD;
    return FurlLightfield(furl_grid_open(words, base), int(FURL_WORD(words, base + FURL_DETAIL_EXTENT_WORD + 3u)),
                          uvec2(FURL_WORD(words, parallax), FURL_WORD(words, parallax + 1u)),
                          FURL_WORD(words, base + FURL_LIGHTFIELD_DETAIL_PREDICTORS_WORD),
                          FURL_WORD(words, base + FURL_LIGHTFIELD_DETAIL_GROUPS_WORD));
}

// Every light field has channels of 8 bits.
FurlGrid furl_lightfield_detail_type(FurlLightfield t) {
    return furl_detail_type(t.grid, ivec4(FURL_DETAIL_UINT8, FURL_LIGHTFIELD_CHANNELS, FURL_LIGHTFIELD_COLOR_SPACE, 4));
}

// How many blocks a view has.
highp ivec2 furl_lightfield_detail_blocks(FurlLightfield t) {
    return t.grid.extent.xy + 7 >> 3;
}

// Patches
// -------
// The format is defined in integers, but a GPU multiplies floats faster. Every number here is a whole count of 1024ths
// below 2^10, so floats hold it exactly, and the result is the same with or without fused multiply-adds.

highp vec4 furl_lightfield_detail_bytes(highp uint word) {
    return vec4(furl_detail_signed_field(word, 0, 8), furl_detail_signed_field(word, 8, 8),
                furl_detail_signed_field(word, 16, 8), int(word) >> 24);
}

// What the lowest `depth` bits of `codes` take from a line: from -2 to 2 times its vector. No bits give 0.
highp vec4 furl_lightfield_detail_line(highp uint line, highp uint codes, highp uint depth) {
    // The code and a last bit of 1 become the top of the mantissa of a number from 4 to 8.
    const highp uint four = 0x40800000u, mantissa = 0x7FFFFFu;
    highp float weight = uintBitsToFloat(four | (2u * codes + 1u << 22u - depth) & mantissa) - 6.0;
    return furl_lightfield_detail_bytes(line) * weight;
}

// One texel of a key, less mid grey. `entry` is its block's, `row` is its key row's address, and `texel` counts within
// the block. Vectors that the patch lacks are read all the same, and have no weight.
highp vec4 furl_lightfield_detail_key_texel(FURL_WORDS words, highp uint row, highp uint entry, highp uint texel) {
    highp uvec3 depths = uvec3(entry & 7u, furl_detail_field(entry, 3u, 3u), furl_detail_field(entry, 6u, 3u));
    highp uint bits = depths.x + depths.y + depths.z;
    highp uint address = row + (entry >> 9);
    highp uint codes = furl_detail_window(words, address + (texel * bits >> 5), texel * bits);
    address += 2u * bits;
    highp vec4 color = furl_lightfield_detail_bytes(FURL_WORD(words, address)) + 0.5;
    color += furl_lightfield_detail_line(FURL_WORD(words, address + 1u), codes, depths.x);
    color += furl_lightfield_detail_line(FURL_WORD(words, address + 2u), codes >> depths.x, depths.y);
    color += furl_lightfield_detail_line(FURL_WORD(words, address + 3u), codes >> depths.x >> depths.y, depths.z);
    return clamp(floor(color), -128.0, 127.0);
}

// Prediction
// ----------

// What a column or a row of views adds to the way to one of its two keys: to the address of the key's first row, and to
// the motion for a disparity of 1, in 65536ths of a texel. Rows are numbered on from the columns.
highp uvec3 furl_lightfield_detail_route(FURL_WORDS words, FurlLightfield t, highp int line, highp uint side) {
    highp uint address = t.grid.base + FURL_LIGHTFIELD_DETAIL_ROUTES + 3u * (2u * uint(line) + (side & 1u));
    return uvec3(FURL_WORD(words, address), FURL_WORD(words, address + 1u), FURL_WORD(words, address + 2u));
}

// A key, read between four of its texels. The result is in 64ths, less mid grey.
highp vec4 furl_lightfield_detail_key(FURL_WORDS words, FurlLightfield t, highp ivec4 at, highp uint sides,
                                      highp uint disparity) {
    highp uvec3 route = furl_lightfield_detail_route(words, t, at.z, sides) +
                        furl_lightfield_detail_route(words, t, t.grid.extent.z + at.w, sides >> 2);
    highp ivec2 shift = ivec2(route.yz * disparity + 4096u) >> 13;

    // The left and the top, and then the right and the bottom.
    highp uvec4 taps = uvec4(clamp((at.xy + (shift >> 3)).xyxy + ivec4(0, 0, 1, 1), ivec4(0), t.grid.extent.xyxy - 1));
    highp uvec2 rows = t.grid.base + route.x + (taps.yw >> 3) * uint(furl_lightfield_detail_blocks(t).x + 1);
    highp uvec2 patches = t.grid.base + uvec2(FURL_WORD(words, rows.x), FURL_WORD(words, rows.y));
    highp uvec4 entries = rows.xxyy + (taps.xzxz >> 3);
    entries = uvec4(FURL_WORD(words, entries.x + 1u), FURL_WORD(words, entries.y + 1u),
                    FURL_WORD(words, entries.z + 1u), FURL_WORD(words, entries.w + 1u));
    highp uvec4 texels = taps.yyww << 3 & 56u | taps.xzxz & 7u;
    highp vec4 weights = vec4(8.0 - vec2(shift & 7), shift & 7);
    weights = weights.xzxz * weights.yyww;
    return furl_lightfield_detail_key_texel(words, patches.x, entries.x, texels.x) * weights.x +
           furl_lightfield_detail_key_texel(words, patches.x, entries.y, texels.y) * weights.y +
           furl_lightfield_detail_key_texel(words, patches.y, entries.z, texels.z) * weights.z +
           furl_lightfield_detail_key_texel(words, patches.y, entries.w, texels.w) * weights.w;
}

highp vec4 furl_lightfield_detail_predict(FURL_WORDS words, FurlLightfield t, highp ivec4 at, highp uint predictor) {
    highp uint disparity_bits = furl_detail_get(t.predictors, FURL_LIGHTFIELD_DETAIL_DISPARITY_BITS);
    highp uint lowest = uint(furl_detail_signed_field(t.predictors, 0, 16));
    highp uint disparity = lowest + (predictor & (1u << disparity_bits) - 1u);
    highp uint sides = predictor >> disparity_bits;
    return floor(128.5 + 11.0 / 1024.0 * furl_lightfield_detail_key(words, t, at, sides, disparity) +
                 5.0 / 1024.0 * furl_lightfield_detail_key(words, t, at, sides >> 1, disparity));
}

// Texels
// ------

// The exact texel, as furl_split_channels describes it. `at` must exist. There are no mips, so any `level` is clamped
// to 0. It has no loop and no branch.
highp uvec4 furl_lightfield_fetch(FURL_WORDS words, FurlLightfield t, highp ivec4 at, highp int level) {
    FurlGrid type = furl_lightfield_detail_type(t);
    highp ivec2 blocks = furl_lightfield_detail_blocks(t);
    highp uint block = uint(((at.w * t.grid.extent.z + at.z) * blocks.y + (at.y >> 3)) * blocks.x + (at.x >> 3));
    highp uint group_words = furl_detail_get(t.predictors, FURL_LIGHTFIELD_DETAIL_GROUP_WORDS);
    highp uint group = t.grid.base + t.groups + (block >> 5) * group_words;
    highp uint place = block & 31u;
    highp uint has_masks = uint(furl_detail_has_alpha(type));

    highp uint bits = furl_detail_get(t.predictors, FURL_LIGHTFIELD_DETAIL_PREDICTOR_BITS);
    highp uint window = furl_detail_window(words, group + 7u + 2u * has_masks + (place * bits >> 5), place * bits);
    highp vec4 color = furl_lightfield_detail_predict(words, t, at, window & (1u << bits) - 1u);

    // Each of these words has one bit of the form of every block in the group.
    highp uvec3 first = uvec3(FURL_WORD(words, group + 1u), FURL_WORD(words, group + 2u), FURL_WORD(words, group + 3u));
    highp uvec2 second = uvec2(FURL_WORD(words, group + 4u), FURL_WORD(words, group + 5u));
    highp uint origins = FURL_WORD(words, group + 6u);
    highp uvec2 masks = uvec2(FURL_WORD(words, group + 7u), FURL_WORD(words, group + 8u)) * has_masks;
    highp uvec2 depths = uvec2(furl_detail_field(first.x, place, 1u) + 2u * furl_detail_field(first.y, place, 1u) +
                                   4u * furl_detail_field(first.z, place, 1u),
                               furl_detail_field(second.x, place, 1u) + 2u * furl_detail_field(second.y, place, 1u));
    highp uint has_origin = furl_detail_field(origins, place, 1u);
    highp uvec2 has_mask = masks >> place & 1u;

    // The block's patch follows those of the blocks before it.
    highp uint earlier = (1u << place) - 1u;
    first &= earlier;
    second &= earlier;
    masks &= earlier;
    highp uint pairs = furl_popcount(masks.x) + furl_popcount(masks.y) +
                       furl_popcount(first.x) + furl_popcount(second.x) +
                       2u * (furl_popcount(first.y) + furl_popcount(second.y) + 2u * furl_popcount(first.z));
    highp uint address = t.grid.base + FURL_WORD(words, group) + 2u * pairs + furl_popcount(origins & earlier) +
                         furl_popcount(first.x | first.y | first.z) + furl_popcount(second.x | second.y);

    highp uint texel = uint(at.y << 3 & 56 | at.x & 7);
    highp uvec2 masked = uvec2(FURL_WORD(words, address + (texel >> 5)),
                               FURL_WORD(words, address + 2u * has_mask.x + (texel >> 5))) >> (texel & 31u) & has_mask;
    address += 2u * (has_mask.x + has_mask.y);
    bits = depths.x + depths.y;
    highp uint codes = furl_detail_window(words, address + (texel * bits >> 5), texel * bits);
    address += 2u * bits;
    color += furl_lightfield_detail_bytes(FURL_WORD(words, address) & 0u - has_origin) + 0.5;
    address += has_origin;
    color += furl_lightfield_detail_line(FURL_WORD(words, address), codes, depths.x);
    color += furl_lightfield_detail_line(FURL_WORD(words, address + 1u), codes >> depths.x, depths.y);

    // The first mask makes a texel clear, and the second makes it opaque.
    highp uvec4 numbers = uvec4(1u, 2u, 3u, 4u);
    highp uvec4 result = uvec4(clamp(color, 0.0, 255.0));
    result |= uvec4(equal(numbers, uvec4(furl_channels(type)))) * 255u * masked.y;
    return result & masked.x - 1u & 0u - uvec4(lessThanEqual(numbers, uvec4(furl_channels(type))));
}

// The nearest texel of the nearest view. The views never repeat; `t.grid.repeat` says whether their pictures do.
highp vec4 furl_lightfield_nearest(FURL_WORDS words, FurlLightfield t, highp vec4 uv) {
    highp ivec2 views = ivec2(t.grid.extent.z, t.rows);
    highp ivec4 at = ivec4(furl_nearest_texel(t.grid, vec3(uv.xy, 0.0), 0).xy,
                           min(uvec2(clamp(uv.zw, 0.0, 1.0) * vec2(views)), uvec2(views - 1)));
    return furl_normalize(furl_lightfield_detail_type(t), furl_lightfield_fetch(words, t, at, 0));
})glsl"
R"glsl(

// How far a point moves, in texels for each unit of its disparity: the matrix takes a step among the views' columns and
// rows. The longer of its columns is a unit vector.
highp mat2 furl_lightfield_parallax(FurlLightfield t) {
    highp vec4 motion = vec4(ivec4(t.parallax.xxyy << uvec4(16u, 0u, 16u, 0u)) >> 16);
    motion /= max(max(length(motion.xy), length(motion.zw)), 1.0);
    return mat2(motion.xy, motion.zw);
}

// Bilinear within one view, which must exist.
highp vec4 furl_lightfield_view(FURL_WORDS words, FurlLightfield t, highp vec2 uv, highp ivec2 view) {
    FurlGrid type = furl_lightfield_detail_type(t);
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0.0), 0);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    // The decoder is long, so a bound that the compiler cannot know keeps it to one copy.
    for (highp int i = 0; i < 4 * min(t.rows, 1); ++i) {
        highp ivec2 at = f.lower.xy + (f.upper.xy - f.lower.xy) * (ivec2(i, i >> 1) & 1);
        highp vec4 color = furl_normalize(type, furl_lightfield_fetch(words, t, ivec4(at, view), 0));
        b = furl_blend_corner(type, b, i, color, vec4(f.weight, 0.0));
    }
    return b.z;
}

// A sample from anywhere between the views: a blend of the four around `uv.zw`. They are shifted so that points of the
// disparity `focus` coincide, and are sharp.
highp vec4 furl_lightfield_focused(FURL_WORDS words, FurlLightfield t, highp vec4 uv, highp float focus) {
    highp ivec2 last = ivec2(t.grid.extent.z, t.rows) - 1;
    highp vec2 position = clamp(uv.zw * vec2(last + 1) - 0.5, vec2(0.0), vec2(last));
    highp vec2 eye = fract(position);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    // A single row of views has only two to blend.
    for (highp int i = 0; i < 2 << int(eye.y > 0.0); ++i) {
        highp ivec2 corner = ivec2(i, i >> 1) & 1;
        highp vec2 shift = furl_lightfield_parallax(t) * (vec2(corner) - eye) * focus / vec2(t.grid.extent.xy);
        highp ivec2 view = ivec2(min(uvec2(position) + uvec2(corner), uvec2(last)));
        highp vec4 color = furl_lightfield_view(words, t, uv.xy + shift, view);
        b = furl_blend_corner(furl_lightfield_detail_type(t), b, i, color, vec4(eye, 0.0, 0.0));
    }
    return b.y;
}

// Linear along all four axes, as a 4D texture would be.
highp vec4 furl_lightfield_linear(FURL_WORDS words, FurlLightfield t, highp vec4 uv) {
    return furl_lightfield_focused(words, t, uv, 0.0);
}

#endif
)glsl";

/// shaders/rle.glsl
inline constexpr std::string_view rle =
R"glsl(// Generated from shaders/parts/rle.glsl and filters.glsl by cmake/embed_shaders.cmake.
// Furl: the rle decoder, for images and volumes. Needs common.glsl above it. MIT licence.
// The layout is drawn in furl/rle/format.hpp. Names with `detail` in them may change.
#ifndef FURL_RLE_GLSL
#define FURL_RLE_GLSL 2

// The blobs that this shader reads: see FURL_ANY.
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

// A cluster's entry, its codings, and a block's forms. UNIFORM is both a coding and a form.
const highp uvec2 FURL_RLE_DETAIL_CODING = uvec2(0, 2), FURL_RLE_DETAIL_BITS_LESS_1 = uvec2(2, 4),
                  FURL_RLE_DETAIL_WIDE = uvec2(6, 1), FURL_RLE_DETAIL_ADDRESS = uvec2(7, 25),
                  FURL_RLE_DETAIL_FORM = uvec2(0, 3);
const highp uint FURL_RLE_DETAIL_UNIFORM = 0u, FURL_RLE_DETAIL_SHARED = 1u, FURL_RLE_DETAIL_DIRECT = 3u;
const highp uint FURL_RLE_DETAIL_PAIR = 5u, FURL_RLE_DETAIL_MASK = 6u, FURL_RLE_DETAIL_RAW = 7u;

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
    return t.grid.base + (cluster >> FURL_RLE_DETAIL_ADDRESS.x << 2);
}

FurlRleDetailHalf furl_rle_detail_half(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp uvec3 at) {
    highp uvec3 cell = at >> 2u * l.shift;
    highp uint cluster = FURL_WORD(words, l.clusters + (cell.z * l.counts.y + cell.y) * l.counts.x + cell.x);
    highp uint address = furl_rle_detail_address(t, cluster);

    // A uniform cluster has entries of no bits, which read as uniform blocks. No wide entry uses its top bit.
    highp uint entry_bits = 16u << furl_detail_get(cluster, FURL_RLE_DETAIL_WIDE);
    if (furl_detail_get(cluster, FURL_RLE_DETAIL_CODING) == FURL_RLE_DETAIL_UNIFORM) entry_bits = 0u;
    highp uint block = furl_detail_field(at.x, l.shift, l.shift) |
                       furl_detail_field(at.y, l.shift, l.shift) << l.shift |
                       furl_detail_field(at.z, l.shift, l.shift) << 4;
    highp uint bit = block * entry_bits;
    highp uint entry = furl_detail_field(FURL_WORD(words, address + (bit >> 5)), bit, min(entry_bits, 31u));

    highp uint form = furl_detail_get(entry, FURL_RLE_DETAIL_FORM);
    FurlRleDetailHalf h = FurlRleDetailHalf(cluster, form, entry >> FURL_RLE_DETAIL_FORM.y, address, 0u);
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
    const highp uint ones = 1u | 1u << 6 | 1u << 12 | 1u << 18, tops = ones << 5;
    highp uint difference = (h.ends | tops) - (step & 31u) * ones;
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
    highp uint coding = furl_detail_get(h.cluster, FURL_RLE_DETAIL_CODING);
    bool direct = FURL_RLE_DIRECT_COLOR != 0 && coding == FURL_RLE_DETAIL_DIRECT && h.form != FURL_RLE_DETAIL_UNIFORM;
    highp uint index_bits = furl_detail_get(h.cluster, FURL_RLE_DETAIL_BITS_LESS_1) + 1u;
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
    if (coding == FURL_RLE_DETAIL_SHARED) palette_top = t.grid.base + t.clusters;
    if (!direct) address = palette_top - texel_words - index * texel_words;

    highp uvec4 texel = furl_detail_words(words, address, texel_words);
    if (direct) texel.xy = uvec2(value, texel.y >> (bit & 31));
    return furl_detail_channels(type, texel, depth, FURL_RLE_DIRECT_COLOR != 0);
}

highp uvec4 furl_rle_detail_read(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp ivec3 at) {
    FurlRleDetailHalf h = furl_rle_detail_half(words, t, l, uvec3(at));
    return furl_rle_detail_texel(words, t, h, furl_rle_detail_step(l, uvec3(at)));
}

highp uvec4 furl_rle_detail_fetch(FURL_WORDS words, FurlRle t, highp ivec2 at, highp int level) {
    return furl_rle_detail_read(words, t, furl_rle_detail_level(words, t, level, false), ivec3(at, 0));
}

highp uvec4 furl_rle_detail_fetch(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    return furl_rle_detail_read(words, t, furl_rle_detail_level(words, t, level, true), at);
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_rle_fetch(FURL_WORDS words, FurlRle t, highp ivec2 at, highp int level) {
    return furl_rle_detail_fetch(words, t, at, furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS));
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_rle_fetch(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    return furl_rle_detail_fetch(words, t, at, furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS));
}

// How a texel is stored, for a view that shows what the encoder did.
struct FurlRleRun {
    highp int form;    // of its block: 0 is one colour, 1 to 4 that many run ends, 5 two colours, 6 a mask, 7 no runs
    highp int number;  // which of the block's values it has; those of a mask's first half are negative
};

// `at.z` is 0 in an image. `level` is clamped to those that exist. `at` must lie in it.
FurlRleRun furl_rle_run(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS);
    bool volume = furl_detail_get(t.grid.format, FURL_DETAIL_DIMENSIONS) == 3u;
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, volume);
    FurlRleDetailHalf h = furl_rle_detail_half(words, t, l, uvec3(at));
    return FurlRleRun(int(h.form), furl_rle_detail_run(h, furl_rle_detail_step(l, uvec3(at))));
}

// Filters
// -------
// Those that take a vec2 are for images, and those that take a vec3 for volumes.

highp vec4 furl_rle_detail_sample(FURL_WORDS words, FurlRle t, highp ivec2 at, highp int level) {
    return furl_normalize(furl_rle_detail_type(t), furl_rle_detail_fetch(words, t, at, level));
}

highp vec4 furl_rle_detail_sample(FURL_WORDS words, FurlRle t, highp ivec3 at, highp int level) {
    return furl_normalize(furl_rle_detail_type(t), furl_rle_detail_fetch(words, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_rle_nearest(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS);
    return furl_rle_detail_sample(words, t, furl_nearest_texel(t.grid, vec3(uv, 0), level).xy, level);
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_rle_nearest(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS);
    return furl_rle_detail_sample(words, t, furl_nearest_texel(t.grid, uv, level).xyz, level);
})glsl"
R"glsl(

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_rle_stochastic(FURL_WORDS words, FurlRle t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy,
                               highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, vec3(uv, 0), vec3(ddx, 0), vec3(ddy, 0), noise, false,
                                              FURL_RLE_MIPS);
    return furl_rle_detail_sample(words, t, at.xy, at.w);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_rle_stochastic(FURL_WORDS words, FurlRle t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy,
                               highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, uv, ddx, ddy, noise, true, FURL_RLE_MIPS);
    return furl_rle_detail_sample(words, t, at.xyz, at.w);
}

highp vec4 furl_rle_detail_corner(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, highp ivec3 at) {
    return furl_normalize(furl_rle_detail_type(t), furl_rle_detail_read(words, t, l, at));
}

// Bilinear in slice `z`. With no loop around them, the fetches of the four corners overlap.
highp vec4 furl_rle_detail_square(FURL_WORDS words, FurlRle t, FurlRleDetailLevel l, FurlFootprint f, highp int z) {
    highp vec4 a = furl_rle_detail_corner(words, t, l, ivec3(f.lower.x, f.lower.y, z));
    highp vec4 b = furl_rle_detail_corner(words, t, l, ivec3(f.upper.x, f.lower.y, z));
    highp vec4 c = furl_rle_detail_corner(words, t, l, ivec3(f.lower.x, f.upper.y, z));
    highp vec4 d = furl_rle_detail_corner(words, t, l, ivec3(f.upper.x, f.upper.y, z));
    return furl_detail_blend_square(furl_rle_detail_type(t), a, b, c, d, f.weight.xy);
}

highp vec4 furl_rle_detail_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0.0), level);
    return furl_rle_detail_square(words, t, furl_rle_detail_level(words, t, level, false), f, 0);
}

highp vec4 furl_rle_detail_linear(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    FurlFootprint f = furl_footprint(t.grid, uv, level);
    FurlRleDetailLevel l = furl_rle_detail_level(words, t, level, true);
    highp vec4 color = vec4(0.0);
    // A loop whose count the compiler cannot know holds one copy of the square, which compiles much faster than two.
    highp int slice = 0;
    do {
        highp vec4 next = furl_rle_detail_square(words, t, l, f, slice == 0 ? f.lower.z : f.upper.z);
        if (slice > 0) next = furl_blend(furl_rle_detail_type(t), color, next, f.weight.z);
        color = next;
    } while (++slice < 1 + int(f.weight.z > 0.0));
    return color;
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_rle_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    return furl_rle_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS));
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_rle_linear(FURL_WORDS words, FurlRle t, highp vec3 uv, highp int level) {
    return furl_rle_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS));
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_rle_texture_lod(FURL_WORDS words, FurlRle t, highp vec2 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_rle_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_rle_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_rle_texture_lod(FURL_WORDS words, FurlRle t, highp vec3 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_rle_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_rle_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_rle_texture_grad(FURL_WORDS words, FurlRle t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    return furl_rle_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_rle_texture_grad(FURL_WORDS words, FurlRle t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy) {
    return furl_rle_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_rle_texture(words, t, uv) furl_rle_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// For furl_is_void.
FurlVoids furl_rle_voids(FURL_WORDS words, FurlRle t) {
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// As furl_rle_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_rle_valid(FURL_WORDS words, FurlRle t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_rle_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_rle_detail_fetch(words, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_rle_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

// As furl_rle_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_rle_valid(FURL_WORDS words, FurlRle t, highp vec3 uv, highp float lod) {
    FurlVoids voids = furl_rle_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_RLE_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 3; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, uv, levels, 3, i);
        highp uvec4 texel = furl_rle_detail_fetch(words, t, tap.at.xyz, tap.level);
        sum = furl_detail_add_valid(furl_rle_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

// The pseudo-linear filter
// ------------------------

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
// `level` is clamped to those that exist.
highp vec4 furl_rle_pseudo_linear(FURL_WORDS words, FurlRle t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_RLE_MIPS);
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

#endif
)glsl";

/// shaders/tiles.glsl
inline constexpr std::string_view tiles =
R"glsl(// Generated from shaders/parts/tiles.glsl and filters.glsl by cmake/embed_shaders.cmake.
// Furl: sampling a pager's tiles, in place or through its cache. MIT licence. Paste it below common.glsl and the
// codecs' files: it has functions for each of rle, vq, codebook and resident heights that it finds above it.
// The table is drawn in furl/pager/table.hpp. Names with `detail` in them may change.

// The tilings that this shader reads: see FURL_ANY.
#ifndef FURL_TILES_SIDE
#define FURL_TILES_SIDE FURL_ANY
#define FURL_TILES_SHARED_EDGES FURL_ANY
#endif

// If this file was pasted above, that may have been for another tiling.
#ifdef FURL_TILES_GLSL
#define furl_tiles_open furl_tiles_detail_open_any
#endif

#ifndef FURL_TILES_GLSL
#define FURL_TILES_GLSL

struct FurlTiles {
    FurlGrid grid;  // its levels are the overviews, and it does not repeat
    highp uint side;
    highp int edge;        // 1 if tiles share their edges, as those of heights do, and otherwise 0
    highp float thinnest;  // 1 over the square of the pager's anisotropy
    highp ivec2 origin;    // set it to the texel of overview 0 where `uv` is 0, and `uv` stays precise near there
};

// The header's words.
const highp uint FURL_TILES_DETAIL_SIDE_WORD = 8u, FURL_TILES_DETAIL_EDGE_WORD = 9u,
                 FURL_TILES_DETAIL_THINNEST_WORD = 10u, FURL_TILES_DETAIL_CACHE_TABLE_WORD = 11u,
                 FURL_TILES_DETAIL_CACHE_TEXEL_WORD = 12u, FURL_TILES_DETAIL_OVERVIEW_TABLE = 16u;

// An entry has the overview of the finest tile that covers its place. Above that is the tile's address over 4, or in
// the cache's table half the position of its first texel.
const highp uvec2 FURL_TILES_DETAIL_OVERVIEW = uvec2(0, 5), FURL_TILES_DETAIL_ADDRESS = uvec2(5, 27),
                  FURL_TILES_DETAIL_SLOT_X = uvec2(5, 13), FURL_TILES_DETAIL_SLOT_Y = uvec2(18, 13);

FurlTiles furl_tiles_detail_open_any(FURL_WORDS words, highp uint base) {
    return FurlTiles(furl_grid_open(words, base), FURL_WORD(words, base + FURL_TILES_DETAIL_SIDE_WORD),
                     int(FURL_WORD(words, base + FURL_TILES_DETAIL_EDGE_WORD)),
                     uintBitsToFloat(FURL_WORD(words, base + FURL_TILES_DETAIL_THINNEST_WORD)), ivec2(0));
}

// Reads the header of a pager's words, which start at word `base`.
FurlTiles furl_tiles_open(FURL_WORDS words, highp uint base) {
    FurlTiles t = furl_tiles_detail_open_any(words, base);
    t.side = uint(furl_detail_known_or(FURL_TILES_SIDE, t.side));
    t.edge = furl_detail_known_or(FURL_TILES_SHARED_EDGES, uint(t.edge));
    return t;
}

// The texels of an overview. Each halves the one before, rounding up.
highp ivec2 furl_tiles_extent(FurlTiles t, highp int overview) {
    return (t.grid.extent.xy - 1 - t.edge >> overview) + 1 + t.edge;
}

// The table
// ---------

// The column and row of the tile that holds a texel. A shared edge is the later tile's, if there is one.
highp uvec2 furl_tiles_detail_tile(FurlTiles t, highp ivec2 at, highp int overview) {
    if (t.edge != 0) at = max(min(at, t.grid.extent.xy - 2 >> overview), 0);
    return uvec2(at) / t.side;
}

// A tile's number within its overview.
highp uint furl_tiles_detail_number(FurlTiles t, highp uvec2 tile, highp int overview) {
    highp uint last_column = furl_tiles_detail_tile(t, t.grid.extent.xy - 1, 0).x >> overview;
    return tile.y * (last_column + 1u) + tile.x;
}

// The address of a tile's entry.
highp uint furl_tiles_detail_entry(FURL_WORDS words, FurlTiles t, highp uvec2 tile, highp int overview) {
    highp uint first = FURL_WORD(words, t.grid.base + FURL_TILES_DETAIL_OVERVIEW_TABLE + uint(overview));
    return t.grid.base + first + furl_tiles_detail_number(t, tile, overview);
}

// A resident tile, and a texel of its own.
struct FurlTilesDetailTexel {
    highp uint base;
    highp ivec2 at;
    bool stands_in;  // it is of a coarser overview than was asked for
};

// `at` and `overview` must exist.
FurlTilesDetailTexel furl_tiles_detail_find(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int overview) {
    highp uvec2 tile = furl_tiles_detail_tile(t, at, overview);
    highp uint entry = FURL_WORD(words, furl_tiles_detail_entry(words, t, tile, overview));
    highp uint coarser = furl_detail_get(entry, FURL_TILES_DETAIL_OVERVIEW) - uint(overview);
    if (t.edge != 0 && coarser != 0u) {
        // Up to three earlier tiles share this sample, and may be finer.
        highp uvec2 later = tile, earlier = furl_tiles_detail_tile(t, at - 1, overview);
        for (highp int i = 1; i < (earlier == later ? 0 : 4); ++i) {
            highp uvec2 other = uvec2((i & 1) != 0 ? earlier.x : later.x, i > 1 ? earlier.y : later.y);
            highp uint its_entry = FURL_WORD(words, furl_tiles_detail_entry(words, t, other, overview));
            highp uint its_coarser = furl_detail_get(its_entry, FURL_TILES_DETAIL_OVERVIEW) - uint(overview);
            if (its_coarser >= coarser) continue;
            tile = other;
            entry = its_entry;
            coarser = its_coarser;
        }
    }
    highp uvec2 within = (uvec2(at) >> coarser) - (tile >> coarser) * t.side;
    if (t.edge == 0) within = (uvec2(at) >> coarser) % uvec2(t.side);  // the same, and one step for a power of two
    return FurlTilesDetailTexel(t.grid.base + (entry >> FURL_TILES_DETAIL_ADDRESS.x << 2), ivec2(within),
                                coarser != 0u);
}

// From texture coordinates to texels
// ----------------------------------
// Texel i of overview k covers texels 2^k i onwards of overview 0. With shared edges it lies on the first of those.

// In texels of overview 0, from the origin, and within the grid.
highp vec2 furl_tiles_detail_position(FurlTiles t, highp vec2 uv) {
    highp vec2 extent = vec2(t.grid.extent.xy);
    return clamp(uv * extent, -vec2(t.origin), extent - vec2(t.origin));
}

// The texel of overview 0 at a position. Unsigned, so that whatever a NaN turns into is clamped as well.
highp ivec2 furl_tiles_detail_within(FurlTiles t, highp ivec2 position) {
    return ivec2(min(uvec2(t.origin + position), uvec2(t.grid.extent.xy - 1)));
}

// The tile of overview 0 that has all the samples around a texture coordinate, or without shared edges its texel.
highp uvec2 furl_tiles_detail_tile_at(FurlTiles t, highp vec2 uv) {
    highp vec2 position = furl_tiles_detail_position(t, uv);
    if (t.edge != 0) position = max(position - 0.5, -vec2(t.origin));
    return furl_tiles_detail_tile(t, furl_tiles_detail_within(t, ivec2(floor(position))), 0);
}

// 2^-overview, exactly.
highp float furl_tiles_detail_scale(highp int overview) {
    return intBitsToFloat(127 - overview << 23);
}

// As furl_tiles_overview, for an overview that exists.
highp int furl_tiles_detail_shown(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int overview) {
    highp uvec2 tile = furl_tiles_detail_tile_at(t, uv) >> overview;
    highp uint entry = FURL_WORD(words, furl_tiles_detail_entry(words, t, tile, overview));
    return min(int(furl_detail_get(entry, FURL_TILES_DETAIL_OVERVIEW)), furl_levels(t.grid) - 1);
}

// The overview that a sample at `uv` reads if it asks for this one: the finest that is resident there, and no finer.
highp int furl_tiles_overview(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int overview) {
    return furl_tiles_detail_shown(words, t, uv, furl_detail_clamp_level(t.grid, overview, 1));
}

FurlFootprint furl_tiles_detail_footprint(FurlTiles t, highp vec2 uv, highp int overview) {
    highp float half_edge = 0.5 * float(t.edge);
    highp vec2 position = vec2(t.origin & (1 << overview) - 1) + furl_tiles_detail_position(t, uv) - half_edge;
    position = position * furl_tiles_detail_scale(overview) - (0.5 - half_edge);
    highp ivec2 below = (t.origin >> overview) + ivec2(floor(position));
    highp vec2 weight = fract(position);
    if (t.edge != 0) {
        // An overview's last sample lies on the grid's last, which may be nearer than a whole step.
        highp ivec2 span = clamp(t.grid.extent.xy - 1 - (below << overview), 1, 1 << overview);
        weight = min(weight * float(1 << overview) / vec2(span), 1.0);
    }
    highp ivec2 last = furl_tiles_extent(t, overview) - 1;
    return FurlFootprint(ivec3(clamp(below, ivec2(0), last), 0), ivec3(clamp(below + 1, ivec2(0), last), 0),
                         vec3(weight, 0.0));
}

// The next three take the arguments of their namesakes for one blob, so that the filters need not tell them apart.

highp ivec3 furl_tiles_detail_nearest_texel(FURL_WORDS words, FurlTiles t, highp vec3 uv, highp int overview) {
    highp ivec2 at = furl_tiles_detail_within(t, ivec2(floor(furl_tiles_detail_position(t, uv.xy))));
    return ivec3(at + (t.edge << overview >> 1) >> overview, 0);
}

highp ivec4 furl_tiles_detail_random_texel(FURL_WORDS words, FurlTiles t, highp vec3 uv, highp vec3 ddx,
                                           highp vec3 ddy, highp vec4 noise, bool volume, highp int mips) {
    highp int overview = furl_detail_random_level(t.grid, uv, ddx, ddy, noise, volume, mips);
    overview = furl_tiles_detail_shown(words, t, uv.xy, overview);
    FurlFootprint f = furl_tiles_detail_footprint(t, uv.xy, overview);
    return ivec4(f.lower + (f.upper - f.lower) * ivec3(step(1.0 - f.weight, noise.xyz)), overview);
}

FurlDetailTap furl_tiles_detail_tap(FURL_WORDS words, FurlTiles t, highp vec3 uv, FurlDetailLevels levels,
                                    highp int axes, highp int i) {
    highp int overview = furl_tiles_detail_shown(words, t, uv.xy, levels.finer + (i >> axes));
    FurlFootprint f = furl_tiles_detail_footprint(t, uv.xy, overview);
    highp vec3 weight = abs(1.0 - vec3(ivec3(i, i >> 1, i >> axes) & 1) - vec3(f.weight.xy, levels.weight));
    return FurlDetailTap(furl_detail_corner(f, i & 3), overview, weight.x * weight.y * weight.z);
}

// Feedback and the cache
// ----------------------

// The finer of the two overviews that an anisotropic filter blends. The derivatives are in texels of overview 0.
highp int furl_tiles_detail_needed(FurlTiles t, highp vec2 ddx, highp vec2 ddy) {
    highp float a = dot(ddx, ddx), b = dot(ddy, ddy);
    highp float width_squared = max(max(min(a, b), max(a, b) * t.thinnest), 1.0);
    // Half of a float's exponent.
    return int(min(floatBitsToUint(width_squared) - floatBitsToUint(1.0) >> 24, uint(furl_levels(t.grid) - 1)));
}

// The tile that a sample needs, as a word for a pager's `want`. Write it to a small target, and scale the derivatives
// to those of the full one. Neither 0 nor most other words are requests, so any of them clears that target.
highp uint furl_tiles_request(FurlTiles t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    const highp uint tag = 0x29u << 26, overview_bit = 21u;
    highp int overview = furl_tiles_detail_needed(t, ddx * vec2(t.grid.extent.xy), ddy * vec2(t.grid.extent.xy));
    highp uvec2 tile = furl_tiles_detail_tile_at(t, uv) >> overview;
    return tag | uint(overview) << overview_bit | furl_tiles_detail_number(t, tile, overview);
})glsl"
R"glsl(

// A trilinear, anisotropic sample from the pager's cache, for any codec. The hardware does not weight it by alpha. Of
// heights, x is the height times y, and y is the share of the filter that is not on voids.
highp vec4 furl_tiles_cached_grad(FURL_WORDS words, highp sampler2D cache, FurlTiles t, highp vec2 uv, highp vec2 ddx,
                                  highp vec2 ddy) {
    ddx *= vec2(t.grid.extent.xy);
    ddy *= vec2(t.grid.extent.xy);
    highp int overview = furl_tiles_detail_needed(t, ddx, ddy);
    // Rounding towards the origin may pick the next tile, whose border has this texel too.
    highp vec2 position = furl_tiles_detail_position(t, uv);
    highp uvec2 tile = furl_tiles_detail_tile(t, furl_tiles_detail_within(t, ivec2(position)), 0);
    highp uint cache_table = FURL_WORD(words, t.grid.base + FURL_TILES_DETAIL_CACHE_TABLE_WORD);
    highp uint entry = FURL_WORD(words, cache_table + furl_tiles_detail_entry(words, t, tile >> overview, overview));

    highp uint shown = furl_detail_get(entry, FURL_TILES_DETAIL_OVERVIEW);
    highp float scale = exp2(-float(shown));
    highp uvec2 slot = uvec2(furl_detail_get(entry, FURL_TILES_DETAIL_SLOT_X),
                             furl_detail_get(entry, FURL_TILES_DETAIL_SLOT_Y));
    // Large numbers cancel as integers, in pairs of the slot's texels, and the floats stay small.
    highp ivec2 pairs = t.origin >> 1 >> shown;
    position += vec2(t.origin - (pairs << 1 << shown)) - 0.5 * float(t.edge);
    pairs += ivec2(slot - (tile >> shown) * (t.side / 2u));
    highp vec2 place = position * scale + 2.0 * vec2(pairs) + 0.5 * float(t.edge);

    // A footprint that is too long even for the coarsest overview must still stay within the slot's border.
    const highp float longest = 16.0;
    highp float texel = uintBitsToFloat(FURL_WORD(words, t.grid.base + FURL_TILES_DETAIL_CACHE_TEXEL_WORD));
    scale = min(scale, longest * inversesqrt(max(dot(ddx, ddx), dot(ddy, ddy)))) * texel;
    return textureGrad(cache, place * texel, ddx * scale, ddy * scale);
}

#endif
#undef FURL_TILES_SIDE
#undef FURL_TILES_SHARED_EDGES

// In place
// --------
// Each codec's functions again, with an overview in place of a level. Where its tile is not resident, they read the
// finest one above it that is, and a filter then blends that one's texels. A codec's file from an earlier release
// has no number in its guard, and gets none of these.

#ifdef FURL_RLE_GLSL
#if FURL_RLE_GLSL + 0 >= 2 && !defined(FURL_RLE_TILES_GLSL)
#define FURL_RLE_TILES_GLSL

highp uvec4 furl_rle_tiles_detail_fetch(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    FurlTilesDetailTexel found = furl_tiles_detail_find(words, t, at, level);
    return furl_rle_detail_fetch(words, furl_rle_open(words, found.base), found.at, 0);
}

// The exact texel, or that of the finest resident overview above it. Both arguments are clamped to what exists.
highp uvec4 furl_rle_tiles_fetch(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return furl_rle_tiles_detail_fetch(words, t, clamp(at, ivec2(0), furl_tiles_extent(t, level) - 1), level);
}

FurlGrid furl_rle_tiles_detail_type(FurlTiles t) {
    return furl_detail_type(t.grid, ivec4(FURL_RLE_SCALAR, FURL_RLE_CHANNELS, FURL_RLE_COLOR_SPACE, 2));
}

// For furl_is_void.
FurlVoids furl_rle_tiles_voids(FURL_WORDS words, FurlTiles t) {
    t.grid.base = furl_tiles_detail_find(words, t, ivec2(0), furl_levels(t.grid) - 1).base;
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// What a texel of the cache holds, for the `at`, `overview` and `level` of a pager's fill. A void is all zeros.
highp vec4 furl_rle_tiles_fill(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int overview, highp int level) {
    at = clamp(at * (1 << overview + level), ivec2(0), t.grid.extent.xy - 1);
    level = furl_detail_clamp_level(t.grid, overview + level, 1);
    highp uvec4 texel = furl_rle_tiles_detail_fetch(words, t, at >> level, level);
    highp vec4 color = furl_normalize(furl_rle_tiles_detail_type(t), texel);
    if (furl_is_void(furl_rle_tiles_detail_type(t), furl_rle_tiles_voids(words, t), texel)) color = vec4(0.0);
    return color;
}

highp vec4 furl_rle_tiles_detail_sample(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    return furl_normalize(furl_rle_tiles_detail_type(t), furl_rle_tiles_detail_fetch(words, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_rle_tiles_nearest(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return furl_rle_tiles_detail_sample(words, t, furl_tiles_detail_nearest_texel(words, t, vec3(uv, 0), level).xy,
                                        level);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_rle_tiles_stochastic(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy,
                                     highp vec4 noise) {
    highp ivec4 at = furl_tiles_detail_random_texel(words, t, vec3(uv, 0), vec3(ddx, 0), vec3(ddy, 0), noise, false, 1);
    return furl_rle_tiles_detail_sample(words, t, at.xy, at.w);
}

highp vec4 furl_rle_tiles_detail_linear(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    level = furl_tiles_detail_shown(words, t, uv, level);
    FurlFootprint f = furl_tiles_detail_footprint(t, uv, level);
    highp vec4 a = furl_rle_tiles_detail_sample(words, t, f.lower.xy, level);
    highp vec4 b = furl_rle_tiles_detail_sample(words, t, ivec2(f.upper.x, f.lower.y), level);
    highp vec4 c = furl_rle_tiles_detail_sample(words, t, ivec2(f.lower.x, f.upper.y), level);
    highp vec4 d = furl_rle_tiles_detail_sample(words, t, f.upper.xy, level);
    return furl_detail_blend_square(furl_rle_tiles_detail_type(t), a, b, c, d, f.weight.xy);
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_rle_tiles_linear(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    return furl_rle_tiles_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, 1));
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_rle_tiles_texture_lod(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, 1);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_rle_tiles_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_rle_tiles_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_rle_tiles_texture_grad(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    return furl_rle_tiles_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_rle_tiles_texture(words, t, uv) furl_rle_tiles_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// As furl_rle_tiles_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_rle_tiles_valid(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_rle_tiles_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, 1);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_tiles_detail_tap(words, t, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_rle_tiles_detail_fetch(words, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_rle_tiles_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

#endif
#endif

#ifdef FURL_VQ_GLSL
#if FURL_VQ_GLSL + 0 >= 2 && !defined(FURL_VQ_TILES_GLSL)
#define FURL_VQ_TILES_GLSL

highp uvec4 furl_vq_tiles_detail_fetch(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    FurlTilesDetailTexel found = furl_tiles_detail_find(words, t, at, level);
    return furl_vq_detail_fetch(words, furl_vq_open(words, found.base), found.at, 0);
}

// The exact texel, or that of the finest resident overview above it. Both arguments are clamped to what exists.
highp uvec4 furl_vq_tiles_fetch(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return furl_vq_tiles_detail_fetch(words, t, clamp(at, ivec2(0), furl_tiles_extent(t, level) - 1), level);
}

FurlGrid furl_vq_tiles_detail_type(FurlTiles t) {
    return furl_detail_type(t.grid, ivec4(FURL_VQ_SCALAR, FURL_VQ_CHANNELS, FURL_VQ_COLOR_SPACE, 2));
}

// For furl_is_void.
FurlVoids furl_vq_tiles_voids(FURL_WORDS words, FurlTiles t) {
    t.grid.base = furl_tiles_detail_find(words, t, ivec2(0), furl_levels(t.grid) - 1).base;
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// What a texel of the cache holds, for the `at`, `overview` and `level` of a pager's fill. A void is all zeros.
highp vec4 furl_vq_tiles_fill(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int overview, highp int level) {
    at = clamp(at * (1 << overview + level), ivec2(0), t.grid.extent.xy - 1);
    level = furl_detail_clamp_level(t.grid, overview + level, 1);
    highp uvec4 texel = furl_vq_tiles_detail_fetch(words, t, at >> level, level);
    highp vec4 color = furl_normalize(furl_vq_tiles_detail_type(t), texel);
    if (furl_is_void(furl_vq_tiles_detail_type(t), furl_vq_tiles_voids(words, t), texel)) color = vec4(0.0);
    return color;
}

highp vec4 furl_vq_tiles_detail_sample(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    return furl_normalize(furl_vq_tiles_detail_type(t), furl_vq_tiles_detail_fetch(words, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_vq_tiles_nearest(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return furl_vq_tiles_detail_sample(words, t, furl_tiles_detail_nearest_texel(words, t, vec3(uv, 0), level).xy,
                                       level);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_vq_tiles_stochastic(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy,
                                    highp vec4 noise) {
    highp ivec4 at = furl_tiles_detail_random_texel(words, t, vec3(uv, 0), vec3(ddx, 0), vec3(ddy, 0), noise, false, 1);
    return furl_vq_tiles_detail_sample(words, t, at.xy, at.w);
}

highp vec4 furl_vq_tiles_detail_linear(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    level = furl_tiles_detail_shown(words, t, uv, level);
    FurlFootprint f = furl_tiles_detail_footprint(t, uv, level);
    highp vec4 a = furl_vq_tiles_detail_sample(words, t, f.lower.xy, level);
    highp vec4 b = furl_vq_tiles_detail_sample(words, t, ivec2(f.upper.x, f.lower.y), level);
    highp vec4 c = furl_vq_tiles_detail_sample(words, t, ivec2(f.lower.x, f.upper.y), level);
    highp vec4 d = furl_vq_tiles_detail_sample(words, t, f.upper.xy, level);
    return furl_detail_blend_square(furl_vq_tiles_detail_type(t), a, b, c, d, f.weight.xy);
})glsl"
R"glsl(

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_vq_tiles_linear(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    return furl_vq_tiles_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, 1));
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_vq_tiles_texture_lod(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, 1);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_vq_tiles_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_vq_tiles_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_vq_tiles_texture_grad(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    return furl_vq_tiles_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_vq_tiles_texture(words, t, uv) furl_vq_tiles_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// As furl_vq_tiles_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_vq_tiles_valid(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_vq_tiles_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, 1);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_tiles_detail_tap(words, t, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_vq_tiles_detail_fetch(words, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_vq_tiles_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

#endif
#endif

#ifdef FURL_CODEBOOK_GLSL
#if FURL_CODEBOOK_GLSL + 0 >= 2 && !defined(FURL_CODEBOOK_TILES_GLSL)
#define FURL_CODEBOOK_TILES_GLSL

// The word before a tile has the address of its public codebook.
FurlCodebook furl_codebook_tiles_detail_open(FURL_WORDS words, FurlTiles t, highp uint base) {
    return furl_codebook_open(words, base, t.grid.base + FURL_WORD(words, base - 1u));
}

highp uvec4 furl_codebook_tiles_detail_fetch(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    FurlTilesDetailTexel found = furl_tiles_detail_find(words, t, at, level);
    return furl_codebook_detail_fetch(words, words, furl_codebook_tiles_detail_open(words, t, found.base), found.at, 0);
}

// The exact texel, or that of the finest resident overview above it. Both arguments are clamped to what exists.
highp uvec4 furl_codebook_tiles_fetch(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return furl_codebook_tiles_detail_fetch(words, t, clamp(at, ivec2(0), furl_tiles_extent(t, level) - 1), level);
}

FurlGrid furl_codebook_tiles_detail_type(FurlTiles t) {
    return furl_detail_type(t.grid, ivec4(FURL_DETAIL_UINT8, FURL_CODEBOOK_CHANNELS, FURL_CODEBOOK_COLOR_SPACE, 2));
}

// For furl_is_void.
FurlVoids furl_codebook_tiles_voids(FURL_WORDS words, FurlTiles t) {
    t.grid.base = furl_tiles_detail_find(words, t, ivec2(0), furl_levels(t.grid) - 1).base;
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// What a texel of the cache holds, for the `at`, `overview` and `level` of a pager's fill. A void is all zeros.
highp vec4 furl_codebook_tiles_fill(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int overview,
                                    highp int level) {
    at = clamp(at * (1 << overview + level), ivec2(0), t.grid.extent.xy - 1);
    level = furl_detail_clamp_level(t.grid, overview + level, 1);
    highp uvec4 texel = furl_codebook_tiles_detail_fetch(words, t, at >> level, level);
    highp vec4 color = furl_normalize(furl_codebook_tiles_detail_type(t), texel);
    if (furl_is_void(furl_codebook_tiles_detail_type(t), furl_codebook_tiles_voids(words, t), texel)) color = vec4(0.0);
    return color;
}

highp vec4 furl_codebook_tiles_detail_sample(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    return furl_normalize(furl_codebook_tiles_detail_type(t), furl_codebook_tiles_detail_fetch(words, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_codebook_tiles_nearest(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return furl_codebook_tiles_detail_sample(words, t, furl_tiles_detail_nearest_texel(words, t, vec3(uv, 0), level).xy,
                                             level);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_codebook_tiles_stochastic(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy,
                                          highp vec4 noise) {
    highp ivec4 at = furl_tiles_detail_random_texel(words, t, vec3(uv, 0), vec3(ddx, 0), vec3(ddy, 0), noise, false, 1);
    return furl_codebook_tiles_detail_sample(words, t, at.xy, at.w);
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_codebook_tiles_texture_lod(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, 1);
    highp vec4 sum = vec4(0.0);
    // A tap is long, so a loop over them costs next to nothing, and it compiles far sooner than four or eight copies.
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_tiles_detail_tap(words, t, vec3(uv, 0), levels, 2, i);
        sum += tap.weight * furl_codebook_tiles_detail_sample(words, t, tap.at.xy, tap.level);
    }
    return sum;
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_codebook_tiles_linear(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    return furl_codebook_tiles_texture_lod(words, t, uv, float(level));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_codebook_tiles_texture_grad(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp vec2 ddx,
                                            highp vec2 ddy) {
    return furl_codebook_tiles_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_codebook_tiles_texture(words, t, uv) furl_codebook_tiles_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// As furl_codebook_tiles_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_codebook_tiles_valid(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_codebook_tiles_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, 1);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_tiles_detail_tap(words, t, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_codebook_tiles_detail_fetch(words, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_codebook_tiles_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

#endif
#endif

#ifdef FURL_HEIGHT_RESIDENT_GLSL
#if FURL_HEIGHT_RESIDENT_GLSL + 0 >= 2 && !defined(FURL_HEIGHT_RESIDENT_TILES_GLSL)
#define FURL_HEIGHT_RESIDENT_TILES_GLSL

highp uvec4 furl_height_resident_tiles_detail_fetch(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    FurlTilesDetailTexel found = furl_tiles_detail_find(words, t, at, level);
    return furl_height_resident_detail_fetch(words, furl_height_resident_open(words, found.base), found.at, 0);
}

// The exact texel, or that of the finest resident overview above it. Both arguments are clamped to what exists.
highp uvec4 furl_height_resident_tiles_fetch(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return furl_height_resident_tiles_detail_fetch(words, t, clamp(at, ivec2(0), furl_tiles_extent(t, level) - 1),
                                                   level);
}

// The height in x and 1 in y, or zeros at a void. z is 1 if a coarser sample stands in. `at` and `level` must exist.
highp vec4 furl_height_resident_tiles_detail_weighed(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    FurlTilesDetailTexel found = furl_tiles_detail_find(words, t, at, level);
    return vec4(furl_height_resident_detail_weighed(words, furl_height_resident_open(words, found.base), found.at,
                                                    0).xy, found.stands_in, 0.0);
}

// The same at any position, with zeros outside the level.
highp vec3 furl_height_resident_tiles_detail_anywhere(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    highp ivec2 inside = clamp(at, ivec2(0), furl_tiles_extent(t, level) - 1);
    return furl_height_resident_tiles_detail_weighed(words, t, inside, level).xyz * float(at == inside);
}

FurlHeightSample furl_height_resident_tiles_detail_sample(FURL_WORDS words, FurlTiles t, highp ivec2 at,
                                                          highp int level) {
    highp vec4 weighed = furl_height_resident_tiles_detail_weighed(words, t, at, level);
    return FurlHeightSample(weighed.x, weighed.y);
}

// A smooth unit normal with z up, from central differences that turn one-sided beside a void or an edge.
// `spacing` is between level 0's samples, in the heights' units. `level` is clamped to those that exist.
highp vec3 furl_height_resident_tiles_normal(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level,
                                             highp vec2 spacing) {
    level = furl_tiles_overview(words, t, uv, level);
    FurlFootprint f = furl_tiles_detail_footprint(t, uv, level);
    highp vec3 sum = vec3(0.0);
    for (highp int i = 0; i < 4; ++i) {
        highp vec2 weights = mix(1.0 - f.weight.xy, f.weight.xy, bvec2(i & 1, i & 2));
        highp float weight = weights.x * weights.y;
        highp vec2 centre = vec2(0.0);
        highp vec2 rise = vec2(0.0);
        highp vec2 runs = vec2(0.0);
        // The centre, then the four beside it. At a sample's own position, the three other taps fetch nothing.
        for (highp int j = 0; j < (weight > 0.0 ? 5 : 0); ++j) {
            highp ivec2 offset = ivec2(int(j == 1) - int(j == 2), int(j == 3) - int(j == 4));
            highp ivec2 at = furl_detail_corner(f, i).xy + offset;
            highp vec3 found = furl_height_resident_tiles_detail_anywhere(words, t, at, level);
            if (j == 0) centre = found.xy;
            found.y *= 1.0 - found.z;  // a sample that stands in lies somewhere else, and would tilt the slope
            rise += vec2(offset) * found.y * (found.x - centre.x);
            runs += vec2(abs(offset)) * found.y;
        }
        sum += weight * centre.y * vec3(rise / max(runs, 1.0), 1.0);
    }
    highp vec2 run = spacing * float(1 << level);
    return normalize(vec3(sum.z > 0.0 ? -sum.xy / (sum.z * run) : vec2(0.0), 1.0));
})glsl"
R"glsl(

// The nearest texel of one level, which is clamped to those that exist.
FurlHeightSample furl_height_resident_tiles_nearest(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return furl_height_resident_tiles_detail_sample(words, t,
                                                    furl_tiles_detail_nearest_texel(words, t, vec3(uv, 0),
                                                                                    level).xy, level);
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
FurlHeightSample furl_height_resident_tiles_texture_lod(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, 1);
    highp vec4 sum = vec4(0.0);
    // A tap is long, so a loop over them costs next to nothing, and it compiles far sooner than four or eight copies.
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_tiles_detail_tap(words, t, vec3(uv, 0), levels, 2, i);
        sum += tap.weight * furl_height_resident_tiles_detail_weighed(words, t, tap.at.xy, tap.level);
    }
    return FurlHeightSample(sum.y > 0.0 ? sum.x / sum.y : 0.0, sum.y);
}

// Linear within one level, which is clamped to those that exist.
FurlHeightSample furl_height_resident_tiles_linear(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp int level) {
    return furl_height_resident_tiles_texture_lod(words, t, uv, float(level));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
FurlHeightSample furl_height_resident_tiles_texture_grad(FURL_WORDS words, FurlTiles t, highp vec2 uv, highp vec2 ddx,
                                                         highp vec2 ddy) {
    return furl_height_resident_tiles_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_height_resident_tiles_texture(words, t, uv) furl_height_resident_tiles_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// One sample as a number: what a terrain's vertex shader wants. Where its tile is not resident, it lies on the surface
// of the finest one above it that is. `level` is clamped to those that exist. Outside it there is no height.
FurlHeightSample furl_height_resident_tiles_at(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    highp vec3 weighed = furl_height_resident_tiles_detail_anywhere(words, t, at, level);
    if (weighed.z == 0.0) return FurlHeightSample(weighed.x, weighed.y);
    t.origin = min(at << level, t.grid.extent.xy - 1);
    return furl_height_resident_tiles_linear(words, t, 0.5 / vec2(t.grid.extent.xy), level);
}

// What a texel of the cache holds, for the `at`, `overview` and `level` of a pager's fill: the height times its
// coverage, and the coverage. The texels of level 1 lie between the samples.
highp vec4 furl_height_resident_tiles_fill(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int overview,
                                           highp int level) {
    t.origin = at * (1 << overview + level);
    highp vec2 uv = (0.5 + 0.5 * float(level << overview)) / vec2(t.grid.extent.xy);
    FurlHeightSample found = furl_height_resident_tiles_linear(words, t, uv, overview + level);
    return vec4(found.height * found.coverage, found.coverage, 0.0, 1.0);
}

#endif
#endif
)glsl";

/// shaders/vq.glsl
inline constexpr std::string_view vq =
R"glsl(// Generated from shaders/parts/vq.glsl and filters.glsl by cmake/embed_shaders.cmake.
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

highp uvec4 furl_vq_detail_fetch(FURL_WORDS words, FurlVq t, highp ivec2 at, highp int level) {
    return furl_vq_detail_read(words, t, furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t)),
                               ivec3(at, 0));
}

highp uvec4 furl_vq_detail_fetch(FURL_WORDS words, FurlVq t, highp ivec3 at, highp int level) {
    return furl_vq_detail_read(words, t, furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t)), at);
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_vq_fetch(FURL_WORDS words, FurlVq t, highp ivec2 at, highp int level) {
    return furl_vq_detail_fetch(words, t, at, furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS));
}

// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 furl_vq_fetch(FURL_WORDS words, FurlVq t, highp ivec3 at, highp int level) {
    return furl_vq_detail_fetch(words, t, at, furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS));
}

// Filters
// -------
// The blob says whether it is a volume, so each of these reads both kinds. A vec2 stands for a vec3 with a z of 0.

highp vec4 furl_vq_detail_sample(FURL_WORDS words, FurlVq t, highp ivec2 at, highp int level) {
    return furl_normalize(furl_vq_detail_type(t), furl_vq_detail_fetch(words, t, at, level));
}

highp vec4 furl_vq_detail_sample(FURL_WORDS words, FurlVq t, highp ivec3 at, highp int level) {
    return furl_normalize(furl_vq_detail_type(t), furl_vq_detail_fetch(words, t, at, level));
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_vq_nearest(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS);
    return furl_vq_detail_sample(words, t, furl_nearest_texel(t.grid, vec3(uv, 0), level).xyz, level);
}

// The nearest texel of one level, which is clamped to those that exist.
highp vec4 furl_vq_nearest(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS);
    return furl_vq_detail_sample(words, t, furl_nearest_texel(t.grid, uv, level).xyz, level);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_vq_stochastic(FURL_WORDS words, FurlVq t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy,
                              highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, vec3(uv, 0), vec3(ddx, 0), vec3(ddy, 0), noise,
                                              furl_vq_detail_is_volume(t), FURL_VQ_MIPS);
    return furl_vq_detail_sample(words, t, at.xyz, at.w);
}

// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
highp vec4 furl_vq_stochastic(FURL_WORDS words, FurlVq t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy,
                              highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(t.grid, uv, ddx, ddy, noise, furl_vq_detail_is_volume(t), FURL_VQ_MIPS);
    return furl_vq_detail_sample(words, t, at.xyz, at.w);
}

highp vec4 furl_vq_detail_corner(FURL_WORDS words, FurlVq t, FurlVqDetailLevel l, highp ivec3 at) {
    return furl_normalize(furl_vq_detail_type(t), furl_vq_detail_read(words, t, l, at));
}

// Bilinear in slice `z`. With no loop around them, the fetches of the four corners overlap.
highp vec4 furl_vq_detail_square(FURL_WORDS words, FurlVq t, FurlVqDetailLevel l, FurlFootprint f, highp int z) {
    highp vec4 a = furl_vq_detail_corner(words, t, l, ivec3(f.lower.x, f.lower.y, z));
    highp vec4 b = furl_vq_detail_corner(words, t, l, ivec3(f.upper.x, f.lower.y, z));
    highp vec4 c = furl_vq_detail_corner(words, t, l, ivec3(f.lower.x, f.upper.y, z));
    highp vec4 d = furl_vq_detail_corner(words, t, l, ivec3(f.upper.x, f.upper.y, z));
    return furl_detail_blend_square(furl_vq_detail_type(t), a, b, c, d, f.weight.xy);
}

// A decoder of any texel type is long and has a loop. Some drivers take minutes over a dozen copies of that.
#if FURL_VQ_SCALAR == FURL_ANY || FURL_VQ_CHANNELS == FURL_ANY

highp vec4 furl_vq_detail_linear(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    FurlVqDetailLevel l = furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t));
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0), level);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    for (highp int i = 0; i < 4 << int(f.lower.z != f.upper.z); ++i) {
        highp vec4 color = furl_vq_detail_corner(words, t, l, furl_detail_corner(f, i));
        b = furl_blend_corner(furl_vq_detail_type(t), b, i, color, vec4(f.weight, 0.0));
    }
    return b.z;
}

highp vec4 furl_vq_detail_linear(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    FurlVqDetailLevel l = furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t));
    FurlFootprint f = furl_footprint(t.grid, uv, level);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    for (highp int i = 0; i < 4 << int(f.lower.z != f.upper.z); ++i) {
        highp vec4 color = furl_vq_detail_corner(words, t, l, furl_detail_corner(f, i));
        b = furl_blend_corner(furl_vq_detail_type(t), b, i, color, vec4(f.weight, 0.0));
    }
    return b.z;
}

#else

highp vec4 furl_vq_detail_linear(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    FurlVqDetailLevel l = furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t));
    FurlFootprint f = furl_footprint(t.grid, vec3(uv, 0), level);
    highp vec4 color = furl_vq_detail_square(words, t, l, f, f.lower.z);
    if (furl_vq_detail_is_volume(t))
        color = furl_blend(furl_vq_detail_type(t), color, furl_vq_detail_square(words, t, l, f, f.upper.z), f.weight.z);
    return color;
})glsl"
R"glsl(

highp vec4 furl_vq_detail_linear(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    FurlVqDetailLevel l = furl_vq_detail_level(words, t, level, furl_vq_detail_is_volume(t));
    FurlFootprint f = furl_footprint(t.grid, uv, level);
    highp vec4 color = furl_vq_detail_square(words, t, l, f, f.lower.z);
    if (furl_vq_detail_is_volume(t))
        color = furl_blend(furl_vq_detail_type(t), color, furl_vq_detail_square(words, t, l, f, f.upper.z), f.weight.z);
    return color;
}

#endif

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_vq_linear(FURL_WORDS words, FurlVq t, highp vec2 uv, highp int level) {
    return furl_vq_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS));
}

// Linear within one level, which is clamped to those that exist.
highp vec4 furl_vq_linear(FURL_WORDS words, FurlVq t, highp vec3 uv, highp int level) {
    return furl_vq_detail_linear(words, t, uv, furl_detail_clamp_level(t.grid, level, FURL_VQ_MIPS));
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_vq_texture_lod(FURL_WORDS words, FurlVq t, highp vec2 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_VQ_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_vq_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_vq_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 furl_vq_texture_lod(FURL_WORDS words, FurlVq t, highp vec3 uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_VQ_MIPS);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = furl_vq_detail_linear(words, t, uv, levels.finer + i);
        if (i > 0) next = furl_blend(furl_vq_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_vq_texture_grad(FURL_WORDS words, FurlVq t, highp vec2 uv, highp vec2 ddx, highp vec2 ddy) {
    return furl_vq_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// Linear within a level and between levels, at the level of detail for these derivatives.
highp vec4 furl_vq_texture_grad(FURL_WORDS words, FurlVq t, highp vec3 uv, highp vec3 ddx, highp vec3 ddy) {
    return furl_vq_texture_lod(words, t, uv, furl_lod(t.grid, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define furl_vq_texture(words, t, uv) furl_vq_texture_grad(words, t, uv, dFdx(uv), dFdy(uv))

// For furl_is_void.
FurlVoids furl_vq_voids(FURL_WORDS words, FurlVq t) {
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// As furl_vq_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_vq_valid(FURL_WORDS words, FurlVq t, highp vec2 uv, highp float lod) {
    FurlVoids voids = furl_vq_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_VQ_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 2; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, vec3(uv, 0), levels, 2, i);
        highp uvec4 texel = furl_vq_detail_fetch(words, t, tap.at.xy, tap.level);
        sum = furl_detail_add_valid(furl_vq_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

// As furl_vq_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample furl_vq_valid(FURL_WORDS words, FurlVq t, highp vec3 uv, highp float lod) {
    FurlVoids voids = furl_vq_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(t.grid, lod, FURL_VQ_MIPS);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << 3; ++i) {
        FurlDetailTap tap = furl_detail_tap(t.grid, uv, levels, 3, i);
        highp uvec4 texel = furl_vq_detail_fetch(words, t, tap.at.xyz, tap.level);
        sum = furl_detail_add_valid(furl_vq_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

#endif
)glsl";

}  // namespace furl::glsl
