/* Encodes an image, reads a texel of it in place, and gets its shader, all from C. */
#include <furl/c_api.h>
#include <stdio.h>
#include <string.h>

enum { side = 256 };

int main(void) {
    static uint8_t pixels[side][side][3];
    for (int y = 0; y < side; ++y) {
        for (int x = 0; x < side; ++x) pixels[y][x][(x / 32 + y / 32) % 3] = 200;
    }
    const furl_grid image = {
        .texels = pixels, .scalar = FURL_UINT8, .channels = 3, .dimensions = 2, .extent = {side, side}};
    const furl_options options = {.size = sizeof options, .mips = 1};
    const int32_t at[] = {40, 10};

    furl_error error;
    furl_blob* blob = NULL;
    char* glsl = NULL;
    uint8_t texel[3];
    if (furl_encode(FURL_CODEC_RLE, &image, &options, &blob, &error) == FURL_OK &&
        furl_blob_fetch(blob, at, 0, texel, &error) == FURL_OK &&
        furl_shader_for((const furl_blob*[]){blob}, 1, &glsl, &error) == FURL_OK) {
        size_t count = 0;
        furl_blob_words(blob, &count); /* upload these */
        printf("green is %d; %zu words, and %zu letters of GLSL\n", texel[1], count, strlen(glsl));
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    furl_text_free(glsl);
    furl_blob_free(blob);
    return error.status;
}
