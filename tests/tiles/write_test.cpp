// Writing tiles, in one run or in parts, and reading windows of them.
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/imagery.hpp"
#include "support/scratch.hpp"
#include "support/stored/write_tiles.hpp"
#include "support/terrain.hpp"
#include "support/tiled.hpp"

namespace {

/// A source that counts how often each texel is read.
furl::TileSource counting_source(const furl::AnyGrid& grid, std::vector<int>& reads) {
    reads.assign(grid.shape().texels(), 0);
    return {grid.shape(), [&](const furl::Window& window, const furl::MutableAnyView& texels) {
                for (int i = 0; i < window.extent.x * window.extent.y; ++i) {
                    const glm::ivec2 at = window.origin + glm::ivec2(i % window.extent.x, i / window.extent.x);
                    ++reads.at(at.y * grid.shape().extent.x + at.x);
                }
                return test::source_of(grid).read(window, texels);
            }};
}

furl::Result<std::vector<std::byte>> merged_bytes(const std::vector<std::filesystem::path>& parts, furl::Codec codec,
                                                  const furl::Settings& settings, const furl::TileOptions& options) {
    const test::Scratch scratch;
    furl::OutputFile file = must(furl::OutputFile::create(scratch / "merged.furl"));
    const auto merged = support::merge_tiles(file, parts, [&](const furl::Metadata&, furl::TexelFormat) {
        return support::TileRecipe::of(codec, settings, options);
    });
    if (!merged) return merged.error();
    must(file.commit());
    return support::read_bytes(scratch / "merged.furl");
}

}  // namespace

TEST_CASE("any window of lossless tiles is that of the source") {
    const furl::Codec codec = GENERATE(furl::Codec::rle, furl::Codec::height, furl::Codec::height_resident);
    const glm::ivec2 extent = GENERATE(glm::ivec2(1, 1), glm::ivec2(17, 16), glm::ivec2(65, 49), glm::ivec2(3, 130));
    CAPTURE(codec, extent.x, extent.y);
    const furl::AnyGrid grid = test::patchwork(test::image_shape({furl::Scalar::i16, 1}, extent.x, extent.y), 4);
    const furl::TiledFile file = test::tiled(grid, codec, {}, 16);
    CHECK(must(file.decode(0, {{0, 0}, extent})) == grid);
    test::Random random(2);
    for (int i = 0; i < 20; ++i) {
        const glm::ivec2 origin{random.below(extent.x), random.below(extent.y)};
        const glm::ivec2 size{1 + random.below(extent.x - origin.x), 1 + random.below(extent.y - origin.y)};
        CHECK(must(file.decode(0, {origin, size})) == test::crop(grid, origin, size));
    }
    check_refused(file.decode(0, {{1, 0}, extent}), furl::ErrorCode::invalid_argument, "does not lie within");
    check_refused(file.decode(9, {{0, 0}, {1, 1}}), furl::ErrorCode::invalid_argument, "no overview 9");
}

TEST_CASE("one run reads each texel of an image once") {
    const furl::AnyGrid grid = test::patchwork(test::image_shape({furl::Scalar::u8, 3}, 150, 99), 1);
    std::vector<int> reads;
    test::tiled_bytes(counting_source(grid, reads), furl::Codec::rle, {}, {.side = 32});
    CHECK(reads == std::vector(reads.size(), 1));
}

TEST_CASE("a part reads its own share of the source, and the parts merge into the bytes of one run") {
    const furl::Codec codec = GENERATE(furl::Codec::rle, furl::Codec::height_resident);
    const furl::Settings settings{{"max_error", 3}};
    const auto ground = [](int x, int y) { return x < 700 ? 0 : (x / 9 + y / 7) % 50; };
    furl::AnyGrid grid = test::height_grid(furl::Scalar::u8, {1100, 900}, ground);
    const test::Scratch scratch;
    const auto save_part = [&](int shard, const furl::Settings& given) {
        std::vector<int> reads;
        auto path = scratch / ("part-" + std::to_string(shard));
        must(test::save_tiles(path, counting_source(grid, reads), codec, given,
                              {.side = 64, .shard = shard, .shards = 4}));
        const auto unread = static_cast<double>(std::ranges::count(reads, 0));
        CHECK(unread > 0.6 * static_cast<double>(reads.size()));
        return path;
    };
    std::vector parts{save_part(3, settings), save_part(1, settings), save_part(4, settings), save_part(2, settings)};
    const auto merge = [&] { return merged_bytes(parts, codec, settings, {.side = 64}); };
    CHECK(must(merge()) == test::tiled_bytes(test::source_of(grid), codec, settings, {.side = 64}));

    save_part(2, {{"max_error", 2}});
    check_refused(merge(), furl::ErrorCode::invalid_argument, "other options");
    grid.data()[0] = std::byte{1};
    save_part(2, settings);
    check_refused(merge(), furl::ErrorCode::invalid_argument, "another input");
    parts.pop_back();
    check_refused(merge(), furl::ErrorCode::invalid_argument, "missing: 2/4");
}

