// Fragment-shader passes that fill a texture.
#pragma once

#include <array>
#include <initializer_list>
#include <span>
#include <string>

#include "device.hpp"

namespace furl::gl::detail {

/// Compiled once for each device. `fragment` has no #version line.
inline Result<Name> pass_program(const Device& device, const std::string& fragment) {
    auto& programs = Access::programs(device);
    if (const auto found = programs.find(fragment); found != programs.end()) return found->second;

    const Api& api = Access::api(device);
    const Name program = api.CreateProgram();
    std::string log;
    std::array<char, 2048> text{};
    const auto attach = [&](Enum stage, const char* body) {
        const std::array sources{"#version 330 core\n", body};
        const Name shader = api.CreateShader(stage);
        api.ShaderSource(shader, static_cast<int>(sources.size()), sources.data(), nullptr);
        api.CompileShader(shader);
        api.GetShaderInfoLog(shader, static_cast<int>(text.size()), nullptr, text.data());
        log += text.data();
        api.AttachShader(program, shader);
        api.DeleteShader(shader);
    };
    attach(vertex_shader,
           "void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }");
    attach(fragment_shader, fragment.c_str());
    api.LinkProgram(program);
    int linked = 0;
    api.GetProgramiv(program, link_status, &linked);
    if (linked == 0) {
        api.GetProgramInfoLog(program, static_cast<int>(text.size()), nullptr, text.data());
        api.DeleteProgram(program);
        return Error{ErrorCode::gl, "the driver refused a decoding shader: " + log + text.data()};
    }
    programs.emplace(fragment, program);
    return program;
}

inline void set_uniform(const Api& api, Name program, const char* name, std::span<const int> values) {
    api.Uniform1iv(api.GetUniformLocation(program, name), static_cast<int>(values.size()), values.data());
}

inline void set_uniform(const Api& api, Name program, const char* name, int value) {
    set_uniform(api, program, name, std::span(&value, 1));
}

inline void bind_texture(const Api& api, Name program, const char* name, int unit, const Texture& texture) {
    api.ActiveTexture(texture0 + unit);
    api.BindTexture(texture.target(), texture.name());
    set_uniform(api, program, name, unit);
}

inline Result<void> check_fits(const Device& device, const Shape& shape) {
    const bool volume = shape.dimensions == 3;
    const int limit = volume ? device.limits.texture_3d : device.limits.texture_2d;
    if (std::max({shape.extent.x, shape.extent.y, shape.extent.z}) > limit) {
        return beyond_limit(to_string(shape), volume ? "GL_MAX_3D_TEXTURE_SIZE" : "GL_MAX_TEXTURE_SIZE", limit);
    }
    return {};
}

/// RGB gets a fourth channel, since devices need not draw into three.
inline Enum expanded_format(TexelFormat format) {
    constexpr std::array<std::array<Enum, 3>, 5> formats{{{r8, rg8, rgba8},
                                                          {r8_snorm, rg8_snorm, rgba8_snorm},
                                                          {r16, rg16, rgba16},
                                                          {r16_snorm, rg16_snorm, rgba16_snorm},
                                                          {r32f, rg32f, rgba32f}}};
    return formats[std::min(static_cast<std::size_t>(format.scalar), formats.size() - 1)]
                  [std::min(format.channels, 3) - 1];
}

/// A texture with every level allocated, and nothing in them. Needs an UploadState.
inline Result<Texture> allocate(const Device& device, const Shape& shape, int levels, Enum internal_format) {
    if (auto fits = check_fits(device, shape); !fits) return fits.error();
    const bool volume = shape.dimensions == 3;
    const Api& api = Access::api(device);
    const Enum target = volume ? texture_3d : texture_2d;
    const bool integer = internal_format == r32i || internal_format == rg32ui;
    const Enum layout = integer ? red_integer : rgba;
    Texture texture = Access::new_texture(device, target);
    set_sampling(api, target, !integer, levels);
    for (int level = 0; level < levels; ++level) {
        const glm::ivec4 extent = level_extent(shape.extent, level);
        if (volume) {
            api.TexImage3D(target, level, static_cast<int>(internal_format), extent.x, extent.y, extent.z, 0, layout,
                           type_byte, nullptr);
        } else {
            api.TexImage2D(target, level, static_cast<int>(internal_format), extent.x, extent.y, 0, layout, type_byte,
                           nullptr);
        }
    }
    return texture;
}

/// One slice of one level of a texture.
struct Surface {
    Name texture;
    int level = 0;
    std::optional<int> slice{};  // of a volume
};

/// As `draw_into`, on the surface that it last drew into.
inline void draw_again(const Api& api, const Window& window) {
    api.Viewport(window.origin.x, window.origin.y, window.extent.x, window.extent.y);
    api.DrawArrays(triangles, 0, 3);
}

/// Runs the current program over a window. Needs a DrawState.
inline Result<void> draw_into(const Api& api, const Surface& target, const Window& window) {
    if (target.slice) {
        api.FramebufferTextureLayer(draw_framebuffer, color_attachment0, target.texture, target.level, *target.slice);
    } else {
        api.FramebufferTexture2D(draw_framebuffer, color_attachment0, texture_2d, target.texture, target.level);
    }
    if (api.CheckFramebufferStatus(draw_framebuffer) != framebuffer_complete) {
        return Error{ErrorCode::gl, "this device has no room for the texture, or cannot draw into one of its format"};
    }
    draw_again(api, window);
    return {};
}

/// Whether the host is inside a conditional render that has failed. GL has no query for that and no way to pause it,
/// so this draws one texel and waits to see it. Needs an UploadState and a DrawState.
inline Result<bool> draws_are_discarded(const Device& device) {
    const auto program = pass_program(device, "out int drawn; void main() { drawn = 1; }");
    const auto texel = program ? allocate(device, {{}, 2, glm::ivec4(1)}, 1, r32i) : program.error();
    if (!texel) return texel.error();
    const Api& api = Access::api(device);
    int drawn = 0;
    api.TexSubImage2D(texture_2d, 0, 0, 0, 1, 1, red_integer, type_int, &drawn);
    api.UseProgram(*program);
    if (auto done = draw_into(api, {texel->name()}, {{0, 0}, {1, 1}}); !done) return done.error();
    api.GetTexImage(texture_2d, 0, red_integer, type_int, &drawn);
    return drawn == 0;
}

}  // namespace furl::gl::detail
