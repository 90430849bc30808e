/* Furl for C99, and for every language that can call C. docs/c-api.md has examples.
 *
 * Link the library furl-c, or define FURL_C_IMPLEMENTATION above this header in one C++20 file. With FURL_C_NO_ENCODERS
 * as well, that file compiles several times sooner. It then has no furl_encode or furl_tiles_save, and pages no height
 * streams. With FURL_NO_HEIGHT_RESIDENT it has no resident heights, and refuses them as FURL_ERROR_UNSUPPORTED.
 *
 * A function that can fail returns a furl_status. It also fills `error`, which may be null, and a failure sets the
 * handle or text that it was to give to null. No exception leaves a function. Threads can share every handle but a
 * pager. All text is UTF-8. */
#ifndef FURL_C_API_H
#define FURL_C_API_H

/* NOLINTBEGIN(modernize-*): this is C. */
#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && defined(FURL_C_EXPORTS)
#define FURL_C_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define FURL_C_API __attribute__((visibility("default")))
#else
#define FURL_C_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Errors
 * ------ */

typedef int32_t furl_status;
enum {
    FURL_OK,
    FURL_ERROR_INVALID_ARGUMENT, /* a pointer, an option or a grid makes no sense */
    FURL_ERROR_UNSUPPORTED,      /* a codec, version or texel type that this call does not handle */
    FURL_ERROR_CORRUPT,          /* a blob or a file is damaged, or is something else */
    FURL_ERROR_TRUNCATED,        /* it ends early */
    FURL_ERROR_UNREACHABLE_GOAL, /* no encoding meets the budget or the bound */
    FURL_ERROR_TOO_LARGE,        /* beyond a limit of the format or of the address space */
    FURL_ERROR_IO,               /* the file system, or your read function, refused */
    FURL_ERROR_SYSTEM            /* memory or threads ran out */
};

typedef struct furl_error {
    furl_status status;
    char message[508]; /* one sentence that names the cause, and empty after a success */
} furl_error;

/* The library's FURL_VERSION: 1.2.3 is 10203. */
FURL_C_API int32_t furl_version(void);

/* Blobs
 * ----- */

/* Codecs. A height stream is decoded before use; shaders read the others in place. */
enum {
    FURL_CODEC_RLE = 1,
    FURL_CODEC_HEIGHT,
    FURL_CODEC_HEIGHT_RESIDENT,
    FURL_CODEC_ADAPTIVE,
    FURL_CODEC_VQ,
    FURL_CODEC_CODEBOOK,
    FURL_CODEC_PUBLIC_CODEBOOK, /* what codebook images share; it is not encoded by itself */
    FURL_CODEC_LIGHTFIELD
};

/* The type of a channel. */
enum { FURL_UINT8, FURL_INT8, FURL_UINT16, FURL_INT16, FURL_UINT32, FURL_INT32, FURL_FLOAT32, FURL_FLOAT64 };

/* How mips and filters average. The usual one is sRGB for images and light fields of unsigned channels, else data. */
enum { FURL_COLOR_USUAL, FURL_COLOR_DATA, FURL_COLOR_LINEAR, FURL_COLOR_SRGB };

/* Borrowed texels, x fastest. Row 0 is y = 0. */
typedef struct furl_grid {
    const void* texels;
    int32_t scalar;       /* FURL_UINT8 and so on */
    int32_t channels;     /* 1 to 4 */
    int32_t dimensions;   /* 2 for an image, 3 for a volume, and 4 for a light field */
    int32_t extent[4];    /* only the first `dimensions` are read */
    ptrdiff_t pitches[3]; /* bytes to the next row, slice and volume; 0 means tightly packed */
} furl_grid;

/* Set `size`, and leave at 0 what you do not need: later releases add fields at the end. Each field is as in the
 * codec's C++ Options, and one that the codec does not have is an error. */
