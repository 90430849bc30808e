#include "files.hpp"

#include <algorithm>
#include <cctype>
#include <furl/file/io.hpp>

#include "failure.hpp"

namespace support {

using furl::detail::io_error;

InputFile::InputFile(Path path) : path_(std::move(path)) {
    std::error_code error;
    size_ = std::filesystem::file_size(path_, error);
    if (error) throw Failure(io_error("read", path_, error).message);
    if (size_ == 0) throw Failure(path_, "the file is empty");
    file_ = furl::detail::open_file(path_, false);
    if (!file_) throw Failure(io_error("read", path_).message);
    std::setvbuf(file_.get(), nullptr, _IONBF, 0);  // every read is large, or far from the last
}

void InputFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
    if (!furl::detail::read_at(file_.get(), offset, bytes))
        throw Failure(io_error("read", path_, std::make_error_code(std::errc::io_error)).message);
}

std::vector<std::byte> read_bytes(const Path& path) {
    const InputFile file(path);
    std::vector<std::byte> bytes(file.size());
    file.read(0, bytes);
    return bytes;
}

std::string lower_case(std::string text) {
    std::transform(text.begin(), text.end(), text.begin(),
                   [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); });
    return text;
}

std::string extension_of(const Path& path) {
    return lower_case(path.extension().string());
}

std::string stem_of(const Path& path) {
    if (!path.has_filename())
        return furl::detail::path_text(path.parent_path().filename());  // a folder, with its slash
    const std::string extension = extension_of(path);
    return furl::detail::path_text(extension == ".gz" || extension == ".zip" ? path.stem().stem() : path.stem());
}

void refuse_to_overwrite(const Path& input, const Path& output) {
    std::error_code missing;
    if (std::filesystem::equivalent(input, output, missing)) throw Failure(output, "the output would replace an input");
}

}  // namespace support
