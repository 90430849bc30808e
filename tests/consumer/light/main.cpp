#include <furl/file.hpp>
#include <furl/glsl.hpp>
#include <furl/vq/decode.hpp>

/// The argument holds one vq image of 1536 x 1024 texels.
int main(int argc, char** argv) {
    const auto file = furl::load(argv[argc - 1]);
    const auto map = file ? furl::vq::Reader<glm::u8vec3, 2>::open(file->blobs[0].blob.words()) : file.error();
    const bool has_shader = furl::glsl::vq.find("furl_vq_fetch") != std::string_view::npos;
    return map && map->extent().x == 1536 && map->fetch({5, 1000}).b > 200 && has_shader ? 0 : 1;
}
