// An encoder's options by name, for programs that learn the codec at run time.
#pragma once

#include <functional>
#include <map>

#include "voids.hpp"

namespace furl {

/// The value of one option: a number or a bool, several numbers, the name of an enumerator, or a borrowed blob.
struct Setting {
    std::vector<double> numbers{};
    std::string name{};
    Words blob{};

    // NOLINTBEGIN(google-explicit-constructor): these let Settings be written as a list
    Setting() = default;
    template <class Number>
    requires std::is_arithmetic_v<Number> Setting(Number number) : numbers{static_cast<double>(number)} {}
    Setting(std::initializer_list<double> several) : numbers(several) {}
    Setting(std::vector<double> several) : numbers(std::move(several)) {}
    Setting(const char* enumerator) : name(enumerator) {}
    Setting(std::string enumerator) : name(std::move(enumerator)) {}
    Setting(Words words) : blob(words) {}
    // NOLINTEND(google-explicit-constructor)
};

/// Each key is a field of the codec's Options, as in `{{"colors", 256}, {"mips", true}, {"color_space", "data"}}`. A
/// field that is left out keeps its default. A colour, such as `no_data`, is one number or one for each channel.
using Settings = std::map<std::string, Setting>;

namespace detail {

/// The first number of a setting, or 0.
inline double number_of(const Settings& settings, const std::string& name) {
    const auto found = settings.find(name);
    return found == settings.end() || found->second.numbers.empty() ? 0 : found->second.numbers[0];
}

/// A field of some Options, and the way from a Setting to it. Each codec lists its own in `slots_of`.
struct SettingSlot {
    std::string name;
    std::string takes;                                           // for the error, such as "a whole number"
    std::function<bool(const Setting&, int channels)> assign{};  // false if the setting is not what it takes

    template <class Field>
    SettingSlot(const char* field_name, Field& field)
        : name(field_name),
          takes(description_of(field)),
          assign([&field](const Setting& given, int channels) { return read(given, channels, field); }) {}

    /// An enumeration, with the names of its values in their order.
    template <class Field>
    SettingSlot(const char* field_name, Field& field, const std::vector<std::string>& names) : name(field_name) {
        for (const std::string& each : names) takes += (takes.empty() ? "one of " : ", ") + each;
        assign = [&field, names](const Setting& given, int /*channels*/) {
            const auto found = std::find(names.begin(), names.end(), given.name);
            if (found != names.end()) field = static_cast<decltype(value_of(field))>(found - names.begin());
            return found != names.end();
        };
    }

    SettingSlot(const char* field_name, std::optional<ColorSpace>& field)
        : SettingSlot(field_name, field, {"data", "linear", "srgb"}) {}

    /// A setting that the codec takes and has no use for.
    explicit SettingSlot(const char* ignored_name) : name(ignored_name) {}

private:
    template <class Enum>
    static Enum value_of(const Enum&);
    template <class Enum>
    static Enum value_of(const std::optional<Enum>&);

    template <class Field>
    static const char* description_of(const Field& /*field*/) {
        if (std::is_same_v<Field, bool>) return "true or false";
        if (std::is_integral_v<Field>) return "a whole number that is not too large";
        if (std::is_same_v<Field, double>) return "one number";
        if (std::is_same_v<Field, Words>) return "the words of a blob";
        if (std::is_same_v<Field, std::vector<double>>) return "numbers";
        return std::is_same_v<Field, std::optional<glm::ivec3>> ? "two or three whole numbers"
                                                                : "one number, or one for each channel";
    }

    template <class Number>
    static bool read_number(double number, Number& field) {
        if constexpr (std::is_integral_v<Number>) {
            using Limits = std::numeric_limits<Number>;
            if (!is_finite(number) || number != std::floor(number) || number < static_cast<double>(Limits::min()) ||
                number >= std::ldexp(1.0, Limits::digits))
                return false;
        }
        field = static_cast<Number>(number);
        return true;
    }

    template <class Field>
    static bool read(const Setting& given, int channels, Field& field) {
        const std::vector<double>& numbers = given.numbers;
        if constexpr (std::is_same_v<Field, Words>) {
            field = given.blob;
            return numbers.empty() && given.name.empty();
        } else if constexpr (std::is_same_v<Field, std::vector<double>>) {
            field = numbers;
            return given.blob.empty() && given.name.empty();
        } else if constexpr (std::is_arithmetic_v<Field>) {
            return numbers.size() == 1 && read_number(numbers[0], field);
        } else if constexpr (std::is_same_v<Field, std::optional<glm::ivec3>>) {
            glm::ivec3& sides = field.emplace(1);
            return (numbers.size() == 2 || (numbers.size() == 3 && read_number(numbers[2], sides.z))) &&
                   read_number(numbers[0], sides.x) && read_number(numbers[1], sides.y);
        } else {
            if (numbers.empty() || (numbers.size() > 1 && std::ssize(numbers) != channels)) return false;
            glm::dvec4 color(numbers[0]);
            for (int c = 0; c < std::min<int>(static_cast<int>(numbers.size()), 4); ++c) color[c] = numbers[c];
            if constexpr (std::is_same_v<Field, std::optional<NoData>>)
                field.emplace(color.x, color.y, color.z, color.w);
            if constexpr (std::is_same_v<Field, std::optional<double>>) field = color.x;
            if constexpr (std::is_same_v<Field, glm::dvec4>) field = color;
            return true;
        }
    }
};

inline Result<void> assign_settings(Codec codec, const Settings& settings, int channels,
                                    const std::vector<SettingSlot>& slots) {
    for (const auto& [name, setting] : settings) {
        const SettingSlot* found = nullptr;
        for (const SettingSlot& slot : slots) found = slot.name == name ? &slot : found;
        if (found == nullptr)
            return Error{ErrorCode::invalid_argument, name + " does not apply to " + to_string(codec)};
        if (found->assign && !found->assign(setting, channels))
            return Error{ErrorCode::invalid_argument, name + " takes " + found->takes};
    }
    return {};
}

}  // namespace detail
}  // namespace furl
