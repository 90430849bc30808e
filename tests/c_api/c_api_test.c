/* furl-c-tests FROZEN.furl...: the C API, from C99. */
#include <furl/c_api.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static furl_error error;

static void expect(int holds, const char* what, int line) {
    if (holds) return;
    fprintf(stderr, "line %d: %s (the last error was \"%s\")\n", line, what, error.message);
    exit(1);
}

#define EXPECT(condition) expect((condition) != 0, #condition, __LINE__)
#define SUCCEEDS(call) EXPECT((call) == FURL_OK && error.status == FURL_OK && error.message[0] == '\0')
#define REFUSES(call, code, cause) EXPECT((call) == (code) && error.status == (code) && strstr(error.message, cause))

static furl_info info_of(const furl_blob* blob) {
    furl_info info = {.size = sizeof info};
    SUCCEEDS(furl_blob_info(blob, &info, &error));
    return info;
}

/* Also checks every fetch against it. The caller frees it. */
static unsigned char* decoded_level(const furl_blob* blob, int32_t level, size_t* size) {
    const furl_info info = info_of(blob);
    int32_t extent[4];
    *size = (size_t)info.texel_bytes;
    for (int axis = 0; axis < 4; ++axis) {
        extent[axis] = info.extent[axis] >> level > 0 ? info.extent[axis] >> level : 1;
        *size *= (size_t)extent[axis];
    }
    unsigned char* texels = malloc(*size);
    REFUSES(furl_blob_decode(blob, level, texels, *size - 1, 1, &error), FURL_ERROR_INVALID_ARGUMENT,
            "there is room for");
    SUCCEEDS(furl_blob_decode(blob, level, texels, *size, 0, &error));
    for (int32_t i = 0; info.codec != FURL_CODEC_HEIGHT && (size_t)i * info.texel_bytes < *size; ++i) {
        const int32_t row = i / extent[0], slice = row / extent[1];
        const int32_t at[4] = {i % extent[0], row % extent[1], slice % extent[2], slice / extent[2]};
        unsigned char texel[33];
        memset(texel, 0xAB, sizeof texel);
        SUCCEEDS(furl_blob_fetch(blob, at, level, texel, &error));
        EXPECT(memcmp(texel, texels + (size_t)i * info.texel_bytes, info.texel_bytes) == 0 &&
               texel[info.texel_bytes] == 0xAB);
    }
    return texels;
}

static unsigned long hash_of(const furl_blob* blob) {
    unsigned long crc = 0;
    for (int32_t level = 0; level < info_of(blob).levels; ++level) {
        size_t size = 0;
        unsigned char* texels = decoded_level(blob, level, &size);
        crc = crc32_z(crc, texels, size);
        free(texels);
    }
    return crc;
}

/* Its hashes, and then the same again once its blobs have been saved and read back. */
static void test_frozen_file(const char* path) {
    char text[1024], expected[1024];
    snprintf(text, sizeof text, "%.*s.txt", (int)strlen(path) - 5, path);
    FILE* hashes = fopen(text, "r");
    furl_file* file = NULL;
    SUCCEEDS(furl_file_open(path, &file, &error));
    size_t index = 0;
    for (; fgets(expected, sizeof expected, hashes) != NULL; ++index) {
        furl_blob *blob = NULL, *again = NULL;
        furl_file* copy = NULL;
        SUCCEEDS(furl_file_read(file, index, &blob, &error));
        snprintf(text, sizeof text, "%s %lu\n", furl_file_name(file, index), hash_of(blob));
        EXPECT(strcmp(text, expected) == 0 && furl_file_find(file, furl_file_name(file, index)) == index);
        if (furl_blob_public_codebook(blob) != NULL) {
            const furl_named_blob twice[] = {{"public/0", blob, NULL}, {"b", blob, NULL}};
            SUCCEEDS(furl_file_save("c-api-copy.furl", twice, 2, NULL, 0, &error));
            SUCCEEDS(furl_file_open("c-api-copy.furl", &copy, &error));
            SUCCEEDS(furl_file_read(copy, 1, &again, &error));
            EXPECT(hash_of(again) == hash_of(blob) && furl_file_name(copy, 2) != NULL &&
                   furl_file_name(copy, 3) == NULL);
            EXPECT(furl_file_first_image(copy) == 1);
        }
        furl_file_close(copy);
        furl_blob_free(again);
        furl_blob_free(blob);
    }
    EXPECT(index > 0 && furl_file_name(file, index) == NULL);
    furl_file_close(file);
    fclose(hashes);
    remove("c-api-copy.furl");
}

