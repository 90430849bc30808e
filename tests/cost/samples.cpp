#include "samples.hpp"

#include <furl/furl.hpp>
#include "support/failure.hpp"
#include "support/gl/gpu_decode.hpp"
#include "support/imagery.hpp"
#include "support/light_fields.hpp"
#include "support/samples/samples.hpp"
#include "support/terrain.hpp"
#include "support/tiled.hpp"

namespace cost {

std::vector<Sample> samples() {
    using support::must;
    std::vector<Sample> all;
    const auto add = [&](const std::string& data, const furl::Blob& blob, const std::string& function,
                         const std::string& arguments, int most) {
        const std::string call = function + "(0u, " + arguments + ")";
        const std::string expression = function.starts_with("furl_height") ? "vec4(" + call + ".height)" : call;
        all.push_back({data, must(furl::shader_for(blob.words())),
                       support::shader_text({must(furl::inspect(blob.words())).codec}), function,
                       function.ends_with("_fetch") ? "vec4(" + call + ")" : expression, most});
    };
    const auto add_rle = [&](const std::string& data, const furl::Blob& blob, glm::ivec3 most) {
        add(data, blob, "furl_rle_nearest", "furl_rle_open(0u, 0u), uv.xy, 0", most.x);
        add(data, blob, "furl_rle_linear", "furl_rle_open(0u, 0u), uv.xy, 0", most.y);
        add(data, blob, "furl_rle_stochastic", "furl_rle_open(0u, 0u), uv.xy, uv.zw, uv.wx, uv.yzwx", most.z);
    };
    const furl::AnyGrid aerial = support::sample_imagery({256, 256}), volume = support::sample_volume(64);
    add_rle("an RGB map, `--colors 256`",
            must(furl::rle::encode(support::sample_map({256, 256}).view(), {.colors = 256})), {148, 505, 207});
    add_rle("lossless RGB, with direct colour and mips",
            must(furl::rle::encode(test::blotches(128).view(), {.mips = true})), {168, 585, 238});

    const furl::TiledFile map = test::tiled(support::sample_map({600, 520}), furl::Codec::rle, {{"colors", 256}}, 256);
    const auto add_tiled = [&](const std::string& function, const std::string& arguments, int most) {
        all.push_back({"a tiled RGB map, `--colors 256`", must(furl::shader_for(must(map.tile_set()))),
                       support::shader_text({furl::Codec::rle}) + std::string(furl::glsl::tiles), function,
                       function + "(0u, " + arguments + ")", most});
    };
    add_tiled("furl_tiles_cached_grad", "cache, furl_tiles_open(0u, 0u), uv.xy, uv.zw, uv.wx", 90);
    add_tiled("furl_rle_tiles_nearest", "furl_tiles_open(0u, 0u), uv.xy, 0", 174);
    add_tiled("furl_rle_tiles_linear", "furl_tiles_open(0u, 0u), uv.xy, 0", 645);

    const furl::Blob blocks = must(furl::vq::encode(volume.view(), {.mips = true}));
    add("an 8-bit volume", blocks, "furl_vq_nearest", "furl_vq_open(0u, 0u), uv.xyz, 0", 92);
    add("an 8-bit volume", blocks, "furl_vq_linear", "furl_vq_open(0u, 0u), uv.xyz, 0", 328);
    add("an 8-bit volume", must(furl::adaptive::encode(volume.view(), {.mips = true})), "furl_adaptive_texture_lod",
        "atlas, furl_adaptive_open(0u, 0u), uv.xyz, 0.0", 134);
    add("an aerial image, `--no-affine`",
        must(furl::codebook::encode(aerial.view(), {.bpp = 3, .affine = false, .mips = true})), "furl_codebook_nearest",
        "0u, furl_codebook_open(0u, 0u, 0u), uv.xy, 0", 276);

    for (const int channels : {3, 4}) {
        add(channels == 3 ? "an RGB light field" : "the same with alpha",
            must(furl::lightfield::encode(test::light_field({.channels = channels}).view())), "furl_lightfield_fetch",
            "furl_lightfield_open(0u, 0u), ivec4(uv), 0", channels == 3 ? 900 : 1040);
    }

    const furl::AnyGrid hills = test::height_grid(furl::Scalar::i16, {64, 64}, [](int x, int y) { return x * y; });
    const std::string heights = "furl_height_resident_open(0u, 0u), uv.xy, 0";
    add("whole-number heights", must(furl::height::resident::encode(hills.view(), {.max_error = 2})),
        "furl_height_resident_nearest", heights, 151);
    add("the same with voids", must(furl::height::resident::encode(hills.view(), {.max_error = 2, .no_data = 0})),
        "furl_height_resident_nearest", heights, 170);
    add("whole-number heights, `--layout 2`", test::encode_terrain({hills}, {true, 2, false, 2}),
        "furl_height_resident_nearest", heights, 192);
    add("the same with voids and water", test::encode_terrain({hills, 0}, {true, 2, false, 2}),
        "furl_height_resident_nearest", heights, 221);
    add("the same with shared edges too", test::encode_terrain({hills, 0}, {true, 2, true, 2}),
        "furl_height_resident_nearest", heights, 260);
    return all;
}

}  // namespace cost
