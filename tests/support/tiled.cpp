#include "tiled.hpp"

#include "scratch.hpp"
#include "support/failure.hpp"
#include "support/files.hpp"
#include "support/stored/write_tiles.hpp"

namespace test {

using support::must;

furl::TileSource source_of(const furl::AnyGrid& grid) {
    return {grid.shape(), [&grid](const furl::Window& window, const furl::MutableAnyView& texels) {
                furl::detail::copy_texels(furl::detail::part_of(grid.view(), window), texels);
                return furl::Result<void>();
            }};
}

furl::Result<void> save_tiles(const std::filesystem::path& path, const furl::TileSource& source, furl::Codec codec,
                              const furl::Settings& settings, const furl::TileOptions& options) {
    furl::OutputFile file = must(furl::OutputFile::create(path));
    const auto written = support::write_tiles(file, source, support::TileRecipe::of(codec, settings, options));
    return written ? file.commit() : written;
}

std::vector<std::byte> tiled_bytes(const furl::TileSource& source, furl::Codec codec, const furl::Settings& settings,
                                   const furl::TileOptions& options) {
    const Scratch scratch;
    must(test::save_tiles(scratch / "tiles.furl", source, codec, settings, options));
    return support::read_bytes(scratch / "tiles.furl");
}

furl::TiledFile tiled(const furl::AnyGrid& grid, furl::Codec codec, const furl::Settings& settings, int side) {
    const auto bytes =
        std::make_shared<std::vector<std::byte>>(tiled_bytes(source_of(grid), codec, settings, {.side = side}));
    return must(furl::TiledFile::open(bytes->size(), [bytes](std::uint64_t offset, std::span<std::byte> to) {
        std::copy_n(bytes->data() + offset, to.size(), to.begin());
        return furl::Result<void>();
    }));
}

std::vector<furl::TileId> all_tiles(const furl::Tiling& tiling) {
    std::vector<furl::TileId> tiles;
    for (int overview = 0; overview < tiling.overviews(); ++overview) {
        const glm::ivec2 counts = tiling.counts(overview);
        for (int i = 0; i < counts.x * counts.y; ++i) tiles.push_back({overview, {i % counts.x, i / counts.x}});
    }
    return tiles;
}

int settle(furl::Pager& pager, const furl::TiledFile& file, const std::function<void()>& want) {
    constexpr int most_frames = 2000;
    int loaded = 0;
    for (int frame = 0; frame < most_frames; ++frame) {
        want();
        const std::vector<furl::TileId> missing = pager.missing(8);
        for (const furl::TileId& tile : missing) must<void>(pager.add(tile, file.read(tile)));
        pager.finish_frame();
        if (missing.empty()) return loaded;
        loaded += static_cast<int>(missing.size());
    }
    throw support::Failure("the pager goes on loading for a view that does not change");
}

furl::Pager partly_resident(const furl::TiledFile& file, unsigned seed, furl::PagerOptions options) {
    furl::Pager pager = must(furl::Pager::open(file, options));
    Random random(seed);
    for (const furl::TileId& tile : all_tiles(file.tiling())) {
        if (random.below(2) == 0) must<void>(pager.add(tile, file.read(tile)));
    }
    return pager;
}

}  // namespace test
