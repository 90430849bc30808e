// How long work is run: threads, progress and cancellation.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "bits.hpp"
#include "compiled.hpp"
#include "result.hpp"
#include "team.hpp"

namespace furl {

/// How an encoder or a decoder runs. None of these fields changes the bytes of the result.
struct Execution {
    /// The most threads to use, the caller's included. 0 means one for each core.
    int threads = 0;

    /// The engine's own scheduler, used instead of threads. It must call `task` once for each index below `count`, on
    /// any threads, and return when all have finished.
    std::function<void(std::size_t count, const std::function<void(std::size_t)>& task)> parallel_for{};

    /// Told the fraction done, from any thread but never from two at once. Returning false cancels the work.
    std::function<bool(float done)> progress{};

    /// False keeps to the portable path even where the CPU has AVX2.
    bool simd = true;
};

namespace detail {

class Workers {
public:
    explicit Workers(const Execution& execution) : execution_(execution) {}

    bool simd() const { return execution_.simd; }
    bool cancelled() const { return cancelled_; }
    static Error cancellation() { return {ErrorCode::cancelled, "the work was cancelled"}; }

    std::size_t threads() const {
        // On Linux, counting them reads a file.
        static const unsigned cores = std::max(std::thread::hardware_concurrency(), 1U);
        return execution_.threads > 0 ? execution_.threads : cores;
    }

    /// The next for_each moves the progress to `done`.
    void next_reaches(float done) { target_ = std::max(done, done_); }

    /// Reports the end of the work, which the user may still cancel.
    bool finish() { return report(1); }

    /// For work on the calling thread. False once the user has cancelled.
    FURL_DETAIL_RARE bool report(float done) {
        if (!execution_.progress) return !cancelled_;
        const std::lock_guard lock(mutex_);
        done_ = std::clamp(done, done_, 1.0F);
        if (!cancelled_ && !execution_.progress(done_)) cancelled_ = true;
        return !cancelled_;
    }

    /// Runs `task(i)` for each i below `count`, in any order. After a cancellation, tasks are skipped.
    void for_each(std::size_t count, const std::function<void(std::size_t)>& task) {
        const float start = done_;
        std::atomic<std::size_t> finished = 0;
        const std::function<void(std::size_t)> step = [&](std::size_t index) {
            if (cancelled_) return;
            guard([&] {
                task(index);
                report(start + (target_ - start) * static_cast<float>(++finished) / static_cast<float>(count));
            });
        };
        if (execution_.parallel_for && count > 1) {
            execution_.parallel_for(count, step);
        } else {
            run_on_threads(count, step);
        }
#if defined(__cpp_exceptions)
        if (exception_) std::rethrow_exception(exception_);
#endif
    }

    /// Runs `task(begin, end)` on pieces of `count` items, each at most `grain` long.
    void for_ranges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& task) {
        for_each((count + grain - 1) / grain,
                 [&](std::size_t i) { task(i * grain, std::min(count, (i + 1) * grain)); });
    }

private:
    void run_on_threads(std::size_t count, const std::function<void(std::size_t)>& step) {
        std::atomic<std::size_t> next = 0;
        const std::function<void()> drain = [&] {
            for (std::size_t index = next++; index < count; index = next++) step(index);
        };
        if (count <= 1 || threads() == 1) return drain();
        guard([&] { team_.grow_to(std::min(threads(), count) - 1); });
        team_.run(drain);
    }

    /// Carries an exception, such as std::bad_alloc, to the calling thread instead of ending the program.
    template <class Body>
    void guard(Body&& body) {
#if defined(__cpp_exceptions)
        try {
            body();
        } catch (...) {
            const std::lock_guard lock(mutex_);
            exception_ = std::current_exception();
            cancelled_ = true;
        }
#else
        body();
#endif
    }

    const Execution& execution_;
    std::mutex mutex_;
    std::exception_ptr exception_;
    std::atomic<bool> cancelled_ = false;
    float done_ = 0;
    float target_ = 0;
    Team team_;
};

}  // namespace detail
}  // namespace furl
