// The directory of a tiled file of version 2.
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/scratch.hpp"
#include "support/terrain.hpp"
#include "support/tiled.hpp"
#include "support/values.hpp"

#include <furl/tiles/output.hpp>

namespace {

/// Opens bytes lazily, and counts what is read of them.
struct CountedFile {
    std::vector<std::byte> bytes;
    std::size_t reads = 0, bytes_read = 0;
    bool is_down = false;

    furl::Result<furl::TiledFile> open() {
        return furl::TiledFile::open(bytes.size(), [this](std::uint64_t offset, std::span<std::byte> to) {
            if (is_down) return furl::Result<void>(furl::Error{furl::ErrorCode::io, "the server is down"});
            REQUIRE(offset + to.size() <= bytes.size());
            ++reads;
            bytes_read += to.size();
            std::copy_n(bytes.data() + offset, to.size(), to.begin());
            return furl::Result<void>();
        });
    }
};

double number_of_tile(const furl::TileId& tile) {
    return tile.overview * 1e6 + tile.at.y * 1e3 + tile.at.x;
}

/// No two tiles have the same record, so its directory has every level that one can have.
std::vector<std::byte> deepest_file(const furl::Tiling& tiling, const furl::Metadata& metadata) {
    const test::Scratch scratch;
    furl::OutputFile file = must(furl::OutputFile::create(scratch / "deep.furl"));
    furl::detail::TileOutput output(file, false);
    auto record = must(output.place(must(furl::rle::encode(furl::AnyGrid(test::image_shape({}, 16, 16)).view()))));
    for (const furl::TileId& tile : test::all_tiles(tiling)) {
        record.bounds.lowest = number_of_tile(tile);
        output.add(tile, record);
    }
    must(output.finish({tiling}, metadata));
    must(file.commit());
    return support::read_bytes(scratch / "deep.furl");
}

/// An overview's surface over a sample of overview 0: bilinear, and as two triangles.
glm::dvec2 surface_over(const std::vector<double>& heights, const furl::Tiling& tiling, int overview, glm::ivec2 at) {
    const glm::ivec2 extent = tiling.extent_of(overview), cell = glm::min(at >> overview, extent - 2);
    const glm::dvec2 from(cell << overview), to(glm::min((cell + 1) << overview, tiling.extent - 1));
    const glm::dvec2 w = (glm::dvec2(at) - from) / (to - from);
    const auto corner = [&](int x, int y) { return heights[(cell.y + y) * extent.x + cell.x + x]; };
    const double a = corner(0, 0), b = corner(1, 0), c = corner(0, 1), d = corner(1, 1);
    return {glm::mix(glm::mix(a, b, w.x), glm::mix(c, d, w.x), w.y),
            w.x + w.y <= 1 ? a + w.x * (b - a) + w.y * (c - a) : d + (1 - w.x) * (c - d) + (1 - w.y) * (b - d)};
}

}  // namespace

