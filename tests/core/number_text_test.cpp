#include <clocale>
#include <furl/core/number_text.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

// The reference is std::to_chars, and the locale is made with glibc's tool.
#if defined(__cpp_lib_to_chars) && defined(__GLIBC__)

TEST_CASE("without to_chars, numbers get the same text, also where the decimal point is a comma") {
    std::vector<double> numbers{0, -0.0, INFINITY, -INFINITY, NAN, -NAN, 1234567.25, 123456789012345678901.0};
    for (int power = -1074; power <= 1023; ++power) numbers.push_back(std::ldexp(1.0, power));
    numbers.push_back(std::numeric_limits<double>::max());
    std::mt19937_64 random(1);
    for (int i = 0; i < 2000; ++i) numbers.push_back(std::bit_cast<double>(random()));
    // Around the lengths at which the fixed and the scientific form change places.
    for (int power = -25; power <= 25; ++power) {
        for (const char* digits : {"1", "-12", "1001", "999999999999999", "12345678901234567"})
            numbers.push_back(std::stod(digits + ("e" + std::to_string(power))));
    }

    const test::Scratch scratch;
    REQUIRE(std::system(("localedef -i de_DE -f ISO-8859-1 '" + (scratch / "comma").string() + "'").c_str()) == 0);
    setenv("LOCPATH", (scratch / "").c_str(), 1);
    for (const auto& [locale, point] : {std::pair{"comma", ','}, {"C", '.'}}) {
        std::setlocale(LC_NUMERIC, locale);
        CHECK(*std::localeconv()->decimal_point == point);
        std::string wrong;
        for (const double number : numbers) {
            const std::string text = furl::detail::exact_text_by_printf(number);
            if (text != furl::detail::exact_text(number)) wrong += text + " ";
        }
        INFO(wrong);
        CHECK(wrong.empty());
    }
    unsetenv("LOCPATH");
}

#endif
