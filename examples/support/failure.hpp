// The library returns its errors; the example programs throw them, and print them once in main.
#pragma once

#include <cerrno>
#include <filesystem>
#include <furl/core/result.hpp>
#include <iostream>
#include <mutex>
#include <set>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "text.hpp"

namespace support {

/// Exit statuses.
inline constexpr int bad_input = 1, bad_usage = 2;

inline constexpr const char* no_memory_text =
    "there is not enough memory; furl encode --tile takes a large image a part at a time";

/// Bad input, with one sentence that names the cause.
struct Failure : std::runtime_error {
    using std::runtime_error::runtime_error;

    Failure(const std::filesystem::path& path, const std::string& cause)
        : std::runtime_error(path.string() + ": " + cause) {}

    /// Libraries have many words for a failed allocation, and some blame the file, but all leave this trace.
    bool lacked_memory = errno == ENOMEM;
};

/// Flags that make no sense, or do not go together.
struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// For what the work goes on without, or gets less right than its user may expect. A file may be read twice, so each
/// line is printed only once.
inline void warn(const std::filesystem::path& path, const std::string& text) {
    static std::mutex mutex;
    static std::set<std::string> printed;
    const std::lock_guard lock(mutex);
    if (const auto [line, is_new] = printed.insert(printable(path.string() + ": " + text)); is_new)
        std::cerr << "warning: " << *line << '\n';
}

template <class T>
T must(furl::Result<T> result) {
    // The library throws where it lacks memory. A trace of that may be left by a thread that it did without.
    if (!result && result.error().code != furl::ErrorCode::io) errno = 0;
    if (!result) throw Failure(result.error().message);
    if constexpr (!std::is_void_v<T>) return *std::move(result);
}

/// The same, naming the file that the error is about.
template <class T>
T must(furl::Result<T> result, const std::filesystem::path& path) {
    if (!result && result.error().code != furl::ErrorCode::io)
        result = furl::Error{result.error().code, path.string() + ": " + result.error().message};
    return must(std::move(result));
}

}  // namespace support
