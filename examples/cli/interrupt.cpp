#include "interrupt.hpp"

#include <atomic>
#include <csignal>

#include "support/failure.hpp"

namespace cli {
namespace {

std::atomic<int> caught = 0;

void note_signal(int number) {
    caught = number;
    std::signal(number, SIG_DFL);
}

}  // namespace

void catch_interrupts() {
    const auto catch_unless_ignored = [](int number) {
        if (std::signal(number, note_signal) == SIG_IGN) std::signal(number, SIG_IGN);
    };
    catch_unless_ignored(SIGINT);
    catch_unless_ignored(SIGTERM);
#ifdef SIGHUP
    catch_unless_ignored(SIGHUP);
#endif
#ifdef SIGXFSZ
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on file sizes is then an error like a full disk
#endif
}

bool interrupted() {
    return caught != 0;
}

void stop_if_interrupted() {
    if (interrupted()) throw support::Failure("interrupted, so nothing was written");
}

void pass_on_interrupt() {
    if (interrupted()) std::raise(caught);
}

}  // namespace cli
