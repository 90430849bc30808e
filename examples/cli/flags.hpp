// What the commands' flags have in common.
#pragma once

#include <cmath>

#include "commands.hpp"
#include "support/flags.hpp"

namespace cli {

/// A finite number that is not negative, and perhaps below a limit.
inline CLI::Validator amount(bool may_be_zero, std::optional<int> limit = {}) {
    const auto check = [=](const std::string& text) -> std::string {
        char* end = nullptr;
        const double value = std::strtod(text.c_str(), &end);
        if (limit && value >= *limit) return "must be less than " + std::to_string(*limit) + ", not " + text;
        if (!text.empty() && *end == '\0' && std::isfinite(value) && (value > 0 || (may_be_zero && value == 0)))
            return "";
        return std::string(may_be_zero ? "must be 0 or more" : "must be more than 0") + ", not " + text;
    };
    return {check, ""};
}

inline void check_flags_suit_inputs(const support::ReadOptions& read, const std::vector<std::string>& inputs) {
    if ((!read.size.empty() || read.scalar) && std::none_of(inputs.begin(), inputs.end(), support::is_raw))
        throw UsageError("--size and --type are for .raw, .r16 and .r32 files");
}

inline void add_threads(CLI::App& command, int& threads) {
    support::add_count(command, "--threads", threads, "How many threads to use; all cores by default")
        ->check(CLI::Range(0, 1024).description(""));
}

/// Adds the command `encode`, with the flags of every codec.
void add_encode(CLI::App& app, EncodeArguments& arguments);

}  // namespace cli
