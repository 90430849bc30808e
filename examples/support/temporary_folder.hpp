// A folder of the program's own, which goes when it does.
#pragma once

#include <random>

#include "files.hpp"
#include "signals.hpp"

namespace support {

class TemporaryFolder {
public:
    /// `purpose` is in its name.
    explicit TemporaryFolder(const std::string& purpose) {
        std::random_device random;
        const HeldSignals held;
        do {
            path = std::filesystem::temp_directory_path() / ("furl-" + purpose + "-" + std::to_string(random()));
        } while (!create_directory(path));
        remove_on_signal(path);
        permissions(path, std::filesystem::perms::owner_all);
    }
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder() {
        std::error_code ignored;
        remove_all(path, ignored);
    }

    Path path;
};

}  // namespace support
