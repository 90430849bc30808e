// Every snippet in one shader, in every dialect of GLSL, and through every way of holding the words.
#include "sampling.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/imagery.hpp"
#include "support/light_fields.hpp"
#include "support/samples/samples.hpp"

namespace {

enum class Holder { texture, buffer_texture, storage_buffer };

/// Several blobs, one after another, on the GPU.
class SharedWords {
public:
    explicit SharedWords(std::vector<std::uint32_t> first) : words_(std::move(first)) {}

    std::string add(furl::Words words) {
        words_.insert(words_.end(), words.begin(), words.end());
        return std::to_string(words_.size() - words.size()) + "u";
    }

    static std::string preamble(const std::string& version, Holder holder) {
        const std::array<std::string, 3> before{"", "#define FURL_BUFFER_TEXTURE\n",
                                                "layout(std430, binding = 0) readonly buffer Blobs { uint blobs[]; "
                                                "};\n#define FURL_STORAGE_BUFFER blobs\n"};
        using enum furl::Codec;
        return "#version " + version + "\nprecision mediump float; precision mediump int;\n" +
               before[static_cast<int>(holder)] +
               support::shader_text({rle, adaptive, vq, codebook, lightfield, height_resident}) +
               (holder == Holder::storage_buffer ? "const uint words = 0u;" : "uniform FURL_WORDS words;");
    }

    void bind(const support::Program& program, Holder holder) {
        texture_ = must(holder == Holder::texture ? furl::gl::upload(support::current_gl(), words_)
                                                  : furl::gl::upload_buffer(support::current_gl(), words_));
        program.bind("words", 0, texture_);
        if (holder == Holder::storage_buffer)
            glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, must(texture_.storage_buffer()));
    }

private:
    std::vector<std::uint32_t> words_;
    furl::gl::Texture texture_;
};

/// ES 3.0 has textures only, and storage buffers came with 4.3.
std::pair<std::string, Holder> each_dialect() {
    return GENERATE(values<std::pair<std::string, Holder>>({{"300 es", Holder::texture},
                                                            {"330 core", Holder::texture},
                                                            {"330 core", Holder::buffer_texture},
                                                            {"410 core", Holder::texture},
                                                            {"410 core", Holder::buffer_texture},
                                                            {"450 core", Holder::texture},
                                                            {"450 core", Holder::buffer_texture},
                                                            {"450 core", Holder::storage_buffer}}));
}

/// The result of a pass, as an R32I texture for the next.
furl::gl::Texture run_height_pass(const support::Program& program, int pass, glm::ivec2 extent,
                                  std::vector<std::uint32_t>& result) {
    const support::Target target(extent, GL_RGBA32UI);
    program.set("pass", pass);
    target.draw(program);
    result.clear();
    for (const glm::uvec4& texel : target.read<glm::uvec4>()) result.push_back(texel.x);
    glActiveTexture(GL_TEXTURE6);
    auto texture = furl::gl::detail::Access::new_texture(support::current_gl(), furl::gl::detail::texture_2d);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R32I, extent.x, extent.y, 0, GL_RED_INTEGER, GL_INT, result.data());
    return texture;
}

}  // namespace

