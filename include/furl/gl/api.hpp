// The few OpenGL functions and constants that Furl uses, under its own names so that no loader's macros can clash.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>

#include "../core/result.hpp"

namespace furl::gl::detail {

#if defined(_WIN32) && !defined(_WIN64)
template <class Return, class... Arguments>
using Function = Return(__stdcall*)(Arguments...);
#else
template <class Return, class... Arguments>
using Function = Return (*)(Arguments...);
#endif

using Name = unsigned;

enum Enum : unsigned {
    sync_flush_commands_bit = 0x0001,
    triangles = 0x0004,
    back = 0x0405,
    front_and_back = 0x0408,
    polygon_mode = 0x0B40,
    polygon_smooth = 0x0B41,
    polygon_stipple = 0x0B42,
    cull_face = 0x0B44,
    depth_writemask = 0x0B72,
    depth_clear_value = 0x0B73,
    viewport = 0x0BA2,
    alpha_test = 0x0BC0,
    dither = 0x0BD0,
    blend = 0x0BE2,
    color_logic_op = 0x0BF2,
    scissor_test = 0x0C11,
    color_writemask = 0x0C23,
    unpack_swap_bytes = 0x0CF0,
    unpack_row_length = 0x0CF2,
    unpack_skip_rows = 0x0CF3,
    unpack_skip_pixels = 0x0CF4,
    unpack_alignment = 0x0CF5,
    pack_swap_bytes = 0x0D00,
    pack_row_length = 0x0D02,
    pack_skip_rows = 0x0D03,
    pack_skip_pixels = 0x0D04,
    pack_alignment = 0x0D05,
    map_color = 0x0D10,
    red_scale = 0x0D14,
    red_bias = 0x0D15,
    green_scale = 0x0D18,
    green_bias = 0x0D19,
    blue_scale = 0x0D1A,
    blue_bias = 0x0D1B,
    alpha_scale = 0x0D1C,
    alpha_bias = 0x0D1D,
    max_texture_size = 0x0D33,
    texture_2d = 0x0DE1,
    texture_width_query = 0x1000,
    texture_height_query = 0x1001,
    type_byte = 0x1400,
    type_unsigned_byte = 0x1401,
    type_unsigned_short = 0x1403,
    type_int = 0x1404,
    type_unsigned_int = 0x1405,
    type_float = 0x1406,
    color_buffer = 0x1800,
    depth_buffer = 0x1801,
    depth_component = 0x1902,
    red = 0x1903,
    green = 0x1904,
    rgb = 0x1907,
    rgba = 0x1908,
    fill = 0x1B02,
    renderer = 0x1F01,
    version = 0x1F02,
    extensions = 0x1F03,
    nearest = 0x2600,
    linear = 0x2601,
    nearest_mipmap_nearest = 0x2700,
    linear_mipmap_linear = 0x2703,
    texture_mag_filter = 0x2800,
    texture_min_filter = 0x2801,
    texture_wrap_s = 0x2802,
    texture_wrap_t = 0x2803,
    clip_distance0 = 0x3000,
    rgb8 = 0x8051,
    rgb16 = 0x8054,
    rgba8 = 0x8058,
    rgba16 = 0x805B,
    texture_blue_size = 0x805E,
    texture_binding_2d = 0x8069,
    texture_binding_3d = 0x806A,
    unpack_skip_images = 0x806D,
    unpack_image_height = 0x806E,
    texture_3d = 0x806F,
    texture_wrap_r = 0x8072,
    max_3d_texture_size = 0x8073,
    clamp_to_edge = 0x812F,
    texture_base_level = 0x813C,
    texture_max_lod = 0x813B,
    texture_max_level = 0x813D,
    num_extensions = 0x821D,
    rg = 0x8227,
    rg_integer = 0x8228,
    r8 = 0x8229,
    r16 = 0x822A,
    rg8 = 0x822B,
    rg16 = 0x822C,
    r32f = 0x822E,
    rg32f = 0x8230,
    r32i = 0x8235,
    r32ui = 0x8236,
    rg32ui = 0x823C,
    texture0 = 0x84C0,
    active_texture = 0x84E0,
    texture_max_anisotropy = 0x84FE,
    vertex_array_binding = 0x85B5,
    rgba32f = 0x8814,
    rgb32f = 0x8815,
    stream_read = 0x88E1,
    static_draw = 0x88E4,
    pixel_pack_buffer = 0x88EB,
    pixel_unpack_buffer = 0x88EC,
    pixel_pack_buffer_binding = 0x88ED,
    pixel_unpack_buffer_binding = 0x88EF,
    sampler_binding = 0x8919,
    clamp_fragment_color = 0x891B,
    fragment_shader = 0x8B30,
    vertex_shader = 0x8B31,
    link_status = 0x8B82,
    current_program = 0x8B8D,
    texture_red_type = 0x8C10,
    texture_buffer = 0x8C2A,
    max_texture_buffer_size = 0x8C2B,
    texture_binding_buffer = 0x8C2C,
    srgb8_alpha8 = 0x8C43,
    rasterizer_discard = 0x8C89,
    draw_framebuffer_binding = 0x8CA6,
    read_framebuffer = 0x8CA8,
    draw_framebuffer = 0x8CA9,
    read_framebuffer_binding = 0x8CAA,
    depth_component32f = 0x8CAC,
    framebuffer_complete = 0x8CD5,
    color_attachment0 = 0x8CE0,
    depth_attachment = 0x8D00,
    red_integer = 0x8D94,
    framebuffer_srgb = 0x8DB9,
    texture_swizzle_r = 0x8E42,
    r8_snorm = 0x8F94,
    rg8_snorm = 0x8F95,
    rgba8_snorm = 0x8F97,
    r16_snorm = 0x8F98,
    rg16_snorm = 0x8F99,
    rgba16_snorm = 0x8F9B,
    max_shader_storage_block_size = 0x90DE,
    sync_gpu_commands_complete = 0x9117,
    timeout_expired = 0x911B,
    context_profile_mask = 0x9126,
};

// clang-format off
#define FURL_GL_FUNCTIONS(X) \
    X(ActiveTexture, void, unsigned) \
    X(AttachShader, void, Name, Name) \
    X(BindBuffer, void, unsigned, Name) \
    X(BindFramebuffer, void, unsigned, Name) \
    X(BindSampler, void, unsigned, Name) \
    X(BindTexture, void, unsigned, Name) \
    X(BindVertexArray, void, Name) \
    X(BufferData, void, unsigned, std::ptrdiff_t, const void*, unsigned) \
    X(BufferSubData, void, unsigned, std::ptrdiff_t, std::ptrdiff_t, const void*) \
    X(CheckFramebufferStatus, unsigned, unsigned) \
    X(ClampColor, void, unsigned, unsigned) \
    X(ClearBufferfv, void, unsigned, int, const float*) \
    X(ClearBufferuiv, void, unsigned, int, const unsigned*) \
    X(ClientWaitSync, unsigned, void*, unsigned, std::uint64_t) \
    X(ColorMaski, void, unsigned, unsigned char, unsigned char, unsigned char, unsigned char) \
    X(CompileShader, void, Name) \
    X(CreateProgram, Name) \
    X(CreateShader, Name, unsigned) \
    X(DeleteBuffers, void, int, const Name*) \
    X(DeleteFramebuffers, void, int, const Name*) \
    X(DeleteProgram, void, Name) \
    X(DeleteShader, void, Name) \
    X(DeleteSync, void, void*) \
    X(DeleteTextures, void, int, const Name*) \
    X(DeleteVertexArrays, void, int, const Name*) \
    X(DepthMask, void, unsigned char) \
    X(Disable, void, unsigned) \
    X(Disablei, void, unsigned, unsigned) \
    X(DrawArrays, void, unsigned, int, int) \
    X(Enable, void, unsigned) \
    X(Enablei, void, unsigned, unsigned) \
    X(FenceSync, void*, unsigned, unsigned) \
    X(FramebufferTexture2D, void, unsigned, unsigned, unsigned, Name, int) \
    X(FramebufferTextureLayer, void, unsigned, unsigned, Name, int, int) \
    X(GenBuffers, void, int, Name*) \
    X(GenFramebuffers, void, int, Name*) \
    X(GenTextures, void, int, Name*) \
    X(GenVertexArrays, void, int, Name*) \
    X(GetBufferSubData, void, unsigned, std::ptrdiff_t, std::ptrdiff_t, void*) \
    X(GetFloatv, void, unsigned, float*) \
    X(GetInteger64v, void, unsigned, std::int64_t*) \
    X(GetIntegerv, void, unsigned, int*) \
    X(GetProgramInfoLog, void, Name, int, int*, char*) \
    X(GetProgramiv, void, Name, unsigned, int*) \
    X(GetShaderInfoLog, void, Name, int, int*, char*) \
    X(GetString, const unsigned char*, unsigned) \
    X(GetStringi, const unsigned char*, unsigned, unsigned) \
    X(GetTexImage, void, unsigned, int, unsigned, unsigned, void*) \
    X(GetTexLevelParameteriv, void, unsigned, int, unsigned, int*) \
    X(GetUniformLocation, int, Name, const char*) \
    X(IsEnabled, unsigned char, unsigned) \
    X(IsProgram, unsigned char, Name) \
    X(IsTexture, unsigned char, Name) \
    X(LinkProgram, void, Name) \
    X(PixelStorei, void, unsigned, int) \
    X(PolygonMode, void, unsigned, unsigned) \
    X(ReadPixels, void, int, int, int, int, unsigned, unsigned, void*) \
    X(ShaderSource, void, Name, int, const char* const*, const int*) \
    X(TexBuffer, void, unsigned, unsigned, Name) \
    X(TexImage2D, void, unsigned, int, int, int, int, int, unsigned, unsigned, const void*) \
    X(TexImage3D, void, unsigned, int, int, int, int, int, int, unsigned, unsigned, const void*) \
    X(TexParameteri, void, unsigned, unsigned, int) \
    X(TexSubImage2D, void, unsigned, int, int, int, int, int, unsigned, unsigned, const void*) \
    X(TexSubImage3D, void, unsigned, int, int, int, int, int, int, int, unsigned, unsigned, const void*) \
    X(Uniform1f, void, int, float) \
    X(Uniform1iv, void, int, int, const int*) \
    X(UseProgram, void, Name) \
    X(Viewport, void, int, int, int, int)
// clang-format on

struct Api {
#define FURL_DECLARE(name, ...) Function<__VA_ARGS__> name = nullptr;
    FURL_GL_FUNCTIONS(FURL_DECLARE)
#undef FURL_DECLARE

