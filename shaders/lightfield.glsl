// Generated from shaders/parts/lightfield.glsl by cmake/embed_shaders.cmake.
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
}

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