typedef struct furl_options {
    size_t size;           /* sizeof(furl_options) */
    double max_error;      /* rle, adaptive and heights: a bound for every channel; 0 is lossless */
    double bpp;            /* all but heights: a budget for the blob, in bits for each texel of level 0 */
    double coarse_bpp;     /* rle and adaptive: mips, in this many more bits */
    double alpha_test;     /* rle, adaptive and vq: the threshold whose coverage mips keep */
    const double* no_data; /* all but lightfield: the value of a void in each channel, or null */
    int32_t mips;          /* all but lightfield: not 0 stores every level; a height stream always does */
    int32_t color_space;   /* all but heights: FURL_COLOR_USUAL and so on */
    int32_t colors;        /* rle: at most this many */
    int32_t labels;        /* rle: not 0 if the texels name classes */
    int32_t shared_edges;  /* heights: not 0 makes tiles agree on their common border */
    int32_t layout;        /* heights: 2 shades smoothly; 0 means 1 */
    int32_t threads;       /* 0 means one for each core */
    int32_t reserved;      /* 0 */
} furl_options;

/* What a blob holds. Set `size` before the call: later releases add fields at the end. */
typedef struct furl_info {
    uint32_t size; /* sizeof(furl_info) */
    int32_t codec, version;
    int32_t scalar, channels, dimensions, color_space;
    int32_t extent[4];      /* of level 0, and 1 beyond `dimensions`. Level n has max(extent >> n, 1) */
    int32_t levels;         /* 1, or all down to a single texel */
    int32_t texel_bytes;    /* of one decoded texel */
    int32_t has_no_data;    /* not 0 if it was encoded with a no-data value */
    double no_data;         /* heights only: that value */
    double lowest, highest; /* heights only: their range */
    double max_error;       /* heights only: the bound of level 0 */
} furl_info;

/* Compressed texels that have passed their codec's checks, so that shaders can trust them. It owns its words. */
typedef struct furl_blob furl_blob;

/* Compresses a grid. `options` may be null. */
FURL_C_API furl_status furl_encode(int32_t codec, const furl_grid* grid, const furl_options* options, furl_blob** blob,
                                   furl_error* error);

/* Copies and checks `count` words. The start of a height stream is enough for its coarser levels. Only a codebook
 * image can need a `public_codebook`, which may be freed afterwards; otherwise pass null. */
FURL_C_API furl_status furl_blob_open(const uint32_t* words, size_t count, const furl_blob* public_codebook,
                                      furl_blob** blob, furl_error* error);

/* Takes null too, as do the other functions that free or close. */
FURL_C_API void furl_blob_free(furl_blob* blob);

/* The words to upload or to store, and their number. They live as long as the blob. */
FURL_C_API const uint32_t* furl_blob_words(const furl_blob* blob, size_t* count);

/* The public codebook that a shader needs beside a codebook image, or null. It lives as long as the blob. */
FURL_C_API const furl_blob* furl_blob_public_codebook(const furl_blob* blob);

FURL_C_API furl_status furl_blob_info(const furl_blob* blob, furl_info* info, furl_error* error);

/* The texture that a shader needs beside an adaptive blob, tightly packed. It lives as long as the blob. Its channels
 * are unsigned or float: upload them as normalized or float ones, with a linear filter. */
FURL_C_API furl_status furl_blob_atlas(const furl_blob* blob, furl_grid* atlas, furl_error* error);

/* Writes one texel of `texel_bytes`, equal to the codec's _fetch in GLSL. `at` has `dimensions` numbers. It and
 * `level` are clamped to what exists. Does not allocate. Fails for a height stream, which can only be decoded. */
FURL_C_API furl_status furl_blob_fetch(const furl_blob* blob, const int32_t* at, int32_t level, void* texel,
                                       furl_error* error);

/* Filters, with one of the first two, and FURL_FILTER_REPEAT added unless coordinates are to be clamped. */
enum { FURL_FILTER_NEAREST, FURL_FILTER_LINEAR, FURL_FILTER_REPEAT = 16 };

/* Writes four floats: the colour at `uv`, which has `dimensions` numbers from 0 to 1, as the codec's _nearest or
 * _texture_lod gives it in GLSL. Of heights they are the height, the share of the filter that is not on voids, and
 * zeros. `lod` is clamped to the levels that exist. Fails as furl_blob_fetch does. */
FURL_C_API furl_status furl_blob_sample(const furl_blob* blob, const float* uv, float lod, int32_t filter, float* color,
                                        furl_error* error);

/* Writes a whole level, tightly packed, into the `size` bytes at `texels`. Fails if they are too few. 0 threads means
 * one for each core. */
