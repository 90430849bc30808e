#include "plain_texture.hpp"

#include <furl/furl.hpp>
#include "support/failure.hpp"

namespace viewer {

PlainTexture::PlainTexture(const furl::AnyGrid& grid, const furl::Meaning& meaning, int levels)
    : target_(grid.shape().dimensions == 2 ? GL_TEXTURE_2D : GL_TEXTURE_3D) {
    constexpr std::array<std::array<GLint, 5>, 5> formats{
        {{GL_R8, GL_RG8, GL_RGB8, GL_RGBA8, GL_UNSIGNED_BYTE},
         {GL_R8_SNORM, GL_RG8_SNORM, GL_RGB8_SNORM, GL_RGBA8_SNORM, GL_BYTE},
         {GL_R16, GL_RG16, GL_RGB16, GL_RGBA16, GL_UNSIGNED_SHORT},
         {GL_R16_SNORM, GL_RG16_SNORM, GL_RGB16_SNORM, GL_RGBA16_SNORM, GL_SHORT},
         {GL_R32F, GL_RG32F, GL_RGB32F, GL_RGBA32F, GL_FLOAT}}};
    const furl::Shape& shape = grid.shape();
    const int channels = shape.format.channels;
    if (shape.format.channel_bits() > 16 && shape.format.scalar != furl::Scalar::f32)
        throw support::Failure("a texture takes channels of 8 or 16 bits or float32, not " +
                               to_string(shape.format.scalar));
    const furl::gl::Limits& limits = support::current_gl().limits;
    if (const int most = shape.dimensions == 2 ? limits.texture_2d : limits.texture_3d;
        std::max({shape.extent.x, shape.extent.y, shape.extent.z * shape.extent.w}) > most)
        throw support::Failure(to_string(shape) + " does not fit this device, whose textures have at most " +
                               std::to_string(most) + " texels a side");
    const auto& format = formats[std::min(static_cast<int>(shape.format.scalar), 4)];
    const GLenum layout = std::array<GLenum, 4>{GL_RED, GL_RG, GL_RGB, GL_RGBA}[channels - 1];

    owned_ = std::make_unique<Owned>();
    glBindTexture(target_, name());
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexParameteri(target_, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(target_, GL_TEXTURE_MAX_LEVEL, levels - 1);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R})
        glTexParameteri(target_, axis, GL_CLAMP_TO_EDGE);
    const std::array<GLint, 4> grey{GL_RED, GL_RED, GL_RED, channels == 2 ? GL_GREEN : GL_ONE};
    if (meaning.color_space != furl::ColorSpace::data && channels < 3)
        glTexParameteriv(target_, GL_TEXTURE_SWIZZLE_RGBA, grey.data());
    furl::AnyGrid mip;
    for (int level = 0; level < levels; ++level) {
        if (level > 0) mip = support::must(furl::next_mip((level == 1 ? grid : mip).view(), meaning));
        const std::byte* texels = (level == 0 ? grid : mip).data();
        const glm::ivec4 size = shape.at_level(level).extent;
        if (shape.dimensions == 2) {
            glTexImage2D(target_, level, format[channels - 1], size.x, size.y, 0, layout, format[4], texels);
        } else {
            glTexImage3D(target_, level, format[channels - 1], size.x, size.y, size.z * size.w, 0, layout, format[4],
                         texels);
        }
    }
}

}  // namespace viewer
