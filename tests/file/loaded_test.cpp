// From a file to a reader, and the traps on the way.
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/grids.hpp"
#include "support/imagery.hpp"
#include "support/scratch.hpp"

TEST_CASE("load_reader gives a reader that owns its words") {
    using Reader = furl::rle::Reader<glm::u8vec3, 2>;
    const test::Scratch scratch;
    furl::AnyGrid image = test::patchwork(test::image_shape({furl::Scalar::u8, 3}, 70, 50), 1);
    const furl::Blob blob = must(furl::rle::encode(image.view()));
    must(furl::save(scratch / "one.furl", {{{"map", blob, {{"unit", "m"}}}}}));
    must(furl::save(scratch / "two.furl", {{{"a", blob}, {"b", blob}}}));

    const auto copy = [&] {
        const auto first = must(furl::load_reader<Reader>(scratch / "one.furl"));
        return std::vector{first}[0];
    }();
    CHECK(copy.fetch({69, 49}) == test::typed<glm::u8vec3, 2>(image)[{69, 49}]);
    CHECK(copy.metadata().at("unit") == "m");
    CHECK(must(furl::load_reader<Reader>(scratch / "two.furl", "b")).extent() == glm::ivec2(70, 50));

    using furl::ErrorCode;
    check_refused(furl::load_reader<Reader>(scratch / "two.furl"), ErrorCode::invalid_argument, "name the one");
    check_refused(furl::load_reader<Reader>(scratch / "two.furl", "c"), ErrorCode::invalid_argument, "no blob named");
    check_refused(furl::load_reader<Reader>(scratch / "none.furl"), ErrorCode::io, "none.furl");
    check_refused(furl::load_reader<furl::vq::Reader<glm::u8vec3, 2>>(scratch / "one.furl"), ErrorCode::unsupported,
                  "holds rle");

    const std::vector<std::byte> bytes = support::read_bytes(scratch / "one.furl");
    std::vector<std::uint32_t> whole(bytes.size() / 4);
    std::memcpy(whole.data(), bytes.data(), 4 * whole.size());
    check_refused(Reader::open(whole), ErrorCode::corrupt, "load_reader");
}

TEST_CASE("a plain Reader that is copied from load_reader's keeps the words alive") {
    furl::AnyGrid grid = test::ripples(test::image_shape({furl::Scalar::u8, 1}, 70, 50));
    const auto check = [&]<class Reader>(furl::Codec codec, std::type_identity<Reader>) {
        const furl::Blob blob = must(furl::encode(codec, grid.view()));
        const std::vector<std::byte> bytes = must(furl::save_to_memory({{{"grid", blob}}}));
        const Reader reader = *furl::load_reader<Reader>(bytes);
        // Where no sanitizer looks, these would take the place of words that were freed.
        const std::vector<std::vector<std::uint32_t>> others(16, std::vector<std::uint32_t>(blob.words().size(), 0));
        furl::AnyGrid decoded(grid.shape());
        must(reader.decode(0, test::typed<std::uint8_t, 2>(decoded)));
        CHECK(decoded == must(furl::decode(blob.words())));
    };
    check(furl::Codec::rle, std::type_identity<furl::rle::Reader<std::uint8_t, 2>>());
    check(furl::Codec::height, std::type_identity<furl::height::Reader<std::uint8_t>>());
    check(furl::Codec::height_resident, std::type_identity<furl::height::resident::Reader<std::uint8_t>>());
}

TEST_CASE("load_reader brings an image's public codebook") {
    const test::Scratch scratch;
    const furl::AnyGrid image = test::imagery_tiles(256, 1)[0];
    furl::codebook::Collection collection;
    const furl::NamedBlob named = must(collection.add("tile", image.view()));
    const furl::NamedBlob book = collection.public_codebooks()[0];
    must(furl::save(scratch / "tile.furl", {{named, book}, collection.metadata()}));
    const auto reader = must(furl::load_reader<furl::codebook::Reader<glm::u8vec3>>(scratch / "tile.furl"));
    CHECK(furl::Blob(reader.public_codebook()) == book.blob);
}

TEST_CASE("a writer gives the same bytes whatever it was told to expect") {
    const test::Scratch scratch;
    const furl::NamedBlob named{"map",
                                must(furl::rle::encode(test::patchwork(test::image_shape({}, 300, 200), 2).view()))};
    const furl::Directory right{{}, {{named.name, {}}}}, too_long{{{"note", std::string(5000, 'x')}}, {}};
    must(furl::save(scratch / "saved.furl", {{named}}));
    for (const furl::Directory& outline : {right, too_long, furl::Directory()}) {
        auto writer = must(furl::FileWriter::create(scratch / "written.furl"));
        writer.expect(outline);
        must(writer.add(named));
        must(writer.commit());
        CHECK(support::read_bytes(scratch / "written.furl") == support::read_bytes(scratch / "saved.furl"));
    }
}
