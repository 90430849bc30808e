#include "support/catch.hpp"
#include "support/grids.hpp"
#include "support/imagery.hpp"

namespace {

namespace codebook = furl::codebook;
using furl::ErrorCode;

const furl::AnyGrid& photograph() {
    static const furl::AnyGrid image = test::make_grid(test::image_shape({furl::Scalar::u8, 3}, 200, 136),
                                                       [tile = test::imagery_tiles(256, 4)[10]](glm::ivec4 at, int c) {
                                                           return std::to_integer<int>(tile.view().at(at)[c]);
                                                       });
    return image;
}

double psnr_of(const furl::AnyGrid& image, const furl::Result<furl::AnyGrid>& decoded) {
    return must(furl::compare(image.view(), must(decoded).view())).psnr();
}

double psnr_with(const furl::AnyGrid& image, const codebook::Options& options) {
    return psnr_of(image, furl::decode(must(codebook::encode(image.view(), options)).words()));
}

}  // namespace

TEST_CASE("a codebook image keeps to its budget, nearly fills it, and improves with it") {
    const bool mips = GENERATE(false, true);
    double before = 0;
    for (const double bpp : {0.35, 0.8, 1.6, 2.7, 4.0}) {
        INFO(bpp);
        const furl::Blob blob =
            must(codebook::encode(photograph().view(), {.bpp = bpp, .overhead_bytes = 100, .mips = mips}));
        const double spent = 8.0 * static_cast<double>(blob.size_bytes() + 100) / (200 * 136);
        CHECK(spent <= bpp);
        CHECK(spent > 0.85 * bpp);
        const double psnr = psnr_of(photograph(), furl::decode(blob.words()));
        CHECK(psnr > before + 0.5);
        before = psnr;
    }
    CHECK(before > (mips ? 33 : 35));
}

TEST_CASE("the smallest budget that a codebook refusal names is enough") {
    const auto refused = codebook::encode(photograph().view(), {.bpp = 0.05});
    check_refused(refused, ErrorCode::unreachable_goal, "the smallest possible is");
    const std::string& message = refused.error().message;
    CHECK(psnr_with(photograph(), {.bpp = std::stod(message.substr(message.find("possible is") + 11))}) > 10);
}

TEST_CASE("codebook images of any size and of grey, RGB and opaque RGBA come back, with their mips") {
    const auto size =
        GENERATE(glm::ivec2(1, 1), glm::ivec2(1, 1000), glm::ivec2(1000, 1), glm::ivec2(5, 3), glm::ivec2(67, 41));
    const int channels = GENERATE(1, 3, 4);
    const int block = GENERATE(8, 16);
    const furl::AnyGrid image =
        test::make_grid(test::image_shape({furl::Scalar::u8, channels}, size.x, size.y), [](glm::ivec4 at, int c) {
            return c == 3 ? 255 : 100 + 20 * c + 50 * std::sin(0.11 * at.x) + 40 * std::cos(0.07 * at.y);
        });
    const furl::Blob blob =
        must(codebook::encode(image.view(), {.bpp = size.x * size.y > 15 ? 40.0 : 0, .block = block, .mips = true}));
    const auto levels = test::mip_chain(image, must(furl::validate(blob.words())).levels, furl::ColorSpace::srgb);
    for (int level = 0; level < std::ssize(levels); ++level) {
        INFO(to_string(image.shape()) << ", level " << level);
        CHECK(test::largest_error(levels[level], must(furl::decode(blob.words(), level))) <= 16);
    }
}

TEST_CASE("a flat codebook image is exact, and spends nothing on codebooks or errors") {
    const furl::AnyGrid flat = test::make_grid(test::image_shape({furl::Scalar::u8, 3}, 64, 64),
                                               [](glm::ivec4, int c) { return 255 * (c & 1); });
    const furl::Blob blob = must(codebook::encode(flat.view(), {.bpp = 4}));
    CHECK(must(furl::decode(blob.words())) == flat);
    CHECK(blob.words().size() < 90);
}

TEST_CASE("codebook refuses what it cannot keep") {
    const auto encode = [](furl::TexelFormat format) {
        return codebook::encode(test::patchwork(test::image_shape(format, 40, 40), 1).view());
    };
    check_refused(encode({furl::Scalar::u8, 4}), ErrorCode::unsupported, "alpha");
    check_refused(encode({furl::Scalar::u8, 2}), ErrorCode::unsupported, "alpha");
    check_refused(encode({furl::Scalar::u16, 3}), ErrorCode::unsupported, "8 bits");
    check_refused(codebook::encode(photograph().view(), {.block = 4}), ErrorCode::invalid_argument, "8 or 16");
    check_refused(codebook::encode(photograph().view(), {.bpp = -1}), ErrorCode::invalid_argument, "budget");
}

