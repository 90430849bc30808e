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
    return FurlTilesDetailTexel(t.grid.base + (entry >> FURL_TILES_DETAIL_ADDRESS.x << 2), ivec2(within), coarser != 0u);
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
}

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

@set type FurlTiles
@set mips 1
@set dimensions 2
@set place words, t
@set find_nearest furl_tiles_detail_nearest_texel
@set find_random furl_tiles_detail_random_texel
@set find_tap furl_tiles_detail_tap
@set name @codec@_tiles
#ifdef FURL_RLE_GLSL
#if FURL_RLE_GLSL + 0 >= 2 && !defined(FURL_RLE_TILES_GLSL)
#define FURL_RLE_TILES_GLSL

@set codec furl_rle
@set blob words, furl_rle_open(words, found.base)
@set known FURL_RLE_SCALAR, FURL_RLE_CHANNELS, FURL_RLE_COLOR_SPACE
@insert tile_fetch tile_colors color nearest stochastic tile_square linear texture_lod texture valid

#endif
#endif

#ifdef FURL_VQ_GLSL
#if FURL_VQ_GLSL + 0 >= 2 && !defined(FURL_VQ_TILES_GLSL)
#define FURL_VQ_TILES_GLSL

@set codec furl_vq
@set blob words, furl_vq_open(words, found.base)
@set known FURL_VQ_SCALAR, FURL_VQ_CHANNELS, FURL_VQ_COLOR_SPACE
@insert tile_fetch tile_colors color nearest stochastic tile_square linear texture_lod texture valid

#endif
#endif

#ifdef FURL_CODEBOOK_GLSL
#if FURL_CODEBOOK_GLSL + 0 >= 2 && !defined(FURL_CODEBOOK_TILES_GLSL)
#define FURL_CODEBOOK_TILES_GLSL

// The word before a tile has the address of its public codebook.
FurlCodebook furl_codebook_tiles_detail_open(FURL_WORDS words, FurlTiles t, highp uint base) {
    return furl_codebook_open(words, base, t.grid.base + FURL_WORD(words, base - 1u));
}

@set codec furl_codebook
@set blob words, words, furl_codebook_tiles_detail_open(words, t, found.base)
@set known FURL_DETAIL_UINT8, FURL_CODEBOOK_CHANNELS, FURL_CODEBOOK_COLOR_SPACE
@insert tile_fetch tile_colors color nearest stochastic summed_taps texture valid

#endif
#endif

#ifdef FURL_HEIGHT_RESIDENT_GLSL
#if FURL_HEIGHT_RESIDENT_GLSL + 0 >= 2 && !defined(FURL_HEIGHT_RESIDENT_TILES_GLSL)
#define FURL_HEIGHT_RESIDENT_TILES_GLSL

@set codec furl_height_resident
@set blob words, furl_height_resident_open(words, found.base)
@insert tile_fetch

// The height in x and 1 in y, or zeros at a void. z is 1 if a coarser sample stands in. `at` and `level` must exist.
highp vec4 @name@_detail_weighed(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    FurlTilesDetailTexel found = furl_tiles_detail_find(words, t, at, level);
    return vec4(furl_height_resident_detail_weighed(@blob@, found.at, 0).xy, found.stands_in, 0.0);
}

@set sample FurlHeightSample
@set summand @name@_detail_weighed
@set sum_as_sample FurlHeightSample(sum.y > 0.0 ? sum.x / sum.y : 0.0, sum.y)
@set extent furl_tiles_extent(t, level)
@set normal_level furl_tiles_overview(words, t, uv, level)
@set footprint furl_tiles_detail_footprint(t, uv, level)
@set stride float(1 << level)
@insert heights nearest summed_taps texture

// One sample as a number: what a terrain's vertex shader wants. Where its tile is not resident, it lies on the surface
// of the finest one above it that is. `level` is clamped to those that exist. Outside it there is no height.
FurlHeightSample @name@_at(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    highp vec3 weighed = @name@_detail_anywhere(words, t, at, level);
    if (weighed.z == 0.0) return FurlHeightSample(weighed.x, weighed.y);
    t.origin = min(at << level, t.grid.extent.xy - 1);
    return @name@_linear(words, t, 0.5 / vec2(t.grid.extent.xy), level);
}

// What a texel of the cache holds, for the `at`, `overview` and `level` of a pager's fill: the height times its
// coverage, and the coverage. The texels of level 1 lie between the samples.
highp vec4 @name@_fill(FURL_WORDS words, FurlTiles t, highp ivec2 at, highp int overview, highp int level) {
    t.origin = at * (1 << overview + level);
    highp vec2 uv = (0.5 + 0.5 * float(level << overview)) / vec2(t.grid.extent.xy);
    FurlHeightSample found = @name@_linear(words, t, uv, overview + level);
    return vec4(found.height * found.coverage, found.coverage, 0.0, 1.0);
}

#endif
#endif