enum { width = 48, height = 40, pitch = 53, views = 6 };
static uint8_t ripples[views][height][pitch];

static furl_grid ripples_in(int32_t dimensions) {
    for (int i = 0; i < views * height * pitch; ++i) {
        const int x = i % pitch, y = i / pitch % height, view = i / pitch / height;
        ripples[view][y][x] = (uint8_t)(128 + 100 * sin((x + view) / 5.0) * cos(y / 7.0));
    }
    const furl_grid grid = {ripples,      FURL_UINT8, 1, dimensions, {width, height, dimensions == 4 ? 3 : views, 2},
                            {pitch, 0, 0}};
    return grid;
}

static void test_round_trip(int32_t codec, int32_t dimensions, furl_options options, int most_error,
                            const char* function) {
    const furl_grid grid = ripples_in(dimensions);
    furl_blob *made = NULL, *blob = NULL;
    size_t count = 0, size = 0;
    options.size = sizeof options;
    SUCCEEDS(furl_encode(codec, &grid, &options, &made, &error));
    const uint32_t* words = furl_blob_words(made, &count);
    SUCCEEDS(furl_blob_open(words, count, NULL, &blob, &error));
    furl_blob_free(made);

    const furl_info info = info_of(blob);
    EXPECT(info.codec == codec && info.dimensions == dimensions && info.extent[1] == height);
    EXPECT((info.levels > 1) == (options.mips != 0) && info.has_no_data == (options.no_data != NULL));
    unsigned char* texels = decoded_level(blob, 0, &size);
    EXPECT(options.bpp == 0 || 32.0 * (double)count <= options.bpp * (double)size);
    for (size_t i = 0; i < size; ++i)
        EXPECT(abs(texels[i] - ripples[i / width / height][i / width % height][i % width]) <= most_error);

    char *text = NULL, *general = NULL;
    SUCCEEDS(furl_shader_for((const furl_blob*[]){blob}, 1, &text, &error));
    SUCCEEDS(furl_shader_general(&codec, 1, &general, &error));
    EXPECT(strstr(general, function) != NULL && strstr(text, general) != NULL);
    furl_grid atlas;
    EXPECT((furl_blob_atlas(blob, &atlas, NULL) == FURL_OK && atlas.dimensions == 3) == (codec == FURL_CODEC_ADAPTIVE));
    furl_text_free(text);
    furl_text_free(general);
    free(texels);
    furl_blob_free(blob);
}

static void test_refusals(void) {
    furl_grid grid = ripples_in(2);
    furl_options options = {.size = sizeof options, .bpp = 0.001};
    furl_blob* blob = (furl_blob*)&grid;
    REFUSES(furl_encode(FURL_CODEC_RLE, &grid, &options, &blob, &error), FURL_ERROR_UNREACHABLE_GOAL,
            "smallest possible");
    EXPECT(blob == NULL);
    REFUSES(furl_encode(FURL_CODEC_HEIGHT, &grid, &options, &blob, &error), FURL_ERROR_INVALID_ARGUMENT,
            "bpp does not apply to height");
    REFUSES(furl_encode(FURL_CODEC_LIGHTFIELD, &grid, NULL, &blob, &error), FURL_ERROR_UNSUPPORTED, "grid of views");
    REFUSES(furl_encode(257, &grid, NULL, &blob, &error), FURL_ERROR_UNSUPPORTED, "no codec 257");
    REFUSES(furl_encode(FURL_CODEC_RLE, NULL, NULL, &blob, &error), FURL_ERROR_INVALID_ARGUMENT, "null");
    REFUSES(furl_encode(FURL_CODEC_RLE, &grid, NULL, NULL, &error), FURL_ERROR_INVALID_ARGUMENT, "null");

    SUCCEEDS(furl_encode(FURL_CODEC_HEIGHT, &grid, NULL, &blob, &error));
    size_t count = 0;
    const uint32_t* words = furl_blob_words(blob, &count);
    furl_blob* start = NULL;
    uint8_t texels[width * height];
    REFUSES(furl_blob_fetch(blob, grid.extent, 0, texels, &error), FURL_ERROR_UNSUPPORTED, "decode a level");
    REFUSES(furl_blob_decode(blob, 9, texels, sizeof texels, 1, &error), FURL_ERROR_INVALID_ARGUMENT, "no level 9");
    REFUSES(furl_blob_open(words + 1, count - 1, NULL, &start, &error), FURL_ERROR_CORRUPT, "not a Furl blob");
    SUCCEEDS(furl_blob_open(words, count - 1, NULL, &start, &error));
    SUCCEEDS(furl_blob_decode(start, 1, texels, sizeof texels, 1, &error));
    REFUSES(furl_blob_decode(start, 0, texels, sizeof texels, 1, &error), FURL_ERROR_TRUNCATED, "level 0 needs");
    furl_blob_free(start);

    /* A count that no machine has room for makes the C++ inside throw. */
    REFUSES(furl_blob_open(words, (size_t)1 << 58, NULL, &start, &error), FURL_ERROR_SYSTEM, "memory");
    furl_blob_free(blob);
    grid.scalar = 256;
    REFUSES(furl_encode(FURL_CODEC_RLE, &grid, NULL, &blob, &error), FURL_ERROR_INVALID_ARGUMENT, "scalar");
}