TEST_CASE("a lazy open reads at most 32 KiB, and a tile at most two reads more than its own") {
    const furl::Tiling tiling{{16 * 256, 16 * 256}, 16};
    const furl::Metadata metadata{{"note", std::string(50000, 'x')}};
    CountedFile counted{deepest_file(tiling, metadata)};
    REQUIRE(counted.bytes.size() > 2'000'000);
    const furl::TiledFile file = must(counted.open());
    CHECK(must(file.tile_set()).tiling.extent == tiling.extent);
    must(furl::shader_for(must(file.tile_set())));
    CHECK(counted.bytes_read <= 32 << 10);

    const std::vector<furl::TileId> tiles = test::all_tiles(tiling);
    test::Random random(1);
    std::size_t most_reads = 0;
    for (int i = 0; i < 100; ++i) {
        const furl::TileId tile = tiles[random.below(static_cast<int>(tiles.size()))];
        counted.reads = 0;
        must(file.read(tile));
        most_reads = std::max(most_reads, counted.reads);
        REQUIRE(must(file.bounds(tile)).lowest == number_of_tile(tile));
    }
    CHECK(most_reads == 3);
    CHECK(must(file.metadata()).at("note") == metadata.at("note"));

    // A read that failed can be made again.
    const furl::TiledFile fresh = must(counted.open());
    counted.is_down = true;
    check_refused(fresh.read({0, {200, 3}}), furl::ErrorCode::io, "the server is down");
    counted.is_down = false;
    CHECK(fresh.read({0, {200, 3}}));

    counted.bytes[100'000] ^= std::byte{1};
    const furl::TiledFile damaged = must(counted.open());
    int refused = 0;
    for (int i = 0; i < 256 * 256; i += 8) refused += damaged.bounds({0, {i % 256, i / 256}}) ? 0 : 1;
    CHECK((refused > 0 && refused <= 256 / 8));
}

TEST_CASE("equal tiles are stored once, and what a source knows to be empty is not read") {
    const furl::AnyGrid island = test::patchwork(test::image_shape({furl::Scalar::u8, 3}, 32, 32), 1);
    const std::array<glm::ivec2, 2> places{{{320, 64}, {2048, 4000}}};
    std::size_t texels_read = 0;
    const auto is_sea = [&](const furl::Window& window) {
        return std::ranges::none_of(places, [&](glm::ivec2 place) {
            return place == glm::clamp(place, window.origin, window.origin + window.extent - 1);
        });
    };
    const auto read = [&](const furl::Window& window, const furl::MutableAnyView& texels) {
        texels_read += texels.shape.texels();
        furl::detail::copy_texels(is_sea(window) ? furl::AnyGrid(texels.shape).view() : island.view(), texels);
        return furl::Result<void>();
    };
    const std::vector<std::byte> bytes = test::tiled_bytes(
        {test::image_shape(island.shape().format, 4099, 4097), read, is_sea}, furl::Codec::rle, {}, {.side = 32});
    CHECK(texels_read < 3 * 32 * 32);
    CHECK(bytes.size() < 20'000);

    const furl::TiledFile file = must(furl::TiledFile::open(bytes));
    CHECK(must(file.entry({0, places[0] / 32})).offset == must(file.entry({0, places[1] / 32})).offset);
    CHECK(must(file.decode(0, {places[1], {32, 32}})) == island);
    CHECK(must(file.decode(0, {{4000, 4090}, {99, 7}})) ==
          furl::AnyGrid(test::image_shape(island.shape().format, 99, 7)));
}

TEST_CASE("the released ways to open a file list every tile of version 2") {
    const furl::AnyGrid grid = test::patchwork(test::image_shape({furl::Scalar::u16, 1}, 70, 33), 2);
    const std::vector<std::byte> bytes = test::tiled_bytes(test::source_of(grid), furl::Codec::rle, {},
                                                           {.side = 16, .metadata = {{"a", "b"}}, .deflate = true});
    const furl::FileReader reader = must(furl::FileReader::open(bytes));
    const furl::TiledFile lazy = must(furl::TiledFile::open(bytes)), eager = must(furl::TiledFile::open(reader));
    const std::vector<furl::TileId> tiles = test::all_tiles(lazy.tiling());
    CHECK(reader.directory().entries.size() == tiles.size());
    CHECK(reader.directory().metadata == must(lazy.metadata()));
    CHECK(reader.directory().metadata.at("a") == "b");
    CHECK(must(furl::Tiling::from_metadata(reader.directory().metadata)).extent == glm::ivec2(70, 33));
    for (const furl::TileId& tile : tiles) {
        CHECK(must(reader.read(*reader.find(tile.name()))) == must(lazy.read(tile)));
        CHECK(must(eager.read(tile)) == must(lazy.read(tile)));
    }
}

TEST_CASE("a tile's range covers every finer tile below it, and no more") {
    using enum furl::Codec;
    const furl::Codec codec = GENERATE(rle, vq, height, height_resident);
    constexpr double no_data = 7;
    const furl::AnyGrid grid =
        test::with_voids(test::scene(test::image_shape({furl::Scalar::u16, 1}, 101, 70), 3), no_data, 3);
    furl::Settings settings{{"no_data", no_data}};
    if (codec != vq) settings["max_error"] = 900;
    const furl::TiledFile file = test::tiled(grid, codec, settings, 16);
    const furl::Tiling& tiling = file.tiling();
    for (const furl::TileId& tile : test::all_tiles(tiling)) {
        std::vector<double> values;
        for (const furl::TileId& below : test::all_tiles(tiling)) {
            if (below.overview > tile.overview || (below.at >> (tile.overview - below.overview)) != tile.at) continue;
            const std::vector<double> own = test::values_of(must(furl::decode(must(file.read(below)).words())));
            std::ranges::remove_copy(own, std::back_inserter(values), no_data);
        }
        CAPTURE(codec, tile.name());
        const furl::TileBounds bounds = must(file.bounds(tile));
        CHECK(values.empty() == (bounds.lowest > bounds.highest));
        if (values.empty()) continue;
        // Heights have the range of their headers, which also covers the source.
        const double slack = tiling.shared_edges ? 2 * 900 : 0;
        const auto [lowest, highest] = std::ranges::minmax(values);
        CHECK(bounds.lowest == std::clamp(bounds.lowest, lowest - slack, lowest));
        CHECK(bounds.highest == std::clamp(bounds.highest, highest, highest + slack));
    }
}

TEST_CASE("no overview of heights is further from overview 0 than its tile's error says") {
    const furl::Codec codec = GENERATE(furl::Codec::height, furl::Codec::height_resident);
    const glm::ivec2 extent = GENERATE(glm::ivec2(129, 65), glm::ivec2(99, 82));
    const bool filtered = GENERATE(false, true);
    const furl::AnyGrid grid = test::scene(test::image_shape({furl::Scalar::i16, 1}, extent.x, extent.y), 5);
    const std::vector<std::byte> bytes = test::tiled_bytes(test::source_of(grid), codec, {{"max_error", 300}},
                                                           {.side = 16, .filtered_overviews = filtered});
    const furl::TiledFile file = must(furl::TiledFile::open(bytes));
    const furl::Tiling& tiling = file.tiling();
    std::vector<std::vector<double>> overviews(tiling.overviews());
    for (int i = 0; i < tiling.overviews(); ++i)
        overviews[i] = test::values_of(must(file.decode(i, {{0, 0}, tiling.extent_of(i)})));

    for (const furl::TileId& tile : test::all_tiles(tiling)) {
        const glm::ivec2 first = tile.at * 16 << tile.overview;
        const glm::ivec2 last = glm::min((tile.at + 1) * 16 << tile.overview, extent - 1);
        double furthest = 0;
        for (int y = first.y; y <= last.y; ++y) {
            for (int x = first.x; x <= last.x; ++x) {
                const glm::dvec2 off = glm::abs(surface_over(overviews[tile.overview], tiling, tile.overview, {x, y}) -
                                                overviews[0][y * extent.x + x]);
                furthest = std::max({furthest, off.x, off.y});
            }
        }
        CAPTURE(codec, extent.x, filtered, tile.name());
        const double error = must(file.bounds(tile)).error;
        CHECK(furthest <= error);
        CHECK(error <= 4 * furthest);
    }
}
