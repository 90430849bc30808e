// A flight over a mosaic of the corpus's maps, beside an ordinary texture.
#include <glm/gtc/matrix_transform.hpp>
#include <numeric>

#include "measure.hpp"
#include "support/corpus.hpp"
#include "support/failure.hpp"
#include "support/formats/source.hpp"
#include "support/gl/draw.hpp"
#include "support/scratch.hpp"
#include "support/stopwatch.hpp"
#include "support/tiled.hpp"

namespace bench {
namespace {

using support::must;

constexpr glm::ivec2 flight_screen{1920, 1080};
constexpr int flight_frames = 240, ordinary_side = 8192;
constexpr furl::PagerOptions flight_options{.pool_bytes = 16 << 20, .cache_side = 16 * 272, .anisotropy = 1};

/// Squares of 2048, each one map, mirrored to fill it and shifted so that no two tiles are equal.
furl::TileSource mosaic_of(const std::vector<furl::AnyGrid>& maps, int side) {
    const auto read = [&maps](const furl::Window& window, const furl::MutableAnyView& texels) {
        const int square = window.origin.y / 2048 * 19 + window.origin.x / 2048;
        const furl::AnyView map = maps[square % maps.size()].view();
        const auto mirrored = [&](int axis, int i) {
            const int size = map.shape.extent[axis], at = (window.origin[axis] % 2048 + i + 3 * square) % (2 * size);
            return at < size ? at : 2 * size - 1 - at;
        };
        for (int y = 0; y < window.extent.y; ++y) {
            for (int x = 0; x < window.extent.x; ++x)
                std::memcpy(texels.at({x, y, 0, 0}), map.at({mirrored(0, x), mirrored(1, y), 0, 0}), 3);
        }
        return furl::Result<void>();
    };
    return {test::image_shape({furl::Scalar::u8, 3}, side, side), read};
}

/// From the grid's texels to the screen. At 8 texels a frame, it crosses the screen in four seconds.
glm::mat4 flight_camera(int side, float degrees_down, int frame) {
    const glm::vec3 eye(0.5F * static_cast<float>(side),
                        0.25F * static_cast<float>(side) + 8.0F * static_cast<float>(frame), 700);
    const float down = glm::radians(degrees_down);
    return glm::perspective(glm::radians(60.0F), 16.0F / 9, 10.0F, 1e5F) *
           glm::lookAt(eye, eye + glm::vec3(0, std::cos(down), -std::sin(down)), {0, std::sin(down), std::cos(down)});
}

class Ground {
public:
    Ground(const furl::TileSet& set, const std::string& fragment)
        : program_(
              "#version 330 core\nuniform mat4 camera; uniform float side; out vec2 uv;\n"
              "void main() { uv = vec2(gl_VertexID & 1, gl_VertexID >> 1); "
              "gl_Position = camera * vec4(uv * side, 0, 1); }",
              "#version 330 core\n#define FURL_BUFFER_TEXTURE\n" + must(furl::shader_for(set)) +
                  "uniform FURL_WORDS words; uniform sampler2D cache; uniform float side; in vec2 uv;\n"
                  "#define t furl_tiles_open(words, 0u)\n" +
                  fragment) {
        program_.set("side", static_cast<float>(set.tiling.extent.x));
    }

