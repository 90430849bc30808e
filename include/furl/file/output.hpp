// Writing a file so that a failure leaves the old one whole.
#pragma once

#include <algorithm>
#include <chrono>
#include <vector>

#include "io.hpp"

namespace furl {

namespace detail {
class TileOutput;
}

/// A file that is written under a temporary name, and takes the place of `path` only on `commit`. If it is
/// destroyed before that, it is removed, and the old file stays whole.
class OutputFile {
public:
    /// Fails if the folder cannot be written, or `path` is something other than a file or a link to one.
    static Result<OutputFile> create(const std::filesystem::path& path) {
        OutputFile output;
        output.path_ = path;
        std::error_code ignored;
        const auto status = std::filesystem::status(path, ignored);
        if (std::filesystem::exists(status)) {
            // A rename would replace a device or a link itself, not what it leads to.
            if (!std::filesystem::is_regular_file(status))
                return Error{ErrorCode::io, "cannot write " + detail::path_text(path) + ": it is not a regular file"};
            if (auto target = std::filesystem::canonical(path, ignored); !target.empty())
                output.path_ = std::move(target);
        }
        std::filesystem::path temporary;
        auto number = std::chrono::system_clock::now().time_since_epoch().count();
        do {
            temporary = output.path_.parent_path() / (".furl-" + std::to_string(number++) + ".tmp");
            output.file_ = detail::open_file(temporary, true);
        } while (!output.file_ && errno == EEXIST);
        if (!output.file_) return detail::io_error("write", path);
        output.temporary_.reset(new std::filesystem::path(temporary));
        if (std::filesystem::exists(status)) std::filesystem::permissions(temporary, status.permissions(), ignored);
        return output;
    }

    /// For writers that need a name. They must have closed it before `commit`.
    const std::filesystem::path& temporary_path() const { return *temporary_; }

    /// After one failure, every later call fails too.
    Result<void> write_at(std::uint64_t offset, std::span<const std::byte> bytes) {
        if (!state_) return state_;
        if (!file_) return Error{ErrorCode::invalid_argument, "the file has already been closed"};
        if (!detail::seek(file_.get(), offset) ||
            std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size())
            return fail();
        return {};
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

    /// Flushes it to the disk, and gives it its name.
    Result<void> commit() {
        if (auto flushed = flush(); !flushed) return flushed;
        std::error_code error;
        std::filesystem::rename(*temporary_, path_, error);
        if (error) return detail::io_error("write", path_, error);
        return {};
    }

private:
    friend class FileWriter;
    friend detail::TileOutput;

    /// Moves `size` bytes from one place to another, which may overlap it, and ends the file after them.
    Result<void> move(std::uint64_t from, std::uint64_t to, std::uint64_t size) {
        constexpr std::uint64_t piece_bytes = 1 << 20;
        std::vector<std::byte> buffer(std::min(size, piece_bytes));
        for (std::uint64_t moved = 0; moved < size; moved += piece_bytes) {
            const auto piece = std::span(buffer).first(std::min(size - moved, piece_bytes));
            const std::uint64_t offset = to > from ? size - moved - piece.size() : moved;
            if (!detail::read_at(file_.get(), from + offset, piece)) return fail();
            if (auto written = write_at(to + offset, piece); !written) return written;
        }
        if (std::fflush(file_.get()) != 0) return fail();
        std::error_code error;
        std::filesystem::resize_file(*temporary_, to + size, error);
        if (error) return state_ = detail::io_error("write", path_, error);
        return {};
    }

    struct RemoveFile {
        void operator()(const std::filesystem::path* path) const {
            std::error_code ignored;  // after a commit there is nothing to remove
            std::filesystem::remove(*path, ignored);
            delete path;
        }
    };

    /// For good, since the buffered bytes of earlier writes may be lost too.
    Result<void> fail() {
        if (state_) state_ = detail::io_error("write", path_);
        return state_;
    }

    Result<void> state_;
    std::filesystem::path path_;
    std::unique_ptr<std::filesystem::path, RemoveFile> temporary_;
    detail::FileHandle file_;
};

}  // namespace furl
