#include "support/catch.hpp"
#include "support/grids.hpp"
#include "support/imagery.hpp"

namespace {

using furl::codebook::Collection;

const std::vector<furl::AnyGrid>& land_tiles() {
    static const auto tiles = [] {
        const auto all = test::imagery_tiles(160, 4);
        return std::vector{all[1], all[2], all[6], all[7], all[11]};
    }();
    return tiles;
}

furl::AnyGrid tinted(const furl::AnyGrid& image, int channel) {
    return test::make_grid(image.shape(), [&](glm::ivec4 at, int c) {
        return std::to_integer<int>(image.view().at(at)[c]) / 4.0 + (c == channel ? 192 : 0);
    });
}

}  // namespace

TEST_CASE("a collection's budget covers the whole file, with or without a survey") {
    const double bpp = GENERATE(0.5, 0.7, 2.0);
    const furl::File file =
        test::collect(land_tiles(), {.bpp = bpp, .mips = GENERATE(false, true)}, GENERATE(false, true));
    CHECK(test::file_bpp(land_tiles(), file) <= bpp);
    CHECK(test::file_bpp(land_tiles(), file) > 0.8 * bpp);
    CHECK(test::mean_psnr(land_tiles(), file) > 20);
}

TEST_CASE("images too small for their own share of the budget are carried by the collection") {
    std::vector images = land_tiles();
    for (const glm::ivec2 size : {glm::ivec2(1, 1), {33, 17}})
        images.push_back(test::make_grid(test::image_shape({furl::Scalar::u8, 1}, size.x, size.y),
                                         [](glm::ivec4 at, int) { return 90 + at.x + at.y; }));
    const furl::File file = test::collect(images, {.bpp = 2});
    CHECK(test::file_bpp(images, file) <= 2);
    for (const std::size_t i : {5, 6})
        CHECK(test::largest_error(images[i], must(furl::decode(file.blobs[i].blob.words(), 0, {},
                                                               test::public_codebook_of(file, i)))) <= 8);
}

TEST_CASE("a small image with much metadata is carried too, also after the collection was saved") {
    const std::vector<furl::AnyGrid> images{test::imagery_tiles(384, 2)[1], test::imagery_tiles(384, 2)[3],
                                            test::imagery_tiles(GENERATE(16, 120), 2)[1]};
    const furl::Metadata metadata{{"crs", std::string(900, 'x')}};
    Collection collection({.bpp = 1, .error_map = false});
    furl::codebook::Survey survey(collection.options);
    for (const furl::AnyGrid& image : images)
        must(survey.observe(image.view(), furl::file_overhead({{{"0", {}, metadata}}})));
    must(collection.prepare(survey));
    CHECK(static_cast<bool>(collection.encode("0", images[2].view(), metadata)));

    collection = must(Collection::open({collection.public_codebooks(), collection.metadata()}));
    furl::File file;
    for (const furl::AnyGrid& image : images)
        file.blobs.push_back(must(collection.add(std::to_string(file.blobs.size()), image.view(), metadata)));
    file.blobs.insert(file.blobs.end(), collection.public_codebooks().begin(), collection.public_codebooks().end());
    file.metadata = collection.metadata();
    CHECK(test::file_bpp(images, file) <= 1);
}

