// Files on disk: reading at an offset.
#pragma once

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <system_error>

#if __has_include(<unistd.h>) && !defined(_WIN32)
#include <unistd.h>
#define FURL_HAS_POSIX_FILES 1
#else
#define FURL_HAS_POSIX_FILES 0
#endif

#include "../core/result.hpp"

namespace furl::detail {

inline std::string path_text(const std::filesystem::path& path) {
    const auto text = path.u8string();
    return {text.begin(), text.end()};
}

inline Error io_error(const std::string& action, const std::filesystem::path& path,
                      std::error_code cause = {errno, std::generic_category()}) {
    return {ErrorCode::io, "cannot " + action + " " + path_text(path) + ": " + cause.message()};
}

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using FileHandle = std::unique_ptr<std::FILE, CloseFile>;

/// `create` fails if the file exists.
inline FileHandle open_file(const std::filesystem::path& path, bool create) {
#if defined(_MSC_VER) || defined(_UCRT)
    return FileHandle(_wfopen(path.c_str(), create ? L"w+bx" : L"rb"));
#elif defined(_WIN32)
    // MinGW's old runtime has no "x".
    if (std::error_code ignored; create && std::filesystem::exists(path, ignored)) return errno = EEXIST, nullptr;
    return FileHandle(_wfopen(path.c_str(), create ? L"w+b" : L"rb"));
#else
    return FileHandle(std::fopen(path.c_str(), create ? "w+bx" : "rb"));
#endif
}

inline bool seek(std::FILE* file, std::uint64_t offset) {
#if defined(_WIN32)
    return _fseeki64(file, static_cast<long long>(offset), SEEK_SET) == 0;
#else
    return fseeko(file, static_cast<off_t>(offset), SEEK_SET) == 0;
#endif
}

inline bool read_at(std::FILE* file, std::uint64_t offset, std::span<std::byte> bytes) {
    return seek(file, offset) && std::fread(bytes.data(), 1, bytes.size(), file) == bytes.size();
}

/// A file's bytes, wherever they are.
struct ByteSource {
    std::uint64_t size = 0;
    std::function<Result<void>(std::uint64_t offset, std::span<std::byte> bytes)> read_at;

    static ByteSource of(std::span<const std::byte> file) {
        return {file.size(), [file](std::uint64_t offset, std::span<std::byte> bytes) {
                    std::copy_n(file.data() + offset, bytes.size(), bytes.data());
                    return Result<void>();
                }};
    }

    static Result<ByteSource> of(const std::filesystem::path& path) {
        std::error_code error;
        const std::uint64_t size = std::filesystem::file_size(path, error);
        if (error) return io_error("read", path, error);
        const std::shared_ptr<std::FILE> file = open_file(path, false);
        if (!file) return io_error("read", path);
        return ByteSource{size,
                          [file, path, mutex = std::make_shared<std::mutex>()](
                              std::uint64_t offset, std::span<std::byte> bytes) -> Result<void> {
                              const std::lock_guard lock(*mutex);
                              if (detail::read_at(file.get(), offset, bytes)) return {};
                              return io_error("read", path, std::make_error_code(std::errc::io_error));
                          }};
    }
};

}  // namespace furl::detail
