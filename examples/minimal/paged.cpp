// furl-minimal-paged MAP.furl [FRAMES]: flies over a tiled image of any size, in 16 MiB and a cache. With FRAMES, it
// ends after that many, and prints the colour at the window's centre.
#include <glad/gl.h>
// glad must come first.
#include <GLFW/glfw3.h>

#include <cstdio>
#include <furl/gl.hpp>
#include <furl/pager.hpp>

// The ground is the unit square, seen from above `eye` and at a slant.
const char* const ground_shader = R"(#version 330 core
uniform vec3 eye;
out vec2 uv;
void main() {
    uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    vec2 ground = (uv - eye.xy) * vec2(1.0, -1.0);
    float depth = eye.z + ground.y;
    gl_Position = vec4(ground * 1.5, depth - 0.2 * eye.z, depth);
})";

const std::string inputs = "uniform FURL_WORDS words; uniform sampler2D cache; in vec2 uv;";
const char* const color_shader = R"(out vec4 color;
void main() { color = furl_tiles_cached_grad(words, cache, furl_tiles_open(words, 0u), uv, dFdx(uv), dFdy(uv)); })";

// Drawn at an eighth of the window's size, where the derivatives are eight times as large.
const char* const request_shader = R"(out uint request;
void main() { request = furl_tiles_request(furl_tiles_open(words, 0u), uv, dFdx(uv) / 8.0, dFdy(uv) / 8.0); })";

GLuint link(const std::string& fragment) {
    const GLuint program = glCreateProgram();
    for (const auto& [stage, text] :
         {std::pair{GL_VERTEX_SHADER, ground_shader}, {GL_FRAGMENT_SHADER, fragment.c_str()}}) {
        const GLuint shader = glCreateShader(stage);
        glShaderSource(shader, 1, &text, nullptr);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    return program;
}

int complain(const std::string& message) {
    std::fprintf(stderr, "%s\n", message.c_str());
    return 1;
}

int main(int argc, char** argv) {
    if (argc < 2) return complain("name a tiled image, such as `furl encode rle map.png --tile 256 -o map.furl` makes");
    const auto file = furl::TiledFile::open(argv[1]);
    auto pager = file ? furl::Pager::open(*file, {.pool_bytes = 16 << 20, .cache_side = 4096}) : file.error();
    const auto decoder = pager ? furl::shader_for(pager->tile_set()) : pager.error();
    if (!decoder) return complain(decoder.error().message);

    constexpr int side = 768;
    glfwInit();
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    GLFWwindow* window = glfwCreateWindow(side, side, "Furl", nullptr, nullptr);
    if (window == nullptr) return complain("cannot open a window with OpenGL 3.3");
    glfwMakeContextCurrent(window);
    gladLoadGL(glfwGetProcAddress);

    const auto device = furl::gl::Device::open(glfwGetProcAddress);
    auto tiles = device ? furl::gl::Tiles::open(*device, *pager) : device.error();
    auto feedback = tiles ? furl::gl::Feedback::open(*device, glm::ivec2(side / 8)) : tiles.error();
    if (!feedback) return complain(feedback.error().message);
    glBindTexture(tiles->words().target(), tiles->words().name());
    glActiveTexture(GL_TEXTURE1);
    glBindTexture(GL_TEXTURE_2D, tiles->cache().name());

    const std::string start = "#version 330 core\n" + *decoder + inputs;
    const GLuint colors = link(start + color_shader), requests = link(start + request_shader);
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);

    const float height = std::min(0.2F, 1000.0F / static_cast<float>(file->tiling().extent.x));
    for (int frame = 1; glfwWindowShouldClose(window) == GLFW_FALSE; ++frame, glfwPollEvents()) {
        const auto draw = [&, angle = 0.01F * height * static_cast<float>(frame)](GLuint program) {
            glUseProgram(program);
            glUniform1i(glGetUniformLocation(program, "cache"), 1);
            glUniform3f(glGetUniformLocation(program, "eye"), 0.5F + 0.3F * std::sin(angle),
                        0.5F + 0.3F * std::cos(angle), height);
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        };
        pager->want(feedback->collect([&] { draw(requests); }));
        for (const furl::TileId& tile : pager->missing(8)) {
            if (const auto added = pager->add(tile, file->read(tile)); !added) complain(added.error().message);
        }
        if (const auto updated = tiles->update(*pager); !updated) return complain(updated.error().message);
        glClear(GL_COLOR_BUFFER_BIT);
        draw(colors);
        if (glm::u8vec4 centre(0); argc > 2 && std::to_string(frame) == argv[2]) {
            glReadPixels(side / 2, side / 2, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &centre);
            std::printf("%d %d %d\n", centre.r, centre.g, centre.b);
            break;
        }
        glfwSwapBuffers(window);
    }
    return 0;
}
