// Numbers and names for people to read.
#pragma once

#include <iomanip>
#include <sstream>
#include <string>

namespace support {

inline std::string fixed(double value, int decimals) {
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << value;
    return text.str();
}

/// Text from a file could otherwise break a line, or send commands to a terminal.
inline std::string printable(std::string text) {
    for (char& letter : text) {
        if (static_cast<unsigned char>(letter) < ' ' || letter == '\x7F') letter = '?';
    }
    return text;
}

}  // namespace support