FURL_C_API furl_status furl_blob_decode(const furl_blob* blob, int32_t level, void* texels, size_t size,
                                        int32_t threads, furl_error* error);

/* Shaders
 * ------- */

/* A specialised shader for these blobs, which reads all others of their kind. Paste it below the #version line. */
FURL_C_API furl_status furl_shader_for(const furl_blob* const* blobs, size_t count, char** text, furl_error* error);

/* GLSL that reads every blob of these codecs, at up to twice the cost. */
FURL_C_API furl_status furl_shader_general(const int32_t* codecs, size_t count, char** text, furl_error* error);

/* Whether a shader reads a blob correctly. `text` is any GLSL with Furl's text in it. If it does not, the status is
 * FURL_ERROR_UNSUPPORTED, and the message names what the text lacks. */
FURL_C_API furl_status furl_shader_check(const char* text, const furl_blob* blob, furl_error* error);

FURL_C_API void furl_text_free(char* text);

/* Files
 * ----- */

/* An open .furl file. It has read the directory, and reads a blob only when asked. */
typedef struct furl_file furl_file;

/* Fills `size` bytes from `offset` in the file, and returns 0, or anything else if it cannot. */
typedef int32_t (*furl_read_function)(void* user, uint64_t offset, void* bytes, size_t size);

/* Stands for the file as a whole, or for no blob, in place of a blob's index. */
#define FURL_NO_INDEX ((size_t)-1)

FURL_C_API furl_status furl_file_open(const char* path, furl_file** file, furl_error* error);

/* Borrows the bytes of a whole file, until it is closed. */
FURL_C_API furl_status furl_file_open_memory(const void* bytes, size_t size, furl_file** file, furl_error* error);

/* Reads a file of `size` bytes through your own function, which threads may call at once if they share the file. */
FURL_C_API furl_status furl_file_open_with(uint64_t size, furl_read_function read, void* user, furl_file** file,
                                           furl_error* error);

/* The blobs that were read from it stay valid. */
FURL_C_API void furl_file_close(furl_file* file);

/* The name of a blob, or null past the last. Tiles are named "tiles/OVERVIEW/COLUMN/ROW". It lives as long as the file.
 */
FURL_C_API const char* furl_file_name(const furl_file* file, size_t index);

/* The index of the blob with this name, or FURL_NO_INDEX. */
FURL_C_API size_t furl_file_find(const furl_file* file, const char* name);

/* The index of the first blob that is not a public codebook, or FURL_NO_INDEX. Blob 0 can be one. */
FURL_C_API size_t furl_file_first_image(const furl_file* file);

/* Key number `n` of a blob's metadata, or with FURL_NO_INDEX of the file's, or null past the last. It sets `value`.
 * Both live as long as the file. */
FURL_C_API const char* furl_file_metadata(const furl_file* file, size_t index, size_t n, const char** value);

/* Reads and checks a blob, with its public codebook if it has one. Each public codebook is read once, and shared. */
FURL_C_API furl_status furl_file_read(const furl_file* file, size_t index, furl_blob** blob, furl_error* error);

/* Metadata is keys and values by turns, and then a null; or just null. */
typedef struct furl_named_blob {
    const char* name;
    const furl_blob* blob;
    const char* const* metadata;
} furl_named_blob;

/* Writes the blobs, and the public codebooks that they need. It replaces `path` only once the new file is whole. A
 * `deflate` that is not 0 makes the file smaller, but not the blobs in memory. */
FURL_C_API furl_status furl_file_save(const char* path, const furl_named_blob* blobs, size_t count,
                                      const char* const* metadata, int32_t deflate, furl_error* error);

/* Tiles
 * -----
 * docs/large-inputs.md has the terms. Positions have three parts. In an image the third is 0, and its extent is 1. */

/* Overview 0 is the grid at its own resolution. With an overview of -1, at[0] is the number of a public codebook. */
typedef struct furl_tile {
    int32_t overview;
    int32_t at[3]; /* the column and the row */
} furl_tile;

typedef struct furl_window {
    int32_t origin[3], extent[3];
} furl_window;

/* All that a pager and its shader must know of a grid's tiles, in plain numbers that can be stored or sent. Set `size`
 * before any call: later releases add fields at the end. */