static void test_structs_of_other_releases(void) {
    const furl_grid grid = ripples_in(2);
    struct {
        furl_options known;
        double later;
    } options = {{.size = offsetof(furl_options, bpp), .max_error = 3, .bpp = -1}, 0};
    furl_blob* blob = NULL;
    SUCCEEDS(furl_encode(FURL_CODEC_HEIGHT, &grid, &options.known, &blob, &error));
    furl_info info = {.size = offsetof(furl_info, highest), .highest = -1};
    SUCCEEDS(furl_blob_info(blob, &info, &error));
    EXPECT(info.lowest > 0 && info.highest == -1 && info_of(blob).max_error == 3);
    furl_blob_free(blob);

    options.known = (furl_options){.size = sizeof options};
    SUCCEEDS(furl_encode(FURL_CODEC_RLE, &grid, &options.known, &blob, &error));
    furl_blob_free(blob);
    options.later = 1;
    REFUSES(furl_encode(FURL_CODEC_RLE, &grid, &options.known, &blob, &error), FURL_ERROR_UNSUPPORTED, "does not know");
    options.known.size = 0;
    REFUSES(furl_encode(FURL_CODEC_RLE, &grid, &options.known, &blob, &error), FURL_ERROR_INVALID_ARGUMENT, "size");
}

static int32_t read_some(void* user, uint64_t offset, void* bytes, size_t size) {
    return fseek(user, (long)offset, SEEK_SET) != 0 || fread(bytes, 1, size, user) != size;
}

static void test_files(void) {
    const furl_grid grid = ripples_in(2);
    const char *path = "c-api-\xC3\xA4.furl", *metadata[] = {"unit", "m", NULL}, *value = NULL;
    furl_blob *blob = NULL, *again = NULL;
    furl_file* file = NULL;
    SUCCEEDS(furl_encode(FURL_CODEC_RLE, &grid, NULL, &blob, &error));
    const furl_named_blob named[] = {{"a", blob, NULL}, {"b", blob, metadata}, {"a", blob, NULL}};
    SUCCEEDS(furl_file_save(path, named, 2, metadata, 1, &error));
    REFUSES(furl_file_save(path, named, 3, NULL, 0, &error), FURL_ERROR_INVALID_ARGUMENT, "both named");

    static unsigned char bytes[1 << 16];
    FILE* stream = fopen(path, "rb");
    const size_t size = fread(bytes, 1, sizeof bytes, stream);
    SUCCEEDS(furl_file_open_with(size, read_some, stream, &file, &error));
    EXPECT(furl_file_first_image(file) == 0 && furl_file_first_image(NULL) == FURL_NO_INDEX);
    EXPECT(strcmp(furl_file_metadata(file, 1, 0, &value), "unit") == 0 && strcmp(value, "m") == 0);
    EXPECT(furl_file_metadata(file, FURL_NO_INDEX, 0, NULL) != NULL && furl_file_metadata(file, 0, 0, &value) == NULL);
    REFUSES(furl_file_read(file, furl_file_find(file, "c"), &again, &error), FURL_ERROR_INVALID_ARGUMENT,
            "no such blob");
    SUCCEEDS(furl_file_read(file, furl_file_find(file, "b"), &again, &error));
    furl_file_close(file);
    EXPECT(hash_of(again) == hash_of(blob));
    furl_blob_free(again);
    EXPECT(freopen(path, "wb", stream) != NULL);
    REFUSES(furl_file_open_with(size, read_some, stream, &file, &error), FURL_ERROR_IO, "cannot read");
    fclose(stream);
    remove(path);
    REFUSES(furl_file_open(path, &file, &error), FURL_ERROR_IO, path);

    bytes[size - 1] ^= 1;
    SUCCEEDS(furl_file_open_memory(bytes, size, &file, &error));
    REFUSES(furl_file_read(file, 1, &again, &error), FURL_ERROR_CORRUPT, "checksum");
    furl_file_close(file);
    furl_blob_free(blob);
}

