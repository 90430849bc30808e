#include <fstream>
#include <nlohmann/json.hpp>

#include "languages.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "vulkan.hpp"

namespace {

void check_every_call(const apis::Case& test, const std::vector<glm::uvec4>& results) {
    REQUIRE(results.size() == test.calls.size() * apis::probe_count);
    for (std::size_t call = 0; call < test.calls.size(); ++call) {
        CAPTURE(test.name, test.calls[call].expression);
        CHECK(apis::wrong_results(test, call, results) == 0);
    }
}

template <class T>
std::vector<std::uint8_t> as_numbers(std::span<const T> values) {
    const auto* first = reinterpret_cast<const std::uint8_t*>(values.data());
    return {first, first + values.size_bytes()};
}

}  // namespace

TEST_CASE("every codec matches the CPU on Vulkan, as GLSL and as HLSL", "[vulkan]") {
    const std::string language = GENERATE("glsl", "hlsl");
    CAPTURE(language);
    for (const apis::Case& test : apis::cases()) check_every_call(test, apis::run_on_vulkan(test, language));
}

// webgpu.sh runs the browser between these two, in the current folder.

TEST_CASE("write the cases for WebGPU", "[.before-webgpu]") {
    nlohmann::json all;
    for (const apis::Case& test : apis::cases()) {
        nlohmann::json textures = nlohmann::json::array();
        for (const furl::AnyGrid& grid : test.textures) {
            const furl::Shape& shape = grid.shape();
            textures.push_back({{"type", to_string(shape.format)},
                                {"dimension", std::to_string(shape.dimensions) + "d"},
                                {"size", {shape.extent.x, shape.extent.y, shape.extent.z}},
                                {"bytes", as_numbers<std::byte>({grid.data(), shape.bytes()})}});
        }
        const std::vector<glm::uvec4> results(test.calls.size() * apis::probe_count);
        all[test.name] = {{"code", apis::compute_shader(test, "wgsl")},
                          {"groups", apis::probe_count / apis::group_size},
                          {"textures", textures},
                          {"buffers",
                           {as_numbers<glm::ivec4>(test.at), as_numbers<glm::vec4>(test.uv),
                            as_numbers<glm::uvec4>(results), as_numbers<std::uint32_t>(test.words)}}};
    }
    CHECK(std::ofstream("cases.json") << all);
}

TEST_CASE("every codec matches the CPU on WebGPU", "[.after-webgpu]") {
    for (const apis::Case& test : apis::cases()) {
        const std::vector<std::byte> bytes = support::read_bytes(test.name + ".results");
        const auto* first = reinterpret_cast<const glm::uvec4*>(bytes.data());
        check_every_call(test, {first, first + bytes.size() / sizeof(glm::uvec4)});
    }
}
