// The filters, written once. cmake/embed_shaders.cmake copies a part to wherever a codec's file says `@insert part`,
// and replaces each `@variable@` with what was last `@set`. A paragraph that has `@N@` in it is written for each of the
// `dimensions`, and there `@vec3(uv)@` and its like pad a vector of N parts with zeros.
//
// A codec sets `name` (furl_rle), `type` (FurlRle), `mips` (FURL_RLE_MIPS) and `dimensions` (2 3), and it defines:
//   FurlGrid @name@_detail_type(@type@ t)                          the format, as constant as the shader knows it
//   uvec4 @name@_detail_fetch(@params@, ivec@N@ at, int level)     a texel that exists, in a level that exists
// To filter the same texels from another source, set another `name` and `type`, and insert the parts again.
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
    return @name@_detail_sample(@args@, furl_nearest_texel(@grid@, @vec3(uv)@, level).@axes@, level);
}

@part stochastic: needs _detail_sample
// One texel, whose mean over uniform `noise` in [0, 1) is the trilinear, anisotropic filter. To weight by alpha as the
// other filters do, multiply by it before you average.
@sample@ @name@_stochastic(@params@, highp vec@N@ uv, highp vec@N@ ddx, highp vec@N@ ddy, highp vec4 noise) {
    highp ivec4 at = furl_detail_random_texel(@grid@, @vec3(uv)@, @vec3(ddx)@, @vec3(ddy)@, noise, @volume@, @mips@);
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
        FurlDetailTap tap = furl_detail_tap(@grid@, @vec3(uv)@, levels, @N@, i);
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
        FurlDetailTap tap = furl_detail_tap(@grid@, @vec3(uv)@, levels, @N@, i);
        highp uvec4 texel = @name@_detail_fetch(@args@, tap.at.@xyz@, tap.level);
        sum = furl_detail_add_valid(@name@_detail_type(t), voids, sum, texel, tap.weight);
    }
    return sum;
}
