#include "file_lock.hpp"

#if __has_include(<sys/file.h>) && !defined(_WIN32)
#include <sys/file.h>
#include <sys/stat.h>

namespace cli {
namespace {

/// The run before may have put a new file in the place of the one that was opened.
bool was_replaced(std::FILE* file, const support::Path& path) {
    using Status = struct stat;
    Status opened{}, named{};
    return fstat(fileno(file), &opened) == 0 && stat(path.c_str(), &named) == 0 && opened.st_ino != named.st_ino;
}

}  // namespace

FileLock::FileLock(const support::Path& path) {
    do {
        std::FILE* file = std::fopen(path.c_str(), "rb");
        if (file == nullptr) return;
        file_.reset(file, std::fclose);
        while (flock(fileno(file), LOCK_EX) != 0 && errno == EINTR) continue;
    } while (was_replaced(file_.get(), path));
}

}  // namespace cli

#else

cli::FileLock::FileLock(const support::Path& /*path*/) {}

#endif
