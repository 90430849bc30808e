#include "shader_cost.hpp"

#include "support/failure.hpp"

namespace bench {

using support::must;

ShaderCost::ShaderCost(furl::Words words, std::string declarations, Setup setup, glm::ivec2 screen)
    : texture_(must(furl::gl::upload(support::current_gl(), words))),
      buffer_(must(furl::gl::upload_buffer(support::current_gl(), words))),
      declarations_(std::move(declarations)),
      setup_(std::move(setup)),
      screen_(screen),
      target_(screen, GL_RGBA8) {}

std::shared_ptr<support::Program> ShaderCost::compile(const std::string& defines, const std::string& statements) const {
    // Off the texel centres, so that no filter can skip a tap.
    auto program = std::make_shared<support::Program>(
        "#version 410 core\n" + defines + "\n" + declarations_ +
        "uniform FURL_WORDS words; out vec4 color; void main() { vec2 uv = (gl_FragCoord.xy + 0.25) / vec2(" +
        std::to_string(screen_.x) + ", " + std::to_string(screen_.y) + ");" + statements + "}");
    setup_(*program);
    return program;
}

Job ShaderCost::job(const std::string& color, Storage storage) const {
    const auto program =
        compile(storage == Storage::texture ? "" : "#define FURL_BUFFER_TEXTURE", "color = " + color + ";");
    return [this, program, storage] {
        program->bind("words", 0, storage == Storage::texture ? texture_ : buffer_);
        target_.draw(*program);
        glFinish();
    };
}

Job ShaderCost::native_job(const furl::gl::Texture& texture, GLint filter, const std::string& color) const {
    const auto program =
        compile(texture.target() == GL_TEXTURE_3D ? "uniform sampler3D native;" : "uniform sampler2D native;",
                "color = " + color + ";");
    return [this, program, &texture, filter] {
        program->bind("native", 1, texture);
        for (const GLenum name : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
            glTexParameteri(texture.target(), name, filter);
        target_.draw(*program);
        glFinish();
    };
}

std::string ShaderCost::words_fetched(const std::string& color) const {
    const auto program = compile(
        "int fetched = 0;\nuint counted(usamplerBuffer words, uint i) { ++fetched; return texelFetch(words, int(i)).x; "
        "}\n"
        "#define FURL_WORDS usamplerBuffer\n#define FURL_WORD(words, i) counted(words, i)",
        "color = " + color + "; color.x = float(fetched) / 255.0;");
    program->bind("words", 0, buffer_);
    target_.draw(*program);
    double sum = 0;
    int worst = 0;
    for (const glm::u8vec4 pixel : target_.read<glm::u8vec4>()) {
        sum += pixel.x;
        worst = std::max<int>(worst, pixel.x);
    }
    return fixed(sum / screen_.x / screen_.y, 1) + " / " + std::to_string(worst);
}

void set_grid(const support::Program& program, const std::string& name, furl::Words words) {
    glUniform1ui(program.uniform((name + ".format").c_str()), words[3]);
    glUniform3iv(program.uniform((name + ".extent").c_str()), 1, reinterpret_cast<const GLint*>(&words[4]));
}

}  // namespace bench
