#include "text_header.hpp"

#include <zlib.h>

#include <charconv>
#include <cmath>
#include <sstream>

#include "support/failure.hpp"

namespace support {
namespace {

std::string trimmed(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\r");
    return first == std::string_view::npos
               ? ""
               : std::string(text.substr(first, text.find_last_not_of(" \t\r") + 1 - first));
}

}  // namespace

std::string_view text_of(const Path& path, Bytes bytes) {
    const std::string_view all = as_text(bytes);
    if (all.starts_with("\xFF\xFE") || all.starts_with("\xFE\xFF") ||
        all.substr(0, 2).find('\0') != std::string_view::npos)
        throw Failure(path, "its text is UTF-16: save it as UTF-8");
    return all.substr(all.starts_with("\xEF\xBB\xBF") ? 3 : 0);
}

std::string_view WordReader::next() {
    const auto is_space = [](char letter) { return static_cast<unsigned char>(letter) <= ' ' && letter != '\0'; };
    const auto* const first = std::find_if_not(rest_.data(), rest_.data() + rest_.size(), is_space);
    const auto* const last = std::find_if(first, rest_.data() + rest_.size(), is_space);
    rest_.remove_prefix(last - rest_.data());
    return {first, last};
}

std::optional<double> number_of_word(std::string_view word) {
    std::string plain(word.substr(word.starts_with('+') ? 1 : 0));
    std::replace(plain.begin(), plain.end(), ',', '.');
    double number = 0;
    const std::from_chars_result parsed = std::from_chars(plain.data(), plain.data() + plain.size(), number);
    if (parsed.ec != std::errc() || parsed.ptr != plain.data() + plain.size()) return std::nullopt;
    return number;
}

void CommaCheck::see(std::string_view word, bool is_sample) {
    if (are_decimal_) return;
    const std::string_view digits = word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
    const std::size_t comma = digits.find(',');
    if (comma == std::string_view::npos) {
        has_small_sample_without_ |= is_sample && digits != "0" && digits.substr(0, digits.find('.')).size() <= 3 &&
                                     digits.find_first_not_of("0123456789.") == std::string_view::npos;
    } else if (comma >= 1 && comma <= 3 && digits[0] != '0' && digits.size() == comma + 4) {
        if (doubtful_.empty() && number_of_word(word)) doubtful_ = word;
    } else {
        are_decimal_ = number_of_word(word).has_value();
    }
}

void CommaCheck::finish(const Path& path) const {
    if (are_decimal_ || doubtful_.empty()) return;
    if (has_small_sample_without_)
        throw Failure(path,
                      "the comma in \"" + doubtful_ +
                          "\" seems to set thousands apart: save it without such separators, and with decimal points");
    warn(path,
         "the comma in \"" + doubtful_ +
             "\" is taken for a decimal point: if it sets thousands apart, save the file without such separators");
}

void check_commas(const Path& path, std::string_view text, bool are_samples) {
    CommaCheck commas;
    WordReader words(text);
    for (std::string_view word; !(word = words.next()).empty();) commas.see(word, are_samples);
    commas.finish(path);
}

furl::Shape shape_of(const Path& path, furl::TexelFormat format, const std::vector<double>& sizes) {
    if (sizes.size() < 2 || sizes.size() > 4)
        throw Failure(path, "it has " + std::to_string(sizes.size()) + " dimensions, and Furl reads 2 to 4");
    furl::Shape result{format, static_cast<int>(sizes.size()), glm::ivec4(1)};
    for (int axis = 0; axis < result.dimensions; ++axis) {
        if (!(sizes[axis] >= 0 && sizes[axis] < 1e9) || sizes[axis] != std::floor(sizes[axis]))
            throw Failure(path, "its sizes are not possible");
        result.extent[axis] = static_cast<int>(sizes[axis]);
    }
    must(furl::check_shape(result), path);
    return result;
}

TextHeader::TextHeader(const Path& path, char separator, const std::string& last_key)
    : path_(path), bytes_(read_bytes(path)) {
    const std::string_view all = as_text(bytes_);
    end_ = all.size() - text_of(path, bytes_).size();
    while (end_ < all.size() && !has(last_key)) {
        const std::size_t line_end = std::min(all.find('\n', end_), all.size());
        const std::string line = trimmed(all.substr(end_, line_end - end_));
        end_ = std::min(line_end + 1, all.size());
        if (line.find('\r') != std::string::npos && first_line_.empty())
            throw Failure(path, "its lines end in CR alone: save it with LF or CRLF");
        if (first_line_.empty()) first_line_ = line;
        if (line.empty() && last_key.empty()) break;
        const std::size_t split = line.find(separator);
        // "key:=value" is an NRRD user's own note, whose key here keeps its colon.
        if (split == std::string::npos || line[0] == '#') continue;
        const std::size_t value = split + (line.compare(split, 2, ":=") == 0 ? 2 : 1);
        std::string key = lower_case(line.substr(0, value - 1));
        std::erase_if(key, [](char letter) { return letter == ' ' || letter == '\t'; });
        if (!key.empty()) fields_[key] = trimmed(std::string_view(line).substr(value));
    }
}

std::string TextHeader::word(const std::string& key) const {
    if (!has(key)) throw Failure(path_, "its header has no \"" + key + "\"");
    std::string words;
    WordReader reader(fields_.at(key));
    for (std::string_view each; !(each = reader.next()).empty();) words.append(words.empty() ? "" : " ").append(each);
    return lower_case(words);
}

std::vector<double> TextHeader::numbers(const std::string& key) const {
    std::istringstream words(word(key));
    std::vector<double> values;
    for (std::string each; words >> each;) {
        const auto value = number_of_word(each);
        if (!value) throw Failure(path_, "its \"" + key + "\" is not numbers: " + text(key));
        values.push_back(*value);
    }
    check_commas(path_, text(key), false);
    if (values.empty()) throw Failure(path_, "its \"" + key + "\" is empty");
    return values;
}

std::vector<std::byte> TextHeader::data(const std::string& name) const {
    if (name.empty()) return {bytes_.begin() + static_cast<std::ptrdiff_t>(end_), bytes_.end()};
    const Path file = path_.parent_path() / name;
    if (std::error_code ignored; exists(file, ignored)) return read_bytes(file);
    if (name.starts_with("LIST") || name.find('%') != std::string::npos)
        throw Failure(path_, "its data is in several files, which Furl does not read");
    throw Failure(path_, "its data file " + file.string() + " is missing");
}

std::vector<std::byte> inflate_samples(const Path& path, Bytes packed, std::size_t most) {
    // One byte more than is wanted shows a stream that is too long.
    std::vector<std::byte> plain(std::min<std::size_t>(most, packed.size() * most_inflation) + 1);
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
    bytes = bytes.subspan(static_cast<std::size_t>(skip));
    const Bytes beyond = bytes.subspan(std::min(size, bytes.size()));
    const auto ends_line = [](std::byte byte) { return byte == std::byte{'\n'} || byte == std::byte{'\r'}; };
    return std::all_of(beyond.begin(), beyond.end(), ends_line) ? bytes.first(bytes.size() - beyond.size()) : bytes;
}

}  // namespace support
