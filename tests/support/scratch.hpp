#pragma once

#include <filesystem>
#include <random>

namespace test {

/// A folder that lasts as long as a test.
class Scratch {
public:
    Scratch() { std::filesystem::create_directory(folder_); }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() {
        std::error_code ignored;
        std::filesystem::remove_all(folder_, ignored);
    }

    std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }

private:
    std::filesystem::path folder_ =
        std::filesystem::temp_directory_path() / ("furl-test-" + std::to_string(std::random_device()()));
};

}  // namespace test