    Function<void, unsigned, float> PixelTransferf = nullptr;  // of the compatibility profile alone
    int version_number = 0;                                    // such as 33 or 45
    bool compatibility = false;

    template <class GetProcAddress>
    Result<void> load(GetProcAddress&& get_proc_address) {
        const char* missing = nullptr;
        const auto find = [&]<class Pointer>(Pointer& pointer, const char* name) {
            pointer = reinterpret_cast<Pointer>(get_proc_address(name));
            if (pointer == nullptr) missing = name;
        };
#define FURL_LOAD(name, ...) find(name, "gl" #name);
        FURL_GL_FUNCTIONS(FURL_LOAD)
#undef FURL_LOAD
        const std::string needs = "Furl's GL helpers need desktop OpenGL 3.3 or later, and ";
        if (missing != nullptr) return Error{ErrorCode::gl, needs + missing + " is missing"};

        // Many loaders give a pointer for any name, so only the version tells. That of ES does not start with a number.
        const auto* text = reinterpret_cast<const char*>(GetString(version));
        if (text == nullptr) return Error{ErrorCode::gl, "no OpenGL context is current on this thread"};
        int first = 0, second = 0;
        version_number = std::sscanf(text, "%1d.%1d", &first, &second) == 2 ? 10 * first + second : 0;
        if (version_number < 33) return Error{ErrorCode::gl, needs + "this context is " + text};

        constexpr int compatibility_bit = 2;
        compatibility = (integer(context_profile_mask) & compatibility_bit) != 0;
        if (compatibility) find(PixelTransferf, "glPixelTransferf");
        return {};
    }

    bool has_extension(std::string_view ending) const {
        for (int i = integer(num_extensions); i-- > 0;) {
            const auto* name = reinterpret_cast<const char*>(GetStringi(extensions, i));
            if (name != nullptr && std::string_view(name).ends_with(ending)) return true;
        }
        return false;
    }

    int integer(Enum name) const {
        int value = 0;
        GetIntegerv(name, &value);
        return value;
    }
};

#undef FURL_GL_FUNCTIONS

}  // namespace furl::gl::detail
