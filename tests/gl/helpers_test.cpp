#include "contexts.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/imagery.hpp"
#include "support/terrain.hpp"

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

void check_expanded(const furl::gl::Texture& texture, const furl::Blob& blob,
                    const furl::gl::ExpandOptions& options = {}) {
    const furl::BlobInfo info = must(furl::inspect(blob.words()));
    const double unit = info.shape.format.unit();
    for (int level = options.first_level; level < info.levels; ++level) {
        const std::vector<double> expected =
            test::values_of(must(furl::decode(blob.words(), level, {}, options.public_codebook)));
        const std::vector<float> actual =
            read_level(texture, info.shape.at_level(options.first_level), level - options.first_level);
        REQUIRE(std::equal(expected.begin(), expected.end(), actual.begin(), actual.end(), [&](double a, float b) {
            return info.shape.format.is_float() ? a == b : std::max(a, -unit) == std::round(b * unit);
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

/// A host's texture of 64 x 48 texels that all have the bytes 1, 2, 3 and 4.
furl::gl::Texture page_cache(const furl::gl::Device& device, GLint format) {
    auto texture = furl::gl::detail::Access::new_texture(device, furl::gl::detail::texture_2d);
    const std::vector<glm::u8vec4> texels(std::size_t{64} * 48, {1, 2, 3, 4});
    glTexImage2D(GL_TEXTURE_2D, 0, format, 64, 48, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
    return texture;
}

/// `level` is an 8-bit image of one channel or three.
void check_page(const furl::gl::Texture& cache, const furl::AnyGrid& level, const furl::Window& window,
                glm::ivec2 place) {
    std::vector<glm::u8vec4> actual(std::size_t{64} * 48), expected(actual.size(), {1, 2, 3, 4});
    glBindTexture(GL_TEXTURE_2D, cache.name());
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, actual.data());
    furl::detail::for_each_position({window.extent, 1, 1}, [&](glm::ivec4 at) {
        const auto* texel =
            reinterpret_cast<const std::uint8_t*>(level.view().at(at + glm::ivec4(window.origin, 0, 0)));
        const int step = level.shape().format.channels / 3;
        expected[(place.y + at.y) * 64 + place.x + at.x] = {texel[0], texel[step], texel[2 * step], 255};
    });
    CHECK(actual == expected);
}

/// While it lives, a conditional render discards every draw.
struct FailedCondition {
    FailedCondition() {
        glGenQueries(1, &query);
        glBeginQuery(GL_SAMPLES_PASSED, query);
        glEndQuery(GL_SAMPLES_PASSED);
        glBeginConditionalRender(query, GL_QUERY_WAIT);
    }
    FailedCondition(const FailedCondition&) = delete;
    FailedCondition& operator=(const FailedCondition&) = delete;
    ~FailedCondition() {
        glEndConditionalRender();  // a GL error, had the helper ended it
        glDeleteQueries(1, &query);
    }

    GLuint query = 0;
};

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

TEST_CASE("the helpers ignore the host's sampler objects, and bind them again") {
    const furl::Blob blob = patchwork_blob(test::image_shape({Scalar::u8, 1}, 133, 71));
    const furl::AnyGrid hills = test::height_grid(Scalar::i16, {40, 30}, [](int x, int y) { return x * y - 7; });
    const furl::Blob stream = must(furl::height::encode(hills.view()));
    const auto cache = page_cache(current_gl(), GL_RGBA8);
    const furl::Window window{{7, 11}, {33, 21}};
    constexpr GLuint units = 16;
    GLuint sampler = 0;
    glGenSamplers(1, &sampler);  // its default filter makes an integer texture incomplete
    for (GLuint unit = 0; unit < units; ++unit) glBindSampler(unit, sampler);

    const auto texture = must(furl::gl::expand(current_gl(), blob.words()));
    must(must(furl::gl::Expander::open(current_gl(), blob.words())).expand(window, {cache.name()}));
    furl::gl::HeightRefiner refiner(current_gl());
    do must(refiner.refine(stream.words()));
    while (refiner.level() != 0);
    for (GLuint unit = units; unit-- > 0;) {
        GLint bound = 0;
        glActiveTexture(GL_TEXTURE0 + unit);
        glGetIntegerv(GL_SAMPLER_BINDING, &bound);
        CHECK(static_cast<GLuint>(bound) == sampler);
    }
    glDeleteSamplers(1, &sampler);

    check_expanded(texture, blob);
    check_page(cache, must(furl::decode(blob.words())), window, {0, 0});
    const std::vector<float> heights = read_level(refiner.texture(), hills.shape(), 0);
    CHECK(std::vector<double>(heights.begin(), heights.end()) == test::values_of(hills));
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
}

TEST_CASE("uploads fit WebGL2's smallest limits, and the default text reads them") {
    furl::gl::Device small = current_gl();
    small.limits = {2048, 256, 0};
    const furl::Blob blob = patchwork_blob(test::image_shape({Scalar::u8, 3}, 250, 171));
    REQUIRE(blob.words().size() > 4096);
    const auto reader = must(furl::rle::Reader<glm::u8vec3, 2>::open(blob.words()));
    const auto words = must(furl::gl::upload(small, blob.words()));
    const test::Prober prober(
        "#version 330 core\n" + must(furl::shader_for(blob.words())) + "uniform usampler2D words;",
        "color = furl_rle_linear(words, furl_rle_open(words, 0u), probe.xy, 0);");
    prober.program().bind("words", 0, words);
    const test::Probes probes = test::random_probes(1);
    CHECK(test::worst_difference(probes, prober.run(probes),
                                 [&](glm::vec4 at) { return reader.sample(glm::vec2(at)); }) <= 1);

    for (const furl::Shape& shape :
         {test::volume_shape({Scalar::u8, 1}, 2049, 24, 24), test::image_shape({Scalar::u8, 1}, 9000, 100)})
        CHECK(furl::gl::upload_adaptive(small, must(furl::adaptive::encode(test::patchwork(shape, 1).view())).words()));
}

TEST_CASE("a buffer that is too large for an SSBO is not handed out as one") {
    const std::int64_t limit = current_gl().limits.storage_buffer;
    furl::gl::Device small = current_gl();
    small.limits.storage_buffer = 4096;
    const auto fitting = must(furl::gl::upload_buffer(small, std::vector<std::uint32_t>(1024)));
    const auto beyond = must(furl::gl::upload_buffer(small, std::vector<std::uint32_t>(2048)));
    CHECK(limit >= 1 << 24);
    CHECK(must(fitting.storage_buffer()) == fitting.buffer());
    CHECK(beyond.buffer() == 0);
    check_refused(beyond.storage_buffer(), furl::ErrorCode::too_large, "GL_MAX_SHADER_STORAGE_BLOCK_SIZE is 4096");
}

TEST_CASE("a context that the helpers cannot use is refused by the version that they need") {
    current_gl();
    check_refused(furl::gl::Device::open([](const char*) { return static_cast<void*>(nullptr); }), furl::ErrorCode::gl,
                  "is missing");
    const auto old_loader = [](const char* name) {
        const auto old_version = +[](GLenum) { return reinterpret_cast<const GLubyte*>("2.1 Old"); };
        return std::string_view(name) == "glGetString" ? reinterpret_cast<void (*)()>(old_version)
                                                       : eglGetProcAddress(name);
    };
    check_refused(furl::gl::Device::open(old_loader), furl::ErrorCode::gl, "3.3 or later, and this context is 2.1");
    const test::OtherContext es(test::OtherContext::es, 3, 0);
    check_refused(furl::gl::Device::open(eglGetProcAddress), furl::ErrorCode::gl, "this context is OpenGL ES");
    CHECK(glGetError() == GL_NO_ERROR);
}

TEST_CASE("expand starts at any level, in every codec of images and volumes") {
    const furl::File aerial = test::collect(test::imagery_tiles(90, 2), {.bpp = 3, .mips = true});
    std::vector<furl::Blob> blobs{aerial.blobs[1].blob};
    for (const furl::Shape& shape :
         {test::image_shape({Scalar::i16, 2}, 133, 71), test::volume_shape({Scalar::u8, 1}, 19, 17, 9)}) {
        const furl::AnyGrid grid = test::ripples(shape);
        blobs.insert(blobs.end(), {patchwork_blob(shape), must(furl::vq::encode(grid.view(), {.mips = true})),
                                   must(furl::adaptive::encode(grid.view(), {.max_error = 20, .mips = true}))});
    }
    for (const furl::Blob& blob : blobs) {
        for (const int first_level : {0, 2}) {
            const furl::gl::ExpandOptions options{.first_level = first_level,
                                                  .public_codebook = test::public_codebook_of(aerial, 1)};
            check_expanded(must(furl::gl::expand(current_gl(), blob.words(), options)), blob, options);
        }
    }
    check_refused(furl::gl::expand(current_gl(), blobs[1].words(), {.first_level = 8}),
                  furl::ErrorCode::invalid_argument, "no level 8");
    check_refused(furl::gl::expand(current_gl(), blobs[0].words()), furl::ErrorCode::invalid_argument,
                  "public codebook");
    CHECK(glGetError() == GL_NO_ERROR);
}

TEST_CASE("a window is expanded into its place in the host's texture, and nothing else changes") {
    const furl::AnyGrid image = test::imagery_tiles(90, 2)[1];
    const furl::Window window{{7, 11}, {33, 21}};
    for (const furl::Blob& blob : {patchwork_blob(test::image_shape({Scalar::u8, 1}, 133, 71)),
                                   must(furl::vq::encode(image.view(), {.mips = true})),
                                   must(furl::adaptive::encode(image.view(), {.max_error = 20, .mips = true})),
                                   must(furl::codebook::encode(image.view(), {.bpp = 4, .mips = true}))}) {
        const auto cache = page_cache(current_gl(), GL_RGBA8), srgb_cache = page_cache(current_gl(), GL_SRGB8_ALPHA8);
        const auto expander = must(furl::gl::Expander::open(current_gl(), blob.words()));
        must(expander.expand(window, {cache.name(), {31, 2}}, 1));
        check_page(cache, must(furl::decode(blob.words(), 1)), window, {31, 2});
        must(furl::gl::expand(current_gl(), blob.words(), window, {srgb_cache.name(), {0, 27}}));
        check_page(srgb_cache, must(furl::decode(blob.words())), window, {0, 27});

        constexpr auto invalid = furl::ErrorCode::invalid_argument;
        check_refused(expander.expand(window, {cache.name(), {32, 2}}), invalid, "does not fit its place");
        check_refused(expander.expand(window, {cache.name()}, 3), invalid, "does not lie within level 3");
        check_refused(expander.expand(window, {0}), invalid, "not a texture");
    }
    CHECK(glGetError() == GL_NO_ERROR);
}

TEST_CASE("the helpers are right on a compatibility context, whatever its host left on, and restore it") {
    constexpr GLenum alpha_test = 0x0BC0, clamp_fragment_color = 0x891B, red_scale = 0x0D14;
    const test::OtherContext context(test::OtherContext::compatibility, 3, 3);
    const auto device = must(furl::gl::Device::open(eglGetProcAddress));
    const auto pixel_transfer = reinterpret_cast<void (*)(GLenum, float)>(eglGetProcAddress("glPixelTransferf"));
    reinterpret_cast<void (*)(GLenum, float)>(eglGetProcAddress("glAlphaFunc"))(GL_GREATER, 0.5F);
    glEnable(alpha_test);
    glPolygonMode(GL_FRONT, GL_LINE);
    glPolygonMode(GL_BACK, GL_POINT);
    for (const furl::TexelFormat format :
         {furl::TexelFormat{Scalar::i8, 4}, {Scalar::i16, 1}, {Scalar::u8, 4}, {Scalar::f32, 2}}) {
        CAPTURE(to_string(format));
        const furl::Blob blob =
            must(furl::adaptive::encode(test::patchwork(test::image_shape(format, 70, 50), 2).view()));
        const std::vector<GLint> before = host_state();
        pixel_transfer(red_scale, 0.5F);
        const auto texture = must(furl::gl::expand(device, blob.words()));
        float scale = 0;
        glGetFloatv(red_scale, &scale);
        pixel_transfer(red_scale, 1);
        CHECK(scale == 0.5F);
        CHECK(host_state() == before);
        glClampColor(GL_CLAMP_READ_COLOR, GL_FALSE);
        check_expanded(texture, blob);
    }
    GLint clamping = 0;
    glGetIntegerv(clamp_fragment_color, &clamping);
    CHECK(clamping == GL_FIXED_ONLY);
    CHECK(glIsEnabled(alpha_test) == GL_TRUE);
    CHECK(glGetError() == GL_NO_ERROR);
}

TEST_CASE("the helpers are right inside a conditional render that has failed, and leave it running") {
    const furl::Blob image = patchwork_blob(test::image_shape({Scalar::u8, 1}, 133, 71));
    const furl::Blob volume = patchwork_blob(test::volume_shape({Scalar::i16, 3}, 19, 17, 5));
    const furl::AnyGrid hills = test::height_grid(Scalar::i16, {40, 30}, [](int x, int y) { return x * y - 7; });
    const furl::Blob stream = must(furl::height::encode(hills.view(), {.no_data = -7}));
    const auto cache = page_cache(current_gl(), GL_RGBA8);
    for (const bool discarding : {false, true}) {
        std::optional<FailedCondition> condition;
        if (discarding) condition.emplace();
        check_expanded(must(furl::gl::expand(current_gl(), image.words())), image);
        check_expanded(must(furl::gl::expand(current_gl(), volume.words())), volume);
        CHECK(support::gpu_decode(stream.words(), 0) == hills);

        furl::gl::HeightRefiner refiner(current_gl(), furl::gl::HeightOutput::heights, -1e9F);
        while (refiner.level() != 0) must(refiner.refine(stream.words()));
        const std::vector<float> heights = read_level(refiner.texture(), hills.shape(), 0);
        CHECK(heights.front() == -1e9F);
        CHECK(heights.back() == 39 * 29 - 7);
        if (!discarding) continue;
        must(furl::gl::expand(current_gl(), image.words(), {{7, 11}, {33, 21}}, {cache.name(), {3, 2}}));
        check_page(cache, must(furl::decode(image.words())), {{7, 11}, {33, 21}}, {3, 2});
    }
    CHECK(glGetError() == GL_NO_ERROR);
}
