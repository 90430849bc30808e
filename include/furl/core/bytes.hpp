// Byte streams: fixed and variable-length numbers, checksums and deflate.
#pragma once

#include <zlib.h>

#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "bits.hpp"
#include "buffer.hpp"

namespace furl::detail {

using Bytes = std::span<const std::byte>;

inline constexpr std::uint64_t best_deflate_ratio = 1032;

inline std::uint32_t crc_of(Bytes bytes, std::uint32_t crc = 0) {
    if (bytes.empty()) return crc;  // zlib would take a null pointer as a request to start again
    return static_cast<std::uint32_t>(crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// For zlib's own memory, what `new` does for ours.
inline void check_zlib_memory(int status) {
    if (status != Z_MEM_ERROR) return;
#if defined(__cpp_exceptions)
    throw std::bad_alloc();
#else
    std::abort();
#endif
}

inline Buffer<std::byte> deflate_bytes(Bytes bytes) {
    auto size = compressBound(static_cast<uLong>(bytes.size()));
    Buffer<std::byte> packed(size);
    // With room for the worst case, only zlib's own quarter of a megabyte can be lacking.
    check_zlib_memory(compress(reinterpret_cast<Bytef*>(packed.data()), &size,
                               reinterpret_cast<const Bytef*>(bytes.data()), static_cast<uLong>(bytes.size())));
    packed.resize(size);
    return packed;
}

/// False unless the stream is sound, and fills `plain` exactly.
inline bool inflate_bytes(Bytes packed, std::span<std::byte> plain) {
    auto size = static_cast<uLongf>(plain.size());
    const int status = uncompress(reinterpret_cast<Bytef*>(plain.data()), &size,
                                  reinterpret_cast<const Bytef*>(packed.data()), static_cast<uLong>(packed.size()));
    check_zlib_memory(status);
    return status == Z_OK && size == plain.size();
}

/// Interleaves signs, so that small magnitudes are small numbers: 0, -1, 1, -2 become 0, 1, 2, 3.
template <class Signed>
constexpr std::make_unsigned_t<Signed> zigzag(Signed value) {
    using Unsigned = std::make_unsigned_t<Signed>;
    return static_cast<Unsigned>(value) << 1 ^ static_cast<Unsigned>(value >> (8 * sizeof value - 1));
}

template <class Unsigned>
constexpr std::make_signed_t<Unsigned> unzigzag(Unsigned value) {
    return static_cast<std::make_signed_t<Unsigned>>(value >> 1 ^ (Unsigned{0} - (value & 1)));
}

class ByteWriter {
public:
    std::vector<std::byte> bytes;

    template <class T>
    void number(T value) {
        bytes.resize(bytes.size() + sizeof value);
        store_unaligned(&bytes[bytes.size() - sizeof value], value);
    }

    /// Seven bits a byte, lowest first; the top bit says that more follow.
    void varint(std::uint64_t value) {
        for (; value >= 0x80; value >>= 7) bytes.push_back(static_cast<std::byte>(value | 0x80));
        bytes.push_back(static_cast<std::byte>(value));
    }

    void append(Bytes more) {
        if (more.empty()) return;
        bytes.resize(bytes.size() + more.size());
        std::memcpy(&bytes[bytes.size() - more.size()], more.data(), more.size());
    }

    /// With its size before it.
    void sized(Bytes more) {
        varint(more.size());
        append(more);
    }
};

/// Past the end it gives zeros, and stops being `ok`.
class ByteReader {
public:
    explicit ByteReader(Bytes bytes) : rest_(bytes) {}

    bool ok() const { return ok_; }
    void require(bool condition) { ok_ = ok_ && condition; }

    Bytes take(std::uint64_t count) {
        require(count <= rest_.size());
        if (!ok_) return {};
        const Bytes taken = rest_.first(count);
        rest_ = rest_.subspan(count);
        return taken;
    }

    template <class T>
    T number() {
        const Bytes bytes = take(sizeof(T));
        return ok_ ? load_unaligned<T>(bytes.data()) : T{};
    }

    /// One above `largest` is an error too.
    std::uint64_t varint(std::uint64_t largest = ~std::uint64_t{0}) {
        std::uint64_t value = 0;
        std::uint8_t byte = 0x80;
        for (int shift = 0; byte >= 0x80 && shift < 64; shift += 7) {
            byte = number<std::uint8_t>();
            value |= std::uint64_t{byte & 0x7FU} << shift;
        }
        require(byte < 0x80 && value <= largest);
        return ok_ ? value : 0;
    }

    Bytes sized() { return take(varint()); }

private:
    Bytes rest_;
    bool ok_ = true;
};

}  // namespace furl::detail
