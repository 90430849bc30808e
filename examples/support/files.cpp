#include "files.hpp"

#include <algorithm>
#include <cctype>
#include <furl/file/io.hpp>

#include "failure.hpp"

namespace support {

std::vector<std::byte> read_bytes(const Path& path) {
    using furl::detail::io_error;
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (error) throw Failure(io_error("read", path, error).message);
    if (size == 0) throw Failure(path, "the file is empty");
    const auto file = furl::detail::open_file(path, false);
    std::vector<std::byte> bytes(size);
    if (!file || std::fread(bytes.data(), 1, bytes.size(), file.get()) != bytes.size())
        throw Failure(io_error("read", path).message);
    return bytes;
}

void write_bytes(const Path& path, std::initializer_list<Bytes> parts) {
    auto output = must(furl::detail::OutputFile::create(path));
    std::uint64_t offset = 0;
    for (const Bytes part : parts) {
        must(output.write_at(offset, part));
        offset += part.size();
    }
    must(output.commit());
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
