// The pager as a state machine: what it asks for, keeps and gives up.
#include <set>

#include "support/catch.hpp"
#include "support/imagery.hpp"
#include "support/samples/samples.hpp"
#include "support/terrain.hpp"
#include "support/tiled.hpp"

namespace {

/// A host's copy of the words, which it reads by docs/formats.md and with none of the pager's code.
class VideoMemory {
public:
    VideoMemory(const furl::Pager& pager, const furl::TiledFile& file)
        : tiling_(file.tiling()), words_(pager.words().size()) {
        for (const furl::TileId& tile : test::all_tiles(tiling_)) blobs_[tile.name()] = must(file.read(tile));
    }

    void finish_frame(furl::Pager& pager) {
        for (const auto& change : pager.finish_frame()) std::ranges::copy(change.words, &words_.at(change.first_word));
    }

    bool has(const furl::TileId& tile) const { return std::cmp_equal(entry(tile) % 32, tile.overview); }

    std::set<std::string> resident() const {
        std::set<std::string> names;
        for (const furl::TileId& tile : test::all_tiles(tiling_)) {
            if (has(tile)) names.insert(tile.name());
        }
        return names;
    }

    /// Empty if every entry points at the whole blob of the finest resident tile over its place.
    std::string first_wrong_entry() const {
        for (const furl::TileId& tile : test::all_tiles(tiling_)) {
            if (!has(tile)) {
                if (!tiling_.has(tile.parent()) || entry(tile) != entry(tile.parent())) return tile.name();
                continue;
            }
            const furl::Words blob = blobs_.at(tile.name()).words();
            const std::size_t address = std::size_t{entry(tile)} / 32 * 4;
            if (address + blob.size() > words_.size() || !std::equal(blob.begin(), blob.end(), &words_[address]))
                return tile.name();
        }
        return "";
    }

private:
    std::uint32_t entry(const furl::TileId& tile) const {
        return words_.at(words_[16 + tile.overview] + tile.at.y * tiling_.counts(tile.overview).x + tile.at.x);
    }

    furl::Tiling tiling_;
    std::vector<std::uint32_t> words_;
    std::map<std::string, furl::Blob> blobs_;
};

/// 13 x 9 tiles, from under a hundred bytes to some thousands.
const furl::TiledFile& uneven_map() {
    static const furl::TiledFile file = [] {
        test::Random random(1);
        const auto texel = [&](glm::ivec4 at, int) {
            return random.below(2000) < at.x * at.y / 99 ? random.below(99) : 0;
        };
        return test::tiled(test::make_grid(test::image_shape({furl::Scalar::u8, 3}, 385, 270), texel), furl::Codec::rle,
                           {}, 32);
    }();
    return file;
}

furl::Window random_window(test::Random& random, glm::ivec2 extent) {
    return {{random.below(extent.x) - 20, random.below(extent.y) - 20}, {1 + random.below(150), 1 + random.below(150)}};
}

}  // namespace

TEST_CASE("with random wants, late tiles and tiny budgets, every entry points at a whole, right tile") {
    const furl::TiledFile& file = uneven_map();
    const unsigned seed = GENERATE(range(0U, 12U));
    test::Random random(seed);
    const std::size_t pool_bytes = 5000 + random.below(seed % 2 == 0 ? 9000 : 90000);
    furl::Pager pager = must(furl::Pager::open(file, {pool_bytes, seed % 3 == 0 ? 150 : 0}));
    VideoMemory video(pager, file);
    std::vector<furl::TileId> late;
    std::size_t most_resident = 0;
    furl::Window view = random_window(random, file.tiling().extent);
    for (int frame = 0; frame < 150; ++frame) {
        CAPTURE(seed, frame);
        if (random.below(5) == 0) view = random_window(random, file.tiling().extent);
        pager.want(0, view);
        pager.want({random.below(6), {random.below(14), random.below(10)}});
        for (const furl::TileId& tile : pager.missing(random.below(9))) {
            REQUIRE(std::ranges::count(late, tile) == 0);
            late.push_back(tile);
        }
        if (const furl::TileId unasked{0, {random.below(13), random.below(9)}}; random.below(9) == 0) {
            std::erase(late, unasked);
            pager.add(unasked, file.read(unasked));
        }
        std::erase_if(late, [&](const furl::TileId& tile) {
            if (random.below(3) > 0) return false;
            const furl::Error cancelled{furl::ErrorCode::cancelled, "no longer in view"};
            pager.add(tile, random.below(8) == 0 ? cancelled : file.read(tile));
            return true;
        });
        video.finish_frame(pager);
        REQUIRE(video.first_wrong_entry().empty());
        REQUIRE(pager.words().size_bytes() <= pool_bytes);
        most_resident = std::max(most_resident, video.resident().size());
    }
    CHECK(most_resident > 1);
}

