#include "sampling.hpp"

using furl::Scalar;
using support::current_gl;

namespace {

/// The texture's values as GL normalizes them.
std::vector<float> read_level(const furl::gl::Texture& texture, const furl::Shape& shape, int level) {
    std::vector<float> rgba(4 * shape.at_level(level).texels());
    glBindTexture(texture.target(), texture.name());
    glGetTexImage(texture.target(), level, GL_RGBA, GL_FLOAT, rgba.data());
    std::vector<float> values;
    for (std::size_t i = 0; i < rgba.size(); ++i) {
        if (static_cast<int>(i % 4) < shape.format.channels) values.push_back(rgba[i]);
    }
    return values;
}

void check_expanded(const furl::gl::Texture& texture, const furl::Blob& blob) {
    const furl::BlobInfo info = must(furl::inspect(blob.words()));
    const double unit = furl::detail::unit_value(info.shape.format);
    for (int level = 0; level < info.levels; ++level) {
        const std::vector<double> expected = test::values_of(must(furl::decode(blob.words(), level)));
        const std::vector<float> actual = read_level(texture, info.shape, level);
        REQUIRE(std::equal(expected.begin(), expected.end(), actual.begin(), actual.end(), [&](double a, float b) {
            return info.shape.format.is_float() ? a == b : a == std::round(b * unit);
        }));
    }
}

std::vector<GLint> host_state() {
    std::vector<GLint> state;
    for (const GLenum name :
         {GL_UNPACK_ALIGNMENT, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SWAP_BYTES,
          GL_PIXEL_UNPACK_BUFFER_BINDING, GL_ACTIVE_TEXTURE, GL_TEXTURE_BINDING_2D, GL_CURRENT_PROGRAM,
          GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING, GL_VERTEX_ARRAY_BINDING, GL_VIEWPORT,
          GL_COLOR_WRITEMASK, GL_POLYGON_MODE, GL_BLEND, GL_SCISSOR_TEST, GL_CULL_FACE}) {
        state.resize(state.size() + 4);
        glGetIntegerv(name, &state[state.size() - 4]);
    }
    return state;
}

/// Sets, or takes away again, all that a host might have left behind.
void disturb(bool on, GLuint buffer) {
    glPixelStorei(GL_UNPACK_ALIGNMENT, on ? 8 : 4);
    for (const GLenum name : {GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SWAP_BYTES})
        glPixelStorei(name, on ? 1 : 0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, on ? buffer : 0);
    for (const GLenum name : {GL_BLEND, GL_SCISSOR_TEST, GL_CULL_FACE}) (on ? glEnable : glDisable)(name);
    glBlendFunc(GL_ZERO, GL_ONE);
    glScissor(0, 0, 1, 1);
    glCullFace(GL_FRONT_AND_BACK);
    glColorMask(on ? GL_FALSE : GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glPolygonMode(GL_FRONT_AND_BACK, on ? GL_LINE : GL_FILL);
    glActiveTexture(on ? GL_TEXTURE1 : GL_TEXTURE0);
}

furl::Blob patchwork_blob(const furl::Shape& shape) {
    return must(furl::rle::encode(test::patchwork(shape, 2).view(), {.mips = true}));
}

}  // namespace

TEST_CASE("expand makes an ordinary texture with every level of the blob") {
    for (const furl::TexelFormat format : test::texture_formats()) {
        CAPTURE(to_string(format));
        for (const furl::Shape& shape : {test::image_shape(format, 133, 71), test::volume_shape(format, 19, 17, 5)}) {
            const furl::Blob blob = patchwork_blob(shape);
            check_expanded(must(furl::gl::expand(current_gl(), blob.words())), blob);
        }
    }
    const furl::Blob blob = patchwork_blob(test::image_shape({Scalar::u8, 4}, 133, 71));
    check_expanded(must(furl::gl::expand(current_gl(), blob.words(), {.srgb = true})), blob);
    CHECK(glGetError() == GL_NO_ERROR);
}

TEST_CASE("the helpers work in any host state, and restore it") {
    const furl::Blob blob = patchwork_blob(test::image_shape({Scalar::u8, 3}, 333, 171));
    const support::Target target({7, 5}, GL_RGBA8);
    const auto bound = must(furl::gl::upload_buffer(current_gl(), blob.words()));
    const auto other = must(furl::gl::upload(current_gl(), blob.words()));
    disturb(true, bound.buffer());
    glBindTexture(GL_TEXTURE_2D, other.name());
    const std::vector<GLint> before = host_state();
    const auto texture = furl::gl::expand(current_gl(), blob.words());
    const auto buffer = furl::gl::upload_buffer(current_gl(), blob.words());
    const std::vector<GLint> after = host_state();
    disturb(false, 0);
    CHECK(after == before);
    CHECK(static_cast<bool>(buffer));
    check_expanded(*texture, blob);
    CHECK(glGetError() == GL_NO_ERROR);
}

TEST_CASE("what does not fit a device is repacked, or refused by the name of the limit") {
    furl::gl::Device small = current_gl();
    small.limits = {256, 256, 100};
    const furl::Blob blob = patchwork_blob(test::image_shape({Scalar::u8, 3}, 250, 171));
    check_expanded(must(furl::gl::expand(small, blob.words())), blob);
    check_refused(furl::gl::upload(small, blob.words()), furl::ErrorCode::too_large, "GL_MAX_TEXTURE_SIZE is 256");
    check_refused(furl::gl::upload_buffer(small, blob.words()), furl::ErrorCode::too_large,
                  "GL_MAX_TEXTURE_BUFFER_SIZE is 100");
    check_refused(furl::gl::expand(small, patchwork_blob(test::volume_shape({Scalar::u8, 1}, 2049, 4, 4)).words()),
                  furl::ErrorCode::too_large, "GL_MAX_3D_TEXTURE_SIZE is 256");
    check_refused(furl::gl::Device::open([](const char*) { return static_cast<void*>(nullptr); }), furl::ErrorCode::gl,
                  "is missing");
}
