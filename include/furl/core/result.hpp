// Errors as values, so that the library works without exceptions.
#pragma once

#include <array>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <string>
#include <utility>

namespace furl {

enum class ErrorCode {
    invalid_argument,  // an option or a view makes no sense
    unsupported,       // a codec, version or texel type that this call does not handle
    corrupt,
    truncated,
    unreachable_goal,  // no encoding meets the budget or the bound
    too_large,         // beyond a limit of the format or the device
    io,
    cancelled,
    gl,
};

struct Error {
    ErrorCode code;
    std::string message;  // one sentence that names the cause, with no full stop
};

/// A value, or the error that prevented it. Taking the one that is absent aborts.
template <class T>
class [[nodiscard]] Result {
public:
    Result(T value) : value_(std::move(value)) {}
    Result(Error error) : error_(std::move(error)) {}

    explicit operator bool() const { return value_.has_value(); }
    T& operator*() & { return present(value_); }
    const T& operator*() const& { return present(value_); }
    T operator*() && { return std::move(present(value_)); }
    T* operator->() { return &present(value_); }
    const T* operator->() const { return &present(value_); }
    const Error& error() const { return present(error_); }

private:
    template <class Optional>
    static auto& present(Optional& optional) {
        if (!optional) std::abort();
        return *optional;
    }

    std::optional<T> value_;
    std::optional<Error> error_;
};

template <>
class [[nodiscard]] Result<void> {
public:
    Result() = default;
    Result(Error error) : error_(std::move(error)) {}

    explicit operator bool() const { return !error_.has_value(); }
    const Error& error() const {
        if (!error_) std::abort();
        return *error_;
    }

private:
    std::optional<Error> error_;
};

namespace detail {

/// A number for a message, without the trailing zeros of std::to_string.
inline std::string number_text(double value) {
    std::array<char, 32> text{};
    std::snprintf(text.data(), text.size(), "%.9g", value);
    return text.data();
}

}  // namespace detail
}  // namespace furl