TEST_CASE("the error map is optional, when encoding and when reading") {
    furl::AnyGrid image = photograph();
    CHECK_FALSE(must(codebook::inspect(must(codebook::encode(image.view(), {.bpp = 2, .error_map = false})).words()))
                    .error_map);

    const furl::Blob blob = must(codebook::encode(test::typed<glm::u8vec3, 2>(image), {.bpp = 3}));
    const furl::AnyGrid coarse = must(codebook::decode_without_error_map(blob.words()));
    CHECK(psnr_of(image, coarse) > 22);
    CHECK(psnr_of(image, coarse) < psnr_of(image, furl::decode(blob.words())) - 4);

    const auto reader = must(codebook::Reader<glm::u8vec3>::open(blob.words()));
    const auto fetched = [&](const auto& from) {
        return test::make_grid(image.shape(), [&](glm::ivec4 at, int c) { return from.fetch(glm::ivec2(at))[c]; });
    };
    CHECK(fetched(reader) == must(furl::decode(blob.words())));
    CHECK(fetched(reader.without_error_map()) == coarse);
}

TEST_CASE("turned copies of one patch code clearly better with affine transforms") {
    const furl::AnyGrid image = test::turned_copies(test::imagery_tiles(128, 4)[6], 384);
    const furl::Blob blob = must(codebook::encode(image.view(), {.bpp = 1.5}));
    const codebook::Info info = must(codebook::inspect(blob.words()));
    CHECK(info.affine_blocks > info.blocks / 3);
    for (const int block : {8, 16})
        CHECK(psnr_of(image, furl::decode(blob.words())) >
              psnr_with(image, {.bpp = 1.5, .block = block, .affine = false}) + 1.5);
}

TEST_CASE("affine transforms never make a codebook image worse") {
    // A normal map of domes. Their rims match each other at every angle in grey, but not in colour.
    const auto height = [](glm::ivec2 at) {
        const glm::dvec2 out = glm::dvec2(at % 75) - 37.5;
        return std::sqrt(std::max(900 - glm::dot(out, out), 0.0));
    };
    const furl::AnyGrid domes =
        test::make_grid(test::image_shape({furl::Scalar::u8, 3}, 256, 256), [&](glm::ivec4 at, int c) {
            const glm::dvec3 normal(height({at.x + 1, at.y}) - height({at.x - 1, at.y}),
                                    height({at.x, at.y + 1}) - height({at.x, at.y - 1}), 2);
            return 127.5 + 127 * glm::normalize(normal)[c];
        });
    for (const auto& [bpp, block] : {std::pair(2.0, 16), {4.0, 8}}) {
        CAPTURE(bpp, block);
        CHECK(psnr_with(domes, {.bpp = bpp, .block = block}) >=
              psnr_with(domes, {.bpp = bpp, .block = block, .affine = false}));
    }
}

TEST_CASE("the smallest budget keeps the voids where public entries would predict more of them") {
    // With one offset for all blocks, the dark stripes between the bright ones fall below 0.
    const furl::AnyGrid night =
        test::make_grid(test::image_shape({furl::Scalar::u8, 1}, 128, 128),
                        [](glm::ivec4 at, int) { return at.x % 8 < 4 ? 1 : (at.y < 64 ? 20 : 250); });
    const furl::File file = test::collect({night, night}, {.bpp = 2, .block = 8, .error_map = false});
    codebook::Options options{.bpp = 0.01, .public_codebook = test::public_codebook_of(file, 0), .no_data = 0};
    const std::string message = codebook::encode(night.view(), options).error().message;
    options.bpp = std::stod(message.substr(message.find("possible is") + 11));
    const furl::Blob blob = must(codebook::encode(night.view(), options));
    CHECK(std::ranges::count(test::values_of(must(furl::decode(blob.words(), 0, {}, options.public_codebook))), 0) ==
          0);
}

TEST_CASE("a codebook image's bytes do not depend on threads or SIMD") {
    const furl::AnyGrid image = test::turned_copies(test::imagery_tiles(128, 2)[1], 256);
    const auto encode = [&](int threads, bool simd) {
        return must(codebook::encode(
            image.view(), {.bpp = 2.5, .block = 16, .mips = true, .execution = {.threads = threads, .simd = simd}}));
    };
    const furl::Blob first = encode(1, true);
    CHECK(encode(2, false) == first);
    CHECK(encode(7, true) == first);
}

TEST_CASE("codebook encoding can be cancelled at any point") {
    for (const int calls : {0, 1, 3, 10, 20, 30}) {
        int left = calls;
        const furl::Execution execution{.threads = 1, .progress = [&](float) { return left-- > 0; }};
        check_refused(codebook::encode(photograph().view(), {.bpp = 2, .execution = execution}), ErrorCode::cancelled,
                      "cancelled");
    }
}

TEST_CASE("a damaged codebook image is refused, or read within its bounds") {
    const furl::Blob blob = must(codebook::encode(test::imagery_tiles(40, 2)[1].view(), {.bpp = 8, .mips = true}));
    test::Random random(5);
    int refused = 0;
    for (std::size_t word = 0; word < blob.words().size(); ++word) {
        std::vector<std::uint32_t> words(blob.words().begin(), blob.words().end());
        words[word] ^= 1U << random.below(32);
        const auto info = furl::validate(words);
        refused += info ? 0 : 1;
        for (int level = 0; info && level < info->levels; ++level) CHECK(static_cast<bool>(furl::decode(words, level)));
    }
    CHECK(refused > 20);
    check_refused(furl::validate(blob.words().first(blob.words().size() - 1)), ErrorCode::truncated, "truncated");
}
