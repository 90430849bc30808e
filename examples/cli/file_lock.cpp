#include "file_lock.hpp"

#include <thread>

#include "interrupt.hpp"

#if __has_include(<sys/file.h>) && !defined(_WIN32)
#include <sys/file.h>
#include <sys/stat.h>

cli::FileLock::FileLock(const support::Path& path) {
    for (; (file_ = furl::detail::open_file(path, false)); std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
        stop_if_interrupted();
        if (flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0) {
            if (errno == EWOULDBLOCK) continue;
            return;
        }
        // The run before may have put a new file in its place since it was opened.
        struct stat locked {
        }, named{};
        if (fstat(fileno(file_.get()), &locked) != 0 || stat(path.c_str(), &named) != 0 ||
            locked.st_ino == named.st_ino)
            return;
    }
}

#else

cli::FileLock::FileLock(const support::Path& /*path*/) {}

#endif
