#include "metadata.hpp"

#include <furl/core/number_text.hpp>

namespace support {

std::string numbers_text(std::span<const double> numbers) {
    std::string text;
    for (const double number : numbers) text.append(text.empty() ? "" : " ").append(furl::detail::exact_text(number));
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

void move_grid(glm::dvec4 factor, glm::dvec2 origin, furl::Metadata& metadata) {
    std::vector<double> spacing = numbers_in(metadata, "spacing"), transform = numbers_in(metadata, "geotransform");
    std::vector<double> centre = numbers_in(metadata, "origin");
    if (const auto directions = numbers_in(metadata, "directions");
        spacing.size() <= 3 && !centre.empty() && directions.size() == spacing.size() * centre.size()) {
        const glm::dvec4 moved = glm::dvec4(origin, 0, 0) + (factor - 1.0) / 2.0;
        for (std::size_t i = 0; i < directions.size(); ++i) {
            const std::size_t axis = i / centre.size();
            centre[i % centre.size()] += directions[i] * spacing[axis] * moved[static_cast<int>(axis)];
        }
        metadata["origin"] = numbers_text(centre);
    }
    for (int axis = 0; axis < std::min<int>(static_cast<int>(spacing.size()), 4); ++axis) spacing[axis] *= factor[axis];
    if (!spacing.empty()) metadata["spacing"] = numbers_text(spacing);
    if (transform.size() != 6) return;
    for (const int term : {0, 3}) {
        for (int axis = 0; axis < 2; ++axis) {
            transform[term] += transform[term + 1 + axis] * origin[axis];
            transform[term + 1 + axis] *= factor[axis];
        }
    }
    metadata["geotransform"] = numbers_text(transform);
}

}  // namespace support
