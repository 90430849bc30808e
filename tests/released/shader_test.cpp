// pasted.glsl is what release 0.1 printed for `furl shader rle adaptive vq codebook height`. Never change it.
#include <furl/furl.hpp>
#include "support/catch.hpp"
#include "support/failure.hpp"
#include "support/files.hpp"
#include "support/gl/draw.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/samples/samples.hpp"

namespace {

std::string released_text(const char* name) {
    const auto bytes = support::read_bytes(std::filesystem::path(FURL_FROZEN_FOLDER) / ".." / "released" / name);
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace

TEST_CASE("The release's shader text reads what the encoders write now", "[released]") {
    using support::must;
    const std::string text = released_text("pasted.glsl");
    const auto check = [&](const furl::Blob& blob, furl::Words book = {}) {
        const furl::BlobInfo info = must(furl::inspect(blob.words()));
        for (int level = 0; level < info.levels; ++level) {
            INFO(to_string(info.codec) << ", " << to_string(info.shape) << ", level " << level);
            CHECK(support::gpu_decode(blob.words(), level, {.shader = text, .public_codebook = book}) ==
                  must(furl::decode(blob.words(), level, {}, book)));
        }
    };
    const furl::AnyGrid map = support::sample_map({150, 100}), aerial = support::sample_imagery({128, 128});
    const furl::AnyGrid volume = support::sample_volume(32), terrain = support::sample_terrain({65, 65});
    for (const furl::rle::Options& options :
         {furl::rle::Options{.mips = true}, {.colors = 16}, {.max_error = 4}, {.bpp = 4}})
        check(must(furl::rle::encode(map.view(), options)));
    check(must(furl::rle::encode(volume.view())));
    for (const furl::AnyGrid* grid : {&map, &volume}) {
        check(must(furl::adaptive::encode(grid->view(), {.max_error = 8, .mips = true})));
        check(must(furl::vq::encode(grid->view(), {.mips = true})));
    }
    check(must(furl::codebook::encode(aerial.view(), {.bpp = 4, .mips = true})));
    furl::codebook::Collection collection({.bpp = 3});
    const furl::NamedBlob tile = must(collection.add("tile", aerial.view()));
    check(tile.blob, collection.public_codebooks().at(0).blob.words());
    for (const double bound : {0.0, 0.5})
        check(must(furl::height::resident::encode(terrain.view(), {.max_error = bound, .mips = true})));
}

TEST_CASE("A host's shader from the release works below the old, the general and the specialised text", "[released]") {
    using support::must;
    const furl::Blob blob = must(furl::rle::encode(support::sample_map({64, 64}).view(), {.mips = true}));
    const auto reader = must(furl::rle::Reader<glm::u8vec3, 2>::open(blob.words()));
    const glm::vec4 expected =
        (glm::vec4(reader.fetch({20, 30}), 255) / 255.0F + reader.sample({0.3F, 0.6F}, 0, {furl::Filter::nearest}) +
         reader.sample({0.3F, 0.6F}, 1.5F)) /
        3.0F;
    const furl::gl::Texture words = must(furl::gl::upload(support::current_gl(), blob.words()));
    const support::Target target({1, 1}, GL_RGBA32F);
    for (const std::string& text :
         {released_text("pasted.glsl"), std::string(furl::glsl::common).append(furl::glsl::rle),
          must(furl::shader_for(blob.words()))}) {
        const support::Program program("#version 330 core\n" + text + released_text("host.glsl"));
        program.bind("map", 0, words);
        glUniform1uiv(program.uniform("header"), 9, blob.words().data());
        target.draw(program);
        CHECK(glm::distance(target.read<glm::vec4>()[0], expected) < 1.0F / 255);
    }
}

// pasted-0.2.glsl is what release 0.2 printed for `furl shader rle`.
TEST_CASE("A release's text works above and below that of other codecs from today", "[released]") {
    using support::must;
    const furl::AnyGrid map = support::sample_map({64, 64});
    const furl::Blob runs = must(furl::rle::encode(map.view())), blocks = must(furl::vq::encode(map.view()));
    furl::ShaderText shader;
    for (const furl::Codec codec : {furl::Codec::adaptive, furl::Codec::codebook, furl::Codec::lightfield})
        shader.add_general(codec);
    must(shader.add(blocks.words()));
    must(shader.add(furl::TileSet{{{99, 99}, 32, true}, furl::Codec::height_resident}));
    const std::string old = released_text("pasted-0.2.glsl"), today = shader.text();
    for (const std::string& text : {old + today, today + old}) {
        for (const furl::Blob* blob : {&runs, &blocks})
            CHECK(support::gpu_decode(blob->words(), 0, {.shader = text}) == must(furl::decode(blob->words())));
    }
}
