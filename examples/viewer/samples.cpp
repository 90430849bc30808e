#include "samples.hpp"

#include "support/samples/samples.hpp"

namespace viewer {

const std::vector<std::string>& sample_names() {
    static const std::vector<std::string> names{"map",    "imagery",   "terrain",    "terrain-stream",
                                                "volume", "volume-vq", "light-field"};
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