TEST_CASE("a resting camera loads nothing more, and what does not fit goes coarser everywhere alike") {
    const furl::TiledFile& file = uneven_map();
    const glm::ivec2 extent = file.tiling().extent;
    std::set<int> overviews_seen;
    for (std::size_t pool_bytes = 5000; pool_bytes < 500'000; pool_bytes += pool_bytes / 4) {
        CAPTURE(pool_bytes);
        furl::Pager pager = must(furl::Pager::open(file, {pool_bytes}));
        const auto want = [&] { pager.want(0, {{0, 0}, extent}); };
        CHECK(test::settle(pager, file, want) <= std::ssize(test::all_tiles(file.tiling())));
        // For longer than it remembers tiles that are not wanted.
        int loaded = 0;
        for (int frame = 0; frame < 530; ++frame) loaded += test::settle(pager, file, want);
        CHECK(loaded == 0);

        std::set<int> shown;
        for (int i = 0; i < 13 * 9; ++i)
            shown.insert(pager.overview_at(glm::dvec2(glm::ivec2(i % 13, i / 13) * 32) / glm::dvec2(extent) + 1e-6));
        CHECK(*shown.rbegin() - *shown.begin() <= 1);
        overviews_seen.insert(*shown.rbegin());
    }
    CHECK(overviews_seen == std::set{0, 1, 2, 3, 4});
}

TEST_CASE("a tile under a fifth of the pool evicts nothing while that much is free") {
    const furl::TiledFile& file = uneven_map();
    constexpr std::size_t pool_bytes = 20'000;
    furl::Pager pager = must(furl::Pager::open(file, {pool_bytes}));
    VideoMemory video(pager, file);
    test::Random random(4);
    int checked = 0, evictions = 0;
    for (int frame = 0; frame < 600; ++frame) {
        video.finish_frame(pager);
        const furl::TileId tile{0, {random.below(13), random.below(9)}};
        if (video.has(tile)) {
            // An empty tile in its place leaves a gap.
            const glm::ivec2 size = file.tiling().window(tile).extent;
            const furl::AnyGrid empty(test::image_shape({furl::Scalar::u8, 3}, size.x, size.y));
            must<void>(pager.add(tile, furl::rle::encode(empty.view())));
            continue;
        }
        const furl::Blob blob = must(file.read(tile));
        const std::set<std::string> before = video.resident();
        const bool has_room = pager.free_bytes() >= pool_bytes / 5 && blob.size_bytes() + 32 < pool_bytes / 5;
        must<void>(pager.add(tile, blob));
        video.finish_frame(pager);
        REQUIRE(video.has(tile));
        const bool kept_all = std::ranges::includes(video.resident(), before);
        if (has_room) REQUIRE(kept_all);
        checked += has_room && evictions > 0 ? 1 : 0;
        evictions += kept_all ? 0 : 1;
    }
    CHECK(checked >= 10);
}

TEST_CASE("a tile that is damaged, missing or of the wrong kind leaves its ancestor, and is reported once") {
    using enum furl::ErrorCode;
    const furl::TiledFile& file = uneven_map();
    const furl::TileId tile{0, {11, 7}};
    const furl::Blob right = must(file.read(tile));
    std::vector<std::uint32_t> cut(right.words().begin(), right.words().end() - 9);
    const furl::AnyGrid grey(test::image_shape({furl::Scalar::u8, 1}, 32, 32));
    const std::vector<std::tuple<furl::Result<furl::Blob>, furl::ErrorCode, std::string>> wrong{
        {furl::Error{io, "404"}, io, "tiles/0/11/7: 404"},
        {furl::Blob(cut), truncated, "tiles/0/11/7"},
        {file.read({0, {12, 0}}), invalid_argument, "its place takes rle of 32 x 32"},
        {furl::rle::encode(grey.view()), invalid_argument, "uint8x3"},
        {furl::vq::encode(must(furl::decode(right.words())).view()), invalid_argument, "it holds vq"}};
    for (const auto& [blob, code, cause] : wrong) {
        furl::Pager pager = must(furl::Pager::open(file));
        const auto want = [&] { pager.want(tile); };
        test::settle(pager, file, [&] { pager.want(tile.parent()); });
        want();
        REQUIRE(pager.missing(8) == std::vector{tile});
        CHECK(pager.missing(8).empty());
        check_refused<void>(pager.add(tile, blob), code, cause);
        const glm::dvec2 uv = glm::dvec2(11.5, 7.5) * 32.0 / glm::dvec2(file.tiling().extent);
        CHECK(test::settle(pager, file, want) == 0);
        CHECK(pager.overview_at(uv) == 1);

        // It can still be given, and a wrong one does not then replace it.
        must<void>(pager.add(tile, right));
        CHECK_FALSE(pager.add(tile, blob));
        CHECK(pager.overview_at(uv) == 0);
    }
    furl::Pager pager = must(furl::Pager::open(file));
    check_refused<void>(pager.add({0, {13, 0}}, right), invalid_argument, "no tile tiles/0/13/0");
    check_refused<void>(pager.add({furl::TileId::public_codebook}, right), invalid_argument, "no tile");
}