static void test_samples(void) {
    const uint8_t texels[2][2] = {{0, 100}, {200, 60}};
    const furl_grid grid = {texels, FURL_UINT8, 1, 2, {2, 2}, {0}};
    const double no_data = 60;
    furl_blob *image = NULL, *heights = NULL;
    SUCCEEDS(furl_encode(FURL_CODEC_RLE, &grid, NULL, &image, &error));
    const furl_options with_void = {.size = sizeof with_void, .no_data = &no_data};
    SUCCEEDS(furl_encode(FURL_CODEC_HEIGHT_RESIDENT, &grid, &with_void, &heights, &error));
    float color[4];
    SUCCEEDS(furl_blob_sample(image, (float[]){0.5F, 0.5F}, 0, FURL_FILTER_LINEAR, color, &error));
    EXPECT(fabsf(255 * color[0] - 90) < 1e-3F && color[2] == color[0] && color[3] == 1);
    SUCCEEDS(furl_blob_sample(image, (float[]){0, 0.25F}, 0, FURL_FILTER_LINEAR | FURL_FILTER_REPEAT, color, &error));
    EXPECT(fabsf(255 * color[0] - 50) < 1e-3F);
    SUCCEEDS(furl_blob_sample(image, (float[]){0.4F, 7}, 9, FURL_FILTER_NEAREST, color, &error));
    EXPECT(fabsf(255 * color[0] - 200) < 1e-3F);
    SUCCEEDS(furl_blob_sample(heights, (float[]){0.5F, 0.5F}, 0, FURL_FILTER_LINEAR, color, &error));
    EXPECT(fabsf(color[0] - 100) < 1e-3F && color[1] == 0.75F);
    REFUSES(furl_blob_sample(image, color, 0, 2, color, &error), FURL_ERROR_INVALID_ARGUMENT, "filter");

    char* text = NULL;
    SUCCEEDS(furl_shader_for((const furl_blob*[]){image}, 1, &text, &error));
    SUCCEEDS(furl_shader_check(text, image, &error));
    REFUSES(furl_shader_check(text, heights, &error), FURL_ERROR_UNSUPPORTED, "no decoder");
    furl_text_free(text);
    furl_blob_free(image);
    furl_blob_free(heights);
}

/* A slope of 3 along x and 2 along y. With any `user`, the source ends at row 100. */
static int32_t read_slope(void* user, const furl_window* window, void* texels) {
    int16_t* to = texels;
    for (int y = 0; y < window->extent[1]; ++y) {
        for (int x = 0; x < window->extent[0]; ++x)
            *to++ = (int16_t)(3 * (window->origin[0] + x) + 2 * (window->origin[1] + y));
    }
    return user != NULL && window->origin[1] > 100;
}

/* Gives the pager all that it asks for, and copies what changed into `uploaded`. Returns the number of tiles. */
static size_t run_frame(furl_pager* pager, const furl_tiles* tiles, uint32_t* uploaded) {
    size_t added = 0, count = 0;
    for (furl_tile tile; furl_pager_missing(pager, &tile, 1, &count, &error) == FURL_OK && count > 0; ++added) {
        furl_blob* blob = NULL;
        SUCCEEDS(furl_tiles_read(tiles, tile, &blob, &error));
        SUCCEEDS(furl_pager_add(pager, tile, blob, &error));
        furl_blob_free(blob);
    }
    const furl_change* changes = NULL;
    SUCCEEDS(furl_pager_finish_frame(pager, &changes, &count, &error));
    for (size_t i = 0; i < count; ++i)
        memcpy(uploaded + changes[i].first_word, furl_pager_words(pager, NULL) + changes[i].first_word,
               4 * changes[i].count);
    return added;
}

