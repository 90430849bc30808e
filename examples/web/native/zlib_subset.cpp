// The two functions of zlib that the decoders call. Emscripten's own zlib is downloaded during the build, and is
// larger.
#include <stb_image.h>
#include <zlib.h>

#include <array>
#include <cstdint>
#include <cstring>

namespace {

using CrcTables = std::array<std::array<std::uint32_t, 256>, 8>;

/// Table n is the CRC of a byte with n zeros after it, so that eight bytes take one step.
CrcTables make_crc_tables() {
    constexpr std::uint32_t polynomial = 0xEDB88320;
    CrcTables tables{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
        std::uint32_t crc = byte;
        for (auto& table : tables) {
            for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * polynomial;
            table[byte] = crc;
        }
    }
    return tables;
}

}  // namespace

uLong crc32_z(uLong adler, const Bytef* buf, z_size_t len) {
    static const CrcTables tables = make_crc_tables();
    auto crc = ~static_cast<std::uint32_t>(adler);
    for (; len >= 8; len -= 8, buf += 8) {
        std::uint64_t eight = 0;
        std::memcpy(&eight, buf, sizeof eight);
        eight ^= crc;
        crc = 0;
        for (int i = 0; i < 8; ++i) crc ^= tables[7 - i][eight >> 8 * i & 255];
    }
    for (; len > 0; --len) crc = crc >> 8 ^ tables[0][(crc ^ *buf++) & 255];
    return ~crc;
}

/// stb_image skips the stream's own checksum. Furl has checked a CRC of these bytes.
int uncompress(Bytef* dest, uLongf* destLen, const Bytef* source, uLong sourceLen) {
    const int size = stbi_zlib_decode_buffer(reinterpret_cast<char*>(dest), static_cast<int>(*destLen),
                                             reinterpret_cast<const char*>(source), static_cast<int>(sourceLen));
    *destLen = size;
    return size < 0 ? Z_DATA_ERROR : Z_OK;
}