TEST_CASE("a tile that the set's shader would misread is refused") {
    const furl::TiledFile file = test::tiled(support::sample_map({128, 64}), furl::Codec::rle, {{"colors", 8}}, 64);
    furl::Pager pager = must(furl::Pager::open(file));
    const furl::Blob direct = must(furl::rle::encode(test::blotches(64).view()));
    check_refused<void>(pager.add({}, direct), furl::ErrorCode::unsupported, "shader");

    furl::TileSet any = must(file.tile_set());
    any.choices.clear();
    CHECK(must(furl::Pager::open(any)).add({}, direct));
}

TEST_CASE("options that cannot work are refused") {
    using enum furl::ErrorCode;
    const furl::TiledFile& file = uneven_map();
    check_refused(furl::Pager::open(file, {0}), too_large, "no room for a tile beside the table");
    check_refused(furl::Pager::open(file, {1200}), too_large, "tiles/4/0/0: it takes");
    check_refused(furl::Pager::open(file, {std::size_t{1} << 31}), too_large, "2 GiB");
    check_refused(furl::Pager::open(file, {.cache_side = 46}), invalid_argument, "one slot of 48");
    check_refused(furl::Pager::open(file, {.fills_per_frame = 0}), invalid_argument, "at least one");
    check_refused(furl::Pager::open(file, {.anisotropy = 16}), invalid_argument, "from 1 to 8");
    check_refused(furl::Pager::open(furl::TileSet()), invalid_argument, "side");
    check_refused(furl::TilesReader<float>::open(must(furl::Pager::open(file))), invalid_argument, "uint8x3");
}

TEST_CASE("feedback that is garbage, and windows that are anywhere, ask only for tiles that exist") {
    const furl::TiledFile& file = uneven_map();
    furl::Pager pager = must(furl::Pager::open(file, {1 << 20}));
    test::Random random(5);
    std::vector<std::uint32_t> garbage(100'000);
    for (std::uint32_t& word : garbage) word = random.bits();
    pager.want(garbage);
    constexpr int most = std::numeric_limits<int>::max();
    for (const furl::Window& window :
         {furl::Window{{most, most}, {most, most}}, {{-most, 0}, {-most, 5}}, {{9, 9}, {0, 0}}})
        pager.want(0, window);
    CHECK(pager.missing(999).empty());

    // These have the tag of a request.
    for (std::uint32_t& word : garbage) word = 0x29U << 26 | random.below(32) << 21 | random.below(300);
    pager.want(garbage);
    pager.want(most, {{-most, -most}, {most, most}});
    const std::vector<furl::TileId> missing = pager.missing(999);
    CHECK(missing.size() + 1 == test::all_tiles(file.tiling()).size());
    CHECK(std::ranges::all_of(missing, [&](const furl::TileId& tile) { return file.tiling().has(tile); }));
}

TEST_CASE("a host whose every read comes later pages codebook tiles") {
    const furl::AnyGrid aerial = support::sample_imagery({300, 200});
    const std::vector<std::byte> server =
        test::tiled_bytes(test::source_of(aerial), furl::Codec::codebook, {{"bpp", 4}}, {.side = 64});

    // A read fails until its range has been asked for, and a frame has passed.
    using Range = std::pair<std::uint64_t, std::size_t>;
    std::set<Range> asked, arrived;
    const auto read_at = [&](std::uint64_t offset, std::span<std::byte> to) -> furl::Result<void> {
        asked.emplace(offset, to.size());
        if (!arrived.contains({offset, to.size()})) return furl::Error{furl::ErrorCode::cancelled, "not yet"};
        std::copy_n(&server[offset], to.size(), to.begin());
        return {};
    };
    for (int frame = 0; frame < 2; ++frame, arrived = asked)
        check_refused(furl::TiledFile::open(server.size(), read_at), furl::ErrorCode::cancelled, "not yet");
    const furl::TiledFile file = must(furl::TiledFile::open(server.size(), read_at));
    check_refused(furl::Pager::open(file), furl::ErrorCode::cancelled, "not yet");
    furl::Pager pager = must(furl::Pager::open(must(file.tile_set()), {1 << 20}));
    const auto reader = must(furl::TilesReader<glm::u8vec3>::open(pager));
    REQUIRE(pager.tile_set().public_codebooks > 0);
    CHECK(reader.fetch({5, 5}) == glm::u8vec3(0));

    for (int frame = 0; frame < 20; ++frame, arrived = asked) {
        pager.want(0, {{0, 0}, {300, 200}});
        for (const furl::TileId& tile : pager.missing(8)) must<void>(pager.add(tile, file.read(tile)));
        pager.finish_frame();
    }
    furl::AnyGrid whole = must(must(furl::TiledFile::open(server)).decode(0, {{0, 0}, {300, 200}}));
    const auto expected = test::typed<glm::u8vec3, 2>(whole);
    int wrong = 0;
    for (int i = 0; i < 300 * 200; i += 7)
        wrong += reader.fetch({i % 300, i / 300}) == expected[{i % 300, i / 300}] ? 0 : 1;
    CHECK(wrong == 0);
}
