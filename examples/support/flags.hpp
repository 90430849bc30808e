// What the command lines of the tool and the viewer share.
#pragma once

#include <CLI/CLI.hpp>
#include <iostream>

#include "program.hpp"
#include "support/formats/source.hpp"
#include "text.hpp"

namespace support {

/// An option whose value is one of a few names.
template <class Target, class Value>
CLI::Option* add_choice(CLI::App& command, const std::string& flag, Target& target,
                        const std::map<std::string, Value>& choices, const std::string& help) {
    return command
        .add_option_function<std::string>(
            flag, [&target, choices](const std::string& name) { target = choices.at(name); }, help)
        ->check(CLI::IsMember(choices));
}

/// Scripts pad numbers with zeros, which CLI11 would take for octal.
inline std::string as_decimal(std::string number) {
    while (number.size() > 1 && number[0] == '0' && number[1] >= '0' && number[1] <= '9') number.erase(0, 1);
    return number;
}

/// An option whose value is a whole number.
template <class Number>
CLI::Option* add_count(CLI::App& command, const std::string& flag, Number& number, const std::string& help) {
    return command.add_option(flag, number, help)->transform(as_decimal);
}

/// An option whose one argument is several numbers.
template <class Number>
CLI::Option* add_list(CLI::App& command, const std::string& flag, std::vector<Number>& numbers, char between,
                      const std::string& help) {
    return command.add_option(flag, numbers, help)->delimiter(between)->allow_extra_args(false)->transform(as_decimal);
}

/// `expected` follows "must".
inline CLI::Validator must_pass(const std::function<bool(const std::string&)>& test, const std::string& expected) {
    return {[=](const std::string& text) { return test(text) ? "" : "must " + expected + ", not \"" + text + "\""; },
            ""};
}

inline CLI::Validator png_name() {
    return must_pass([](const std::string& name) { return extension_of(name) == ".png"; }, "end in .png");
}

inline constexpr const char* reading_group = "For reading";

inline void add_raw_options(CLI::App& command, ReadOptions& read) {
    std::map<std::string, furl::Scalar> scalars;
    for (int i = 0; i <= static_cast<int>(furl::Scalar::f64); ++i)
        scalars[to_string(static_cast<furl::Scalar>(i))] = static_cast<furl::Scalar>(i);
    add_list(command, "--size", read.size, 'x', "The size of a raw file")->type_name("WxH[xD]")->group(reading_group);
    add_choice(command, "--type", read.scalar, scalars, "The sample type of a raw file")->group(reading_group);
}

inline void add_no_data(CLI::App& command, ReadOptions& read) {
    add_list(command, "--no-data", read.no_data, ',',
             "The value or colour that marks voids, in place of the file's own")
        ->type_name("V[,G,B,A]")
        ->group(reading_group);
}

inline void add_read_options(CLI::App& command, ReadOptions& read) {
    add_raw_options(command, read);
    add_choice(
        command, "--input-encoding", read.encoding,
        std::map<std::string, Encoding>{{"terrain-rgb", Encoding::terrain_rgb}, {"terrarium", Encoding::terrarium}},
        "How a colour image holds heights")
        ->group(reading_group);
    add_list(command, "--grid", read.grid, 'x', "The views in a folder whose names do not say it")
        ->type_name("COLUMNSxROWS")
        ->group(reading_group);
    add_no_data(command, read);
    command
        .add_option("--variable", read.variable,
                    "Which of a file's variables, pages or packed rasters, by name or number")
        ->type_name("NAME")
        ->group(reading_group);
    add_list(command, "--bands", read.bands, ',', "Which one to four bands, from 1")
        ->type_name("B[,B,B,B]")
        ->group(reading_group);
}

/// The work is in the commands' callbacks.
inline int parse_and_run(CLI::App& app, int argc, char** argv) {
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& success) {
        return app.exit(success);
    } catch (const CLI::ParseError& error) {
        throw UsageError(std::string(error.what()) + " (see --help)");
    }
    flush_standard_output();
    return 0;
}

}  // namespace support
