// Numbers as metadata: with no digit lost, and the same in every locale.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>

namespace furl::detail {

/// The fewest digits that read back as this finite number, which is not negative, and the power of ten of the last.
/// The locale chooses the decimal point, so this skips it in what it prints, and parses text that has none.
inline std::pair<std::string, int> shortest_digits(double number) {
    for (int decimals = 0;; ++decimals) {
        std::array<char, 48> printed{};
        std::snprintf(printed.data(), printed.size(), "%.*e", decimals, number);
        const std::string text = printed.data();
        const std::size_t e = text.rfind('e');
        const auto nearest = std::stoull(text[0] + text.substr(e - decimals, decimals));
        const int power = std::stoi(text.substr(e + 1)) - decimals;
        // Doubles lie twice as far apart above a power of two, so there the next digit up may be the one that fits.
        for (const auto candidate : {nearest, nearest + 1}) {
            const std::string digits = std::to_string(candidate);
            constexpr std::size_t enough_for_any = 17;
            if (digits.size() >= enough_for_any ||
                std::strtod((digits + 'e' + std::to_string(power)).c_str(), nullptr) == number)
                return {digits, power};
        }
    }
}

/// The text of std::to_chars(double), for libraries that lack it.
inline std::string exact_text_by_printf(double number) {
    // By its bits, which -ffast-math cannot get wrong.
    constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63, infinity = std::uint64_t{0x7FF} << 52;
    const auto bits = std::bit_cast<std::uint64_t>(number), magnitude = bits & ~sign_bit;
    const std::string sign = bits == magnitude ? "" : "-";
    if (magnitude >= infinity) return sign + (magnitude == infinity ? "inf" : "nan");

    const auto [digits, power] = shortest_digits(std::bit_cast<double>(magnitude));
    const int exponent = power + static_cast<int>(digits.size()) - 1;
    std::array<char, 32> printed{};
    std::snprintf(printed.data(), printed.size(), "e%+03d", exponent);
    const std::string scientific =
        digits.substr(0, 1) + (digits.size() > 1 ? "." : "") + digits.substr(1) + printed.data();

    std::string fixed = digits;
    if (exponent < 0) {
        fixed.insert(0, "0." + std::string(-exponent - 1, '0'));
    } else if (power < 0) {
        fixed.insert(exponent + 1, ".");
    } else {
        // A whole number has its true digits in place of zeros. One that is cut short here loses to the other form.
        std::snprintf(printed.data(), printed.size(), "%.0f", std::bit_cast<double>(magnitude));
        fixed = printed.data();
    }
    return sign + (fixed.size() <= scientific.size() ? fixed : scientific);
}

/// The shortest text that reads back as the same number.
inline std::string exact_text(double number) {
#if defined(__cpp_lib_to_chars)
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr};
#else
    // libc++ declares it, but Apple's systems have it only from macOS 13.3 and iOS 16.3 on.
    return exact_text_by_printf(number);
#endif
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
