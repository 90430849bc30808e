#include "picture_checks.hpp"

#include "support/failure.hpp"

namespace support {
namespace {

// A fuzzer could never guess a checksum, and so would never get past the first chunk.
#if defined(FURL_FUZZING)
constexpr bool fuzzing = true;
#else
constexpr bool fuzzing = false;
#endif

std::size_t check_png(const Path& path, Bytes bytes) {
    constexpr std::size_t signature = 8, framing = 12;  // a chunk's length, type and checksum
    std::size_t frames = 1;
    for (Bytes rest = clipped(bytes, signature, SIZE_MAX);;) {
        const std::size_t length = number_of(clipped(rest, 0, 4));
        if (rest.size() < framing + length) throw Failure(path, "the PNG file is truncated");
        const Bytes chunk = rest.subspan(4, 4 + length);
        if (checksum(chunk) != number_of(rest.subspan(8 + length, 4)) && !fuzzing)
            throw Failure(path, "the PNG file is corrupt: a chunk does not match its checksum");
        if (as_text(chunk).starts_with("acTL")) frames = number_of(clipped(chunk, 4, 4));
        if (const std::string_view text = as_text(chunk); text[2] == 'X' && text.substr(4).starts_with("Copyright"))
            warn(path, "its copyright notice is not kept");
        if (as_text(chunk).starts_with("IEND")) return frames;
        rest = rest.subspan(framing + length);
    }
}

std::size_t check_gif(const Path& path, Bytes bytes) {
    std::size_t next = 10, frames = 0;
    const auto take = [&] {
        if (next >= bytes.size()) throw Failure(path, "the GIF file is truncated");
        return std::to_integer<std::size_t>(bytes[next++]);
    };
    const auto skip_palette = [&](std::size_t flags) {
        next += (flags & 0x80) != 0 ? std::size_t{6} << (flags & 7) : 0;
    };
    skip_palette(take());
    next += 2;
    // Some programs leave out the last byte, a semicolon.
    while (frames == 0 || next != bytes.size()) {
        const std::size_t kind = take();
        if (kind != ',' && kind != '!') break;
        if (kind == ',') {
            next += 8;
            skip_palette(take());
            ++frames;
        }
        take();
        for (std::size_t size = take(); size > 0; size = take()) next += size;
    }
    return frames;
}

}  // namespace

std::size_t check_frames(const Path& path, Bytes bytes) {
    if (as_text(bytes).starts_with("\x89PNG")) return check_png(path, bytes);
    return as_text(bytes).starts_with("GIF8") ? check_gif(path, bytes) : 1;
}

}  // namespace support
