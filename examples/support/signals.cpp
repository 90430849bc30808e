#include "signals.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>

#if defined(_WIN32)
#include <io.h>
#else
#include <unistd.h>
#endif

#include "failure.hpp"

namespace support {
namespace {

/// The list only grows, so that a handler can walk it with no lock.
struct Litter {
    std::string path;
    const Litter* older;
};

std::atomic<const Litter*> newest_litter = nullptr;
std::atomic<int> holders = 0, waiting_signal = 0;
const char* program_name = "";

void say_in_handler(std::string_view sentence) {
    for (const std::string_view part : {std::string_view(program_name), {": "}, sentence, {"\n"}}) {
        if (write(2, part.data(), static_cast<unsigned>(part.size())) < 0) return;
    }
}

void end_by_signal(int number) {
    // A library that gets no memory may abort, or use the null that it got.
    const bool lacked_memory = errno == ENOMEM && (number == SIGABRT || number == SIGSEGV);
    // A fault cannot wait, and shows it by coming again.
    if (waiting_signal.exchange(number) == 0 && holders > 0 && !lacked_memory) return;
#if defined(_WIN32)
    _fcloseall();  // an open file cannot be removed there
#endif
    for (const Litter* litter = newest_litter; litter != nullptr; litter = litter->older)
        std::remove(litter->path.c_str());
    if (lacked_memory) {
        say_in_handler(no_memory_text);
        std::_Exit(bad_input);
    }
    std::signal(number, SIG_DFL);
    std::raise(number);
}

bool ends_program([[maybe_unused]] int number) {
#if defined(_WIN32)
    return number == SIGINT || number == SIGTERM || number == SIGBREAK || number == SIGABRT;
#else
#if defined(SIGINFO)
    if (number == SIGINFO || number == SIGIO) return false;
#endif
    constexpr std::array harmless{SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
    return std::ranges::count(harmless, number) == 0;
#endif
}

}  // namespace

void catch_signals(const char* program) {
    program_name = program;
#if !defined(_WIN32)
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on file sizes is then an error like a full disk
#endif
    for (int number = 1; number < NSIG; ++number) {
        if (!ends_program(number)) continue;
            // One that is ignored, as under nohup, or that a sanitizer or a profiler handles, stays so.
#if defined(_WIN32)
        if (const auto before = std::signal(number, end_by_signal); before != SIG_DFL) std::signal(number, before);
#else
        using Action = struct sigaction;
        if (Action before{}; sigaction(number, nullptr, &before) == 0 && before.sa_handler == SIG_DFL)
            std::signal(number, end_by_signal);
#endif
    }
}

void remove_on_signal(const std::filesystem::path& path) {
    auto* litter = new Litter{absolute(path).string(), newest_litter};
    while (!newest_litter.compare_exchange_weak(litter->older, litter)) continue;
}

HeldSignals::HeldSignals() {
    // Another thread may be removing the files already, and would miss a new one.
    if (++holders == 1 && waiting_signal != 0) end_by_signal(waiting_signal);
}

HeldSignals::~HeldSignals() {
    if (--holders == 0 && waiting_signal != 0) end_by_signal(waiting_signal);
}

}  // namespace support
