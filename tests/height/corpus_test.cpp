// Guards the sizes that the docs report, and the bound on real terrain.
#include "support/corpus.hpp"

#include "support/catch.hpp"
#include "support/terrain.hpp"

namespace height = furl::height;

TEST_CASE("real terrain is smaller than with its peers", "[corpus]") {
    if (test::corpus().empty()) return;
    const std::vector<test::PeerRow> rows = test::peer_table("heights.tsv");
    REQUIRE_FALSE(rows.empty());
    double against_lerc = 1;
    double against_best = 1;
    for (const test::PeerRow& row : rows) {
        CAPTURE(row.at("file"), row.at("max_error"));
        const auto number = [&](const char* column) { return std::stod(row.at(column)); };
        const test::Terrain terrain = test::read_terrain(test::corpus() / row.at("file"));
        const auto size = static_cast<double>(
            must(height::encode(terrain.grid.view(), {.max_error = number("max_error"), .no_data = terrain.no_data}))
                .size_bytes());
        const double best = std::min(number("sz3"), number("jpeg_ls"));
        CHECK(size <= 1.08 * best);
        against_best *= std::pow(size / best, 1.0 / static_cast<double>(rows.size()));
        against_lerc *= std::pow(size / number("lerc_zstd"), 1.0 / static_cast<double>(rows.size()));
        CHECK(static_cast<double>(
                  must(height::resident::encode(terrain.grid.view(), {number("max_error"), terrain.no_data}))
                      .size_bytes()) < number("lerc"));
    }
    CHECK(against_best <= 0.92);
    CHECK(against_lerc <= 0.395);
}

TEST_CASE("hills at 5 m reach the thesis's 37:1, also as small tiles", "[corpus]") {
    if (test::corpus().empty()) return;
    const furl::AnyGrid grid = test::read_terrain(test::corpus() / "dem" / "N55W003.hgt").grid;
    for (const int side : {256, 2048}) {
        std::size_t bytes = 0;
        for (const furl::AnyGrid& tile : test::cut_into_tiles(grid, side))
            bytes += must(height::encode(tile.view(), {.max_error = 5})).size_bytes();
        CHECK(37 * bytes <= 4 * grid.shape().texels());
    }
}

TEST_CASE("no height of real terrain is beyond its bound", "[corpus]") {
    for (const auto& path : test::corpus_files("dem")) {
        const test::Terrain terrain = test::read_terrain(path);
        for (const double bound : {0.0, 0.1, 5.0}) {
            if (bound < 1 && terrain.grid.shape().texels() > 1e7) continue;  // one pass over the largest is enough
            // A stream's layouts differ only in their shared edges, so layout 2 has those.
            for (const test::Form form :
                 {test::Form{false, bound}, {true, bound}, {false, bound, true, 2}, {true, bound, true, 2}}) {
                CAPTURE(path, bound, form.resident, form.layout);
                CHECK(test::first_broken_promise(terrain, test::encode_terrain(terrain, form), {bound}).empty());
            }
        }
    }
}
