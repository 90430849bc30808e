// Numbers as metadata: with no digit lost, and the same in every locale.
#pragma once

#include <array>
#include <charconv>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>

namespace furl::detail {

inline std::string exact_text(double number) {
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr};
}

/// Empty unless the whole text is one number.
inline std::optional<double> parse_number(std::string_view text) {
    double number = 0;
#if defined(__cpp_lib_to_chars)
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
#else
    // libc++, as with Emscripten and on macOS, has no from_chars for doubles before version 20.
    std::istringstream stream{std::string(text)};
    stream.imbue(std::locale::classic());
    return stream >> std::noskipws >> number && stream.eof() ? std::optional(number) : std::nullopt;
#endif
}

}  // namespace furl::detail