TEST_CASE("the directory's description gives a shader that reads every tile") {
    const furl::AnyGrid patches = test::patchwork(test::image_shape({furl::Scalar::u8, 3}, 200, 130), 1);
    const furl::AnyGrid pit = test::height_grid(furl::Scalar::i16, {200, 130}, [](int x, int y) {
        return x > 150 && y > 100 ? 7 : (x < 40 ? 100 : 100 + x * y % 900);
    });
    for (const furl::TiledFile& file :
         {test::tiled(patches, furl::Codec::rle, {}, 64), test::tiled(patches, furl::Codec::vq, {}, 64),
          test::tiled(test::blotches(130), furl::Codec::codebook, {{"bpp", 6}}, 64),
          test::tiled(pit, furl::Codec::height_resident, {{"max_error", 2}, {"no_data", 7}, {"layout", 2}}, 64)}) {
        const furl::TileSet set = must(file.tile_set());
        const std::string text = must(furl::shader_for(set));
        CAPTURE(set.codec);
        must(furl::check_shader(text, set));
        for (const furl::TileId& tile : test::all_tiles(set.tiling))
            must(furl::check_shader(text, must(file.read(tile)).words()));
        check_refused(furl::check_shader(must(furl::shader_for(must(file.read({})).words())), set),
                      furl::ErrorCode::unsupported, "the shader");
    }
}

TEST_CASE("tiles that cannot be written leave the old file, and say why") {
    const furl::AnyGrid grid = test::patchwork(test::image_shape({furl::Scalar::u8, 3}, 70, 70), 1);
    const test::Scratch scratch;
    const auto path = scratch / "kept.furl";
    must(test::save_tiles(path, test::source_of(grid), furl::Codec::rle, {}, {.side = 32}));
    const std::vector<std::byte> before = support::read_bytes(path);
    const auto save = [&](const furl::TileSource& source, furl::Codec codec, const furl::Settings& settings,
                          const furl::TileOptions& options) {
        auto saved = test::save_tiles(path, source, codec, settings, options);
        CHECK(support::read_bytes(path) == before);
        return saved;
    };
    using enum furl::ErrorCode;
    const furl::TileSource source = test::source_of(grid);
    const furl::TileSource failing{
        grid.shape(), [&](const furl::Window& window, const furl::MutableAnyView& texels) {
            return window.origin.y > 0 ? furl::Error{io, "the tape broke"} : source.read(window, texels);
        }};
    check_refused(save(failing, furl::Codec::rle, {}, {.side = 32}), io, "the tape broke");
    check_refused(save({grid.shape(), {}}, furl::Codec::rle, {}, {}), invalid_argument, "no function");
    check_refused(save(source, furl::Codec::adaptive, {}, {}), unsupported, "not adaptive");
    check_refused(save(source, furl::Codec::rle, {{"codewords", 9}}, {}), invalid_argument, "codewords");
    check_refused(save(source, furl::Codec::rle, {}, {.side = 33}), invalid_argument, "even");
    check_refused(save(source, furl::Codec::rle, {{"bpp", 0.01}}, {.side = 32}), unreachable_goal, "some tiles");
    check_refused(save(source, furl::Codec::rle, {}, {.shard = 3, .shards = 2}), invalid_argument, "shard");
    check_refused(save(source, furl::Codec::rle, {}, {.execution = {.progress = [](float) { return false; }}}),
                  cancelled, "cancel");
}
