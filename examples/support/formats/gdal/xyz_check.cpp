#include "xyz_check.hpp"

#include "support/failure.hpp"
#include "support/formats/text_header.hpp"

namespace support {
namespace {

/// Commas part the fields only where nothing else gives three. Otherwise those within a field are decimal.
std::vector<std::string> xyz_fields(std::string line) {
    std::vector<std::string> fields;
    for (const char separator : {';', ','}) {
        if (fields.size() >= 3) break;
        fields.clear();
        std::ranges::replace(line, separator, ' ');
        WordReader words(line);
        for (std::string_view word; !(word = words.next()).empty();) {
            if (word != ",") fields.emplace_back(word.substr(0, word.size() - (word.ends_with(',') ? 1 : 0)));
        }
    }
    return fields;
}

/// Whether two fields could be the parts of one number, as 1 and 010.25 are.
bool may_be_one_number(const std::string& first, const std::string& second) {
    const auto digits = [](const std::string& text, std::size_t from) {
        return std::min(text.find_first_not_of("0123456789", from), text.size()) - from;
    };
    const std::size_t sign = first.starts_with('-') ? 1 : 0;
    return first.size() <= sign + 3 && digits(first, sign) + sign == first.size() && digits(second, 0) == 3;
}

}  // namespace

void check_xyz_columns(const Path& path) {
    std::ifstream file(path, std::ios::binary);
    std::map<std::size_t, CommaCheck> numeric;  // the columns that have numbers in the first point
    std::size_t count = 0, columns = 0, suspect = 0;
    bool is_uneven = false;
    for (std::string line; std::getline(file, line);) {
        ++count;
        const std::vector<std::string> fields = xyz_fields(line);
        if (fields.empty() || line.starts_with('/') || line.starts_with('#')) continue;
        const bool is_first = columns == 0;
        if (is_first) columns = fields.size();
        if (numeric.empty()) {
            for (std::size_t i = 0; i < fields.size(); ++i) {
                // A word that adds a column to those of the header may stand before a coordinate.
                if (number_of_word(fields[i]) || (i < 3 && fields.size() > columns)) numeric[i];
            }
            if (numeric.size() < 3) numeric.clear();
            if (numeric.empty() && is_first) continue;
            if (numeric.empty()) numeric = {{0, {}}, {1, {}}, {2, {}}};
        }
        for (auto& [column, commas] : numeric) {
            if (column >= fields.size()) continue;
            if (!number_of_word(fields[column]))
                throw Failure(path, "line " + std::to_string(count) + " has \"" + fields[column].substr(0, 40) +
                                        "\", which is not a number: leave out quotes, separators of thousands, and the "
                                        "points that are voids");
            commas.see(fields[column]);
        }
        // Further columns are allowed, so a number counts as split only if the columns do not add up either.
        const auto separators = static_cast<std::size_t>(std::ranges::count(
            line, line.find(';') != std::string::npos ? ';' : (line.find('\t') != std::string::npos ? '\t' : ',')));
        is_uneven |= fields.size() != columns || (separators >= 2 && separators + 1 < fields.size());
        for (std::size_t i = 1; fields.size() > 3 && i < fields.size(); ++i) {
            if (!may_be_one_number(fields[i - 1], fields[i])) continue;
            if (suspect == 0) suspect = count;
            is_uneven |= fields[i][0] == '0';
        }
        if (suspect > 0 && is_uneven)
            throw Failure(path,
                          "line " + std::to_string(suspect) +
                              " seems to have a number with its thousands set apart: save it without such separators");
    }
    for (const auto& [column, commas] : numeric) commas.finish(path);
}

void check_surfer_numbers(const Path& path) {
    std::ifstream file(path, std::ios::binary);
    std::string word;
    file >> word;
    double count = 0, samples = 1;
    for (; file >> word && word != "\x1A"; ++count) {
        const auto number = number_of_word(word);
        if (!number || word.find(',') != std::string::npos)
            throw Failure(path, "it has \"" + word.substr(0, 40) +
                                    "\", which is not a plain number: save it with decimal points and no separators");
        if (count < 2) samples *= *number;
    }
    constexpr double header = 8;
    if (count > header + samples)
        throw Failure(path, "it has more numbers than its header says, as it would with spaces between thousands");
}

}  // namespace support
