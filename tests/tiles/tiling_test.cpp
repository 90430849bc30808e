#include "support/catch.hpp"
#include "support/samples/samples.hpp"

namespace {

/// Four tiles of heights, and no overview.
std::vector<std::byte> tiled_terrain(const furl::Tiling& tiling) {
    furl::File file{{}, tiling.metadata()};
    for (int i = 0; i < 4; ++i) {
        const furl::TileId tile{0, {i % 2, i / 2}};
        file.blobs.push_back(
            {tile.name(), must(furl::height::encode(support::sample_terrain(tiling.window(tile).extent).view()))});
    }
    return must(furl::save_to_memory(file));
}

}  // namespace

TEST_CASE("tiles cover every overview exactly, and end in one") {
    for (const bool shared_edges : {false, true}) {
        for (const glm::ivec2 extent : {glm::ivec2(1, 1), {16, 17}, {17, 33}, {1000, 2}, {76000, 513}}) {
            const furl::Tiling tiling{extent, 16, shared_edges};
            CAPTURE(shared_edges, extent.x, extent.y);
            for (int overview = 0; overview < tiling.overviews(); ++overview) {
                const furl::Window last = tiling.window({overview, tiling.counts(overview) - 1});
                CHECK(last.origin + last.extent == tiling.extent_of(overview));
                CHECK(std::min(last.extent.x, last.extent.y) > 0);
                CHECK(tiling.counts(overview + 1) == (tiling.counts(overview) + 1) / 2);
                CHECK((tiling.counts(overview) == glm::ivec2(1)) == (overview + 1 == tiling.overviews()));
            }
        }
    }
}

TEST_CASE("reading one tile touches only the directory and that tile, and its coarse levels far less") {
    const furl::Tiling tiling{{257, 200}, 128, true};
    const std::vector<std::byte> bytes = tiled_terrain(tiling);
    std::vector<bool> touched(bytes.size());
    const auto tiles = must(
        furl::TiledFile::open(furl::FileReader::open(bytes.size(), [&](std::uint64_t offset, std::span<std::byte> to) {
            std::copy_n(&bytes[offset], to.size(), to.begin());
            std::fill_n(touched.begin() + static_cast<std::ptrdiff_t>(offset), to.size(), true);
            return furl::Result<void>();
        })));
    const furl::TileId tile{0, {1, 0}};
    const furl::DirectoryEntry entry = must(tiles.entry(tile));
    const furl::Blob coarse = must(tiles.read_coarse_levels(tile, 3));
    CHECK(std::cmp_less(std::count(touched.begin(), touched.end(), true), entry.size_bytes / 10));

    const furl::Blob whole = must(tiles.read(tile));
    CHECK(must(furl::decode(coarse.words(), 3)) == must(furl::decode(whole.words(), 3)));
    std::vector<bool> expected(bytes.size());
    std::fill_n(expected.begin(), tiles.file().directory().entries[0].offset, true);
    std::fill_n(expected.begin() + static_cast<std::ptrdiff_t>(entry.offset), entry.size_bytes, true);
    CHECK(touched == expected);

    check_refused(tiles.read({0, {2, 0}}), furl::ErrorCode::invalid_argument, "no tile tiles/0/2/0");
    check_refused(tiles.read({1}), furl::ErrorCode::truncated, "lacks tiles/1/0/0");
}

TEST_CASE("a deflated tile gives its coarse levels too") {
    const furl::Blob flat = must(furl::height::encode(furl::AnyGrid({{}, 2, {129, 129, 1, 1}}).view()));
    const auto bytes = must(furl::save_to_memory(
        {{{furl::TileId().name(), flat}}, furl::Tiling{{129, 129}, 128, true}.metadata()}, {.deflate = true}));
    const auto tiles = must(furl::TiledFile::open(furl::FileReader::open(bytes)));
    REQUIRE(must(tiles.entry({})).deflated);
    CHECK(must(tiles.read_coarse_levels({}, 3)) == flat);
}

TEST_CASE("offsets beyond 4 GiB reach the engine's callback whole") {
    const furl::Blob blob = must(furl::height::encode(support::sample_terrain({9, 9}).view()));
    const auto stored = std::as_bytes(blob.words());
    constexpr std::uint64_t far = std::uint64_t{5} << 30;
    const auto start = furl::detail::write_directory(
        {{}, {{"far", {}, far, stored.size(), stored.size(), furl::detail::crc_of(stored)}}});
    const auto file =
        must(furl::FileReader::open(far + stored.size(), [&](std::uint64_t offset, std::span<std::byte> to) {
            std::copy_n(offset >= far ? &stored[offset - far] : &start.at(offset), to.size(), to.begin());
            return furl::Result<void>();
        }));
    CHECK(must(file.read(*file.find("far"))) == blob);
}

TEST_CASE("a tiling beyond the limits is refused") {
    check_refused(furl::Tiling{{100, 100}, 33}.check(), furl::ErrorCode::invalid_argument, "even");
    check_refused(furl::Tiling::from_metadata(furl::Tiling{{1 << 24, 1 << 24}, 16}.metadata()),
                  furl::ErrorCode::corrupt, "at most 2^21 tiles");
}
