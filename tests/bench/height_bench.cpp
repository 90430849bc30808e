#include <furl/furl.hpp>
#include "height_peers.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"
#include "support/terrain.hpp"

namespace bench {
namespace {

using support::must;
namespace height = furl::height;

struct Dem {
    test::PeerRow peers;
    support::Source source = support::read_source(test::corpus() / peers.at("file"));

    double number(const char* column) const { return std::stod(peers.at(column)); }
    double bound() const { return number("max_error"); }
    std::string name() const {
        return std::filesystem::path(peers.at("file")).stem().string() + ", " + peers.at("max_error");
    }
};

/// For the peers, which would pay dearly for the no-data value: each void repeats the sample before it.
furl::AnyGrid without_voids(const support::Source& source) {
    furl::AnyGrid grid = source.grid;
    const furl::Scalar scalar = grid.shape().format.scalar;
    const std::optional<double> no_data = source.number("no_data");
    std::vector<double> heights(grid.shape().texels());
    furl::load_scalars(scalar, grid.data(), heights.size(), heights.data());
    for (std::size_t i = 1; i < heights.size(); ++i) heights[i] = heights[i] == no_data ? heights[i - 1] : heights[i];
    furl::store_scalars(scalar, heights.data(), heights.size(), grid.data());
    return grid;
}

/// Room for every level of a grid of this shape, or of a smaller one.
using Pyramid = std::vector<furl::AnyGrid>;

std::shared_ptr<Pyramid> pyramid_for(const furl::Shape& shape) {
    auto levels = std::make_shared<Pyramid>();
    for (int level = 0; level < furl::detail::full_mip_count(shape.extent); ++level)
        levels->emplace_back(shape.at_level(level));
    return levels;
}

/// Reader::decode_levels, for any type of height. A resident blob here has one level.
void decode_pyramid(const furl::Blob& blob, Pyramid& room, bool simd = true) {
    if (must(furl::inspect(blob.words())).codec == furl::Codec::height_resident) {
        const auto resident = must(height::resident::detail::View::open(blob.words()));
        const furl::MutableAnyView output(room[0].data(), resident.info().shape);
        return must(height::resident::detail::decode_level(resident, 0, output, {.threads = 1, .simd = simd}));
    }
    const auto stream = must(height::detail::Stream::open(blob.words()));
    std::vector<furl::MutableAnyView> outputs;
    outputs.reserve(stream.info().levels);
    for (int level = 0; level < stream.info().levels; ++level)
        outputs.emplace_back(room[level].data(), stream.info().shape.at_level(level));
    must(height::detail::AnyRefiner().refine<furl::MutableAnyView>(stream, 0, outputs, height::detail::Kept::nothing,
                                                                   {.threads = 1, .simd = simd}));
}

HeightCodec furl_codec(const Tiles& tiles, const std::function<furl::Result<furl::Blob>(furl::AnyView)>& encode,
                       bool simd = true) {
    const auto blobs = std::make_shared<std::vector<furl::Blob>>(tiles.size());
    const auto output = pyramid_for(tiles[0].shape());
    const auto encode_all = [=, &tiles] {
        for (std::size_t i = 0; i < tiles.size(); ++i) (*blobs)[i] = must(encode(tiles[i].view()));
    };
    const auto decode_all = [=] {
        for (const furl::Blob& blob : *blobs) decode_pyramid(blob, *output, simd);
    };
    const auto bytes = [=] {
        double sum = 0;
        for (const furl::Blob& blob : *blobs) sum += static_cast<double>(blob.size_bytes());
        return sum;
    };
    return {encode_all, decode_all, bytes};
}

HeightCodec stream_form(const Tiles& tiles, const Dem& dem, bool as_thesis = false, bool simd = true) {
    const height::Options options{dem.bound(),
                                  {},
                                  dem.source.number("no_data"),
                                  false,
                                  as_thesis ? height::Prediction::neville2 : height::Prediction::fitted,
                                  as_thesis ? height::Entropy::packed_zlib : height::Entropy::rans,
                                  {.threads = 1, .simd = simd}};
    return furl_codec(
        tiles, [options](furl::AnyView tile) { return height::encode(tile, options); }, simd);
}

HeightCodec resident_form(const Tiles& tiles, const Dem& dem, int layout) {
    const height::resident::Options options{.max_error = dem.bound(),
                                            .no_data = dem.source.number("no_data"),
                                            .execution = {.threads = 1},
                                            .layout = layout};
    return furl_codec(tiles, [options](furl::AnyView tile) { return height::resident::encode(tile, options); });
}

constexpr int whole = 1 << 20;

void sizes(const std::vector<Dem>& dems) {
    Table table("height: bits a sample",
                {"grid, bound", "stream", "as 256 x 256 tiles", "WebP tiles", "PNG tiles", "the thesis's configuration",
                 "SZ3", "JPEG-LS", "LERC + zstd", "zfp", "resident", "layout 2", "LERC"});
    for (const Dem& dem : dems) {
        const Tiles grid = test::cut_into_tiles(dem.source.grid, whole);
        const Tiles tiles = test::cut_into_tiles(dem.source.grid, 256);
        const Tiles filled = test::cut_into_tiles(without_voids(dem.source), 256);
        const auto size_of = [](const HeightCodec& codec) {
            codec.encode();
            return codec.bytes();
        };
        std::vector<double> values{size_of(stream_form(grid, dem)),
                                   size_of(stream_form(tiles, dem)),
                                   terrarium_webp_bytes(filled, dem.bound()),
                                   terrarium_png_bytes(filled, dem.bound()),
                                   size_of(stream_form(grid, dem, true)),
                                   dem.number("sz3"),
                                   dem.number("jpeg_ls"),
                                   dem.number("lerc_zstd"),
                                   dem.number("zfp"),
                                   size_of(resident_form(grid, dem, 1)),
                                   size_of(resident_form(grid, dem, 2)),
                                   dem.number("lerc")};
        for (double& value : values) value *= 8 / dem.number("samples");
        table.add(dem.name(), values);
    }
    table.add_means();
}

void speeds(const std::vector<Dem>& dems) {
    const std::vector<std::string> names{"stream",  "without SIMD",  "the thesis's configuration",
                                         "JPEG-LS", "LERC + zstd 9", "zfp",
                                         "LERC",    "resident",      "layout 2"};
    std::vector<std::array<std::vector<double>, 4>> rates(names.size());
    for (const int side : {whole, 256}) {
        for (const Dem& dem : dems) {
            const Tiles ours = test::cut_into_tiles(dem.source.grid, side);
            const Tiles theirs = test::cut_into_tiles(without_voids(dem.source), side);
            std::vector<Job> jobs;
            for (const HeightCodec& codec :
                 {stream_form(ours, dem), stream_form(ours, dem, false, false), stream_form(ours, dem, true),
                  jpeg_ls(theirs, dem.bound()), lerc(theirs, dem.bound(), true), zfp(theirs, dem.bound()),
                  lerc(theirs, dem.bound(), false), resident_form(ours, dem, 1), resident_form(ours, dem, 2)}) {
                jobs.insert(jobs.end(), {codec.encode, codec.decode});
            }
            const std::vector<double> times = race(jobs, 5);
            for (std::size_t i = 0; i < times.size(); ++i)
                rates[i / 2][i % 2 + (side == whole ? 0 : 2)].push_back(dem.number("samples") / 1e6 / times[i]);
        }
    }
    Table table("height: speed on one thread, geometric mean over those rows",
                {"Msample/s", "encode", "decode", "encode tiles", "decode tiles"});
    for (std::size_t i = 0; i < names.size(); ++i) {
        table.add(names[i], {geometric_mean(rates[i][0]), geometric_mean(rates[i][1]), geometric_mean(rates[i][2]),
                             geometric_mean(rates[i][3])});
    }
}

/// Layout 2 against layout 1, and tiles with its edges against a whole grid.
void shading() {
    Table layouts("height: layout 2 over layout 1", {"grid, bound", "size", "tilt of normals"});
    std::vector<std::pair<std::string, std::vector<double>>> overheads;
    for (const std::string name : {"N42E001", "N52E008", "N55W003"}) {
        const test::Terrain terrain = test::read_terrain(test::corpus() / "dem" / (name + ".hgt"));
        const glm::ivec2 extent(terrain.grid.shape().extent);
        const auto encode = [&](const furl::AnyGrid& grid, const test::Form& form) {
            if (!form.resident) return test::encode_terrain({grid, terrain.no_data}, form);
            return must(height::resident::encode(
                grid.view(), {form.bound, terrain.no_data, form.shared_edges, false, {}, form.layout}));
        };
        const auto size = [](const furl::Blob& blob) { return static_cast<double>(blob.size_bytes()); };
        const auto tilt = [&](const furl::Blob& blob) {
            return test::mean_tilt(must(furl::decode(blob.words())), terrain.grid, 90, {1, 1}, extent - 2);
        };
        for (const int bound : {2, 16}) {
            const furl::Blob first = encode(terrain.grid, {true, 1.0 * bound}),
                             second = encode(terrain.grid, {true, 1.0 * bound, false, 2});
            layouts.add(name + ", " + std::to_string(bound), {size(second) / size(first), tilt(second) / tilt(first)});
        }
        const auto overhead = [&](bool resident, int side) {
            double bytes = 0;
            for (glm::ivec2 at(0); at.y < extent.y - 1; at.y += side) {
                for (at.x = 0; at.x < extent.x - 1; at.x += side)
                    bytes += size(
                        encode(test::crop(terrain.grid, at, glm::min(extent - at, side + 1)), {resident, 5, true, 2}));
            }
            return bytes / size(encode(terrain.grid, {resident, 5, false, 2}));
        };
        overheads.emplace_back(
            name, std::vector{overhead(false, 256), overhead(false, 240), overhead(true, 256), overhead(true, 240)});
    }
    Table tiles("height: tiles with smooth edges over the whole grid, at 5 m",
                {"grid", "stream, 257", "stream, 241", "resident, 257", "resident, 241"});
    for (const auto& [name, values] : overheads) tiles.add(name, values);
}

void memory(const std::vector<Dem>& dems) {
    Table table("height: peak memory in decoding, output included", {"grid, bound", "over the output pyramid"});
    for (std::size_t i = 0; i < dems.size(); ++i) {
        if (i > 0 && dems[i].peers.at("file") == dems[i - 1].peers.at("file")) continue;
        const furl::Blob blob = must(height::encode(
            dems[i].source.grid.view(), {.max_error = dems[i].bound(), .no_data = dems[i].source.number("no_data")}));
        const double pyramid = static_cast<double>(dems[i].source.grid.shape().bytes()) * 4 / 3;
        table.add(dems[i].name(), {1 + peak_memory([&, room = pyramid_for(dems[i].source.grid.shape())] {
                                           decode_pyramid(blob, *room);
                                       }) / pyramid});
    }
}

}  // namespace

void height_on_cpu() {
    std::vector<Dem> dems;
    for (const test::PeerRow& row : test::peer_table("heights.tsv")) dems.push_back({row});
    sizes(dems);
    shading();
    speeds(dems);
    memory(dems);
}

}  // namespace bench
