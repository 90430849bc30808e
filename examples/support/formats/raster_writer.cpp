#include "raster_writer.hpp"

#include "formats.hpp"
#include "support/positions.hpp"
#include "support/program.hpp"

namespace support {
namespace {

class PlainWriter : public RasterWriter {
public:
    PlainWriter(const Path& path, const furl::Shape& shape, const std::string& header)
        : file_(create_output<furl::OutputFile>(path)), shape_(shape), start_(header.size()) {
        if (!header.empty()) must(file_.write_at(0, std::as_bytes(std::span(header))));
    }

    void write(glm::ivec2 origin, const furl::AnyView& piece) override {
        const std::size_t size = shape_.format.bytes();
        for (const glm::ivec4 row :
             Positions(glm::ivec4{1, piece.shape.extent.y, piece.shape.extent.z, piece.shape.extent.w})) {
            const std::size_t first = Positions(shape_.extent).index_of(row + glm::ivec4(origin, 0, 0));
            must(file_.write_at(start_ + first * size, {piece.at(row), size * piece.shape.extent.x}));
        }
    }

    void commit() override { put_in_place(file_.commit()); }

private:
    furl::OutputFile file_;
    furl::Shape shape_;
    std::size_t start_;
};

}  // namespace

std::unique_ptr<RasterWriter> create_raster(const Path& path, const furl::Shape& shape,
                                            const furl::Metadata& metadata) {
    const Format* format = format_to_write(path);
    if (format == nullptr) throw Failure(path, "the output must end in " + written_extensions());
    refuse_to_replace_read(path);
    return format->create(path, shape, metadata);
}

std::unique_ptr<RasterWriter> create_plain(const Path& path, const furl::Shape& shape, const std::string& header) {
    return std::make_unique<PlainWriter>(path, shape, header);
}

void write_grid(const Path& path, const Source& source) {
    const auto writer = create_raster(path, source.grid.shape(), source.metadata);
    writer->write({0, 0}, source.grid.view());
    writer->commit();
}

}  // namespace support
