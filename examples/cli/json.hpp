#pragma once

#include <iostream>
#include <nlohmann/json.hpp>

namespace cli {

using Json = nlohmann::ordered_json;

/// Names come from files, and may not be UTF-8.
inline void print_json(const Json& json) {
    std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace cli
