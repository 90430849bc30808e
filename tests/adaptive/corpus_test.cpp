// Guards the sizes and the quality that the docs report for volumes, in all three codecs that take them.
#include "support/corpus.hpp"

#include "support/catch.hpp"
#include "support/formats/source.hpp"
#include "support/grids.hpp"

TEST_CASE("real volumes are as small and as good as promised", "[corpus]") {
    struct Promise {
        const char* file;
        double rle, lossless, within_8;  // ratios of sizes; without the last, the lossy codecs are left out
        double kmeans_psnr;
    };
    if (test::corpus().empty()) return;
    for (const Promise& promise : {Promise{"bonsai-ct.nii.gz", 4.7, 1.85, 2.8, 40.5},
                                   {"engine_256x256x128_uint8.raw", 4.7, 2.15, 2.3, 39.7},
                                   {"frogtissue.mhd", 66, 5.8, 0, 0},
                                   {"head-ct.mha", 1.75, 0.75, 0, 0},
                                   {"stent-ct.nrrd", 9.4, 0.75, 0, 0}}) {
        CAPTURE(promise.file);
        const furl::AnyGrid volume = support::read_source(test::corpus() / "volumes" / promise.file).grid;
        const auto difference = [&](const furl::Blob& blob) {
            return must(furl::compare(volume.view(), must(furl::decode(blob.words())).view()));
        };
        const auto check_size = [&](const furl::Blob& blob, double ratio, double bound) {
            CHECK(static_cast<double>(blob.size_bytes() + 200) * ratio <= static_cast<double>(volume.shape().bytes()));
            CHECK(difference(blob).max_error <= bound);
        };
        check_size(must(furl::rle::encode(volume.view())), promise.rle, 0);
        check_size(must(furl::adaptive::encode(volume.view())), promise.lossless, 0);
        if (promise.within_8 == 0) continue;
        check_size(must(furl::adaptive::encode(volume.view(), {.max_error = 8})), promise.within_8, 8);
        CHECK(difference(must(furl::vq::encode(volume.view()))).psnr() >= promise.kmeans_psnr - 0.2);
        CHECK(difference(must(furl::vq::encode(volume.view(), {.bpp = 1}))).psnr() >= promise.kmeans_psnr + 2);
    }
}
