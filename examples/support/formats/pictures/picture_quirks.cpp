#include "picture_quirks.hpp"

#include "support/failure.hpp"
#include "support/formats/raster.hpp"
#include "tiff_tags.hpp"

namespace support {

bool check_photoshop(const Path& path, Bytes file) {
    if (!as_text(file).starts_with("8BPS")) return false;
    const auto field = [&](std::size_t offset, std::size_t size) { return number_of(clipped(file, offset, size)); };
    // After the header, each of three sections starts with its length.
    std::size_t next = 26;
    const auto section = [&] {
        const Bytes found = clipped(file, next + 4, field(next, 4));
        next += 4 + found.size();
        return found;
    };
    section();
    const Bytes resources = section(), layers = section();
    if (next + 2 > file.size()) throw Failure(path, "the image file is truncated");
    const std::uint64_t version = field(4, 2), channels = field(12, 2), bits = field(22, 2), mode = field(24, 2);
    const auto refuse = [&](const std::string& kind) {
        throw Failure(path, "Furl does not read a Photoshop file " + kind + ": export it as PNG or TIFF");
    };
    constexpr std::uint64_t rgb = 3;
    if (version != 1) refuse("of the large kind (PSB)");
    if (mode != rgb) refuse("whose mode is grey, or any other than RGB");
    if (bits > 16 || (bits == 16 && field(next, 2) != 0))
        refuse(bits == 16 ? "of 16 bits that is compressed" : "of 32 bits");
    constexpr std::size_t has_merged_picture = 16;  // within the resource of version information
    if (const std::size_t info = as_text(resources).find("8BIM\4!");
        info != std::string_view::npos && number_of(clipped(resources, info + has_merged_picture, 1)) == 0)
        refuse("that was saved without Maximize Compatibility");

    // A negative count of layers, or else a block of its own, says that the fourth channel is transparency.
    const bool is_transparent = (number_of(clipped(layers, 0, 4)) > 0 && number_of(clipped(layers, 4, 1)) >= 0x80) ||
                                as_text(layers).find("8BIMMt") != std::string_view::npos;
    if (channels > 3 && !is_transparent)
        warn(path,
             "its fourth channel is a saved mask but is taken for alpha, which alters the colours where it is grey: "
             "export it as TGA or TIFF");
    if (channels > 4) warn(path, "only the first four of its " + std::to_string(channels) + " channels are read");
    return bits == 16;
}

void correct_tga(const Path& path, Bytes file, Source& picture) {
    const auto field = [&](std::size_t offset, std::size_t size) {
        return number_of(clipped(file, offset, size), false);
    };
    const std::uint64_t descriptor = field(17, 1), alpha_bits = descriptor & 15;
    if (field(1, 1) == 1 && field(3, 2) != 0)
        throw Failure(path, "its palette does not start at 0, which Furl does not read: save it as PNG");
    // stb heeds which way the rows run, but not the columns.
    if ((descriptor & 0x10) != 0) picture.grid = upright(std::move(picture.grid), 2);

    // The second version's footer points to an extension, whose last byte says what the alpha bits hold.
    constexpr std::size_t footer = 26, kind_of_alpha = 494;
    constexpr std::uint64_t none = 0, plain = 3, premultiplied = 4;
    const bool has_footer =
        file.size() > footer && as_text(file.last(footer)).substr(8).starts_with("TRUEVISION-XFILE");
    const std::uint64_t extension = has_footer ? field(file.size() - footer, 4) : 0;
    const bool is_mapped = field(1, 1) == 1;  // then the header counts the alpha bits of the codes, which have none
    const std::uint64_t kind =
        extension != 0 ? field(extension + kind_of_alpha, 1) : (alpha_bits > 0 || is_mapped ? plain : none);
    const furl::Shape shape = picture.grid.shape();
    if (shape.format.channels % 2 == 1) {
        if (alpha_bits == 1 && kind >= plain) warn(path, "its one bit of alpha is not read: save it with 32 bits");
        return;
    }
    if (kind == premultiplied) picture.metadata["last_band"] = "premultiplied alpha";
    if (kind >= plain) return;
    // Many programs declare no alpha and yet write one, so only a constant is surely padding.
    const std::size_t step = shape.format.channels;
    const std::span<std::byte> bytes(picture.grid.data(), shape.bytes());
    for (std::size_t i = step - 1; i < bytes.size(); i += step) {
        if (bytes[i] != bytes.back())
            return warn(
                path, "it declares no alpha, but its last channel varies and is taken for one: --bands leaves it out");
    }
    for (std::size_t i = step - 1; i < bytes.size(); i += step) bytes[i] = std::byte{255};
}

}  // namespace support
