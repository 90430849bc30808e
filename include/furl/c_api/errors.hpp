// How errors and exceptions become the statuses of the C API. Only c_api.h includes this folder.
#pragma once

#include <algorithm>
#include <cstring>
#include <exception>
#include <new>
#include <span>
#include <string_view>

#include "../core/result.hpp"

namespace furl::c_api::detail {

inline furl_status report(furl_error* error, furl_status status, std::string_view message) {
    if (error == nullptr) return status;
    std::size_t length = std::min(message.size(), sizeof error->message - 1);
    // A long name is cut between characters.
    while (length > 0 && length < message.size() && (message[length] & 0xC0) == 0x80) --length;
    error->status = status;
    error->message[message.copy(error->message, length)] = '\0';
    return status;
}

inline furl_status status_of(ErrorCode code) {
    static_assert(static_cast<int>(ErrorCode::io) + 1 == FURL_ERROR_IO, "the statuses follow the order of ErrorCode");
    return code <= ErrorCode::io ? static_cast<furl_status>(code) + 1 : FURL_ERROR_SYSTEM;
}

/// The body of every function that can fail. `body` gives a Result<void>, and runs only if no pointer in `needed` is
/// null.
template <class Body>
furl_status guarded(furl_error* error, std::initializer_list<const void*> needed, Body&& body) noexcept {
    if (std::ranges::find(needed, nullptr) != needed.end())
        return report(error, FURL_ERROR_INVALID_ARGUMENT, "a pointer that the call needs is null");
    const auto run = [&] {
        const Result<void> done = body();
        return done ? report(error, FURL_OK, "") : report(error, status_of(done.error().code), done.error().message);
    };
#if defined(__cpp_exceptions)
    try {
        return run();
    } catch (const std::bad_alloc&) {
        return report(error, FURL_ERROR_SYSTEM, "there is not enough memory");
    } catch (const std::exception& exception) {
        return report(error, FURL_ERROR_SYSTEM, exception.what());
    } catch (...) {
        return report(error, FURL_ERROR_SYSTEM, "a callback threw an exception");
    }
#else
    return run();
#endif
}

/// The same for a function that makes something. `make` gives a Result of a unique_ptr, which goes to the caller.
template <class Made, class Make>
furl_status guarded(furl_error* error, std::initializer_list<const void*> needed, Made** made, Make&& make) noexcept {
    if (made == nullptr) return guarded(error, {made}, [] { return Result<void>(); });
    *made = nullptr;
    return guarded(error, needed, [&]() -> Result<void> {
        auto result = make();
        if (!result) return result.error();
        *made = result->release();
        return {};
    });
}

inline Error invalid(const std::string& cause) {
    return {ErrorCode::invalid_argument, cause};
}

/// Copies a struct that starts with its size. A caller's may be shorter than ours, or longer with nothing set beyond
/// the `known` bytes. Null gives zeros.
template <class Struct>
Result<Struct> read_sized(const Struct* given, const std::string& name, std::size_t known = sizeof(Struct)) {
    Struct copy{};
    if (given == nullptr) return copy;
    if (given->size < sizeof given->size) return invalid("the size must be set to sizeof(" + name + ")");
    const std::span bytes(reinterpret_cast<const std::byte*>(given), given->size);
    known = std::min(bytes.size(), known);
    if (std::ranges::any_of(bytes.subspan(known), [](std::byte byte) { return byte != std::byte{0}; }))
        return Error{ErrorCode::unsupported, "the " + name + " sets a field that this release of Furl does not know"};
    std::memcpy(&copy, given, known);
    return copy;
}

}  // namespace furl::c_api::detail
