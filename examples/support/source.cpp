#include "source.hpp"

#include "failure.hpp"
#include "image_file.hpp"

namespace support {

Source read_source(const Path& path) {
    return {read_image(path)};
}

void write_grid(const Path& path, const Source& source) {
    const std::string extension = extension_of(path);
    if (extension == ".png") return write_png(path, source.grid);
    if (extension == ".raw") return write_bytes(path, {Bytes(source.grid.data(), source.grid.shape().bytes())});
    throw Failure(path, "the output must end in .png or .raw");
}

}  // namespace support
