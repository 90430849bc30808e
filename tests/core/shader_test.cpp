#include "support/catch.hpp"
#include "support/grids.hpp"
#include "support/imagery.hpp"
#include "support/rle_cases.hpp"
#include "support/terrain.hpp"

using furl::ErrorCode;
using furl::Scalar;

namespace {

furl::Blob few_colors(furl::TexelFormat format, int width, bool mips = false) {
    return must(furl::rle::encode(test::patchwork(test::image_shape(format, width, 70), 1).view(),
                                  {.colors = 9, .mips = mips}));
}

/// Text made for `plain` must name what `richer` needs, and text made for both must read both.
void check_needs(const furl::Blob& plain, const furl::Blob& richer, const std::string& need) {
    CAPTURE(need);
    furl::ShaderText shader;
    must(shader.add(plain.words()));
    must(furl::check_shader(shader.text(), plain.words()));
    check_refused(furl::check_shader(shader.text(), richer.words()), ErrorCode::unsupported, need);
    must(shader.add(richer.words()));
    for (const furl::Blob* blob : {&plain, &richer}) CHECK(furl::check_shader(shader.text(), blob->words()));
}

}  // namespace

TEST_CASE("text made for a blob is a few macros above the general text, and reads other extents") {
    const std::string text = must(furl::shader_for(few_colors({Scalar::u8, 3}, 200).words()));
    furl::ShaderText general;
    general.add_general(furl::Codec::rle);
    REQUIRE(text.ends_with(general.text()));
    CHECK(std::count(text.begin(), text.end() - std::ssize(general.text()), '\n') < 10);
    CHECK(must(furl::shader_for(few_colors({Scalar::u8, 3}, 131).words())) == text);

    must(general.add(few_colors({Scalar::u8, 3}, 200).words()));
    CHECK(general.text() == std::string(furl::glsl::common) + "\n" + std::string(furl::glsl::rle));
    CHECK(furl::check_shader(general.text(), few_colors({Scalar::f32, 1}, 9, true).words()));
}

TEST_CASE("a blob that does not fit its text is told what it needs") {
    const furl::Blob rgb = few_colors({Scalar::u8, 3}, 200);
    check_needs(rgb, few_colors({Scalar::u8, 4}, 200), "4 channels (FURL_RLE_CHANNELS is 3)");
    check_needs(rgb, few_colors({Scalar::u16, 3}, 200), "uint16");
    check_needs(rgb, few_colors({Scalar::u8, 3}, 200, true), "mips");
    check_needs(rgb, must(furl::rle::encode(test::noise_image({Scalar::u8, 3}, 64, 64).view())), "direct colour");
    check_needs(rgb, must(furl::vq::encode(test::blotches(16).view())), "no decoder for vq");

    const furl::AnyGrid volume = test::ripples(test::volume_shape({Scalar::u8, 1}, 37, 22, 19));
    const furl::Blob blocks = must(furl::vq::encode(volume.view(), {.codewords = 16}));
    check_needs(blocks, must(furl::vq::encode(volume.view(), {.codewords = 32})), "5-bit indices");
    check_needs(blocks, must(furl::vq::encode(volume.view(), {.block = glm::ivec3(2, 4, 2), .codewords = 16})),
                "blocks of 4 texels along y");
    check_needs(blocks, must(furl::vq::encode(test::blotches(40).view(), {.codewords = 16})), "2 dimensions");
    check_needs(must(furl::adaptive::encode(volume.view(), {.cell_size = 4})),
                must(furl::adaptive::encode(volume.view(), {.cell_size = 8})), "cells of 8");

    const furl::AnyGrid copies = test::turned_copies(test::blotches(96), 320);
    const furl::Blob flat =
        must(furl::codebook::encode(copies.view(), {.bpp = 1.6, .block = 16, .error_map = false, .affine = false}));
    check_needs(flat, must(furl::codebook::encode(copies.view(), {.bpp = 4, .block = 16, .affine = false})),
                "error maps");
    check_needs(flat, test::collect({copies}, {.bpp = 1.6, .block = 16}, false).blobs[0].blob, "affine blocks");

    const furl::AnyGrid hills = test::height_grid(Scalar::i16, {40, 30}, [](int x, int y) { return x * y - 7; });
    check_needs(must(furl::height::resident::encode(hills.view())),
                must(furl::height::resident::encode(hills.view(), {.no_data = -7})), "voids");
}

TEST_CASE("the check finds Furl's text in a host's shader, and no text is made for a damaged blob") {
    const furl::Blob grey = few_colors({Scalar::u8, 1}, 200);
    std::string shader = "#version 330\r\n";
    for (const char letter : must(furl::shader_for(grey.words())))
        shader += letter == '\n' ? "\r\n  " : std::string(1, letter);
    CHECK(furl::check_shader(shader, grey.words()));
    check_refused(furl::check_shader(shader, few_colors({Scalar::u8, 2}, 200).words()), ErrorCode::unsupported,
                  "2 channels");
    for (std::size_t size = shader.find("#define FURL_RLE_GLSL"); size < shader.rfind("#endif"); size += 97)
        check_refused(furl::check_shader(shader.substr(0, size), grey.words()), ErrorCode::unsupported, "cut off");
    check_refused(furl::shader_for(grey.words().first(20)), ErrorCode::truncated, "truncated");
    check_refused(furl::check_shader(shader, std::vector<std::uint32_t>(9, 1)), ErrorCode::corrupt, "not a Furl blob");
}
