// A progress bar on standard error, if that is a terminal and the work takes a while.
#pragma once

#include <cstdio>
#include <furl/core/execution.hpp>
#include <string>

#if defined(_WIN32)
#include <io.h>
#else
#include <unistd.h>
#endif

#include "support/stopwatch.hpp"

namespace cli {

class ProgressBar {
public:
    ProgressBar() = default;
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() {
        if (shown_ >= 0) std::fprintf(stderr, "\r%*s\r", width + 8, "");
    }

    /// For step `step` of `steps` equal ones.
    furl::Execution execution(int threads, std::size_t step = 0, std::size_t steps = 1) {
        return {.threads = threads, .progress = [this, step, steps](float done) {
                    show((static_cast<double>(step) + done) / static_cast<double>(steps));
                    return true;
                }};
    }

    void show(double done) {
        const int percent = static_cast<int>(100 * done);
        if (!on_terminal_ || percent == shown_ || stopwatch_.seconds() < 0.3) return;
        shown_ = percent;
        std::fprintf(stderr, "\r[%-*s] %3d%%", width, std::string(percent * width / 100, '#').c_str(), percent);
    }

private:
    static constexpr int width = 40;

    bool on_terminal_ = isatty(fileno(stderr)) != 0;
    support::Stopwatch stopwatch_;
    int shown_ = -1;
};

}  // namespace cli
