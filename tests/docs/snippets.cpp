// furl-docs-snippets PAGES: runs the docs' C++ and GLSL, as extract.cmake cut them out. Each function below gives a
// page the variables that its prose names, includes its C++, and checks what the snippets computed.
#include "support/gl/draw.hpp"
// glad must come first.
#include <EGL/egl.h>

#include <fstream>
#include <set>
#include <sstream>

#include <furl/furl.hpp>
#include "support/failure.hpp"
#include "support/files.hpp"
#include "support/samples/samples.hpp"
#include "support/scratch.hpp"
#include "support/tiled.hpp"
// The instances must come first.
#include "docs/pages/declarations.inc"

#define DOCS_EXPECT(...) \
    if (!(__VA_ARGS__)) throw support::Failure("line " + std::to_string(__LINE__) + ": " #__VA_ARGS__)

namespace docs {
namespace {

using support::must;

template <class Texel>
std::vector<Texel> texels_of(const furl::AnyGrid& grid) {
    const auto* first = reinterpret_cast<const Texel*>(grid.data());
    return {first, first + grid.shape().texels()};
}

bool is_near(glm::vec4 a, glm::vec4 b, float tolerance = 2.0F / 255) {
    return glm::all(glm::lessThanEqual(glm::abs(a - b), glm::vec4(tolerance)));
}

/// A GLSL snippet in a fragment shader.
class Shader {
public:
    explicit Shader(const std::string& source) : program_(source) {}

    Shader& bind(const char* name, const furl::gl::Texture& texture) {
        program_.bind(name, units_++, texture);
        return *this;
    }

    const support::Program& program() const { return program_; }

    /// The first pixel of 2 x 2, so that it has derivatives.
    glm::vec4 draw() const {
        const support::Target target({2, 2}, GL_RGBA32F);
        target.draw(program_);
        return target.read<glm::vec4>()[0];
    }

private:
    support::Program program_;
    int units_ = 0;
};

struct Pages {
    static constexpr int width = 192;
    static constexpr int height = 128;
    const furl::AnyGrid rgb = support::sample_map({width, height});
    const std::vector<std::uint8_t> voxels = texels_of<std::uint8_t>(support::sample_volume(32));
    const std::vector<float> heights = texels_of<float>(support::sample_terrain({129, 129}));
    const furl::Blob map_blob = must(furl::rle::encode(rgb.view(), {.colors = 256, .mips = true}));
    const furl::rle::Reader<glm::u8vec3, 2> map_reader =
        must(furl::rle::Reader<glm::u8vec3, 2>::open(map_blob.words()));
    std::vector<glm::u8vec4> pixels;
    std::filesystem::path folder;
    std::set<std::string> unread;  // GLSL snippets

    explicit Pages(std::filesystem::path pages) : folder(std::move(pages)) {
        for (const glm::u8vec3 texel : texels_of<glm::u8vec3>(rgb)) pixels.emplace_back(texel, 255);
        for (const auto& file : std::filesystem::directory_iterator(folder)) {
            if (file.path().extension() == ".glsl") unread.insert(file.path().stem().string());
        }
        must(furl::save("map.furl", {{{"map", map_blob}}}));
    }

    std::string glsl(const std::string& name) {
        DOCS_EXPECT(unread.erase(name) == 1);
        std::ostringstream text;
        text << std::ifstream(folder / (name + ".glsl")).rdbuf();
        return text.str();
    }

    /// Draws `call`, below the snippet and the blob's specialised shader.
    Shader compile(const std::string& name, furl::Words words, const std::string& call) {
        std::string text = glsl(name);
        const std::size_t mark = text.find("// Furl's text goes here.");
        text.insert(mark == std::string::npos ? 0 : mark, must(furl::shader_for(words)));
        return compile(text, call);
    }

    static Shader compile(const std::string& text, const std::string& call) {
        const std::string version = text.find("std430") == std::string::npos ? "330" : "430";
        return Shader("#version " + version + " core\n" + text + "out vec4 result;\nvoid main() { result = vec4(" +
                      call + "); }");
    }

    /// The same, for a snippet with one texture of words.
    glm::vec4 draw(const std::string& name, const char* uniform, furl::Words words, const std::string& call) {
        const furl::gl::Texture texture = must(furl::gl::upload(support::current_gl(), words));
        return compile(name, words, call).bind(uniform, texture).draw();
    }

    furl::Result<void> readme_page() {
        save_tiled_map("world.furl");
        std::vector<std::uint32_t> video(4 << 20);
        const auto upload = [&](std::size_t first, furl::Words words) { std::ranges::copy(words, &video[first]); };
#include "docs/pages/README.inc"
        const furl::gl::Texture uploaded = must(furl::gl::upload(support::current_gl(), video));
        const std::string call = "world_color(vec2(150.5, 100.5) / vec2(192, 128))";
        DOCS_EXPECT(is_near(
            compile(must(furl::shader_for(pager->tile_set())) + glsl("README-1"), call).bind("words", uploaded).draw(),
            glm::vec4(pixels[100 * width + 150]) / 255.0F));
        DOCS_EXPECT(readme_main() == 0);
        DOCS_EXPECT(is_near(draw("README-2", "map", map_blob.words(), "map_color(vec2(0.3, 0.6))"),
                            map_reader.sample({0.3F, 0.6F})));
        return {};
    }

    furl::Result<void> rle_page() {
#include "docs/pages/rle.inc"
        DOCS_EXPECT(is_near(texel, image[{120, 60}], 4));
        DOCS_EXPECT(
            is_near(draw("rle-1", "map", blob->words(), "map_color(vec2(0.3, 0.6))"), map->sample({0.3F, 0.6F})));
        return {};
    }

    /// The centre of the densest voxel, so that a shader which reads nothing is noticed.
    std::pair<std::string, float> densest() const {
        const auto i = std::max_element(voxels.begin(), voxels.end()) - voxels.begin();
        return {"density((vec3(" + std::to_string(i % 32) + ", " + std::to_string(i / 32 % 32) + ", " +
                    std::to_string(i / 1024) + ") + 0.5) / 32.0)",
                static_cast<float>(voxels[i]) / 255};
    }

    furl::Result<void> adaptive_page() {
        const furl::gl::Device& device = support::current_gl();
#include "docs/pages/adaptive.inc"
        const auto [call, value] = densest();
        DOCS_EXPECT(is_near(compile("adaptive-1", blob->words(), call)
                                .bind("index", textures->index)
                                .bind("atlas", textures->atlas)
                                .draw(),
                            glm::vec4(value), 4.0F / 255));
        return {};
    }

    furl::Result<void> vq_page() {
#include "docs/pages/vq.inc"
        DOCS_EXPECT(blob->size_bytes() <= voxels.size() / 4 && std::abs(voxel - volume[{10, 20, 16}]) < 32);
        const auto [call, value] = densest();
        DOCS_EXPECT(is_near(draw("vq-1", "volume", blob->words(), call), glm::vec4(value), 0.25F));
        return {};
    }

    furl::Result<void> lightfield_page() {
        const auto views = texels_of<glm::u8vec3>(support::sample_light_field({64, 48, 5, 5}));
#include "docs/pages/lightfield.inc"
        DOCS_EXPECT(blob->size_bytes() <= views.size() * 3 / 16 && std::abs(texel.r - field[{31, 21, 1, 3}].r) < 8);
        DOCS_EXPECT(color.r > 0.5F &&
                    is_near(draw("lightfield-1", "field", blob->words(), "seen_from(vec2(0.45, 0.6), vec2(0.49, 0.4))"),
                            color));
        return {};
    }

    furl::Result<void> codebook_page() {
#include "docs/pages/codebook.inc"
        DOCS_EXPECT(must(furl::validate(blob->words())).levels == 8);
        const auto words = furl::gl::upload(support::current_gl(), tile->words());
        const auto book = furl::gl::upload(support::current_gl(), tile->public_codebook());
        DOCS_EXPECT(is_near(compile("codebook-1", tile->words(), "ground_color(vec2(0.3, 0.6))")
                                .bind("tile", *words)
                                .bind("book", *book)
                                .draw(),
                            tile->sample({0.3F, 0.6F})));
        return {};
    }

    furl::Result<void> height_page() {
        const furl::gl::Device& device = support::current_gl();
#include "docs/pages/height.inc"
        DOCS_EXPECT(std::abs(metres - terrain[{40, 70}]) <= 0.5F);
        DOCS_EXPECT(start->finest_level() == 2 && coarse == texels_of<float>(must(furl::decode(stream->words(), 2))));
        std::vector<float> refined(heights.size());
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_FLOAT, refined.data());
        DOCS_EXPECT(refined == texels_of<float>(must(furl::decode(stream->words()))));
        DOCS_EXPECT(is_near(draw("height-1", "terrain", blob->words(), "ground_height(vec2(0.3, 0.6))"),
                            glm::vec4(ground->sample({0.3F, 0.6F}).height), 0.05F));

        const auto [lowest, highest] = std::minmax_element(heights.begin(), heights.end());
        DOCS_EXPECT(range.x <= *lowest && range.x > *lowest - 2 && range.y >= *highest && range.y < *highest + 2);
        const std::string outside =
            "vertex_height(ivec2(70, -3), 1), furl_height_resident_at(terrain, "
            "furl_height_resident_open(terrain, 0u), ivec2(70, -3), 1).coverage, 0, 0";
        DOCS_EXPECT(draw("height-2", "terrain", blob->words(), outside) ==
                    glm::vec4(ground->fetch({70, -3}, 1), 0, 0, 0));
        return {};
    }

    furl::Result<void> embedding_page() {
        const auto get_proc_address = eglGetProcAddress;
        const std::string your_glsl = glsl("embedding-1");
#include "docs/pages/embedding.inc"
        const support::Program program(R"(#version 330 core
            out vec2 uv;
            void main() {
                uv = vec2(0.3, 0.6);
                gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1);
            })",
                                       fragment_shader);
        const support::Target target({1, 1}, GL_RGBA32F);
        for (const GLuint uploaded : {texture->name(), name}) {
            program.bind("map", 0, GL_TEXTURE_2D, uploaded);
            target.draw(program);
            DOCS_EXPECT(is_near(target.read<glm::vec4>()[0], map->sample({0.3F, 0.6F})));
        }
        return {};
    }

    furl::Result<void> library_page() {
        const furl::gl::Device& device = support::current_gl();
#include "docs/pages/library.inc"
        DOCS_EXPECT(map->extent() == image.extent && complaint.find("missing.furl") != std::string::npos);
        const furl::rle::Reader<glm::u8vec3, 2> plain =
            *furl::load_reader<furl::rle::Reader<glm::u8vec3, 2>>("map.furl");
        DOCS_EXPECT(plain.fetch({120, 60}) == map_reader.fetch({120, 60}));
        DOCS_EXPECT(*chosen == must(furl::rle::encode(image, {.colors = 256, .mips = true})));
        DOCS_EXPECT(names.at(0) == "block" && names.at(1) == "codewords");
        const auto refused = furl::encode(furl::Codec::vq, image, settings);
        DOCS_EXPECT(!refused && refused.error().code == furl::ErrorCode::invalid_argument &&
                    refused.error().message.starts_with("colors"));
        DOCS_EXPECT(furl::encode(furl::Codec::rle, image, {{"no_data", {255, 0, 255, 255}}}));
        DOCS_EXPECT(part[{3, 5}] == image[{19, 13}] && &flipped[{7, height - 1}] == &image[{7, 0}]);
        DOCS_EXPECT(texel == whole[60 * width + 120] && is_near(color, reader->sample({0.25F, 0.5F}, 1.5F)));
        DOCS_EXPECT(info->levels == 8 && difference->max_error <= 2 && fraction == 1);
        DOCS_EXPECT(loaded->blobs.at(1).blob == *lossless && *day == *blob);
        std::vector<glm::u8vec4> expanded(pixels.size());
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, expanded.data());
        DOCS_EXPECT(expanded == whole);

        const BgraTexel own{1, 2, 3, 4};
        const furl::Blob own_blob = must(furl::rle::encode(furl::GridView<const BgraTexel, 2>{&own, {1, 1}}));
        DOCS_EXPECT(furl::rle::Reader<glm::u8vec4, 2>::open(own_blob.words())->fetch({0, 0}) ==
                    glm::u8vec4(3, 2, 1, 4));
        DOCS_EXPECT(furl::rle::Reader<BgraTexel, 2>::open(own_blob.words())->fetch({0, 0}).b == 1);
        return {};
    }

    furl::Result<void> shaders_page() {
        const furl::Words words = map_blob.words();
        const furl::gl::Device& device = support::current_gl();
#include "docs/pages/shaders.inc"
        DOCS_EXPECT(decoder == must(furl::shader_for(words)));
        const glm::vec2 uv(0.3F, 0.6F);
        const glm::vec4 expected = map_reader.sample(uv);
        const std::string call = "map_color(vec2(0.3, 0.6))";
        const furl::gl::Texture map = must(furl::gl::upload(device, words));
        DOCS_EXPECT(is_near(draw("shaders-1", "map", words, call), expected));

        Shader from_uniforms = compile("shaders-2", words, call);
        glUniform1uiv(from_uniforms.program().uniform("header"), 9, words.data());
        DOCS_EXPECT(is_near(from_uniforms.bind("map", map).draw(), expected));

        const furl::gl::Texture buffer = must(furl::gl::upload_buffer(device, words));
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, must(buffer.storage_buffer()));
        DOCS_EXPECT(is_near(compile("shaders-3", words, call).draw(), expected));

        DOCS_EXPECT(is_near(draw("shaders-4", "map", words, "map_tap(vec2(0.3, 0.6), vec4(0.5))"),
                            map_reader.sample(uv, 0, {.filter = furl::Filter::nearest})));

        // Pixels of 2^1.5 texels, so that the blob and the ordinary texture each give half.
        const std::string between = "map_color(vec2(0.3, 0.6) + (gl_FragCoord.xy - 0.5) * 2.828427 / vec2(192, 128))";
        DOCS_EXPECT(is_near(compile("shaders-5", words, between).bind("map", map).bind("coarse", *coarse).draw(),
                            map_reader.sample(uv, 1.5F)));

        DOCS_EXPECT(draw("shaders-6", "map", words, "label_at(ivec2(120, 60)), label_at(ivec2(-9, 999)), 0, 0") ==
                    glm::vec4(map_reader.fetch({120, 60}).r, map_reader.fetch({-9, 999}).r, 0, 0));
        return {};
    }

    /// A lossless image of two texels, side by side.
    static furl::Blob pair_of(glm::u8vec4 left, glm::u8vec4 right, furl::ColorSpace space) {
        const std::array texels{left, right};
        return must(
            furl::rle::encode(furl::GridView<const glm::u8vec4, 2>{texels.data(), {2, 1}}, {.color_space = space}));
    }

    furl::Result<void> materials_page() {
        using furl::ColorSpace;
        const furl::gl::Device& device = support::current_gl();
        const std::vector layers{pair_of({0, 0, 0, 255}, {255, 255, 255, 255}, ColorSpace::srgb), map_blob};
#include "docs/pages/materials.inc"
        const furl::Words ramp = layers[0].words();
        DOCS_EXPECT(is_near(draw("materials-1", "map", ramp, "wallpaper(vec2(2.0, -0.4))"), {0.5F, 0.5F, 0.5F, 1}));
        DOCS_EXPECT(is_near(draw("materials-2", "map", ramp, "albedo(vec2(0.5))"), {0.21F, 0.21F, 0.21F, 1}));

        const furl::Blob normals = pair_of({255, 128, 128, 255}, {128, 128, 255, 255}, ColorSpace::data);
        DOCS_EXPECT(is_near(draw("materials-3", "normals", normals.words(), "tangent_normal(vec2(0.5)), 0"),
                            {0.707F, 0, 0.707F, 0}));

        // As colours, the left texel would have no weight.
        const furl::Blob splat = pair_of({200, 0, 0, 0}, {0, 100, 0, 100}, ColorSpace::data);
        DOCS_EXPECT(
            is_near(draw("materials-4", "splat", splat.words(), "layer_weights(vec2(0.5))"), {0.5F, 0.25F, 0, 0.25F}));

        Shader array("#version 330 core\n" + shader.text() + glsl("materials-5") +
                     "out vec4 result;\nvoid main() { result = layer_color(1, vec2(0.3, 0.6)) - "
                     "layer_color(0, vec2(0.5)); }");
        glUniform1uiv(array.program().uniform("bases"), 2, bases.data());
        DOCS_EXPECT(is_near(array.bind("layers", *texture).draw(),
                            map_reader.sample({0.3F, 0.6F}) - glm::vec4(0.5F, 0.5F, 0.5F, 1)));
        return {};
    }

    furl::Result<void> values_page() {
        pixels[0] = {255, 0, 255, 255};
#include "docs/pages/values.inc"
        DOCS_EXPECT(is_hole && std::abs(near_it.coverage - 0.75F) < 1e-3F);
        DOCS_EXPECT(is_near(draw("values-1", "scene", blob->words(), "scene_color(1.0 / vec2(192, 128))"),
                            {glm::vec3(near_it.color), near_it.coverage}));
        return {};
    }

    void save_tiled_map(const char* path) const {
        must(test::save_tiles(path, test::source_of(rgb), furl::Codec::rle, {}, {.side = 64}));
    }

    furl::Result<void> large_inputs_page() {
        save_tiled_map("map.furl");
        const furl::gl::Device& device = support::current_gl();
        int requests_drawn = 0;
        const auto draw_requests = [&] { ++requests_drawn; };
        // `update` has left nothing to do.
        const auto upload = [](std::size_t, furl::Words) { DOCS_EXPECT(false); };
        const auto draw_into_cache = [](int, furl::Window, glm::ivec2, int) { DOCS_EXPECT(false); };
#include "docs/pages/large-inputs.inc"
        DOCS_EXPECT(requests_drawn == 1 && texel == glm::u8vec3(pixels[60 * width + 120]) && !is_exact);
        const std::string sampling = glsl("large-inputs-1");
        for (const std::string way : {"in_place", "cached"}) {
            DOCS_EXPECT(is_near(compile(*decoder + sampling, way + "(vec2(0.3, 0.6))")
                                    .bind("words", tiles->words())
                                    .bind("cache", tiles->cache())
                                    .draw(),
                                color));
        }
        DOCS_EXPECT(compile(*decoder + glsl("large-inputs-2"), "request(vec2(0.9)) & 255u")
                        .bind("words", tiles->words())
                        .draw()
                        .x == 5);
        return {};
    }

    static furl::Result<void> tiled_files_page() {
        const auto ground_height = [](glm::ivec2 at) { return static_cast<float>(at.x + at.y % 101 * 2); };
        const furl::AnyGrid ground = test::make_grid(test::image_shape({furl::Scalar::f32}, 1025, 769),
                                                     [&](glm::ivec4 at, int) { return ground_height(at); });
        const std::vector<std::byte> archive =
            test::tiled_bytes(test::source_of(ground), furl::Codec::height_resident, {{"max_error", 0.5}}, {});
#include "docs/pages/tiled-files.inc"
        DOCS_EXPECT(support::read_bytes("planet.furl") == archive);
        DOCS_EXPECT(std::abs(texels_of<float>(*part)[0] - 400) <= 0.5F && std::abs(bounds->lowest - 512) <= 0.5);
        return {};
    }
};

}  // namespace
}  // namespace docs

int main(int argc, char** argv) try {
    using docs::Pages;
    if (argc != 2) throw support::Failure("name the folder of snippets");
    const std::filesystem::path folder = std::filesystem::absolute(argv[1]);
    const test::Scratch scratch;
    std::filesystem::current_path(scratch / ".");
    Pages pages(folder);
    for (const auto page :
         {&Pages::readme_page, &Pages::rle_page, &Pages::adaptive_page, &Pages::vq_page, &Pages::codebook_page,
          &Pages::lightfield_page, &Pages::height_page, &Pages::embedding_page, &Pages::library_page,
          &Pages::shaders_page, &Pages::materials_page, &Pages::values_page, &Pages::large_inputs_page})
        support::must((pages.*page)());
    support::must(Pages::tiled_files_page());
    if (!pages.unread.empty()) throw support::Failure("nothing runs the GLSL snippet " + *pages.unread.begin());
    std::cout << "Every snippet passed\n";
    return 0;
} catch (const std::exception& error) {
    std::cerr << "furl-docs-snippets: " << error.what() << '\n';
    return 1;
}
