// The filters, written once. cmake/embed_shaders.cmake copies a part to wherever a codec's file says `@insert part`,
// and replaces each `@variable@` with what was last `@set`. A paragraph that has `@N@` in it is written for each of the
// `dimensions`, and there `@vec3(uv)@` and its like pad a vector of N parts with zeros.
//
// A codec sets `name` (furl_rle), `type` (FurlRle), `mips` (FURL_RLE_MIPS) and `dimensions` (2 3), and it defines:
//   FurlGrid @name@_detail_type(@type@ t)                          the format, as constant as the shader knows it
//   uvec4 @name@_detail_fetch(@params@, ivec@N@ at, int level)     a texel that exists, in a level that exists
// To filter the same texels from another source, set another `name` and `type`, and insert the parts again. tiles.glsl
// does, and with `place`, `find_nearest`, `find_random` and `find_tap` it says how that source lays its levels out.
//
// `args` is the names in `params`, and `is_3d`, `xyz` and `sampler` follow N. The rest have the defaults below. Among
// them, `volume` and `axes` say whether a function reads a volume and which coordinates count, `voids_end` is the
// header word that says where the no-data words end, and `sample` is what a filter returns.
@set params FURL_WORDS words, @type@ t
@set grid t.grid
@set volume @is_3d@
@set axes @xyz@
@set voids_end FURL_DETAIL_LENGTH_WORD
@set sample highp vec4
@set summand @name@_detail_sample
@set sum_as_sample sum
@set place @grid@
@set find_nearest furl_nearest_texel
@set find_random furl_detail_random_texel
@set find_tap furl_detail_tap

@part fetch_by_level: _detail_fetch, from a _detail_level that a filter's taps share and a _detail_read of one texel
highp uvec4 @name@_detail_fetch(@params@, highp ivec@N@ at, highp int level) {
    return @name@_detail_read(@args@, @name@_detail_level(@args@, level, @volume@), @ivec3(at)@);
}

@part fetch
// The exact texel, as furl_split_channels describes it. `level` is clamped to those that exist. `at` must lie in it.
highp uvec4 @name@_fetch(@params@, highp ivec@N@ at, highp int level) {
    return @name@_detail_fetch(@args@, at, furl_detail_clamp_level(@grid@, level, @mips@));
}

@part color: the _detail_sample of a codec whose texels are colours
highp vec4 @name@_detail_sample(@params@, highp ivec@N@ at, highp int level) {
    return furl_normalize(@name@_detail_type(t), @name@_detail_fetch(@args@, at, level));
}

@part nearest: needs _detail_sample
// The nearest texel of one level, which is clamped to those that exist.
@sample@ @name@_nearest(@params@, highp vec@N@ uv, highp int level) {
    level = furl_detail_clamp_level(@grid@, level, @mips@);
    return @name@_detail_sample(@args@, @find_nearest@(@place@, @vec3(uv)@, level).@axes@, level);
}

@part stochastic: needs _detail_sample
// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
@sample@ @name@_stochastic(@params@, highp vec@N@ uv, highp vec@N@ ddx, highp vec@N@ ddy, highp vec4 noise) {
    highp ivec4 at = @find_random@(@place@, @vec3(uv)@, @vec3(ddx)@, @vec3(ddy)@, noise, @volume@, @mips@);
    return @name@_detail_sample(@args@, at.@axes@, at.w);
}

@part square: for the three forms of _detail_linear below, which differ in how many copies of the decoder they hold
highp vec4 @name@_detail_corner(@params@, @type@DetailLevel l, highp ivec3 at) {
    return furl_normalize(@name@_detail_type(t), @name@_detail_read(@args@, l, at));
}

// Bilinear in slice `z`. With no loop around them, the fetches of the four corners overlap.
highp vec4 @name@_detail_square(@params@, @type@DetailLevel l, FurlFootprint f, highp int z) {
    highp vec4 a = @name@_detail_corner(@args@, l, ivec3(f.lower.x, f.lower.y, z));
    highp vec4 b = @name@_detail_corner(@args@, l, ivec3(f.upper.x, f.lower.y, z));
    highp vec4 c = @name@_detail_corner(@args@, l, ivec3(f.lower.x, f.upper.y, z));
    highp vec4 d = @name@_detail_corner(@args@, l, ivec3(f.upper.x, f.upper.y, z));
    return furl_detail_blend_square(@name@_detail_type(t), a, b, c, d, f.weight.xy);
}

@part eight_copies
highp vec4 @name@_detail_linear(@params@, highp vec@N@ uv, highp int level) {
    @type@DetailLevel l = @name@_detail_level(@args@, level, @volume@);
    FurlFootprint f = furl_footprint(@grid@, @vec3(uv)@, level);
    highp vec4 color = @name@_detail_square(@args@, l, f, f.lower.z);
    if (@volume@)
        color = furl_blend(@name@_detail_type(t), color, @name@_detail_square(@args@, l, f, f.upper.z), f.weight.z);
    return color;
}

