#include "samples.hpp"

#include "support/program.hpp"
#include "support/samples/samples.hpp"
#include "support/stored/write_tiles.hpp"
#include "support/temporary_folder.hpp"

namespace viewer {
namespace {

/// A tiled map on tiled terrain, in less video memory than their files take.
Document open_world(const furl::Execution& execution) {
    constexpr int terrain_side = 2049, map_side = 8192;
    constexpr double budget_mib = 16;
    const auto folder = std::make_shared<support::TemporaryFolder>("sample");
    const auto save = [&](const char* name, const furl::TileSource& source, support::TileRecipe recipe) {
        recipe.options.execution = execution;
        auto file = support::create_output<furl::OutputFile>(folder->path / name);
        support::remove_on_signal(folder->path / name);
        support::must(support::write_tiles(file, source, recipe));
        support::must(file.commit());
    };
    const support::SampleWorld world;
    const double step = support::sample_metres_across / (terrain_side - 1);
    save("world.furl", world.terrain(terrain_side),
         {furl::Codec::height_resident,
          {{"max_error", 0.25}, {"layout", 2}},
          {128, {{"spacing", support::numbers_text(std::array{step, step})}}}});
    save("map.furl", world.map(map_side), {furl::Codec::rle, {}, {}});

    Document document = open_document(folder->path / "world.furl",
                                      {.drape = (folder->path / "map.furl").string(), .budget_mib = budget_mib});
    // The files stay for as long as they are paged.
    const auto with_folder = std::make_shared<std::pair<decltype(folder), Document>>(folder, document);
    document.tiles = {with_folder, document.tiles.get()};
    return document;
}

}  // namespace

const std::vector<std::string>& sample_names() {
    static const std::vector<std::string> names{"map",    "imagery",   "terrain",     "terrain-stream",
                                                "volume", "volume-vq", "light-field", "world"};
    return names;
}

Document open_sample(const std::string& name, const furl::Execution& execution) {
    using furl::Codec;
    const auto make = [&](const std::string& title, support::Source source, Codec codec, float quality) {
        return from_source(title, std::move(source), {.codec = codec, .quality = quality}, execution);
    };
    const auto map = [&](glm::ivec2 extent) { return make("map", {support::sample_map(extent)}, Codec::rle, 4); };
    const auto imagery = [&] {
        return make("imagery", {support::sample_imagery({1024, 1024})}, Codec::codebook, 2.7F);
    };
    if (name == "world") return open_world(execution);
    if (name == "map") return map({1536, 1024});
    if (name == "imagery") return imagery();
    if (name == "volume") return make(name, {support::sample_volume(128)}, Codec::adaptive, 0);
    if (name == "volume-vq") return make(name, {support::sample_volume(128)}, Codec::vq, 0.5F);
    if (name == "light-field")
        return make(name, {support::sample_light_field({256, 256, 9, 9})}, Codec::lightfield, 0.5F);

    const bool stream = name == "terrain-stream";
    const double step = support::sample_metres_across / 1024;
    Document terrain = make(
        name, {support::sample_terrain({1025, 1025}), {{"spacing", support::numbers_text(std::array{step, step})}}},
        stream ? Codec::height : Codec::height_resident, 0.5F);
    terrain.drape = std::make_shared<Document>(stream ? map({1024, 1024}) : imagery());
    return terrain;
}

}  // namespace viewer
