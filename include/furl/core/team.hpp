// Helper threads that last for one encode. An encode has many short stages, and new threads for each would start late.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace furl::detail {

class Team {
public:
    Team() = default;
    Team(const Team&) = delete;
    Team& operator=(const Team&) = delete;

    ~Team() {
        change([&] { stopping_ = true; });
        for (std::thread& helper : helpers_) helper.join();
    }

    /// Where the system has no more threads to give, those that there are do the work.
    void grow_to(std::size_t helpers) {
#if defined(__cpp_exceptions)
        try {
#endif
            while (helpers_.size() < helpers) helpers_.emplace_back([this] { serve(); });
#if defined(__cpp_exceptions)
        } catch (const std::system_error&) {
            return;
        }
#endif
    }

    /// Runs `job` here and on every helper that is in time for it, and returns when all have finished.
    void run(const std::function<void()>& job) {
        change([&] {
            job_ = &job;
            ++round_;
        });
        job();
        change([&] { job_ = nullptr; });
        wait_until([&] { return busy_ == 0; });
    }

private:
    template <class Change>
    void change(Change&& apply) {
        const std::lock_guard lock(mutex_);
        apply();
        changed_.notify_all();
    }

    /// Most waits are shorter than it takes to wake a sleeping core, so this polls for a moment first.
    template <class Ready>
    void wait_until(Ready&& ready) {
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(1);
        while (!ready() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
        std::unique_lock lock(mutex_);
        changed_.wait(lock, ready);
    }

    void serve() {
        for (std::size_t served = 0; !stopping_;) {
            wait_until([&] { return round_ != served || stopping_; });
            const std::function<void()>* job = nullptr;
            change([&] {
                served = round_;
                job = job_;
                busy_ += job != nullptr ? 1 : 0;
            });
            if (job == nullptr) continue;
            (*job)();
            change([&] { --busy_; });
        }
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    const std::function<void()>* job_ = nullptr;
    std::atomic<std::size_t> round_ = 0;
    std::atomic<int> busy_ = 0;
    std::atomic<bool> stopping_ = false;
    std::vector<std::thread> helpers_;
};

}  // namespace furl::detail
