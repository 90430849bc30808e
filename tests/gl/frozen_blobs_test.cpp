// Every frozen blob through both texts, on contexts of GL 3.3, GL 4.5 and ES 3, uploaded as a host would by itself.
#include "contexts.hpp"
#include "support/gl/gpu_decode.hpp"

namespace {

void bind_new_texture(int unit, GLenum target) {
    GLuint texture = 0;
    glActiveTexture(GL_TEXTURE0 + unit);
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
        glTexParameteri(target, filter, GL_NEAREST);
}

/// In the rows that every WebGL2 device has room for.
void bind_words(int unit, furl::Words words) {
    constexpr int width = furl::gl::narrow_texture_width;
    std::vector<std::uint32_t> padded(words.begin(), words.end());
    padded.resize((words.size() / width + 1) * width);
    bind_new_texture(unit, GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R32UI, width, static_cast<int>(padded.size() / width), 0, GL_RED_INTEGER,
                 GL_UNSIGNED_INT, padded.data());
}

void bind_atlas(int unit, const furl::AnyView& atlas) {
    constexpr std::array<std::array<GLint, 5>, 3> formats{{{GL_R8, GL_RG8, GL_RGB8, GL_RGBA8, GL_UNSIGNED_BYTE},
                                                           {GL_R16, GL_RG16, GL_RGB16, GL_RGBA16, GL_UNSIGNED_SHORT},
                                                           {GL_R32F, GL_RG32F, GL_RGB32F, GL_RGBA32F, GL_FLOAT}}};
    const auto& format = formats[atlas.shape.format.channel_bits() / 16];
    const int last = atlas.shape.format.channels - 1;
    const GLenum layout = std::array<GLenum, 4>{GL_RED, GL_RG, GL_RGB, GL_RGBA}[last];
    const glm::ivec4 size = atlas.shape.extent;
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    bind_new_texture(unit, atlas.shape.dimensions == 2 ? GL_TEXTURE_2D : GL_TEXTURE_3D);
    if (atlas.shape.dimensions == 2) {
        glTexImage2D(GL_TEXTURE_2D, 0, format[last], size.x, size.y, 0, layout, format[4], atlas.data);
    } else {
        glTexImage3D(GL_TEXTURE_3D, 0, format[last], size.x, size.y, size.z, 0, layout, format[4], atlas.data);
    }
}

/// The rows of all slices lie one below the other.
std::string fetching_shader(const furl::BlobInfo& info) {
    std::string codec = "furl_" + to_string(info.codec);
    std::replace(codec.begin(), codec.end(), '-', '_');
    const bool has_atlas = info.codec == furl::Codec::adaptive, has_book = info.codec == furl::Codec::codebook;
    return std::string("uniform highp ") +
           (has_atlas ? (info.shape.dimensions == 2 ? "sampler2D" : "sampler3D") : "usampler2D") + R"( second;
        uniform highp usampler2D words;
        uniform highp int level, rows, slices;
        out highp uvec4 texel;
        void main() {
            highp ivec2 p = ivec2(gl_FragCoord.xy);
            highp ivec4 at = ivec4(p.x, p.y % rows, p.y / rows % slices, p.y / rows / slices);
            texel = )" +
           codec + (has_atlas || has_book ? "_fetch(words, second, " : "_fetch(words, ") + codec +
           (has_book ? "_open(words, 0u, 0u), " : "_open(words, 0u), ") +
           std::string("at.xyzw").substr(0, 3 + info.shape.dimensions) + ", level); }";
}

int wrong_channels(const support::Program& program, const furl::AnyGrid& expected, int level) {
    const furl::Shape& shape = expected.shape();
    const support::Target target({shape.extent.x, shape.rows()}, GL_RGBA32UI);
    program.set("second", 1);
    program.set("level", level);
    program.set("rows", shape.extent.y);
    program.set("slices", shape.extent.z);
    target.draw(program);
    const std::size_t bytes = shape.format.channel_bits() / 8;
    const std::byte* next = expected.data();
    int wrong = 0;
    for (const glm::uvec4& texel : target.read<glm::uvec4>()) {
        for (int c = 0; c < shape.format.channels; ++c, next += bytes)
            wrong += std::memcmp(next, &texel[c], bytes) == 0 ? 0 : 1;
    }
    return wrong;
}

void check_frozen_blob(const std::string& version, furl::Words words, furl::Words book,
                       std::map<std::string, support::Program>& programs) {
    const furl::BlobInfo info = must(furl::inspect(words));
    bind_words(0, words);
    info.codec == furl::Codec::adaptive ? bind_atlas(1, must(furl::adaptive::atlas_of(words)).texels)
                                        : bind_words(1, book);
    for (const std::string& text : test::both_texts(words)) {
        const std::string source = std::string(version).append(text).append(fetching_shader(info));
        const support::Program& program = programs.try_emplace(source, source).first->second;
        for (int level = 0; level < info.levels; ++level)
            CHECK(wrong_channels(program, must(furl::decode(words, level, {}, book)), level) == 0);
    }
}

}  // namespace

TEST_CASE("specialised and general shaders equal the CPU on every frozen blob, on GL 3.3, GL 4.5 and ES 3") {
    using test::OtherContext;
    const auto [api, major, minor, version] = GENERATE(values<std::tuple<OtherContext::Api, int, int, std::string>>(
        {{OtherContext::core, 3, 3, "#version 330 core\n"},
         {OtherContext::core, 4, 5, "#version 450 core\n"},
         {OtherContext::es, 3, 0, "#version 300 es\nprecision mediump float; precision mediump int;\n"}}));
    const OtherContext context(api, major, minor);
    std::map<std::string, support::Program> programs;
    for (const std::filesystem::path& path : std::filesystem::directory_iterator(FURL_FROZEN_FOLDER)) {
        if (path.extension() != ".furl") continue;
        const auto file = must(furl::FileReader::open(path));
        for (const furl::DirectoryEntry& entry : file.directory().entries) {
            INFO(version + entry.name);
            const furl::Blob blob = must(file.read(entry));
            const furl::Codec codec = must(furl::inspect(blob.words())).codec;
            if (codec == furl::Codec::height || codec == furl::Codec::public_codebook) continue;
            check_frozen_blob(version, blob.words(), must(furl::codebook::read_public_codebook(file, entry)).words(),
                              programs);
        }
    }
    CHECK(programs.size() > 50);
}

TEST_CASE("the passes rebuild every frozen height stream") {
    for (const std::filesystem::path& path : std::filesystem::directory_iterator(FURL_FROZEN_FOLDER)) {
        if (path.extension() != ".furl") continue;
        for (const furl::NamedBlob& named : must(furl::load(path)).blobs) {
            CAPTURE(named.name);
            if (must(furl::inspect(named.blob.words())).codec == furl::Codec::height)
                CHECK(test::levels_that_differ(named.blob) == 0);
        }
    }
}
