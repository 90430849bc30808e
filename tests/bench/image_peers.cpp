#include "image_peers.hpp"

#include <stb_dxt.h>
#include <stb_image.h>

#include <memory>

#if FURL_HAS_ASTCENC
#define ASTCENC_DYNAMIC_LIBRARY
#include <astcenc.h>
#endif

#include "support/failure.hpp"

namespace bench {

furl::AnyGrid to_rgba(const furl::AnyGrid& image) {
    furl::AnyGrid rgba({{furl::Scalar::u8, 4}, 2, image.shape().extent});
    const auto channels = static_cast<std::size_t>(image.shape().format.channels);
    for (std::size_t i = 0; i < rgba.shape().bytes(); ++i) {
        rgba.data()[i] = i % 4 == 3 ? std::byte{255} : image.data()[i / 4 * channels + (channels < 3 ? 0 : i % 4)];
    }
    return rgba;
}

void compress_bc1(const furl::AnyView& rgba, unsigned char* blocks) {
    std::array<unsigned char, 64> block{};
    for (int y = 0; y + 4 <= rgba.shape.extent.y; y += 4) {
        for (int x = 0; x + 4 <= rgba.shape.extent.x; x += 4, blocks += 8) {
            for (std::size_t line = 0; line < 4; ++line)
                std::memcpy(&block[16 * line], rgba.at(glm::ivec4(x, y + line, 0, 0)), 16);
            stb_compress_dxt_block(blocks, block.data(), 0, STB_DXT_NORMAL);
        }
    }
}

Job stb_dxt_encoder(const furl::AnyGrid& rgba) {
    return [view = rgba.view(), output = std::vector<unsigned char>(rgba.shape().texels() / 2)]() mutable {
        compress_bc1(view, output.data());
    };
}

Job astcenc_encoder([[maybe_unused]] const furl::AnyGrid& rgba, [[maybe_unused]] unsigned block_side) {
#if FURL_HAS_ASTCENC
    const auto check = [](astcenc_error error) {
        if (error != ASTCENC_SUCCESS)
            throw support::Failure(std::string("astcenc: ") + astcenc_get_error_string(error));
    };
    astcenc_config config{};
    check(astcenc_config_init(ASTCENC_PRF_LDR, block_side, block_side, 1, ASTCENC_PRE_MEDIUM,
                              ASTCENC_FLG_SELF_DECOMPRESS_ONLY, &config));
    astcenc_context* made = nullptr;
    check(astcenc_context_alloc(&config, 1, &made));
    return [&rgba, check, context = std::shared_ptr<astcenc_context>(made, astcenc_context_free)] {
        void* slice = const_cast<std::byte*>(rgba.data());
        const glm::uvec4 extent(rgba.shape().extent);
        astcenc_image image{extent.x, extent.y, 1, ASTCENC_TYPE_U8, &slice};
        const astcenc_swizzle swizzle{ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
        std::vector<std::uint8_t> output(rgba.shape().texels());
        check(astcenc_compress_image(context.get(), &image, &swizzle, output.data(), output.size(), 0));
        check(astcenc_compress_reset(context.get()));
    };
#else
    return {};
#endif
}

Job stb_png_decoder(const std::vector<std::byte>& png) {
    return [&png] {
        glm::ivec3 shape(0);
        stbi_image_free(stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(png.data()),
                                              static_cast<int>(png.size()), &shape.x, &shape.y, &shape.z, 0));
    };
}

}  // namespace bench
