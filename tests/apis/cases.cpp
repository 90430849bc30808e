#include "cases.hpp"

#include "support/failure.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/grids.hpp"
#include "support/light_fields.hpp"
#include "support/positions.hpp"
#include "support/samples/samples.hpp"
#include "support/terrain.hpp"
#include "support/tiled.hpp"
#include "support/values.hpp"

namespace apis {
namespace {

using furl::Scalar;
using support::must;

constexpr float one_step = 1.0F / 255;

/// The blob starts at word 3, and any public codebook follows it.
Case start_case(const std::string& name, furl::Words words, furl::Words book = {}) {
    const furl::BlobInfo info = must(furl::inspect(words));
    Case test{name, must(furl::shader_for(words)), info.shape.dimensions, {7, 7, 7}};
    for (const furl::Words part : {words, book}) test.words.insert(test.words.end(), part.begin(), part.end());
    test::Random random(5);
    for (std::size_t i = 0; i < probe_count; ++i) {
        test.at.push_back(furl::detail::position_of(random.bits() % info.shape.texels(), info.shape.extent));
        glm::vec4 within(0);
        for (int axis = 0; axis < 4; ++axis) within[axis] = static_cast<float>(0.1 + 0.8 * random.unit());
        test.uv.push_back((glm::vec4(test.at.back()) + within) / glm::vec4(info.shape.extent));
    }
    return test;
}

template <class Expected>
void add_call(Case& test, const std::string& expression, const std::string& result, float tolerance,
              Expected&& expected) {
    Call call{expression, result, {}, tolerance};
    for (std::size_t i = 0; i < probe_count; ++i)
        call.expected.push_back(std::bit_cast<glm::uvec4>(expected(test.at[i], test.uv[i])));
    test.calls.push_back(std::move(call));
}

void add_both_texts(Case test, furl::Codec codec, std::vector<Case>& all) {
    all.push_back(test);
    test.name += "-general";
    test.glsl = support::shader_text({codec});
    all.push_back(std::move(test));
}

/// As `_fetch` gives it.
template <class Texel>
glm::uvec4 bits_of(const Texel& texel) {
    glm::uvec4 bits(0);
    for (int c = 0; const auto channel : furl::texel_traits<Texel>::to_channels(texel)) {
        if constexpr (std::is_floating_point_v<decltype(channel)>) {
            bits[c++] = std::bit_cast<std::uint32_t>(channel);
        } else {
            bits[c++] = static_cast<std::uint32_t>(std::int64_t{channel});
        }
    }
    return bits;
}

template <class Reader>
void add_texture(const std::string& name, const furl::Blob& blob, std::vector<Case>& all, furl::Words book = {}) {
    const Reader reader = [&] {
        if constexpr (requires { Reader::open(blob.words(), book); }) {
            return must(Reader::open(blob.words(), book));
        } else {
            return must(Reader::open(blob.words()));
        }
    }();
    constexpr int dimensions = decltype(reader.extent())::length();
    using Uv = glm::vec<dimensions, float>;
    const furl::Codec codec = reader.info().codec;
    Case test = start_case(name, blob.words(), book);
    if (codec == furl::Codec::adaptive)
        test.textures.push_back(furl::AnyGrid::copy_of(must(furl::adaptive::atlas_of(blob.words())).texels));

    const std::string prefix = "furl_" + to_string(codec), axes = std::string("xyzw").substr(0, dimensions);
    const std::string uv = "uv." + axes, book_base = ", " + std::to_string(3 + blob.words().size()) + "u";
    const auto call = [&](const std::string& function, const std::string& rest) {
        const bool has_book = codec == furl::Codec::codebook;
        return prefix + function + (codec == furl::Codec::lightfield ? "(0u, " : "@(0u, ") + (has_book ? "0u, " : "") +
               (test.textures.empty() ? "" : "ATLAS, ") + prefix + "_open(0u, 3u" + (has_book ? book_base : "") +
               "), " + rest + ")";
    };
    add_call(test, call("_fetch", "at." + axes + ", 0"), "bits", 0,
             [&](glm::ivec4 at, glm::vec4) { return bits_of(reader.fetch(furl::Coord<dimensions>(at))); });
    if constexpr (requires { reader.sample_focused({}, 0); }) {
        add_call(test, call("_focused", "uv, 1.5"), "color", one_step,
                 [&](glm::ivec4, glm::vec4 p) { return reader.sample_focused(p, 1.5F); });
    } else {
        // The hardware filters adaptive's atlas.
        add_call(test, call("_texture_lod", uv + ", 2.0 * uv.w"), "color", one_step * (test.textures.empty() ? 1 : 2),
                 [&](glm::ivec4, glm::vec4 p) { return reader.sample(Uv(p), 2 * p.w); });
    }
    if (dimensions < 4) {
        add_call(test, call("_valid", uv + ", 0.25") + ".color", "color", one_step,
                 [&](glm::ivec4, glm::vec4 p) { return reader.sample_valid(Uv(p), 0.25F).color; });
    }
    if (dimensions < 4 && test.textures.empty()) {
        add_call(test, call("_stochastic", uv + ", 0.0 * " + uv + ", 0.0 * " + uv + ", 0.0 * uv + 0.5"), "color",
                 one_step, [&](glm::ivec4, glm::vec4 p) { return reader.sample(Uv(p), 0, {furl::Filter::nearest}); });
    }
    add_both_texts(std::move(test), codec, all);
}

template <class T>
void add_resident(const std::string& name, const furl::Blob& blob, std::vector<Case>& all) {
    const auto reader = must(furl::height::resident::Reader<T>::open(blob.words()));
    Case test = start_case(name, blob.words());
    const std::string opened = "(0u, furl_height_resident_open(0u, 3u), ";
    add_call(test, "furl_height_resident_fetch" + opened + "at.xy, 0)", "bits", 0,
             [&](glm::ivec4 at, glm::vec4) { return bits_of(reader.fetch(glm::ivec2(at))); });
    add_call(test, "furl_height_resident_texture_lod" + opened + "uv.xy, uv.w).height", "height", 0.02F,
             [&](glm::ivec4, glm::vec4 uv) { return glm::vec4(reader.sample(glm::vec2(uv), uv.w).height); });
    add_both_texts(std::move(test), furl::Codec::height_resident, all);
}

/// The passes of level 0. With whole heights a point is its height, so each pass can be given its input by the CPU.
Case stream_passes() {
    const auto ground = [](int x, int y) { return 300 * std::sin(x / 9.0) * std::cos(y / 7.0) + x * y % 11; };
    const furl::Blob blob =
        must(furl::height::encode(test::height_grid(Scalar::i32, {64, 48}, ground).view(), {.max_error = 2}));
    Case test = start_case("height-passes", blob.words());
    furl::height::PassWords passes;
    for (int level = must(furl::inspect(blob.words())).levels; level > 0; --level)
        test.words = must(passes.next(blob.words()));

    furl::AnyGrid decoded = must(furl::decode(blob.words()));
    const auto points = test::typed<const std::int32_t, 2>(decoded);
    const std::array<glm::ivec2, 4> places{{{0, 0}, {1, 1}, {1, 0}, {0, 1}}};  // of planes a to d in a cell
    for (const glm::ivec2 place : places)
        test.textures.push_back(test::height_grid(Scalar::i32, {32, 24},
                                                  [&](int x, int y) { return points[2 * glm::ivec2(x, y) + place]; }));
    test.textures.push_back(must(furl::decode(blob.words(), 1)));
    test.textures.push_back(decoded);

    for (int plane = 0; plane < 4; ++plane) {
        add_call(
            test,
            "furl_height_plane(0u, " + std::to_string(plane) + ", at.xy / 2, texture4, texture0, texture1, texture2)",
            "point", 0,
            [&](glm::ivec4 at, glm::vec4) { return glm::ivec4(points[glm::ivec2(at) / 2 * 2 + places[plane]]); });
    }
    add_call(test, "furl_height_join(at.xy, texture0, texture1, texture2, texture3)", "point", 0,
             [&](glm::ivec4 at, glm::vec4) { return glm::ivec4(points[glm::ivec2(at)]); });
    add_call(test, "furl_height_fetch(0u, at.xy, texture5)", "pair", 0,
             [&](glm::ivec4 at, glm::vec4) { return points[glm::ivec2(at)] * glm::ivec4(1, 0, 1, 0); });
    add_call(test, "furl_height_value(0u, at.xy, texture5, -1.0)", "height", 0,
             [&](glm::ivec4 at, glm::vec4) { return glm::vec4(static_cast<float>(points[glm::ivec2(at)])); });
    return test;
}

/// The probes of `one`, a blob of the same grid, over a pager's words.
Case start_tiles(const std::string& name, const furl::Pager& pager, const furl::Blob& one) {
    Case test = start_case(name, one.words());
    test.glsl = must(furl::shader_for(pager.tile_set()));
    test.words.resize(3);
    test.words.insert(test.words.end(), pager.words().begin(), pager.words().end());
    return test;
}

Case tiled_colors(const std::string& codec, const furl::AnyGrid& grid, const furl::TiledFile& file) {
    const furl::Pager pager = test::partly_resident(file, 1, {128 << 10});
    const auto reader = must(furl::TilesReader<glm::u8vec3>::open(pager));
    Case test = start_tiles(codec + "-tiles", pager, must(furl::rle::encode(grid.view())));
    const std::string prefix = "furl_" + codec + "_tiles", opened = "(0u, furl_tiles_open(0u, 3u), ";
    add_call(test, prefix + "_fetch" + opened + "at.xy, 0)", "bits", 0,
             [&](glm::ivec4 at, glm::vec4) { return bits_of(reader.fetch(glm::ivec2(at))); });
    add_call(test, prefix + "_texture_lod" + opened + "uv.xy, 2.0 * uv.w)", "color", one_step,
             [&](glm::ivec4, glm::vec4 uv) { return reader.sample(glm::vec2(uv), 2 * uv.w); });
    add_call(test, "furl_tiles_overview" + opened + "uv.xy, 0)", "point", 0,
             [&](glm::ivec4, glm::vec4 uv) { return glm::ivec4(pager.overview_at(glm::vec2(uv))); });
    return test;
}

/// A cache of one slot, filled here as a host would with `_fill`.
Case cached_tiles(const furl::AnyGrid& grid) {
    const furl::TiledFile file = test::tiled(grid, furl::Codec::rle, {}, 140);
    furl::Pager pager = must(furl::Pager::open(file, {128 << 10, 156}));
    pager.finish_frame();
    const auto reader = must(furl::TilesReader<glm::u8vec3>::open(pager));
    Case test = start_tiles("cached-tiles", pager, must(file.read({})));
    test.textures.push_back(test::make_grid(test::image_shape({Scalar::u8, 4}, 156, 156), [&](glm::ivec4 at, int c) {
        return c == 3 ? 255 : reader.fetch(pager.fills().at(0).first + glm::ivec2(at))[c];
    }));
    add_call(test, "furl_tiles_cached_grad(0u, ATLAS, furl_tiles_open(0u, 3u), uv.xy, 0.0 * uv.xy, 0.0 * uv.xy)",
             "color", 2 * one_step, [&](glm::ivec4, glm::vec4 uv) { return reader.sample(glm::vec2(uv)); });
    return test;
}

Case tiled_heights(const furl::AnyGrid& grid) {
    const furl::Pager pager =
        test::partly_resident(test::tiled(grid, furl::Codec::height_resident, {{"no_data", 7}}, 16), 1, {128 << 10});
    const auto reader = must(furl::TilesReader<std::int32_t>::open(pager));
    Case test = start_tiles("height-tiles", pager, test::encode_terrain({grid}, {true}));
    add_call(test, "furl_height_resident_tiles_texture_lod(0u, furl_tiles_open(0u, 3u), uv.xy, uv.w).height", "height",
             0.02F, [&](glm::ivec4, glm::vec4 uv) { return glm::vec4(reader.sample(glm::vec2(uv), uv.w).x); });
    return test;
}

std::vector<Case> make_cases() {
    namespace rle = furl::rle;
    namespace adaptive = furl::adaptive;
    namespace vq = furl::vq;
    namespace lightfield = furl::lightfield;
    using glm::u8vec3;
    using glm::u8vec4;
    const auto image = [](furl::TexelFormat format) { return test::patchwork(test::image_shape(format, 141, 75), 1); };
    const furl::AnyGrid volume = test::ripples(test::volume_shape({Scalar::u8, 1}, 37, 22, 19));
    const furl::AnyGrid holed = test::with_voids(support::sample_map({131, 70}), {255, 0, 255}, 1);
    const furl::AnyGrid field = test::light_field({{30, 21, 5, 4}, 4});

    std::vector<Case> all;
    add_texture<rle::Reader<u8vec3, 2>>(
        "rle-voids",
        must(rle::encode(holed.view(), {.colors = 40, .mips = true, .no_data = furl::NoData(255, 0, 255)})), all);
    add_texture<rle::Reader<glm::i16vec3, 2>>("rle-wide",
                                              must(rle::encode(image({Scalar::i16, 3}).view(), {.mips = true})), all);
    add_texture<rle::Reader<std::uint8_t, 3>>("rle-volume", must(rle::encode(volume.view(), {.mips = true})), all);
    add_texture<adaptive::Reader<u8vec4, 2>>(
        "adaptive",
        must(adaptive::encode(test::ripples(test::image_shape({Scalar::u8, 4}, 90, 70)).view(),
                              {.max_error = 12, .mips = true, .color_space = furl::ColorSpace::data})),
        all);
    add_texture<adaptive::Reader<std::uint8_t, 3>>(
        "adaptive-volume", must(adaptive::encode(volume.view(), {.max_error = 12, .mips = true})), all);
    add_texture<adaptive::Reader<u8vec4, 4>>("adaptive-field", must(adaptive::encode(field.view(), {.max_error = 30})),
                                             all);
    add_texture<vq::Reader<glm::u16vec3, 2>>(
        "vq", must(vq::encode(image({Scalar::u16, 3}).view(), {.codewords = 100, .mips = true})), all);
    add_texture<vq::Reader<std::uint8_t, 3>>("vq-volume", must(vq::encode(volume.view(), {.mips = true})), all);
    add_texture<lightfield::Reader<u8vec4>>("lightfield-alpha", must(lightfield::encode(field.view())), all);
    add_texture<lightfield::Reader<u8vec3>>("lightfield", must(lightfield::encode(test::light_field({}).view())), all);

    // It has public, private and affine blocks, and an error map.
    const auto frozen = must(furl::FileReader::open(std::filesystem::path(FURL_FROZEN_FOLDER) / "rare-modes-1.furl"));
    const furl::DirectoryEntry& aerial = frozen.directory().entries[0];
    add_texture<furl::codebook::Reader<u8vec3>>("codebook", must(frozen.read(aerial)), all,
                                                must(furl::codebook::read_public_codebook(frozen, aerial)).words());

    const auto hills = [](int x, int y) { return x / 5 == 3 && y < 20 ? 7 : 900 + 0.4 * x + 90 * std::sin(y / 9.0); };
    add_resident<std::int32_t>(
        "heights", test::encode_terrain({test::height_grid(Scalar::i32, {75, 41}, hills), 7}, {true, 1}), all);
    add_resident<float>(
        "heights-smooth",
        test::encode_terrain({test::height_grid(Scalar::f32, {75, 41}, hills), 7}, {true, 0.3, true, 2}), all);
    all.push_back(stream_passes());

    const furl::AnyGrid imagery = support::sample_imagery({131, 70});
    all.push_back(tiled_colors("rle", holed, test::tiled(holed, furl::Codec::rle, {}, 32)));
    all.push_back(tiled_colors("codebook", imagery, test::tiled(imagery, furl::Codec::codebook, {{"bpp", 8}}, 64)));
    all.push_back(cached_tiles(holed));
    all.push_back(tiled_heights(test::height_grid(Scalar::i32, {75, 41}, hills)));
    return all;
}

}  // namespace

const std::vector<Case>& cases() {
    static const std::vector<Case> all = make_cases();
    return all;
}

int wrong_results(const Case& test, std::size_t call, const std::vector<glm::uvec4>& results) {
    const Call& checked = test.calls[call];
    int wrong = 0;
    for (std::size_t i = 0; i < probe_count; ++i) {
        const glm::uvec4 found = results[call * probe_count + i], expected = checked.expected[i];
        const glm::vec4 difference = glm::abs(std::bit_cast<glm::vec4>(found) - std::bit_cast<glm::vec4>(expected));
        const bool near =
            checked.tolerance > 0 && glm::all(glm::lessThanEqual(difference, glm::vec4(checked.tolerance)));
        wrong += found == expected || near ? 0 : 1;
    }
    return wrong;
}

}  // namespace apis
