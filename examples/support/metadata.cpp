#include "metadata.hpp"

#include <furl/core/number_text.hpp>

namespace support {

std::string numbers_text(std::span<const double> numbers) {
    std::string text;
    for (const double number : numbers) text += (text.empty() ? "" : " ") + furl::detail::exact_text(number);
    return text;
}

std::vector<double> parse_numbers(const std::string& text) {
    std::vector<double> numbers;
    char* end = nullptr;
    for (const char* next = text.c_str();; next = end) {
        const double number = std::strtod(next, &end);
        if (end == next) return numbers;
        numbers.push_back(number);
    }
}

std::vector<double> numbers_in(const furl::Metadata& metadata, const std::string& key) {
    const auto found = metadata.find(key);
    return parse_numbers(found == metadata.end() ? "" : found->second);
}

std::optional<double> number_in(const furl::Metadata& metadata, const std::string& key) {
    const std::vector<double> numbers = numbers_in(metadata, key);
    return numbers.size() == 1 ? std::optional(numbers[0]) : std::nullopt;
}

}  // namespace support
