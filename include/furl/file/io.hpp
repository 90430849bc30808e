// Files on disk: reading at an offset, and writing so that a failure leaves the old file whole.
#pragma once

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <system_error>
#include <vector>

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

/// A file that is written under a temporary name, and takes the place of `path` only on `commit`.
class OutputFile {
public:
    static Result<OutputFile> create(const std::filesystem::path& path) {
        OutputFile output;
        output.path_ = path;
        std::error_code ignored;
        const auto status = std::filesystem::status(path, ignored);
        if (std::filesystem::exists(status)) {
            // A rename would replace a device or a link itself, not what it leads to.
            if (!std::filesystem::is_regular_file(status))
                return Error{ErrorCode::io, "cannot write " + path_text(path) + ": it is not a regular file"};
            if (auto target = std::filesystem::canonical(path, ignored); !target.empty())
                output.path_ = std::move(target);
        }
        std::filesystem::path temporary;
        auto number = std::chrono::system_clock::now().time_since_epoch().count();
        do {
            temporary = output.path_.parent_path() / (".furl-" + std::to_string(number++) + ".tmp");
            output.file_ = open_file(temporary, true);
        } while (!output.file_ && errno == EEXIST);
        if (!output.file_) return io_error("write", path);
        output.temporary_.reset(new std::filesystem::path(temporary));
        if (std::filesystem::exists(status)) std::filesystem::permissions(temporary, status.permissions(), ignored);
        return output;
    }

    /// For writers that need a name. They must have closed it before `commit`.
    const std::filesystem::path& temporary_path() const { return *temporary_; }

    Result<void> write_at(std::uint64_t offset, std::span<const std::byte> bytes) {
        if (!state_) return state_;
        if (!seek(file_.get(), offset) || std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size())
            return fail();
        return {};
    }

    /// Puts `bytes` before the `size` that have been written.
    Result<void> prepend(std::span<const std::byte> bytes, std::uint64_t size) {
        std::vector<std::byte> buffer(std::min<std::uint64_t>(size, 1 << 20));
        while (size > 0) {
            const auto piece = std::span(buffer).first(std::min<std::uint64_t>(size, buffer.size()));
            size -= piece.size();
            if (!read_at(file_.get(), size, piece)) return fail();
            if (auto written = write_at(size + bytes.size(), piece); !written) return written;
        }
        return write_at(0, bytes);
    }

    /// Closes it, still under its temporary name. After this only the rename can fail.
    Result<void> flush() {
        if (!state_ || !file_) return state_;
        if (std::fflush(file_.get()) != 0) return fail();
#if FURL_HAS_POSIX_FILES
        if (fsync(fileno(file_.get())) != 0 && errno != EINVAL) return fail();
#endif
        if (std::fclose(file_.release()) != 0) return fail();
        return {};
    }

    Result<void> commit() {
        if (auto flushed = flush(); !flushed) return flushed;
        std::error_code error;
        std::filesystem::rename(*temporary_, path_, error);
        if (error) return io_error("write", path_, error);
        return {};
    }

private:
    struct RemoveFile {
        void operator()(const std::filesystem::path* path) const {
            std::error_code ignored;  // after a commit there is nothing to remove
            std::filesystem::remove(*path, ignored);
            delete path;
        }
    };

    /// For good, since the buffered bytes of earlier writes may be lost too.
    Result<void> fail() {
        return state_ = state_ ? io_error("write", path_) : state_.error();
    }

    Result<void> state_;
    std::filesystem::path path_;
    std::unique_ptr<std::filesystem::path, RemoveFile> temporary_;
    FileHandle file_;
};

}  // namespace furl::detail