    void draw(const glm::mat4& camera, const furl::gl::Texture& words, const furl::gl::Texture& cache) const {
        program_.bind("words", 0, words);
        program_.bind("cache", 1, cache);
        program_.set("camera", camera);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        glFinish();
    }

private:
    support::Program program_;
};

struct Flight {
    std::vector<std::vector<std::uint32_t>> feedback;           // of each frame
    double ordinary = 0, cached = 0, in_place = 0, asking = 0;  // seconds in all
};

/// The frames of the first second bring the view in, and are not timed.
constexpr int flight_start = 60;

Flight fly(const furl::TiledFile& file, float degrees_down, const furl::gl::Texture& ordinary) {
    furl::Pager pager = must(furl::Pager::open(file, flight_options));
    furl::gl::Tiles tiles = must(furl::gl::Tiles::open(support::current_gl(), pager, {.buffer = true}));
    furl::gl::Feedback feedback = must(furl::gl::Feedback::open(support::current_gl(), flight_screen / 8));
    const auto colored = [&](const std::string& color) {
        return Ground(pager.tile_set(), "out vec4 color; void main() { color = " + color + "; }");
    };
    const Ground plain = colored("texture(cache, uv * side / " + std::to_string(ordinary_side) + ".0)"),
                 cached = colored("furl_tiles_cached_grad(words, cache, t, uv, dFdx(uv), dFdy(uv))"),
                 in_place = colored("furl_rle_tiles_texture(words, t, uv)");
    const Ground asking(
        pager.tile_set(),
        "out uint tile; void main() { tile = furl_tiles_request(t, uv, dFdx(uv) / 8.0, dFdy(uv) / 8.0); }");
    const support::Target target(flight_screen, GL_RGBA8);
    Flight flight;
    for (int frame = 0; frame < flight_start + flight_frames; ++frame) {
        const glm::mat4 camera = flight_camera(file.tiling().extent.x, degrees_down, frame);
        const auto time = [&](double& total, const Job& job, int one_in = 1) {
            const support::Stopwatch stopwatch;
            if (frame % one_in == 0) job();
            total += frame < flight_start ? 0 : one_in * stopwatch.seconds();
        };
        time(flight.asking, [&] {
            const furl::Words words = feedback.collect([&] { asking.draw(camera, tiles.words(), tiles.cache()); });
            flight.feedback.emplace_back(words.begin(), words.end());
        });
        pager.want(flight.feedback.back());
        for (const furl::TileId& tile : pager.missing(8)) must<void>(pager.add(tile, file.read(tile)));
        time(flight.cached, [&] {
            must(tiles.update(pager));
            cached.draw(camera, tiles.words(), tiles.cache());
        });
        time(flight.ordinary, [&] { plain.draw(camera, tiles.words(), ordinary); });
        time(
            flight.in_place, [&] { in_place.draw(camera, tiles.words(), tiles.cache()); }, 20);
    }
    return flight;
}

/// The same flight with no GL: the tiles that are loaded, the mean and the longest of a frame's seconds, and bytes.
std::vector<double> replay(const furl::TiledFile& file, const Flight& flight) {
    std::vector<double> seconds;
    double loaded = 0;
    const double memory = peak_memory([&] {
        furl::Pager pager = must(furl::Pager::open(file, flight_options));
        for (const std::vector<std::uint32_t>& collected : flight.feedback) {
            const std::vector<std::uint32_t> words(collected.begin(),
                                                   collected.end());  // as fresh in the CPU's cache as a read-back is
            const support::Stopwatch frame;
            double reading = 0;
            pager.want(words);
            for (const furl::TileId& tile : pager.missing(8)) {
                const support::Stopwatch read;
                const auto blob = file.read(tile);
                reading += read.seconds();
                must<void>(pager.add(tile, blob));
                ++loaded;
            }
            pager.finish_frame();
            seconds.push_back(frame.seconds() - reading);
        }
    });
    seconds.erase(seconds.begin(), seconds.begin() + flight_start);
    return {memory / (1 << 20), loaded, 1e3 * std::reduce(seconds.begin(), seconds.end()) / flight_frames,
            1e3 * std::ranges::max(seconds)};
}

}  // namespace

void paging() {
    std::vector<furl::AnyGrid> maps;
    for (const auto& path : test::corpus_files("maps")) maps.push_back(support::read_source(path).grid);
    const test::Scratch scratch;
    std::vector<furl::TiledFile> files;
    for (const int side : {ordinary_side, 32768}) {
        const auto path = scratch / std::to_string(side);
        must(test::save_tiles(path, mosaic_of(maps, side), furl::Codec::rle, {{"colors", 256}}, {}));
        files.push_back(must(furl::TiledFile::open(path)));
    }
    const furl::AnyGrid small = must(files[0].decode(0, {{0, 0}, glm::ivec2(ordinary_side)}));
    const furl::gl::Texture ordinary =
        must(furl::gl::expand(support::current_gl(), must(furl::rle::encode(small.view(), {.mips = true})).words()));
    glBindTexture(GL_TEXTURE_2D, ordinary.name());
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T}) glTexParameteri(GL_TEXTURE_2D, axis, GL_REPEAT);

    Table table("Paging in 16 MiB, on " + support::gl_description(),
                {"side, view", "file, MiB", "the pager's memory, MiB", "tiles loaded", "its ms a frame", "the longest",
                 "an ordinary texture, ms", "cached, over that", "in place", "feedback"});
    for (const furl::TiledFile& file : files) {
        for (const auto& [name, degrees] :
             {std::pair{"from above", 90.0F}, {"at 45 degrees", 45.0F}, {"to the horizon", 20.0F}}) {
            const Flight flight = fly(file, degrees, ordinary);
            std::vector<double> figures = replay(file, flight);
            figures.insert(figures.begin(), static_cast<double>(file.file().size_bytes()) / (1 << 20));
            figures.insert(figures.end(), {1e3 * flight.ordinary / flight_frames, flight.cached / flight.ordinary,
                                           flight.in_place / flight.ordinary, flight.asking / flight.ordinary});
            table.add(std::to_string(file.tiling().extent.x) + ", " + name, figures);
        }
    }
}

}  // namespace bench
