// PNG files of 8 and 16 bits, through stb_image_write.
#include <stb_image_write.h>

#include <climits>

#include "image_file.hpp"
#include "support/formats/side_files.hpp"
#include "support/formats/volumes/folder.hpp"
#include "support/program.hpp"

namespace support {
namespace {

void put_big_endian(std::span<std::byte> bytes, std::size_t offset, std::uint32_t value) {
    for (std::size_t i = 0; i < 4; ++i) bytes[offset + i] = static_cast<std::byte>(value >> (24 - 8 * i));
}

constexpr std::ptrdiff_t after_header = 33;

std::string signature_chunk() {
    using namespace std::string_literals;
    std::string chunk = "\0\0\0\15tEXtSoftware\0Furl...."s;
    const std::span bytes = std::as_writable_bytes(std::span(chunk));
    put_big_endian(bytes, bytes.size() - 4, checksum(bytes.subspan(4, bytes.size() - 8)));
    return chunk;
}

class PngWriter : public RasterWriter {
public:
    PngWriter(Path path, const furl::Shape& shape) : path_(std::move(path)) {
        if (shape.dimensions != 4) check_fits_png(path_, shape);
        grid_ = furl::AnyGrid(shape);
    }

    void write(glm::ivec2 origin, const furl::AnyView& piece) override {
        copy_texels(piece, part_of(grid_.mutable_view(), {origin, glm::ivec2(piece.shape.extent)}));
    }

    void commit() override { (grid_.shape().dimensions == 4 ? write_views : write_png)(path_, grid_); }

private:
    Path path_;
    furl::AnyGrid grid_;
};

}  // namespace

void check_fits_png(const Path& path, const furl::Shape& shape) {
    if (shape.dimensions != 2 || (shape.format.scalar != furl::Scalar::u16 && shape.format.scalar != furl::Scalar::u8))
        throw Failure(path, "a PNG file cannot hold " + to_string(shape) + ": choose another extension, such as .raw");
    if (shape.bytes() > INT_MAX / 2)
        throw Failure(path, "the image is too large for the PNG writer: choose .tif or .raw");
}

bool is_signed_by_furl(const Path& png) {
    const std::string start = start_of(png);
    return start.size() > after_header && start.substr(after_header).starts_with(signature_chunk());
}

furl::OutputFile prepare_png(const Path& path, const furl::AnyGrid& image, bool signed_by_furl) {
    refuse_to_replace_read(path);
    const furl::Shape& shape = image.shape();
    const bool deep = shape.format.scalar == furl::Scalar::u16;
    check_fits_png(path, shape);

    // stb writes only 8 bits. A 16-bit image goes through it as one twice as wide, filtered only from the row above.
    std::vector<std::byte> swapped(deep ? shape.bytes() : 0);
    for (std::size_t i = 0; i < swapped.size(); ++i) swapped[i] = image.data()[i ^ 1];
    constexpr int filter_up = 2;
    stbi_write_force_png_filter = deep ? filter_up : -1;

    std::vector<std::byte> png;
    const auto append = [](void* user, void* data, int size) {
        static_cast<std::vector<std::byte>*>(user)->assign(static_cast<std::byte*>(data),
                                                           static_cast<std::byte*>(data) + size);
    };
    if (stbi_write_png_to_func(append, &png, shape.extent.x * (deep ? 2 : 1), shape.extent.y, shape.format.channels,
                               deep ? swapped.data() : image.data(), 0) == 0) {
        throw std::bad_alloc();
    }
    if (deep) {
        constexpr std::size_t chunk_type = 12, width = 16, bit_depth = 24, crc = 29;
        put_big_endian(png, width, shape.extent.x);
        png[bit_depth] = std::byte{16};
        put_big_endian(png, crc, checksum(Bytes(png).subspan(chunk_type, crc - chunk_type)));
    }
    const std::string signature = signed_by_furl ? signature_chunk() : "";
    const Bytes chunk = std::as_bytes(std::span(signature));
    png.insert(png.begin() + after_header, chunk.begin(), chunk.end());
    auto output = create_output<furl::OutputFile>(path);
    must(output.write_at(0, png));
    must(output.flush());
    return output;
}

void commit_png(const Path& path, furl::OutputFile prepared) {
    const bool replaced = exists(path);
    const HeldSignals held;
    put_in_place(prepared.commit());
    clear_stale_side_files(path, replaced);
}

void write_png(const Path& path, const furl::AnyGrid& image) {
    commit_png(path, prepare_png(path, image));
}

std::unique_ptr<RasterWriter> create_png(const Path& path, const furl::Shape& shape, const furl::Metadata& metadata) {
    if (metadata.contains("last_band"))
        warn(path, "a PNG file takes the last band for plain alpha, which it is not; a .tif file says what it is");
    if (metadata.contains("color_table"))
        warn(path, "it has the labels' codes as greys; a .tif file has their colour table too");
    std::vector<std::string> lost;
    for (const char* key :
         {"geotransform", "crs", "no_data", "scale", "offset", "max_value", "spacing", "band_names", "copyright"}) {
        if (metadata.contains(key)) lost.emplace_back(key);
    }
    if (!lost.empty())
        warn(path, "a PNG file does not keep the " + listed(lost) + "; a " +
                       (metadata.contains("spacing") ? ".nrrd" : ".tif") + " file does");
    return std::make_unique<PngWriter>(path, shape);
}

}  // namespace support
