#include <furl/furl.hpp>
#include "image_peers.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"

namespace bench {
namespace {

using support::must;
namespace rle = furl::rle;

struct Image {
    std::filesystem::path path;
    furl::AnyGrid grid = support::read_source(path).grid;

    std::string name() const { return path.stem().string(); }
    double megatexels() const { return static_cast<double>(grid.shape().texels()) / 1e6; }

    Job encoder(rle::Options options, int threads) const {
        options.execution.threads = threads;
        return [this, options] { must(rle::encode(grid.view(), options)); };
    }
};

void sizes(const std::vector<Image>& images) {
    heading("rle: size and quality", {"bits a texel, dB", "lossless", "`--colors 256`", "BC7 (8)", "`--max-error 4`",
                                      "`--bpp 4`", "BC1 (4)", "ASTC 6x6 (3.56)"});
    for (const Image& image : images) {
        const auto outcome = [&](rle::Options options) {
            options.overhead_bytes = furl::file_overhead({{{image.name(), {}}}});
            const furl::Blob blob = must(rle::encode(image.grid.view(), options));
            const double psnr = must(furl::compare(image.grid.view(), must(furl::decode(blob.words())).view())).psnr(3);
            return fixed(8e-6 * static_cast<double>(blob.size_bytes() + options.overhead_bytes) / image.megatexels(),
                         2) +
                   ", " + (std::isinf(psnr) ? "exact" : fixed(psnr, 1));
        };
        const auto peer = [&](const char* name) { return fixed(test::peer_psnr(image.path, name), 1); };
        row({image.name(), outcome({}), outcome({.colors = 256}), peer("bc7"), outcome({.max_error = 4}),
             outcome({.bpp = 4}), peer("bc1"), peer("astc6")});
    }
}

void encoding(const std::vector<Image>& maps) {
    Table table("rle: encoding on one thread",
                {"Mtexel/s", "lossless", "`--colors 256`", "stb_dxt", "`--bpp 4`", "`--bpp 2`", "astcenc 6x6 medium"});
    for (const Image& map : maps) {
        const furl::AnyGrid rgba = to_rgba(map.grid);
        std::vector<double> times = race({map.encoder({}, 1), map.encoder({.colors = 256}, 1), stb_dxt_encoder(rgba)});
        for (const double time :
             race({map.encoder({.bpp = 4}, 1), map.encoder({.bpp = 2}, 1), astcenc_encoder(rgba, 6)}, 1))
            times.push_back(time);
        for (double& time : times) time = map.megatexels() / time;
        table.add(map.name(), times);
    }
    table.add_means();
}

void scaling(const std::vector<Image>& maps) {
    Table table("rle: speed-up on two threads, and peak memory",
                {"map", "lossless", "`--colors 256`", "`--bpp 4`", "two separate encodes",
                 "memory, input included, over input"});
    for (const Image& map : maps) {
        std::vector<double> values;
        double memory = 0;
        for (const rle::Options& options : {rle::Options{}, {.colors = 256}, {.bpp = 4}}) {
            const std::vector<double> times =
                race({map.encoder(options, 1), map.encoder(options, 2)}, options.bpp > 0 ? 3 : 15);
            values.push_back(times[0] / times[1]);
            memory = std::max(peak_memory(map.encoder(options, 2)), memory);
        }
        // The most that this machine gives: nothing is shared, and nothing is serial.
        const Job alone = map.encoder({}, 1);
        const std::vector<double> times = race({alone,
                                                [&] {
                                                    std::thread other(alone);
                                                    alone();
                                                    other.join();
                                                }},
                                               15);
        values.push_back(2 * times[0] / times[1]);
        values.push_back(1 + memory / static_cast<double>(map.grid.shape().bytes()));
        table.add(map.name(), values);
    }
    table.add_means();
}

void decoding(const std::vector<Image>& maps) {
    Table table("rle: opening and decoding a lossless blob on one thread",
                {"Mtexel/s", "Furl", "Furl without AVX2", "stb_image PNG", "memcpy"});
    for (const Image& map : maps) {
        const furl::Blob blob = must(rle::encode(map.grid.view()));
        const std::vector<std::byte> png = support::read_bytes(map.path);
        furl::AnyGrid output(map.grid.shape());
        const auto decoder = [&](bool simd) -> Job {
            return [&, simd] {
                must(rle::detail::decode_level(must(rle::detail::View::open(blob.words())), 0, output.mutable_view(),
                                               {.threads = 1, .simd = simd}));
            };
        };
        std::vector<double> times = race({decoder(true), decoder(false), stb_png_decoder(png), [&] {
                                              std::memcpy(output.data(), map.grid.data(), output.shape().bytes());
                                          }});
        for (double& time : times) time = map.megatexels() / time;
        table.add(map.name(), times);
    }
    table.add_means();
}

}  // namespace

void rle_on_cpu() {
    std::vector<Image> maps;
    for (const auto& path : test::corpus_files("maps")) maps.push_back({path});
    std::vector<Image> images = maps;
    for (const char* name : {"kodim03.png", "render-trees.png"}) images.push_back({test::corpus() / "textures" / name});
    sizes(images);
    encoding(maps);
    scaling(maps);
    decoding(maps);
}

}  // namespace bench