TEST_CASE("all codecs in one shader match the CPU in every dialect") {
    const auto [version, holder] = each_dialect();
    CAPTURE(version, holder);
    static const auto tiles = test::imagery_tiles(72, 2);
    static const furl::File collection = test::collect(tiles, {.bpp = 4, .mips = true});
    static const furl::Blob runs = must(furl::rle::encode(tiles[1].view(), {.colors = 40, .mips = true}));
    static const furl::Blob cells = must(furl::adaptive::encode(tiles[1].view(), {.max_error = 30, .mips = true}));
    static const furl::Blob blocks = must(furl::vq::encode(tiles[1].view(), {.mips = true}));
    static const furl::Blob heights = must(
        furl::height::resident::encode(support::sample_terrain({72, 72}).view(), {.max_error = 0.5, .mips = true}));
    static const furl::Blob views = must(furl::lightfield::encode(test::light_field({{72, 72, 3, 3}}).view()));
    const furl::Words image = collection.blobs[1].blob.words(), book = test::public_codebook_of(collection, 1);

    SharedWords words({0, 0, 0});
    std::string body = "FurlRle a = furl_rle_open(words, " + words.add(runs.words()) + ");";
    body += "FurlAdaptive b = furl_adaptive_open(words, " + words.add(cells.words()) + ");";
    body += "FurlVq c = furl_vq_open(words, " + words.add(blocks.words()) + ");";
    body += "FurlCodebook d = furl_codebook_open(words, " + words.add(image);
    body += ", " + words.add(book) + ");";
    body += "FurlHeightResident e = furl_height_resident_open(words, " + words.add(heights.words()) + ");";
    body += "FurlLightfield f = furl_lightfield_open(words, " + words.add(views.words()) + ");";
    body += R"(
        highp ivec2 at = ivec2(clamp(probe.xy, 0.0, 0.99) * 72.0);
        if (which == 0) color = furl_rle_texture_lod(words, a, probe.xy, probe.w);
        if (which == 1) color = furl_adaptive_texture_lod(words, atlas, b, probe.xy, probe.w);
        if (which == 2) color = furl_vq_texture_lod(words, c, probe.xy, probe.w);
        if (which == 3) color = furl_codebook_texture_lod(words, words, d, probe.xy, probe.w);
        if (which == 4) color = vec4(furl_height_resident_texture_lod(words, e, probe.xy, probe.w).height);
        if (which == 5) color = vec4(furl_rle_fetch(words, a, at, 0).g, furl_adaptive_fetch(words, atlas, b, at, 0).g,
                                     furl_vq_fetch(words, c, at, 0).g, furl_codebook_fetch(words, words, d, at, 0).g);
        if (which == 6) color = vec4(uintBitsToFloat(furl_height_resident_fetch(words, e, at, 0).x));
        if (which == 7) color = furl_lightfield_linear(words, f, probe.xyyx);)";
    const test::Prober prober(
        SharedWords::preamble(version, holder) + "uniform highp sampler2D atlas; uniform int which;", body);
    const auto textures = must(furl::gl::upload_adaptive(support::current_gl(), cells.words()));
    words.bind(prober.program(), holder);
    prober.program().bind("atlas", 1, textures.atlas);

    const auto a = must(furl::rle::Reader<glm::u8vec3, 2>::open(runs.words()));
    const auto b = must(furl::adaptive::Reader<glm::u8vec3, 2>::open(cells.words()));
    const auto c = must(furl::vq::Reader<glm::u8vec3, 2>::open(blocks.words()));
    const auto d = must(furl::codebook::Reader<glm::u8vec3>::open(image, book));
    const auto e = must(furl::height::resident::Reader<float>::open(heights.words()));
    const test::Probes probes = test::random_probes(a.levels());
    const auto worst = [&](int which, const std::function<glm::vec4(glm::vec2, float)>& expected) {
        prober.program().set("which", which);
        return test::worst_difference(probes, prober.run(probes),
                                      [&](glm::vec4 probe) { return expected(glm::vec2(probe), probe.w); });
    };
    const auto at = [](glm::vec2 uv) { return glm::ivec2(glm::clamp(uv, 0.0F, 0.99F) * 72.0F); };
    CHECK(worst(0, [&](glm::vec2 uv, float lod) { return a.sample(uv, lod); }) <= 1);
    CHECK(worst(1, [&](glm::vec2 uv, float lod) { return b.sample(uv, lod); }) <= 2);
    CHECK(worst(2, [&](glm::vec2 uv, float lod) { return c.sample(uv, lod); }) <= 1);
    CHECK(worst(3, [&](glm::vec2 uv, float lod) { return d.sample(uv, lod); }) <= 1);
    CHECK(worst(4, [&](glm::vec2 uv, float lod) { return glm::vec4(e.sample(uv, lod).height); }) <= 1);
    CHECK(worst(5, [&](glm::vec2 uv, float) {
              return glm::vec4(a.fetch(at(uv)).g, b.fetch(at(uv)).g, c.fetch(at(uv)).g, d.fetch(at(uv)).g);
          }) == 0);
    CHECK(worst(6, [&](glm::vec2 uv, float) { return glm::vec4(e.fetch(at(uv))); }) == 0);
    const auto f = must(furl::lightfield::Reader<glm::u8vec3>::open(views.words()));
    CHECK(worst(7, [&](glm::vec2 uv, float) { return f.sample({uv.x, uv.y, uv.y, uv.x}); }) <= 1);
}

TEST_CASE("a height stream's passes give the CPU's bits in every dialect") {
    const auto [version, holder] = each_dialect();
    CAPTURE(version, holder);
    const furl::Blob stream = must(furl::height::encode(support::sample_terrain({75, 41}).view(), {.max_error = 0.25}));
    const furl::BlobInfo info = must(furl::inspect(stream.words()));
    const support::Program program(SharedWords::preamble(version, holder) + R"(
        uniform highp isampler2D parent, a, b, c, d;
        uniform int pass;
        out highp uvec4 result;
        void main() {
            highp ivec2 at = ivec2(gl_FragCoord.xy);
            if (pass < 0) result = uvec4(furl_height_open(words, 0u).range.x);
            else if (pass < 4) result = uvec4(furl_height_plane(words, pass, at, parent, a, b, c));
            else if (pass == 4) result = uvec4(furl_height_join(at, a, b, c, d));
            else result = furl_height_fetch(words, at, parent).xyxy;
        })");
    constexpr std::array names{"a", "b", "c", "d", "parent"};
    std::array<furl::gl::Texture, 5> textures;
    for (int unit = 0; unit < 5; ++unit) program.set(names[unit], unit + 1);

    furl::height::PassWords passes;
    std::vector<std::uint32_t> result;
    for (int level = info.levels - 1; level >= 0; --level) {
        SharedWords words(must(passes.next(stream.words())));
        words.bind(program, holder);
        const glm::ivec2 extent(info.shape.at_level(level).extent);
        for (int pass = level == info.levels - 1 ? -1 : 0; pass < 5; ++pass) {
            const int slot = pass < 0 ? 4 : pass;
            textures[slot] = run_height_pass(program, pass, pass == 4 ? extent : (extent + 1) / 2, result);
            program.bind(names[slot], slot + 1, textures[slot]);
        }
        run_height_pass(program, 5, extent, result);
        CHECK(std::memcmp(result.data(), must(furl::decode(stream.words(), level)).data(), 4 * result.size()) == 0);
    }
}
