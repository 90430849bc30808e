// Files that a release wrote, which every later one must decode to the same bits. Never change them: add new ones.
#include <fstream>

#include "hashes.hpp"
#include "support/catch.hpp"
#include "support/grids.hpp"
#include "support/imagery.hpp"
#include "support/light_fields.hpp"
#include "support/samples/samples.hpp"
#include "support/terrain.hpp"
#include "support/tiled.hpp"
#include "support/values.hpp"

namespace {

using furl::Scalar;

void add_textures(furl::File& file) {
    for (const furl::TexelFormat format : test::texture_formats()) {
        const double unit = format.unit();
        const auto add = [&](const std::string& name, furl::Result<furl::Blob> blob) {
            file.blobs.push_back({name + "-" + to_string(format), must(std::move(blob))});
        };
        const furl::Shape image = test::image_shape(format, 19, 11), volume = test::volume_shape(format, 7, 6, 5);
        add("rle", furl::rle::encode(test::patchwork(format.channels % 2 == 0 ? image : volume, 1).view()));
        add("adaptive", furl::adaptive::encode(test::ripples(format.channels % 2 == 0 ? volume : image).view(),
                                               {.max_error = unit / 4}));
        add("vq", furl::vq::encode(test::ripples(format.channels > 2 ? volume : image).view(), {.codewords = 5}));
    }
    const auto add = [&](const std::string& name, furl::Result<furl::Blob> blob) {
        file.blobs.push_back({name, must(std::move(blob))});
    };
    const furl::AnyGrid map = support::sample_map({131, 70}),
                        patches = test::patchwork(test::image_shape({Scalar::u8, 4}, 140, 70), 2);
    add("rle-colors", furl::rle::encode(map.view(), {.colors = 12, .mips = true}));
    add("rle-budget", furl::rle::encode(map.view(), {.bpp = 3}));
    add("rle-bound", furl::rle::encode(patches.view(), {.max_error = 40, .mips = true}));
    add("rle-labels", furl::rle::encode(support::sample_volume(36).view(), {.colors = 3, .mips = true}));
    add("adaptive-mips", furl::adaptive::encode(support::sample_volume(24).view(), {.max_error = 60, .mips = true}));
    add("adaptive-light-field",
        furl::adaptive::encode(support::sample_light_field({14, 12, 3, 3}).view(), {.max_error = 50}));
    add("vq-mips", furl::vq::encode(support::sample_volume(36).view(),
                                    {.block = glm::ivec3(4, 2, 1), .codewords = 40, .mips = true}));
}

void add_heights(furl::File& file) {
    namespace height = furl::height;
    const furl::AnyGrid terrain = support::sample_terrain({45, 34});
    for (int scalar = 0; scalar <= static_cast<int>(Scalar::f64); ++scalar) {
        const furl::TexelFormat format{static_cast<Scalar>(scalar), 1};
        const furl::AnyGrid grid = test::make_grid(test::image_shape(format, 45, 34), [&](glm::ivec4 at, int) {
            return at.x / 4 == 3 && at.y > 20
                       ? 7
                       : (at.x == 30 && at.y == 9 ? 1e30 : support::terrain_height(terrain, glm::ivec2(at)) / 9.0);
        });
        const auto add = [&](const std::string& name, furl::Result<furl::Blob> blob) {
            file.blobs.push_back({name + "-" + to_string(format), must(std::move(blob))});
        };
        const double bound = scalar % 3 == 0 && scalar != 6 ? 0 : 1.5;
        add("height", height::encode(grid.view(), {.max_error = bound, .no_data = 7, .shared_edges = scalar % 2 == 0}));
        if (format.scalar != Scalar::f64)
            add("height-resident",
                height::resident::encode(
                    grid.view(),
                    {.max_error = bound, .no_data = 7, .shared_edges = scalar % 2 == 1, .mips = scalar > 3}));
    }
    const auto add = [&](const std::string& name, const furl::AnyGrid& grid, const height::Options& options) {
        file.blobs.push_back({name, must(height::encode(grid.view(), options))});
    };
    add("height-lossless-floats", terrain, {});
    add("height-fitted", support::sample_terrain({260, 190}), {.max_error = 6, .coarse_max_errors = {9, 20}});
    add("height-thesis", terrain,
        {.max_error = 2, .prediction = height::Prediction::neville2, .entropy = height::Entropy::packed_zlib});
    add("height-neville4", terrain, {.max_error = 2, .prediction = height::Prediction::neville4});
    file.blobs.push_back({"height-resident-lossless-floats", must(height::resident::encode(terrain.view()))});
}

/// Water, shared edges of layout 2, and every size of its blocks.
furl::File smooth_heights() {
    furl::File file;
    for (const Scalar scalar : {Scalar::i16, Scalar::u32, Scalar::f32}) {
        const auto ground = [](int x, int y) {
            if (x + y < 30 || std::hypot(x - 60, y - 3) < 11) return x < 40 ? 0 : 12.3;
            const double noise = std::sin(x * y * 1.3) * std::exp2(x / 12.0 - 2) * (y > 40 && y < 57 ? 1 : 0);
            return x / 5 == 3 && y / 3 == 9
                       ? 7
                       : (x == 50 && y == 30 ? 1e30 : 900 + 0.4 * x + 9 * std::sin(y / 9.0) + noise);
        };
        const test::Terrain terrain{test::height_grid(scalar, {137, 129}, ground), 7};
        for (const bool resident : {false, true}) {
            for (const double bound :
                 scalar == Scalar::u32 ? std::vector{9.0} : std::vector{scalar == Scalar::f32 ? 0.3 : 1, 9.0}) {
                file.blobs.push_back({(resident ? "height-resident-" : "height-") + to_string(scalar) + "-" +
                                          std::to_string(static_cast<int>(bound)),
                                      test::encode_terrain(terrain, {resident, bound, bound != 1, 2})});
            }
        }
    }
    file.blobs.push_back({"height-fitted", test::encode_terrain({support::sample_terrain({260, 190})}, {.bound = 3})});
    const auto noise = test::height_grid(
        Scalar::f32, {20, 12}, [](int x, int y) { return std::sin(x * y * 1.3) * (x % 2 == 0 ? 1e-3 : 1e5); });
    file.blobs.push_back({"height-resident-lossless", test::encode_terrain({noise}, {true, 0, false, 2})});
    return file;
}

void add_codebooks(furl::File& file) {
    const auto tiles = test::imagery_tiles(128, 4);
    const furl::File collection = test::collect({test::turned_copies(test::blotches(96), 320), tiles[8]},
                                                {.bpp = 1.6, .block = 16, .mips = true}, false);
    REQUIRE(must(furl::codebook::inspect(collection.blobs[0].blob.words(), test::public_codebook_of(collection, 0)))
                .affine_blocks > 0);
    file.blobs.insert(file.blobs.end(), collection.blobs.begin(), collection.blobs.end());
    file.metadata = collection.metadata;
    for (const int channels : {1, 3, 4}) {
        const furl::AnyGrid image = test::make_grid(
            test::image_shape({Scalar::u8, channels}, 75, 43),
            [&](glm::ivec4 at, int c) { return c == 3 ? 255 : std::to_integer<int>(tiles[8].view().at(at)[c]); });
        file.blobs.push_back({"codebook-" + std::to_string(channels),
                              must(furl::codebook::encode(image.view(), {.bpp = 3.5, .error_map = channels != 4}))});
    }
}

/// What small, tame inputs never call for.
furl::File rare_modes() {
    const auto tiles = test::imagery_tiles(128, 4);
    furl::File file = test::collect({test::turned_copies(test::blotches(48), 384), tiles[8]},
                                    {.bpp = 2.2, .block = 8, .mips = true}, false);
    const auto info = must(furl::codebook::inspect(file.blobs[0].blob.words(), test::public_codebook_of(file, 0)));
    REQUIRE(std::min(info.affine_blocks, info.public_blocks) > 0);
    const auto add = [&](const std::string& name, furl::Result<furl::Blob> blob) {
        file.blobs.push_back({name, must(std::move(blob))});
    };
    add("codebook-deep-errors", furl::codebook::encode(test::blotches(40).view(), {.bpp = 9}));
    add("empty-public-codebook", furl::codebook::detail::pack_public({}, 8, {}));
    add("rle-reduced", furl::rle::encode(test::blotches(40).view(), {.bpp = 21}));
    REQUIRE(
        must(furl::rle::detail::View::open(file.blobs.back().blob.words())).cluster(0, 0).is_reduced({Scalar::u8, 3}));
    for (const furl::TexelFormat format : {furl::TexelFormat{Scalar::f32, 4}, {Scalar::u16, 3}, {Scalar::i16, 1}}) {
        // Nearly every texel is new, but for a row of blocks that have two runs each.
        const furl::AnyGrid ramp = test::make_grid(test::image_shape(format, 64, 48), [](glm::ivec4 at, int c) {
            return c > 0 ? c : (at.y < 8 ? at.x / 4 : 64 * at.y + at.x);
        });
        add("rle-direct-" + to_string(format), furl::rle::encode(ramp.view()));
    }
    const furl::AnyGrid slope = test::make_grid(test::image_shape({Scalar::f32, 1}, 50, 40), [](glm::ivec4 at, int) {
        return 1000 + at.x * at.y / 256.0 + at.x * at.x;
    });
    add("height-snapped", furl::height::encode(slope.view()));
    add("height-resident-steep", furl::height::resident::encode(slope.view(), {.max_error = 0.1}));
    return file;
}

/// Each number of channels, each kind of predictor, and views that are all keys, with and without masks.
furl::File light_fields() {
    furl::File file;
    const auto add = [&](const std::string& name, const test::FieldScene& scene, double bpp, int spacing) {
        file.blobs.push_back(
            {"lightfield-" + name,
             must(furl::lightfield::encode(test::light_field(scene).view(), {.bpp = bpp, .key_spacing = spacing}))});
    };
    add("rgb", {{27, 20, 5, 4}, 3, glm::mat2(0.3, -1.5, 1.5, 0.3)}, 8, 2);
    add("rgba", {{27, 20, 3, 3}, 4}, 6, 3);
    add("grey-row", {{35, 12, 7, 1}, 1, glm::mat2(2)}, 3, 3);
    add("grey-alpha-keys", {{20, 13, 1, 2}, 2}, 0, 1);
    add("rgb-keys", {{13, 20, 2, 1}, 3}, 24, 1);
    return file;
}

furl::File with_no_data() {
    furl::File file;
    const furl::AnyGrid grid =
        test::with_voids(test::scene(test::image_shape({Scalar::u8, 3}, 50, 43), 1), {255, 0, 255}, 1);
    for (const test::LossyMode& mode :
         test::lossy_modes(grid.shape(), {furl::ColorSpace::srgb, furl::NoData(255, 0, 255)})) {
        if (mode.name.find("bu") == std::string::npos)
            file.blobs.push_back({mode.name, must(mode.encode(grid.view()))});
    }
    return file;
}

/// Ranges and errors; public codebooks; and runs, a branch, and metadata that is too long for the head.
void write_tiled_files() {
    const auto write = [](const std::string& name, const furl::AnyGrid& grid, furl::Codec codec,
                          const furl::Settings& settings, const furl::TileOptions& options) {
        must(test::save_tiles(name + ".furl", test::source_of(grid), codec, settings, options));
        CHECK(std::ofstream(name + ".txt") << test::decoded_hashes(name + ".furl"));
    };
    write("new-tiles-heights", support::sample_terrain({70, 40}), furl::Codec::height, {{"max_error", 4}},
          {.side = 32});
    write("new-tiles-codebook", support::sample_imagery({100, 70}), furl::Codec::codebook, {{"bpp", 8}}, {.side = 64});
    const auto squares = [](int x, int y) { return y < 256 ? (x / 16 + y / 16) % 3 : 0; };
    write("new-tiles-sparse", test::height_grid(Scalar::u8, {300, 280}, squares), furl::Codec::rle, {},
          {.side = 16, .metadata = {{"note", std::string(33000, 'x')}}, .deflate = true});
}

}  // namespace