@part four_copies
highp vec4 @name@_detail_linear(@params@, highp vec2 uv, highp int level) {
    FurlFootprint f = furl_footprint(@grid@, vec3(uv, 0.0), level);
    return @name@_detail_square(@args@, @name@_detail_level(@args@, level, false), f, 0);
}

highp vec4 @name@_detail_linear(@params@, highp vec3 uv, highp int level) {
    FurlFootprint f = furl_footprint(@grid@, uv, level);
    @type@DetailLevel l = @name@_detail_level(@args@, level, true);
    highp vec4 color = vec4(0.0);
    // A loop whose count the compiler cannot know holds one copy of the square, which compiles much faster than two.
    highp int slice = 0;
    do {
        highp vec4 next = @name@_detail_square(@args@, l, f, slice == 0 ? f.lower.z : f.upper.z);
        if (slice > 0) next = furl_blend(@name@_detail_type(t), color, next, f.weight.z);
        color = next;
    } while (++slice < 1 + int(f.weight.z > 0.0));
    return color;
}

@part one_copy
highp vec4 @name@_detail_linear(@params@, highp vec@N@ uv, highp int level) {
    @type@DetailLevel l = @name@_detail_level(@args@, level, @volume@);
    FurlFootprint f = furl_footprint(@grid@, @vec3(uv)@, level);
    FurlBlend b = FurlBlend(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    for (highp int i = 0; i < 4 << int(f.lower.z != f.upper.z); ++i) {
        highp vec4 color = @name@_detail_corner(@args@, l, furl_detail_corner(f, i));
        b = furl_blend_corner(@name@_detail_type(t), b, i, color, vec4(f.weight, 0.0));
    }
    return b.z;
}

@part linear: needs _detail_linear, which filters a level that exists
// Linear within one level, which is clamped to those that exist.
highp vec4 @name@_linear(@params@, highp vec@N@ uv, highp int level) {
    return @name@_detail_linear(@args@, uv, furl_detail_clamp_level(@grid@, level, @mips@));
}

@part texture_lod: needs _detail_linear
// Linear within a level and between levels. `lod` is clamped to the levels that exist.
highp vec4 @name@_texture_lod(@params@, highp vec@N@ uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(@grid@, lod, @mips@);
    highp vec4 color = vec4(0.0);
    highp int i = 0;
    do {
        highp vec4 next = @name@_detail_linear(@args@, uv, levels.finer + i);
        if (i > 0) next = furl_blend(@name@_detail_type(t), color, next, levels.weight);
        color = next;
    } while (++i < levels.count);
    return color;
}

@part summed_taps: _texture_lod and _linear for a long decoder, whose `summand` has no alpha to weight by
// Linear within a level and between levels. `lod` is clamped to the levels that exist.
@sample@ @name@_texture_lod(@params@, highp vec@N@ uv, highp float lod) {
    FurlDetailLevels levels = furl_detail_levels(@grid@, lod, @mips@);
    highp vec4 sum = vec4(0.0);
    // A tap is long, so a loop over them costs next to nothing, and it compiles far sooner than four or eight copies.
    for (highp int i = 0; i < levels.count << @N@; ++i) {
        FurlDetailTap tap = @find_tap@(@place@, @vec3(uv)@, levels, @N@, i);
        sum += tap.weight * @summand@(@args@, tap.at.@xyz@, tap.level);
    }
    return @sum_as_sample@;
}

// Linear within one level, which is clamped to those that exist.
@sample@ @name@_linear(@params@, highp vec@N@ uv, highp int level) {
    return @name@_texture_lod(@args@, uv, float(level));
}

@part texture: _texture_grad and _texture, from _texture_lod
// Linear within a level and between levels, at the level of detail for these derivatives.
@sample@ @name@_texture_grad(@params@, highp vec@N@ uv, highp vec@N@ ddx, highp vec@N@ ddy) {
    return @name@_texture_lod(@args@, uv, furl_lod(@grid@, ddx, ddy));
}

// A macro, so that this file also compiles in the stages that have no derivatives.
#define @name@_texture(@args@, uv) @name@_texture_grad(@args@, uv, dFdx(uv), dFdy(uv))

@part voids
// For furl_is_void.
FurlVoids @name@_voids(FURL_WORDS words, @type@ t) {
    return furl_detail_voids(words, @grid@, @voids_end@);
}

@part valid: needs _voids
// As @name@_texture_lod, but voids are left out of the filter. `lod` is clamped to the levels that exist.
FurlValidSample @name@_valid(@params@, highp vec@N@ uv, highp float lod) {
    FurlVoids voids = @name@_voids(words, t);
    FurlDetailLevels levels = furl_detail_levels(@grid@, lod, @mips@);
    FurlValidSample sum = FurlValidSample(vec4(0.0), 0.0);
    for (highp int i = 0; i < levels.count << @N@; ++i) {
        FurlDetailTap tap = @find_tap@(@place@, @vec3(uv)@, levels, @N@, i);
        highp uvec4 texel = @name@_detail_fetch(@args@, tap.at.@xyz@, tap.level);
        sum = furl_detail_add_valid(@name@_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}

@part heights: needs _detail_weighed, the `extent` of `level`, its `footprint` at `uv`, and its `stride` in level 0
// The same at any position, with zeros outside the level.
highp vec3 @name@_detail_anywhere(@params@, highp ivec2 at, highp int level) {
    highp ivec2 inside = clamp(at, ivec2(0), @extent@ - 1);
    return @name@_detail_weighed(@args@, inside, level).xyz * float(at == inside);
}

FurlHeightSample @name@_detail_sample(@params@, highp ivec2 at, highp int level) {
    highp vec4 weighed = @name@_detail_weighed(@args@, at, level);
    return FurlHeightSample(weighed.x, weighed.y);
}

// A smooth unit normal with z up, from central differences that turn one-sided beside a void or an edge.
// `spacing` is between level 0's samples, in the heights' units. `level` is clamped to those that exist.
highp vec3 @name@_normal(@params@, highp vec2 uv, highp int level, highp vec2 spacing) {
    level = @normal_level@;
    FurlFootprint f = @footprint@;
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
            highp vec3 found = @name@_detail_anywhere(@args@, at, level);
            if (j == 0) centre = found.xy;
            found.y *= 1.0 - found.z;  // a sample that stands in lies somewhere else, and would tilt the slope
            rise += vec2(offset) * found.y * (found.x - centre.x);
            runs += vec2(abs(offset)) * found.y;
        }
        sum += weight * centre.y * vec3(rise / max(runs, 1.0), 1.0);
    }
    highp vec2 run = spacing * @stride@;
    return normalize(vec3(sum.z > 0.0 ? -sum.xy / (sum.z * run) : vec2(0.0), 1.0));
}

@part tile_fetch: needs `blob`, which opens the tile `found`, and the `codec` that reads it
highp uvec4 @name@_detail_fetch(@params@, highp ivec2 at, highp int level) {
    FurlTilesDetailTexel found = furl_tiles_detail_find(words, t, at, level);
    return @codec@_detail_fetch(@blob@, found.at, 0);
}

// The exact texel, or that of the finest resident overview above it. Both arguments are clamped to what exists.
highp uvec4 @name@_fetch(@params@, highp ivec2 at, highp int level) {
    level = furl_detail_clamp_level(t.grid, level, 1);
    return @name@_detail_fetch(@args@, clamp(at, ivec2(0), furl_tiles_extent(t, level) - 1), level);
}

@part tile_colors: needs the format that is `known` to the shader
FurlGrid @name@_detail_type(FurlTiles t) {
    return furl_detail_type(t.grid, ivec4(@known@, 2));
}

// For furl_is_void.
FurlVoids @name@_voids(@params@) {
    t.grid.base = furl_tiles_detail_find(words, t, ivec2(0), furl_levels(t.grid) - 1).base;
    return furl_detail_voids(words, t.grid, FURL_DETAIL_LENGTH_WORD);
}

// What a texel of the cache holds, for the `at`, `overview` and `level` of a pager's fill. A void is all zeros.
highp vec4 @name@_fill(@params@, highp ivec2 at, highp int overview, highp int level) {
    at = clamp(at * (1 << overview + level), ivec2(0), t.grid.extent.xy - 1);
    level = furl_detail_clamp_level(t.grid, overview + level, 1);
    highp uvec4 texel = @name@_detail_fetch(@args@, at >> level, level);
    highp vec4 color = furl_normalize(@name@_detail_type(t), texel);
    if (furl_is_void(@name@_detail_type(t), @name@_voids(@args@), texel)) color = vec4(0.0);
    return color;
}

@part tile_square: the _detail_linear of a short decoder, with each tap in its own tile
highp vec4 @name@_detail_linear(@params@, highp vec2 uv, highp int level) {
    level = furl_tiles_detail_shown(words, t, uv, level);
    FurlFootprint f = furl_tiles_detail_footprint(t, uv, level);
    highp vec4 a = @name@_detail_sample(@args@, f.lower.xy, level);
    highp vec4 b = @name@_detail_sample(@args@, ivec2(f.upper.x, f.lower.y), level);
    highp vec4 c = @name@_detail_sample(@args@, ivec2(f.lower.x, f.upper.y), level);
    highp vec4 d = @name@_detail_sample(@args@, f.upper.xy, level);
    return furl_detail_blend_square(@name@_detail_type(t), a, b, c, d, f.weight.xy);
}
