// Built with FURL_NO_HEIGHT_RESIDENT. It prints what each call makes of a frozen file's heights, of both forms.
#include <furl/c_api.h>
#include <cstdio>
#include <furl/furl.hpp>

int main(int argc, char** argv) {
    furl_error error;
    furl_file* file = nullptr;
    if (furl_file_open(argv[argc - 1], &file, &error) != FURL_OK) return 1;
    const auto report = [&](const char* call, furl_status status) {
        std::printf("%s: %s\n", call,
                    status == FURL_OK                  ? "works"
                    : status == FURL_ERROR_UNSUPPORTED ? error.message
                                                       : "fails");
    };
    for (const char* name : {"height-int16", "height-resident-int16"}) {
        furl_blob* blob = nullptr;
        report(name, furl_file_read(file, furl_file_find(file, name), &blob, &error));
        furl_blob_free(blob);
    }
    furl_file_close(file);
    const std::int32_t codec = FURL_CODEC_HEIGHT_RESIDENT;
    char* text = nullptr;
    report("furl_shader_general", furl_shader_general(&codec, 1, &text, &error));

    const auto reader = furl::FileReader::open(argv[argc - 1]);
    const auto blob = reader->read(*reader->find("height-resident-int16"));
    std::printf("shader_for: %s\n", furl::shader_for(blob->words()).error().message.c_str());
    furl::ShaderText shader;
    shader.add_general(furl::Codec::height_resident);
    std::puts(shader.text().c_str());
    return 0;
}
