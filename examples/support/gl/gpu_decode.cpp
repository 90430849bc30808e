#include "gpu_decode.hpp"

#include <map>

#include <furl/furl.hpp>
#include "draw.hpp"
#include "support/codecs/codecs.hpp"
#include "support/failure.hpp"
#include "support/positions.hpp"

namespace support {
namespace {

constexpr int tile_side = 1024;  // so that any extent fits any device, in little memory

const Program& fetching_program(const std::string& shader, const furl::BlobInfo& info) {
    const std::string source = "#version 410 core\n" + shader +
                               fill_in(codec_row(info.codec).fetch_glsl + R"(
        uniform ivec4 origin, last;
        uniform int level;
        out uvec4 texel;
        void main() {
            @_open();
            texel = @_fetch(ivec$(min(origin + ivec4(gl_FragCoord.xy, 0, 0), last)), level);
        })",
                                       "blob", info.shape.dimensions);
    // Never destroyed, like the context.
    static auto& programs = *new std::map<std::string, Program>();
    return programs.try_emplace(source, source).first->second;
}

void copy_tile(const std::vector<glm::uvec4>& tile, glm::ivec2 size, glm::ivec4 origin,
               const furl::MutableAnyView& to) {
    const furl::TexelFormat format = to.shape.format;
    const std::size_t channel_bytes = format.channel_bits() / 8;
    const glm::ivec2 used = glm::min(size, glm::ivec2(to.shape.extent) - glm::ivec2(origin));
    for (int y = 0; y < used.y; ++y) {
        std::byte* next = to.at({origin.x, origin.y + y, origin.z, origin.w});
        for (int x = 0; x < used.x; ++x) {
            const glm::uvec4& texel = tile[static_cast<std::size_t>(y) * size.x + x];
            for (int c = 0; c < format.channels; ++c, next += channel_bytes)
                std::memcpy(next, &texel[c], channel_bytes);
        }
    }
}

}  // namespace

std::string shader_text(const std::set<furl::Codec>& codecs) {
    furl::ShaderText shader;
    for (const furl::Codec codec : codecs) shader.add_general(codec);
    return shader.text();
}

furl::AnyGrid gpu_decode(furl::Words words, int level, const GpuDecodeOptions& options) {
    const furl::BlobInfo info = must(furl::inspect(words));
    if (info.codec == furl::Codec::public_codebook)
        throw Failure("no shader reads a public codebook on its own: leave out --gpu");
    if (level < 0 || level >= info.levels)
        throw Failure("there is no level " + std::to_string(level) + ": the last is " +
                      std::to_string(info.levels - 1));
    const CodecRow& row = codec_row(info.codec);
    if (row.decode_on_gpu != nullptr) return row.decode_on_gpu(words, level);

    must(furl::validate(words, options.public_codebook));
    const CodecTextures textures = must(row.upload(current_gl(), words, options.public_codebook));
    const Program& program =
        fetching_program(options.shader.empty() ? must(furl::shader_for(words)) : options.shader, info);

    furl::AnyGrid grid(info.shape.at_level(level));
    const glm::ivec4 extent = grid.shape().extent;
    const glm::ivec2 size = glm::min(glm::ivec2(extent), tile_side);
    const Target target(size, GL_RGBA32UI);
    textures.bind(program, "blob", 0);
    program.set("blob_without_error_map", !options.error_map);
    program.set("level", level);
    glUniform4i(program.uniform("last"), extent.x - 1, extent.y - 1, extent.z - 1, extent.w - 1);
    for (const glm::ivec4 tile : Positions(glm::ivec4{(glm::ivec2(extent) + size - 1) / size, extent.z, extent.w})) {
        const glm::ivec4 origin(glm::ivec2(tile) * size, tile.z, tile.w);
        glUniform4i(program.uniform("origin"), origin.x, origin.y, origin.z, origin.w);
        target.draw(program);
        copy_tile(target.read<glm::uvec4>(), size, origin, grid.mutable_view());
    }
    return grid;
}

}  // namespace support
