// The flags of `furl encode` that are settings of the library's codecs. Each applies to the codecs that take its
// setting.
#pragma once

#include "flags.hpp"

namespace cli {

struct SettingFlag {
    enum class Kind {
        on,   // takes no value
        off,  // the same, and sets its setting to false
        number,
        count,    // a whole number
        numbers,  // with commas between them
        sides,    // whole numbers with an x between them
        name,
    };

    std::string flag;
    std::string setting;
    Kind kind;
    std::string group;  // of the help
    std::string help;
    CLI::Validator check{};
    std::string value_name{};
};

const std::vector<SettingFlag>& setting_flags();

/// Adds them all.
void add_setting_flags(CLI::App& command, furl::Settings& settings);

}  // namespace cli
