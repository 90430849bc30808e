// Guards the sizes and the quality that the docs report. Sizes are whole files.
#include "support/corpus.hpp"

#include "support/catch.hpp"
#include "support/formats/source.hpp"

namespace {

struct Outcome {
    double bpp;
    double psnr;
};

Outcome measure(const std::filesystem::path& path, furl::rle::Options options) {
    const furl::AnyGrid image = support::read_source(path).grid;
    options.overhead_bytes = furl::file_overhead({{{path.stem().string(), {}}}});
    const furl::Blob blob = must(furl::rle::encode(image.view(), options));
    return {8.0 * static_cast<double>(blob.size_bytes() + options.overhead_bytes) /
                static_cast<double>(image.shape().texels()),
            must(furl::compare(image.view(), must(furl::decode(blob.words())).view())).psnr(3)};
}

}  // namespace

TEST_CASE("lossless maps are as small as promised", "[corpus]") {
    if (test::corpus().empty()) return;
    for (const auto& [name, bpp] : std::map<std::string, double>{{"noaa-chart-golden-gate", 0.76},
                                                                 {"usgs-drg-paulsboro", 1.43},
                                                                 {"noaa-chart-sf-bay-reduced", 2.26},
                                                                 {"swiss25k-landquart", 4.04},
                                                                 {"osm-paris", 6.72},
                                                                 {"swiss25k-braunwald", 6.94},
                                                                 {"linz-wellington-relief", 9.55},
                                                                 {"kartverket-galdhopiggen-relief", 9.55}}) {
        CAPTURE(name);
        const Outcome outcome = measure(test::corpus() / "maps" / (name + ".png"), {});
        CHECK(outcome.bpp <= bpp);
        CHECK(std::isinf(outcome.psnr));
    }
}

TEST_CASE("256 colours beat BC7 on maps, in about 5.6 bits a texel", "[corpus]") {
    for (const auto& path : test::corpus_files("maps")) {
        CAPTURE(path);
        const Outcome outcome = measure(path, {.colors = 256});
        CHECK(outcome.bpp <= 5.65);
        CHECK(outcome.psnr >= test::peer_psnr(path, "bc7"));
    }
}

TEST_CASE("4 bits a texel beat BC1", "[corpus]") {
    if (test::corpus().empty()) return;
    const auto gain_on = [](const std::filesystem::path& path) {
        const Outcome outcome = measure(path, {.bpp = 4});
        CHECK(outcome.bpp <= 4);
        return outcome.psnr - test::peer_psnr(path, "bc1");
    };
    std::vector<double> gains;
    for (const auto& path : test::corpus_files("maps")) gains.push_back(gain_on(path));
    std::sort(gains.begin(), gains.end());
    CHECK(gains.front() >= 8.3);
    CHECK(gains[(gains.size() - 1) / 2] >= 17.8);
    for (const char* name : {"kodim03.png", "render-trees.png"})
        CHECK(gain_on(test::corpus() / "textures" / name) >= 0);
}
