// Rebuilds a height stream in a mipmapped texture, a level at a time, with the passes of shaders/height.glsl.
#pragma once

#include "../core/reader.hpp"
#include "../glsl.hpp"
#include "../height/stream/passes.hpp"
#include "../height/stream/refine.hpp"
#include "pass.hpp"

namespace furl::gl {

/// What the texture of a HeightRefiner holds.
enum class HeightOutput {
    heights,  // R32F
    bits,     // RG32UI: the stored samples, bit for bit; only doubles use green
};

/// A texture that a height stream is decoded into as it arrives. Destroy it while its context is current.
class HeightRefiner {
public:
    /// `at_voids` is the height that voids get. Without one they are NaN, which GL does not promise to keep.
    explicit HeightRefiner(Device device, HeightOutput output = HeightOutput::heights,
                           std::optional<float> at_voids = {})
        : device_(std::move(device)),
          output_(output),
          at_voids_(at_voids.value_or(std::bit_cast<float>(height::detail::nan_bits))) {}

    /// The finest level in the texture so far, or nothing before the first `refine`.
    std::optional<int> level() const { return level_; }

    /// Has the stream's extent and levels. Its base level is `level()`, so it can be drawn from after every `refine`.
    const Texture& texture() const { return texture_; }

    /// Adds the next level, from the coarsest on. `stream` is any prefix that holds that level.
    /// The first call waits for the GPU, to see if a conditional render discards draws; then the CPU decodes all
    /// levels. A template, so that only its callers pay to compile it.
    template <std::same_as<std::vector<std::uint32_t>> Vector = std::vector<std::uint32_t>>
    Result<void> refine(Words stream) {
        using namespace detail;
        if (words_.level() != level_)
            return Error{ErrorCode::gl, "an earlier level failed on the GPU, so the refining must start again"};
        const auto header = height::detail::read_header(stream, Codec::height, height::detail::format_version);
        if (!header) return header.error();
        const UploadState upload_state(api());
        const DrawState draw_state(api());
        if (!level_) {
            if (auto begun = begin(*header); !begun) return begun;
        }
        const auto words = words_.next<Vector>(stream);
        if (!words) return words.error();
        auto done = draws_are_discarded_ ? upload_level<height::detail::Stream>(stream)
                                         : run_passes(*words, header->info.shape.at_level(*words_.level()));
        if (!done) return done;
        level_ = words_.level();
        return {};
    }

private:
    const detail::Api& api() const { return detail::Access::api(device_); }
    int texture_width() const { return std::min(device_.limits.texture_2d, 16384); }

    Result<void> begin(const height::detail::Header& header) {
        using namespace detail;
        const auto discarded = draws_are_discarded(device_);
        if (!discarded) return discarded.error();
        draws_are_discarded_ = *discarded;
        auto texture =
            allocate(device_, header.info.shape, header.info.levels, output_ == HeightOutput::heights ? r32f : rg32ui);
        if (!texture) return texture.error();
        texture_ = std::move(*texture);
        points_ = *allocate(device_, header.info.shape.at_level(header.info.levels), 1, r32i);
        api().TexSubImage2D(texture_2d, 0, 0, 0, 1, 1, red_integer, type_int, &header.lattice.lowest);
        return {};
    }

    /// Runs `result = expression` over a texture. The expression sees `words`, `at`, `plane`, and `inputs` as t0 to t3.
    Result<void> run(const char* type, const char* expression, const Texture& words,
                     const std::array<const Texture*, 4>& inputs, int plane, const Texture& target, int level,
                     glm::ivec2 extent) const {
        using namespace detail;
        const auto program =
            pass_program(device_, "#define FURL_TEXTURE_WIDTH " + std::to_string(texture_width()) + "\n" +
                                      std::string(glsl::common) + std::string(glsl::height) +
                                      "uniform usampler2D words; uniform isampler2D t0, t1, t2, t3; uniform int plane;"
                                      "uniform float at_voids; out " +
                                      type +
                                      " result;"
                                      "void main() { ivec2 at = ivec2(gl_FragCoord.xy); result = " +
                                      expression + "; }");
        if (!program) return program.error();
        api().UseProgram(*program);
        constexpr std::array names{"t0", "t1", "t2", "t3"};
        for (int unit = 0; unit < 4; ++unit)
            bind_texture(api(), *program, names[unit], unit, inputs[unit] != nullptr ? *inputs[unit] : *inputs[0]);
        bind_texture(api(), *program, "words", 4, words);
        set_uniform(api(), *program, "plane", plane);
        api().Uniform1f(api().GetUniformLocation(*program, "at_voids"), at_voids_);
        return draw_into(api(), {target.name(), level}, {{0, 0}, extent});
    }

