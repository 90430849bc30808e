// Terrain, as a stream for storage and as the form that stays compressed in video memory.
#include "codecs.hpp"
#include "support/failure.hpp"

namespace support {
namespace {

namespace height = furl::height;

constexpr const char* resident_fetch_glsl = R"(
uniform usampler2D @_words;
FurlHeightResident @;
void @_open() { @ = furl_height_resident_open(@_words, 0u); }
uvec4 @_fetch(ivec2 at, int level) { return furl_height_resident_fetch(@_words, @, at, level); })";

bool looks_like_heights(const furl::Shape& shape) {
    return shape.dimensions == 2 && shape.format.channels == 1 && shape.format.scalar != furl::Scalar::u8;
}

Details height_details(const Stored& stored) {
    const height::Info info = height_info(stored.blob.words()).value_or(height::Info());
    return {"stored heights from " + brief(info.lowest) + " to " + brief(info.highest) + ", within " +
                brief(info.max_error) + (info.shared_edges ? ", with shared edges" : "") +
                (info.layout == 2 ? ", in layout 2" : ""),
            {{"lowest", info.lowest},
             {"highest", info.highest},
             {"max_error", info.max_error},
             {"no_data", info.no_data ? Details::Value(*info.no_data) : nullptr},
             {"shared_edges", info.shared_edges},
             {"layout", static_cast<double>(info.layout)}}};
}

furl::AnyGrid rebuild_heights(furl::Words words, int level) {
    const furl::BlobInfo info = must(furl::inspect(words));
    furl::gl::HeightRefiner refiner(current_gl(), furl::gl::HeightOutput::bits);
    for (int next = info.levels - 1; next >= level; --next) must(refiner.refine(words));

    furl::AnyGrid grid(info.shape.at_level(level));
    std::vector<std::uint64_t> bits(grid.shape().texels());
    glBindTexture(GL_TEXTURE_2D, refiner.texture().name());
    glGetTexImage(GL_TEXTURE_2D, level, GL_RG_INTEGER, GL_UNSIGNED_INT, bits.data());
    if (const GLenum error = glGetError(); error != GL_NO_ERROR)
        throw Failure("OpenGL reported error " + std::to_string(error) + " while rebuilding the heights");
    const std::size_t size = info.shape.format.bytes();
    for (std::size_t i = 0; i < bits.size(); ++i) std::memcpy(grid.data() + i * size, &bits[i], size);
    return grid;
}

}  // namespace

CodecRow height_stream_row() {
    return {.codec = furl::Codec::height,
            .fit = Fit::heights,
            .advice = "exact heights keep all their noise: try --max-error",
            .suitability = [](const furl::Shape& shape) { return looks_like_heights(shape) ? 6 : 0; },
            .details = height_details,
            .decode_on_gpu = rebuild_heights};
}

CodecRow height_resident_row() {
    return {.codec = furl::Codec::height_resident,
            .fit = Fit::heights,
            .advice = "exact heights keep all their noise: try --max-error, or leave out --resident",
            .suitability =
                [](const furl::Shape& shape) {
                    return looks_like_heights(shape) && shape.format.scalar != furl::Scalar::f64 ? 7 : 0;
                },
            .details = height_details,
            .fetch_glsl = resident_fetch_glsl};
}

}  // namespace support