TEST_CASE("adding to a reopened collection leaves earlier images alone, and only lengthens the public codebook") {
    const furl::codebook::Options options{.bpp = 0.9, .error_map = false};
    const furl::File early = test::collect({land_tiles()[0]}, options, false);
    const auto bytes = must(furl::save_to_memory(early));
    Collection collection = must(Collection::open(must(furl::FileReader::open(bytes))));
    const furl::NamedBlob second = must(collection.add("1", land_tiles()[1].view()));
    CHECK(second.blob == test::collect({land_tiles()[0], land_tiles()[1]}, options, false).blobs[1].blob);

    // Stripes are new content, and recur.
    const furl::AnyGrid stripes =
        test::make_grid(test::image_shape({furl::Scalar::u8, 3}, 400, 400), [](glm::ivec4 at, int c) {
            return std::to_integer<int>(land_tiles()[0].view().at(at / 40)[c]) + 30 * std::sin(at.x * 1.3 + at.y * 2.1);
        });
    const furl::NamedBlob third = must(collection.add("2", stripes.view()));
    const furl::Words before = test::public_codebook_of(early, 0),
                      after = collection.public_codebooks().at(0).blob.words();
    REQUIRE(after.size() > before.size());
    CHECK(std::equal(before.begin() + 8, before.end(), after.begin() + 8));
    const furl::Words first = early.blobs[0].blob.words();
    CHECK(must(furl::decode(first, 0, {}, after)) == must(furl::decode(first, 0, {}, before)));
    CHECK(must(furl::codebook::inspect(second.blob.words(), after)).public_blocks > 0);
    check_refused(furl::validate(third.blob.words(), before), furl::ErrorCode::invalid_argument, "older state");
}

TEST_CASE("an image is refused without its own public codebook") {
    const furl::File file = test::collect(land_tiles(), {.bpp = 1});
    const furl::File other = test::collect({land_tiles()[3], land_tiles()[4]}, {.bpp = 2, .error_map = false});
    const furl::Words image = file.blobs[0].blob.words();
    using Reader = furl::codebook::Reader<glm::u8vec3>;
    CHECK(static_cast<bool>(Reader::open(image, test::public_codebook_of(file, 0))));
    check_refused(Reader::open(image, test::public_codebook_of(other, 0)), furl::ErrorCode::invalid_argument,
                  "not the public codebook");
    check_refused(Reader::open(image), furl::ErrorCode::invalid_argument, "needs its public codebook");
    check_refused(Reader::open(image, image), furl::ErrorCode::unsupported, "not public-codebook");
}

TEST_CASE("images of unlike colours fall into different categories") {
    const std::vector images{tinted(land_tiles()[0], 0), tinted(land_tiles()[1], 2), tinted(land_tiles()[2], 0),
                             tinted(land_tiles()[3], 2)};
    const auto categories = [&](int count, const std::vector<furl::AnyGrid>& examples, bool survey) {
        Collection collection({.bpp = 1});
        furl::codebook::Survey ahead(collection.options, count);
        for (const furl::AnyGrid& example : examples) must(ahead.add_example(example.view()));
        for (const furl::AnyGrid& image : images) must(ahead.observe(image.view()));
        if (survey) must(collection.prepare(ahead));
        std::string numbers;
        for (const furl::AnyGrid& image : images)
            numbers += must(collection.add("", image.view())).metadata.at("public_codebook").back();
        return numbers;
    };
    CHECK(categories(0, {}, false) == "0101");
    CHECK(std::set<std::string>{"0101", "1010"}.contains(categories(0, {}, true)));
    CHECK(categories(1, {}, true) == "0000");
    CHECK(categories(0, {tinted(land_tiles()[4], 1), tinted(land_tiles()[4], 2), tinted(land_tiles()[4], 0)}, true) ==
          "2121");
}

TEST_CASE("a failed add leaves the collection as it was") {
    Collection collection({.bpp = 1});
    must(collection.add("a", land_tiles()[0].view()));
    const furl::Blob before = collection.public_codebooks()[0].blob;
    collection.options.execution.progress = [](float done) { return done < 0.9F; };
    check_refused(collection.add("b", tinted(land_tiles()[1], 0).view()), furl::ErrorCode::cancelled, "cancelled");
    check_refused(collection.add("public/0", land_tiles()[1].view()), furl::ErrorCode::invalid_argument,
                  "kept for the codebooks");
    REQUIRE(collection.public_codebooks().size() == 1);
    CHECK(collection.public_codebooks()[0].blob == before);
}
