// What the text formats have in common: words, numbers, lines of keys and values, and samples after them.
#pragma once

#include "source.hpp"

namespace support {

/// Without a byte-order mark. Refuses UTF-16.
std::string_view text_of(const Path& path, Bytes bytes);

/// Takes words that white space sets apart.
class WordReader {
public:
    explicit WordReader(std::string_view text) : rest_(text) {}

    /// Empty at the end.
    std::string_view next();

private:
    std::string_view rest_;
};

/// Empty unless the whole word is one number. A comma is a decimal point.
std::optional<double> number_of_word(std::string_view word);

/// Tells, where the numbers of a series allow it, whether the comma of 1,250 is decimal or sets thousands apart.
class CommaCheck {
public:
    /// Samples are all written alike, so one without a comma speaks against decimal commas. Other numbers need not be.
    void see(std::string_view word, bool is_sample = true);

    /// Throws if they seem to set thousands apart, and warns if nothing tells.
    void finish(const Path& path) const;

private:
    std::string doubtful_;
    bool are_decimal_ = false;
    bool has_small_sample_without_ = false;
};

/// The same for all the words of a text.
void check_commas(const Path& path, std::string_view text, bool are_samples);

/// `sizes` must be two to four whole numbers.
furl::Shape shape_of(const Path& path, furl::TexelFormat format, const std::vector<double>& sizes);

class TextHeader {
public:
    /// Reads "key<separator>value" lines up to a blank one, or else through the one whose key is `last_key`.
    TextHeader(const Path& path, char separator, const std::string& last_key = "");

    const std::string& first_line() const { return first_line_; }

    /// Keys are in lower case, without spaces.
    bool has(const std::string& key) const { return fields_.contains(key); }
    std::string text(const std::string& key) const { return has(key) ? fields_.at(key) : ""; }

    /// In lower case, with one space between words. Throws if the key is missing.
    std::string word(const std::string& key) const;

    /// A comma is a decimal point. Throws unless they all are numbers.
    std::vector<double> numbers(const std::string& key) const;

    /// What follows the header if `name` is empty, or else that file beside it.
    std::vector<std::byte> data(const std::string& name) const;

private:
    Path path_;
    std::vector<std::byte> bytes_;
    std::size_t end_ = 0;
    std::string first_line_;
    furl::Metadata fields_;
};

/// A zlib or gzip stream of at most `most` bytes.
std::vector<std::byte> inflate_samples(const Path& path, Bytes packed, std::size_t most);

/// Without its first `skip` bytes; -1 keeps the last `size` instead. Line ends that an editor added after `size` go
/// too.
Bytes after_skip(const Path& path, Bytes bytes, double skip, std::size_t size);

}  // namespace support