TEST_CASE("frozen blobs still know their voids") {
    const auto path = std::filesystem::path(FURL_FROZEN_FOLDER) / "no-data-1.furl";
    const auto check = [](const auto& reader) {
        CHECK(reader.is_void({255, 0, 255}));
        CHECK_FALSE(reader.is_void({255, 1, 255}));
    };
    check(must(furl::load_reader<furl::rle::Reader<glm::u8vec3, 2>>(path, "rle colors")));
    check(must(furl::load_reader<furl::adaptive::Reader<glm::u8vec3, 2>>(path, "adaptive rms")));
    check(must(furl::load_reader<furl::vq::Reader<glm::u8vec3, 2>>(path, "vq")));
    check(must(furl::load_reader<furl::codebook::Reader<glm::u8vec3, 2>>(path, "codebook")));
}

TEST_CASE("frozen files decode to the same bits as ever") {
    int files = 0;
    for (std::filesystem::path path : std::filesystem::directory_iterator(FURL_FROZEN_FOLDER)) {
        if (path.extension() != ".furl") continue;
        const std::string actual = test::decoded_hashes(path);
        std::ifstream expected(path.replace_extension(".txt"));
        CHECK(actual == std::string(std::istreambuf_iterator<char>(expected), {}));
        ++files;
    }
    CHECK(files > 0);
}

