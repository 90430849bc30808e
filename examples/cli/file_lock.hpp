// Lets runs that change one file take turns.
#pragma once

#include <furl/file/io.hpp>

#include "support/files.hpp"

namespace cli {

/// Waits for its turn. Where the system or the file system has no locks, it does nothing.
class FileLock {
public:
    explicit FileLock(const support::Path& path);

private:
    furl::detail::FileHandle file_;
};

}  // namespace cli