typedef struct furl_tile_set {
    uint32_t size; /* sizeof(furl_tile_set) */
    int32_t codec, scalar, channels, dimensions, color_space;
    int32_t extent[3];        /* of overview 0 */
    int32_t side;             /* of a tile, without a shared edge */
    int32_t shared_edges;     /* not 0 if a tile has one more row and column, as those of heights do */
    int32_t overviews;        /* with overview 0. Each halves the one before, rounding up, and the last is one tile */
    int32_t public_codebooks; /* how many the tiles share */
    int32_t choices[16];      /* what the encoder chose, and so a shader must support; -1 allows for anything */
} furl_tile_set;

/* An open tiled file. It has read at most 32 KiB, unless the file is of version 1. */
typedef struct furl_tiles furl_tiles;

FURL_C_API furl_status furl_tiles_open(const char* path, furl_tiles** tiles, furl_error* error);

/* As furl_file_open_with. If `read` fails, so does the call that needed the bytes, and it can be made again. */
FURL_C_API furl_status furl_tiles_open_with(uint64_t size, furl_read_function read, void* user, furl_tiles** tiles,
                                            furl_error* error);

FURL_C_API void furl_tiles_close(furl_tiles* tiles);

FURL_C_API furl_status furl_tiles_describe(const furl_tiles* tiles, furl_tile_set* set, furl_error* error);

/* Keys and values by turns, and then a null. They live as long as `tiles`. */
FURL_C_API furl_status furl_tiles_metadata(const furl_tiles* tiles, const char* const** metadata, furl_error* error);

/* Reads and checks a tile, with its public codebook if it has one. */
FURL_C_API furl_status furl_tiles_read(const furl_tiles* tiles, furl_tile tile, furl_blob** blob, furl_error* error);

/* Writes three numbers from the directory: the lowest and the highest value of a tile and of all finer ones below it,
 * and how far its heights can be from overview 0. Fails for texels of several channels, and for version 1. */
FURL_C_API furl_status furl_tiles_bounds(const furl_tiles* tiles, furl_tile tile, double* bounds, furl_error* error);

/* As furl_blob_decode, for a window of an overview, from as many tiles as it crosses. */
FURL_C_API furl_status furl_tiles_decode(const furl_tiles* tiles, int32_t overview, furl_window window, void* texels,
                                         size_t size, int32_t threads, furl_error* error);

/* Writes the texels of a window, tightly packed, and returns 0, or anything else if it cannot. */
typedef int32_t (*furl_window_function)(void* user, const furl_window* window, void* texels);

/* Set `size`, and leave at 0 what you do not need: later releases add fields at the end. */
typedef struct furl_tile_source {
    size_t size;                 /* sizeof(furl_tile_source) */
    furl_window_function read;   /* called on the thread that called furl_tiles_save */
    void* user;                  /* for `read` */
    const char* const* metadata; /* for the file, as in furl_file_save */
    int32_t scalar, channels, dimensions;
    int32_t extent[3];
    int32_t side;    /* of a tile: even, and from 16 to 16384; 0 means 256 */
    int32_t deflate; /* as in furl_file_save */
} furl_tile_source;

/* Cuts a grid of any size into tiles of rle, vq, codebook or heights, adds overviews, and writes them as one file. A
 * budget in `options`, which may be null, covers the whole file. It replaces `path` only once the new file is whole. */
FURL_C_API furl_status furl_tiles_save(const char* path, int32_t codec, const furl_tile_source* source,
                                       const furl_options* options, furl_error* error);

/* As furl_shader_for, for tiles in pagers. It has the _tiles_ functions. */
FURL_C_API furl_status furl_shader_for_tiles(const furl_tile_set* const* sets, size_t count, char** text,
                                             furl_error* error);

/* As furl_shader_check. */
FURL_C_API furl_status furl_shader_check_tiles(const char* text, const furl_tile_set* set, furl_error* error);

/* The pager
 * --------- */

/* Keeps the tiles that a view wants in a pool of fixed size. Each function does what its namesake in <furl/pager.hpp>
 * does, which has the whole contract. Threads can share the calls that take it as const, while it does not change. */
typedef struct furl_pager furl_pager;

