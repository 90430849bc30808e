#include "support/corpus.hpp"
#include "support/catch.hpp"
#include "support/formats/source.hpp"
#include "support/imagery.hpp"

namespace {

std::vector<furl::AnyGrid> aerial_images(const std::string& prefix) {
    std::vector<furl::AnyGrid> images;
    for (const auto& path : test::corpus_files("aerial")) {
        if (path.filename().string().starts_with(prefix)) images.push_back(support::read_source(path).grid);
    }
    return images;
}

}  // namespace

TEST_CASE("a codebook collection of aerial images beats the hardware formats in their size or less", "[corpus]") {
    const auto images = aerial_images("");
    if (images.empty()) return;
    for (const auto& [bpp, peer, lead] :
         {std::tuple(2.0, "astc8", 1.6), {2.7, "bc1", 0.28}, {0.6, "small_bc1", 1.15}}) {
        CAPTURE(bpp);
        double theirs = 0;
        for (const auto& path : test::corpus_files("aerial"))
            theirs += test::peer_psnr(path, peer) / static_cast<double>(images.size());
        const furl::File file = test::collect(images, {.bpp = bpp});
        CHECK(test::file_bpp(images, file) <= bpp);
        CHECK(test::mean_psnr(images, file) >= theirs + lead);
    }
}

TEST_CASE("the valley's tiles are smaller together than alone", "[corpus]") {
    const auto tiles = aerial_images("swiss-valley");
    if (tiles.empty()) return;
    double alone = 0;
    for (const furl::AnyGrid& tile : tiles)
        alone += test::mean_psnr({tile}, test::collect({tile}, {.bpp = 0.7, .error_map = false}, false)) /
                 static_cast<double>(tiles.size());
    CHECK(test::mean_psnr(tiles, test::collect(tiles, {.bpp = 0.66, .error_map = false})) >= alone);
}

TEST_CASE("affine transforms do not make a real normal map worse", "[corpus]") {
    if (test::corpus().empty()) return;
    const std::vector image{support::read_source(test::corpus() / "textures" / "normal-map.png").grid};
    for (const int block : {0, 16}) {
        CAPTURE(block);
        const auto psnr = [&](bool affine) {
            return test::mean_psnr(image, test::collect(image, {.bpp = 2, .block = block, .affine = affine}, false));
        };
        CHECK(psnr(true) >= psnr(false));
    }
}

TEST_CASE("the descriptor search loses little against the exhaustive one", "[corpus]") {
    const auto tile = aerial_images("swiss-valley-r1c0");
    if (tile.empty()) return;
    const auto psnr = [&](bool exhaustive) {
        return test::mean_psnr(tile,
                               test::collect(tile, {.bpp = 0.8, .error_map = false, .exhaustive = exhaustive}, false));
    };
    CHECK(psnr(false) >= psnr(true) - 0.3);
}