static void test_pager(const furl_tiles* tiles, const furl_tile_set* set) {
    uint32_t uploaded[1 << 14] = {0};
    furl_pager_options options = {.size = sizeof options, .pool_bytes = 64, .cache_side = 160};
    furl_pager* pager = NULL;
    REFUSES(furl_pager_open(set, &options, &pager, &error), FURL_ERROR_TOO_LARGE, "no room");
    options.pool_bytes = sizeof uploaded;
    SUCCEEDS(furl_pager_open(set, &options, &pager, &error));
    size_t count = 0;
    EXPECT(run_frame(pager, tiles, uploaded) == 1);
    const furl_fill* fills = furl_pager_fills(pager, &count);
    EXPECT(count == 2 && fills[1].level == 1 && fills[0].overview == 3 && fills[0].window.extent[0] == 80);

    int16_t found = 0;
    SUCCEEDS(furl_pager_fetch(pager, (int32_t[]){71, 70}, 0, &found, &error));
    EXPECT(found == 3 * 64 + 2 * 64);
    SUCCEEDS(furl_pager_want_window(pager, 0, (furl_window){{70, 70, 0}, {9, 9, 1}}, &error));
    EXPECT(run_frame(pager, tiles, uploaded) == 3);
    EXPECT(memcmp(furl_pager_words(pager, &count), uploaded, sizeof uploaded) == 0 && count == 1 << 14);
    SUCCEEDS(furl_pager_fetch(pager, (int32_t[]){71, 70}, 0, &found, &error));
    EXPECT(found == 3 * 71 + 2 * 70);
    const double uv[] = {72.0 / 300, 70.5 / 200};
    float value[4];
    SUCCEEDS(furl_pager_sample(pager, uv, 0, FURL_FILTER_LINEAR, value, &error));
    EXPECT(fabsf(value[0] - 354.5F) < 1e-3F && value[1] == 1);
    SUCCEEDS(furl_pager_normal(pager, uv, 0, (float[]){6, 6}, value, &error));
    EXPECT(fabsf(7 * value[0] + 3) < 1e-4F && fabsf(7 * value[1] + 2) < 1e-4F && fabsf(7 * value[2] - 6) < 1e-4F);

    furl_tile tile = {0, {0, 0, 0}};
    SUCCEEDS(furl_pager_want_feedback(pager, (uint32_t[]){0, 0xFFFFFFFF, 0x29U << 26}, 3, &error));
    SUCCEEDS(furl_pager_missing(pager, &tile, 1, &count, &error));
    EXPECT(count == 1 && tile.overview == 0 && tile.at[0] == 0 && tile.at[1] == 0);
    SUCCEEDS(furl_pager_cancel(pager, tile, &error));
    SUCCEEDS(furl_pager_missing(pager, &tile, 1, &count, &error));
    EXPECT(count == 1);
    SUCCEEDS(furl_pager_add(pager, tile, NULL, &error));
    SUCCEEDS(furl_pager_want(pager, (furl_tile){0, {1, 0, 0}}, &error));
    EXPECT(run_frame(pager, tiles, uploaded) == 1);
    furl_pager_free(pager);
}

