// Opening or compressing a document on another thread, so that the window stays alive.
#pragma once

#include <atomic>
#include <future>

#include "document.hpp"

namespace viewer {

class Background {
public:
    using Job = std::function<Document(const furl::Execution&)>;

    Background() = default;
    Background(const Background&) = delete;
    Background& operator=(const Background&) = delete;
    ~Background() { cancelled_ = true; }

    bool busy() const { return running_.valid() || next_; }
    float progress() const { return progress_; }

    /// Cancels the job in work, without waiting for it.
    void start(Job job) {
        next_ = std::move(job);
        cancelled_ = true;
    }

    /// Call it every frame. Gives the newest job's result once, or throws what that job threw.
    std::optional<Document> poll() {
        if (running_.valid() && running_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
            return std::nullopt;
        if (!next_) return running_.valid() ? std::optional(running_.get()) : std::nullopt;
        cancelled_ = false;
        progress_ = 0;
        const auto report = [this](float done) {
            progress_ = done;
            return !cancelled_;
        };
        running_ = std::async(std::launch::async, std::exchange(next_, nullptr), furl::Execution{.progress = report});
        return std::nullopt;
    }

private:
    Job next_;
    std::atomic<bool> cancelled_ = false;
    std::atomic<float> progress_ = 0;
    std::future<Document> running_;  // last, so that it is waited for while the rest still lives
};

}  // namespace viewer
