#include "text_header.hpp"

#include <zlib.h>

#include <cmath>
#include <sstream>

#include "failure.hpp"

namespace support {
namespace {

std::string trimmed(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\r");
    return first == std::string_view::npos
               ? ""
               : std::string(text.substr(first, text.find_last_not_of(" \t\r") + 1 - first));
}

}  // namespace

TextHeader::TextHeader(const Path& path, char separator, const std::string& last_key)
    : path_(path), bytes_(read_bytes(path)) {
    const std::string_view all(reinterpret_cast<const char*>(bytes_.data()), bytes_.size());
    if (all.starts_with("\xFF\xFE") || all.starts_with("\xFE\xFF"))
        throw Failure(path, "its header is UTF-16: save it as UTF-8");
    end_ = all.starts_with("\xEF\xBB\xBF") ? 3 : 0;
    while (end_ < all.size() && !has(last_key)) {
        const std::size_t line_end = std::min(all.find('\n', end_), all.size());
        const std::string line = trimmed(all.substr(end_, line_end - end_));
        end_ = std::min(line_end + 1, all.size());
        if (first_line_.empty()) first_line_ = line;
        if (line.empty() && last_key.empty()) break;
        const std::size_t split = line.find(separator);
        // "key:=value" is an NRRD user's own note.
        if (split == std::string::npos || line[0] == '#' || line.compare(split, 2, ":=") == 0) continue;
        std::string key = lower_case(line.substr(0, split));
        std::erase_if(key, [](char letter) { return letter == ' ' || letter == '\t'; });
        if (!key.empty()) fields_[key] = trimmed(std::string_view(line).substr(split + 1));
    }
}

std::string TextHeader::word(const std::string& key) const {
    if (!has(key)) throw Failure(path_, "its header has no \"" + key + "\"");
    return lower_case(text(key));
}

std::vector<double> TextHeader::numbers(const std::string& key) const {
    std::istringstream words(word(key));
    std::vector<double> values;
    for (std::string each; words >> each;) {
        std::replace(each.begin(), each.end(), ',', '.');
        char* end = nullptr;
        values.push_back(std::strtod(each.c_str(), &end));
        if (*end != '\0') throw Failure(path_, "its \"" + key + "\" is not numbers: " + text(key));
    }
    if (values.empty()) throw Failure(path_, "its \"" + key + "\" is empty");
    return values;
}

furl::Shape TextHeader::shape(furl::TexelFormat format, const std::vector<double>& sizes) const {
    if (sizes.size() < 2 || sizes.size() > 3)
        throw Failure(path_, "it has " + std::to_string(sizes.size()) + " dimensions, and Furl reads 2 or 3");
    furl::Shape result{format, static_cast<int>(sizes.size()), glm::ivec4(1)};
    for (int axis = 0; axis < result.dimensions; ++axis) {
        if (!(sizes[axis] >= 0 && sizes[axis] < 1e9) || sizes[axis] != std::floor(sizes[axis]))
            throw Failure(path_, "its sizes are not possible");
        result.extent[axis] = static_cast<int>(sizes[axis]);
    }
    must(furl::detail::check_shape(result), path_);
    return result;
}

std::vector<std::byte> TextHeader::data(const std::string& name) const {
    if (name.empty()) return {bytes_.begin() + static_cast<std::ptrdiff_t>(end_), bytes_.end()};
    const Path file = path_.parent_path() / name;
    if (exists(file)) return read_bytes(file);
    if (name.starts_with("LIST") || name.find('%') != std::string::npos)
        throw Failure(path_, "its data is in several files, which Furl does not read");
    throw Failure(path_, "its data file " + file.string() + " is missing");
}

std::vector<std::byte> inflate_samples(const Path& path, Bytes packed, std::size_t most) {
    // One byte more than is wanted shows a stream that is too long.
    std::vector<std::byte> plain(std::min<std::size_t>(most, packed.size() * furl::detail::best_deflate_ratio) + 1);
    z_stream stream{};
    constexpr int either_header = 15 + 32;
    if (inflateInit2(&stream, either_header) != Z_OK) throw std::bad_alloc();
    int status = Z_OK;
    std::size_t read = 0;
    std::size_t written = 0;
    while (status == Z_OK) {
        const auto in = static_cast<uInt>(std::min<std::size_t>(packed.size() - read, 1 << 30));
        const auto out = static_cast<uInt>(std::min<std::size_t>(plain.size() - written, 1 << 30));
        stream.next_in = const_cast<Bytef*>(reinterpret_cast<const Bytef*>(packed.data() + read));
        stream.next_out = reinterpret_cast<Bytef*>(plain.data() + written);
        stream.avail_in = in;
        stream.avail_out = out;
        status = inflate(&stream, Z_NO_FLUSH);
        read += in - stream.avail_in;
        written += out - stream.avail_out;
        if (status == Z_STREAM_END && written < most && read < packed.size())
            status = inflateReset(&stream);  // gzip members follow one another
    }
    inflateEnd(&stream);
    if (written > most) throw Failure(path, "it has more data than its header says");
    if (status != Z_STREAM_END) throw Failure(path, "its compressed data is truncated or corrupt");
    plain.resize(written);
    return plain;
}

Bytes after_skip(const Path& path, Bytes bytes, double skip, std::size_t size) {
    if (skip == -1) return bytes.last(std::min(size, bytes.size()));
    if (!(skip >= 0 && skip <= static_cast<double>(bytes.size())))
        throw Failure(path, "it skips more bytes than its data has");
    return bytes.subspan(static_cast<std::size_t>(skip));
}

}  // namespace support