static void test_tiles(void) {
    const char *path = "c-api-tiles.furl", *unit[] = {"unit", "m", NULL};
    furl_tile_source source = {sizeof source, read_slope, &source, unit, FURL_INT16, 1, 2, {300, 200}, 64, 0};
    REFUSES(furl_tiles_save(path, FURL_CODEC_HEIGHT, &source, NULL, &error), FURL_ERROR_IO, "cannot read the source");
    source.user = NULL;
    REFUSES(furl_tiles_save(path, FURL_CODEC_ADAPTIVE, &source, NULL, &error), FURL_ERROR_UNSUPPORTED, "not adaptive");
    SUCCEEDS(furl_tiles_save(path, FURL_CODEC_HEIGHT, &source, NULL, &error));

    furl_tiles* tiles = NULL;
    furl_tile_set set = {.size = sizeof set};
    SUCCEEDS(furl_tiles_open(path, &tiles, &error));
    SUCCEEDS(furl_tiles_describe(tiles, &set, &error));
    EXPECT(set.codec == FURL_CODEC_HEIGHT && set.extent[1] == 200 && set.side == 64 && set.overviews == 4);
    const char* const* pairs = NULL;
    SUCCEEDS(furl_tiles_metadata(tiles, &pairs, &error));
    while (*pairs != NULL && strcmp(*pairs, "unit") != 0) pairs += 2;
    EXPECT(*pairs != NULL && strcmp(pairs[1], "m") == 0);
    double bounds[3];
    SUCCEEDS(furl_tiles_bounds(tiles, (furl_tile){1, {1, 0, 0}}, bounds, &error));
    EXPECT(bounds[0] == 3 * 128 && bounds[1] == 3 * 256 + 2 * 128 && bounds[2] == 0);

    const furl_window window = {{60, 120, 0}, {10, 20, 1}};
    int16_t decoded[200], expected[200];
    read_slope(NULL, &window, expected);
    REFUSES(furl_tiles_decode(tiles, 0, window, decoded, 399, 1, &error), FURL_ERROR_INVALID_ARGUMENT, "room for 399");
    SUCCEEDS(furl_tiles_decode(tiles, 0, window, decoded, sizeof decoded, 1, &error));
    EXPECT(memcmp(decoded, expected, sizeof decoded) == 0);

    char* text = NULL;
    SUCCEEDS(furl_shader_for_tiles((const furl_tile_set*[]){&set}, 1, &text, &error));
    EXPECT(strstr(text, "furl_height_resident_tiles_normal") != NULL);
    SUCCEEDS(furl_shader_check_tiles(text, &set, &error));
    test_pager(tiles, &set);
    set.side = 32;
    REFUSES(furl_shader_check_tiles(text, &set, &error), FURL_ERROR_UNSUPPORTED, "32 texels a side");
    furl_text_free(text);
    furl_tiles_close(tiles);

    FILE* stream = fopen(path, "rb");
    EXPECT(stream != NULL && fseek(stream, 0, SEEK_END) == 0);
    SUCCEEDS(furl_tiles_open_with((uint64_t)ftell(stream), read_some, stream, &tiles, &error));
    SUCCEEDS(furl_tiles_describe(tiles, &set, &error));
    test_pager(tiles, &set);
    furl_tiles_close(tiles);
    fclose(stream);
    remove(path);
}

int main(int argc, char** argv) {
    const double no_data = 128;
    EXPECT(argc > 1 && furl_version() >= 200);
    for (int i = 1; i < argc; ++i) test_frozen_file(argv[i]);
    test_round_trip(FURL_CODEC_RLE, 2, (furl_options){.mips = 1, .labels = 1}, 0, "furl_rle_fetch");
    test_round_trip(FURL_CODEC_RLE, 3, (furl_options){.max_error = 9, .no_data = &no_data}, 9, "furl_rle_fetch");
    test_round_trip(FURL_CODEC_ADAPTIVE, 4, (furl_options){.max_error = 4}, 4, "furl_adaptive_fetch");
    test_round_trip(FURL_CODEC_VQ, 3, (furl_options){.bpp = 3, .threads = 2}, 24, "furl_vq_fetch");
    test_round_trip(FURL_CODEC_CODEBOOK, 2, (furl_options){.bpp = 7, .color_space = FURL_COLOR_DATA}, 24,
                    "furl_codebook_fetch");
    test_round_trip(FURL_CODEC_LIGHTFIELD, 4, (furl_options){.bpp = 3}, 16, "furl_lightfield_fetch");
    test_round_trip(FURL_CODEC_HEIGHT, 2, (furl_options){.max_error = 1, .mips = 1, .shared_edges = 1}, 1,
                    "furl_height_plane");
    test_round_trip(FURL_CODEC_HEIGHT_RESIDENT, 2, (furl_options){.max_error = 2, .no_data = &no_data, .layout = 2}, 2,
                    "furl_height_resident_fetch");
    test_refusals();
    test_structs_of_other_releases();
    test_files();
    test_samples();
    test_tiles();
    puts("The C API passed");
    return 0;
}