    /// Decodes the next level on the CPU, since no conditional render holds an upload back.
    template <class Stream>
    Result<void> upload_level(Words words) {
        using namespace detail;
        const int level = *words_.level();
        const auto stream = Stream::open(words);
        const auto grid = stream ? decode_to_grid(*stream, level, {.threads = 1}) : stream.error();
        if (!grid) return grid.error();
        const Shape& shape = grid->shape();
        const bool bits = output_ == HeightOutput::bits;
        std::vector<std::uint64_t> samples(bits ? shape.texels() : 0);
        std::vector<float> heights(bits ? 0 : shape.texels());
        const Voids voids(shape.format, stream->info().no_data);
        for (std::size_t i = 0; i < shape.texels(); ++i) {
            const std::byte* sample = grid->data() + i * shape.format.bytes();
            double height = 0;
            load_scalars(shape.format.scalar, sample, 1, &height);
            if (bits) std::memcpy(&samples[i], sample, shape.format.bytes());
            if (!bits) heights[i] = voids.contains(height) ? at_voids_ : static_cast<float>(height);
        }
        show_level(level);
        api().TexSubImage2D(texture_2d, level, 0, 0, shape.extent.x, shape.extent.y, bits ? rg_integer : red,
                            bits ? type_unsigned_int : type_float,
                            bits ? static_cast<const void*>(samples.data()) : heights.data());
        return {};
    }

    /// Leaves the texture bound.
    void show_level(int level) const {
        api().BindTexture(detail::texture_2d, texture_.name());
        api().TexParameteri(detail::texture_2d, detail::texture_base_level, level);
    }

    Result<void> run_passes(Words pass_words, const Shape& shape) {
        using namespace detail;
        const auto uploaded = upload(device_, pass_words, texture_width());
        if (!uploaded) return uploaded.error();
        const Texture& words = *uploaded;
        const glm::ivec2 extent(shape.extent);
        const glm::ivec2 cells = (extent + 1) / 2;
        std::array<Texture, height::detail::planes> planes;
        std::array<const Texture*, 4> inputs{&points_};
        for (int plane = 0; plane < height::detail::planes; ++plane) {
            planes[plane] = *allocate(device_, {shape.format, 2, {cells, 1, 1}}, 1, r32i);
            if (auto done = run("int", "furl_height_plane(words, plane, at, t0, t1, t2, t3)", words, inputs, plane,
                                planes[plane], 0, cells);
                !done)
                return done;
            if (plane + 1 < height::detail::planes) inputs[plane + 1] = &planes[plane];
        }
        points_ = *allocate(device_, shape, 1, r32i);
        if (auto done = run("int", "furl_height_join(at, t0, t1, t2, t3)", words,
                            {planes.data(), &planes[1], &planes[2], &planes[3]}, 0, points_, 0, extent);
            !done)
            return done;

        const int level = *words_.level();
        show_level(level);
        const bool bits = output_ == HeightOutput::bits;
        auto done = run(bits ? "uvec2" : "float",
                        bits ? "furl_height_fetch(words, at, t0)" : "furl_height_value(words, at, t0, at_voids)", words,
                        {&points_}, 0, texture_, level, extent);
        if (level == 0) points_ = Texture();
        return done;
    }

    Device device_;
    HeightOutput output_;
    float at_voids_;
    bool draws_are_discarded_ = false;
    height::PassWords words_;
    std::optional<int> level_;
    Texture texture_;
    Texture points_;  // of the last level
};

}  // namespace furl::gl
