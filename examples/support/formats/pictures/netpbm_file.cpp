// PBM, PGM and PPM, as bytes or as text. stb_image would drop their maximum, and its releases differ in byte order.
#include "support/failure.hpp"
#include "support/formats/formats.hpp"
#include "support/formats/raw_file.hpp"
#include "support/formats/text_header.hpp"

namespace support {
namespace {

/// Takes whole numbers, among which there may be comments.
class NumberReader {
public:
    NumberReader(const Path& path, std::string_view text) : path_(path), rest_(text) {}

    std::size_t next(std::size_t most_digits = 9) {
        while (rest_.starts_with('#') || (!rest_.empty() && std::isspace(static_cast<unsigned char>(rest_[0])) != 0))
            rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.find_first_of("\r\n"), rest_.size()) : 1);
        if (rest_.empty()) throw Failure(path_, "the image file is truncated");
        const std::size_t digits =
            std::min({rest_.find_first_not_of("0123456789"), rest_.size(), most_digits == 1 ? 1 : SIZE_MAX});
        if (digits == 0 || digits > most_digits)
            throw Failure(path_, "it has \"" + std::string(rest_.substr(0, 12)) + "\" where a number belongs");
        const std::size_t number = std::stoul(std::string(rest_.substr(0, digits)));
        rest_.remove_prefix(digits);
        return number;
    }

    /// What follows the one white space after the header. A file that has gone through Windows has two there.
    Bytes samples(std::size_t size) const {
        const Bytes all = std::as_bytes(std::span(rest_));
        const Bytes found = clipped(all, rest_.starts_with("\r\n") && all.size() == size + 2 ? 2 : 1, SIZE_MAX);
        if (found.size() < size) throw Failure(path_, "the image file is truncated");
        if (as_text(found.subspan(size)).starts_with('P'))
            warn(path_, "it has several images, and only the first is read");
        return found.first(size);
    }

    bool has_number() const { return number_of_word(WordReader(rest_).next()).has_value(); }

private:
    const Path& path_;
    std::string_view rest_;
};

Source read_netpbm(const Path& path) {
    const std::vector<std::byte> bytes = read_bytes(path);
    const std::string_view text = as_text(bytes);
    if (text.size() < 3 || text[0] != 'P' || text[1] < '1' || text[1] > '6')
        throw Failure(path, "this is not a PBM, PGM or PPM file");
    const bool is_text = text[1] <= '3', is_bitmap = text[1] == '1' || text[1] == '4';
    NumberReader numbers(path, text.substr(2));
    const std::size_t width = numbers.next(), height = numbers.next(), white = is_bitmap ? 255 : numbers.next();
    if (white < 1 || white > 65535)
        throw Failure(path, "its maximum is " + std::to_string(white) + ", and must be from 1 to 65535");
    const furl::Shape shape{
        {white > 255 ? furl::Scalar::u16 : furl::Scalar::u8, text[1] == '3' || text[1] == '6' ? 3 : 1},
        2,
        {width, height, 1, 1}};
    must(furl::check_shape(shape), path);
    furl::Metadata metadata;
    if (static_cast<double>(white) != shape.format.unit()) metadata["max_value"] = std::to_string(white);
    if (!is_text && !is_bitmap) return {grid_from_bytes(path, shape, numbers.samples(shape.bytes()), true), metadata};

    const std::size_t pitch = (width + 7) / 8;
    const Bytes bits = is_text ? Bytes() : numbers.samples(pitch * height);
    std::vector<float> values;
    for (std::size_t i = 0; i < shape.texels() * shape.format.channels; ++i) {
        const std::size_t value =
            is_text ? numbers.next(is_bitmap ? 1 : 9)
                    : std::to_integer<std::size_t>(bits[i / width * pitch + i % width / 8]) >> (7 - i % width % 8) & 1;
        if (value > (is_bitmap ? 1 : white))
            throw Failure(path, "it has " + std::to_string(value) + ", which is above its maximum");
        values.push_back(static_cast<float>(is_bitmap ? white * (1 - value) : value));  // in a bitmap, 1 is black
    }
    if (is_text && numbers.has_number())
        throw Failure(path, "it has more numbers than its header says, as it would with spaces between thousands");
    Source source{furl::AnyGrid(shape), metadata};
    furl::store_scalars(shape.format.scalar, values.data(), values.size(), source.grid.data());
    return source;
}

}  // namespace

Format netpbm_format() {
    const auto recognizes = [](const Path& /*path*/, std::string_view start) {
        return start.size() > 2 && start[0] == 'P' && start[1] >= '1' && start[1] <= '6' &&
               std::string_view(" \t\r\n#").find(start[2]) != std::string_view::npos;
    };
    return {.name = "Netpbm",
            .extensions = {".pbm", ".pgm", ".ppm", ".pnm"},
            .recognizes = recognizes,
            .open = open_whole<read_netpbm>};
}

}  // namespace support
