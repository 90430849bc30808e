#include <furl/glsl.hpp>
#include <iostream>
#include <map>
#include <set>

#include "commands.hpp"

namespace cli {

void shader(const std::vector<std::string>& codecs) {
    const std::map<std::string, std::string_view> texts{{"rle", furl::glsl::rle}};
    std::cout << furl::glsl::common;
    for (const std::string& codec : std::set(codecs.begin(), codecs.end())) std::cout << '\n' << texts.at(codec);
}

}  // namespace cli