/* Set `size`. A field that is 0 gets its default. */
typedef struct furl_pager_options {
    size_t size;             /* sizeof(furl_pager_options) */
    size_t pool_bytes;       /* for the table and the tiles; 32 MiB by default */
    int32_t cache_side;      /* of the cache's texture; by default there is none */
    int32_t fills_per_frame; /* how many slots' worth of texels a frame may fill; 8 by default */
    int32_t anisotropy;      /* from 1 to 8, which is the default */
    int32_t reserved;        /* 0 */
} furl_pager_options;

/* It starts empty, and asks first for the public codebooks and the coarsest tile. `options` may be null. */
FURL_C_API furl_status furl_pager_open(const furl_tile_set* set, const furl_pager_options* options, furl_pager** pager,
                                       furl_error* error);

FURL_C_API void furl_pager_free(furl_pager* pager);

/* Three ways to ask for tiles in this frame. The last takes the words that furl_tiles_request wrote in GLSL. */
FURL_C_API furl_status furl_pager_want(furl_pager* pager, furl_tile tile, furl_error* error);
FURL_C_API furl_status furl_pager_want_window(furl_pager* pager, int32_t overview, furl_window window,
                                              furl_error* error);
FURL_C_API furl_status furl_pager_want_feedback(furl_pager* pager, const uint32_t* words, size_t count,
                                                furl_error* error);

/* Writes up to `most` tiles to read, the most useful first, and their number. It hands each out once. */
FURL_C_API furl_status furl_pager_missing(furl_pager* pager, furl_tile* tiles, size_t most, size_t* count,
                                          furl_error* error);

/* Copies a tile into the pool. A null `blob` says that it could not be read. Then, or if the blob is refused, what
 * showed in its place stays, and the pager does not ask for it again. */
FURL_C_API furl_status furl_pager_add(furl_pager* pager, furl_tile tile, const furl_blob* blob, furl_error* error);

/* Gives up on a tile that furl_pager_missing handed out, so that it can ask again. */
FURL_C_API furl_status furl_pager_cancel(furl_pager* pager, furl_tile tile, furl_error* error);

/* Some of the pager's words that have changed. */
typedef struct furl_change {
    size_t first_word, count;
} furl_change;

/* Texel `window.origin + i` of the cache's `level` is to get _fill(words, t, first + i, overview, level) in GLSL. */
typedef struct furl_fill {
    int32_t level;
    furl_window window;
    int32_t overview;
    int32_t first[3];
} furl_fill;

/* Ends the frame's wants. Upload the changes, and then draw the fills, before anything samples. The list lives until
 * the next frame is finished. */
FURL_C_API furl_status furl_pager_finish_frame(furl_pager* pager, const furl_change** changes, size_t* count,
                                               furl_error* error);

/* What the last frame left to draw into the cache. It lives as long as that frame's changes. */
FURL_C_API const furl_fill* furl_pager_fills(const furl_pager* pager, size_t* count);

/* The table and the tiles. Their number and their address never change. */
FURL_C_API const uint32_t* furl_pager_words(const furl_pager* pager, size_t* count);

/* As furl_blob_fetch and furl_blob_sample, from the finest resident tile that is no finer than asked. Tiles do not
 * repeat. Height streams have become resident, and their doubles floats. */
FURL_C_API furl_status furl_pager_fetch(const furl_pager* pager, const int32_t* at, int32_t overview, void* texel,
                                        furl_error* error);
FURL_C_API furl_status furl_pager_sample(const furl_pager* pager, const double* uv, float lod, int32_t filter,
                                         float* color, furl_error* error);

/* Writes three floats: the unit normal of heights, with z up. `spacing` has the two distances between the samples of
 * overview 0, in the heights' units. */
FURL_C_API furl_status furl_pager_normal(const furl_pager* pager, const double* uv, int32_t overview,
                                         const float* spacing, float* normal, furl_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif

#if defined(FURL_C_IMPLEMENTATION)
#if !defined(__cplusplus)
#error "Define FURL_C_IMPLEMENTATION in a C++20 file, not in a C file"
#endif
#include "core/macros_push.hpp"

#include "c_api/blobs.hpp"
#include "c_api/files.hpp"
#include "c_api/pager.hpp"
#include "c_api/tiles.hpp"
#if !defined(FURL_C_NO_ENCODERS)
#include "c_api/encode.hpp"
#endif

#include "core/macros_pop.hpp"
#endif