TEST_CASE("a frozen collection can still be added to, and frozen tiles still lie where they did") {
    const std::filesystem::path folder = FURL_FROZEN_FOLDER;
    auto collection = must(furl::codebook::Collection::open(must(furl::FileReader::open(folder / "version-1.furl"))));
    const furl::NamedBlob added = must(collection.add("new", test::imagery_tiles(128, 2)[1].view()));
    CHECK(must(furl::validate(added.blob.words(), collection.public_codebooks().at(0).blob.words())).levels == 8);

    const auto tiles = must(furl::TiledFile::open(must(furl::FileReader::open(folder / "tiles-1.furl"))));
    CHECK(tiles.tiling().overviews() == 3);
    CHECK(must(furl::decode(must(tiles.read({0, {2, 1}})).words())).shape().extent == glm::ivec4(6, 8, 1, 1));
    CHECK(must(furl::decode(must(tiles.read({2})).words())).shape().extent == glm::ivec4(19, 11, 1, 1));
}

TEST_CASE("frozen tiles of version 2 open lazily, with their bounds and their metadata") {
    const std::filesystem::path folder = FURL_FROZEN_FOLDER;
    const auto heights = must(furl::TiledFile::open(folder / "tiles-2-heights.furl"));
    const std::vector<double> values = test::values_of(must(heights.decode(0, {{64, 32}, {6, 8}})));
    const furl::TileBounds corner = must(heights.bounds({0, {2, 1}}));
    CHECK(std::abs(std::ranges::min(values) - 4 - corner.lowest) <= 4);
    CHECK(std::abs(std::ranges::max(values) + 4 - corner.highest) <= 4);
    CHECK(must(heights.bounds({2})).error > must(heights.bounds({1})).error);
    CHECK(must(furl::Pager::open(must(furl::TiledFile::open(folder / "tiles-2-codebook.furl"))))
              .tile_set()
              .public_codebooks == 1);

    const auto sparse = must(furl::TiledFile::open(folder / "tiles-2-sparse.furl"));
    CHECK(must(sparse.metadata()).at("note") == std::string(33000, 'x'));
    CHECK(test::values_of(must(sparse.decode(0, {{287, 255}, {2, 2}}))) == std::vector<double>{2, 0, 0, 0});
}

TEST_CASE("write new files and their checksums, to freeze a new version of a format", "[.freeze]") {
    write_tiled_files();
    furl::File usual;
    add_textures(usual);
    add_heights(usual);
    add_codebooks(usual);
    for (const auto& [name, file] : {std::pair<std::string, furl::File>{"new", usual},
                                     {"new-rare-modes", rare_modes()},
                                     {"new-no-data", with_no_data()},
                                     {"new-heights", smooth_heights()},
                                     {"new-lightfield", light_fields()}}) {
        must(furl::save(name + ".furl", file, {.deflate = true}));
        CHECK(std::ofstream(name + ".txt") << test::decoded_hashes(name + ".furl"));
    }
}
