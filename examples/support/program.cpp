#include "program.hpp"

#include <atomic>
#include <csignal>

#if !defined(_WIN32)
#include <fcntl.h>
#endif
#if defined(__GLIBC__)
#include <execinfo.h>
#endif

namespace support {
namespace {

std::atomic<bool> is_output_in_place = false;

/// A closed standard stream would lend its number to the next file, and what is printed would land there. Each gets a
/// stand-in that is open the wrong way, so using it fails as it did.
void occupy_standard_streams() {
#if !defined(_WIN32)
    for (const int stream : {0, 1, 2}) {
        if (fcntl(stream, F_GETFD) != -1) continue;
        if (open("/dev/null", stream == 0 ? O_WRONLY : O_RDONLY) != stream && open("/", O_RDONLY) != stream)
            throw Failure("a standard stream is closed, and nothing can take its place");
    }
#endif
}

/// glibc loads its unwinder when an exception first passes through it, which fails if that is a lack of memory.
void load_unwinder() {
#if defined(__GLIBC__)
    void* frame = nullptr;
    backtrace(&frame, 1);
#endif
}

}  // namespace

int run_program(const char* name, const std::function<int()>& body) {
    const auto fail = [name](std::string_view message, int status) {
        // That sentence is not copied, since there may be no memory for it.
        std::cerr << (is_output_in_place ? "warning: the output is written" : name) << ": ";
        (message == no_memory_text ? std::cerr << message : std::cerr << printable(std::string(message))) << '\n';
        return is_output_in_place ? 0 : status;
    };
    try {
        occupy_standard_streams();
        load_unwinder();
        catch_signals(name);
        return body();
    } catch (const UsageError& error) {
        return fail(error.what(), bad_usage);
    } catch (const Failure& failure) {
        return fail(failure.lacked_memory ? no_memory_text : failure.what(), bad_input);
    } catch (const std::bad_alloc&) {
        return fail(no_memory_text, bad_input);
    } catch (const std::exception& error) {
        return fail(errno == ENOMEM ? no_memory_text : error.what(), bad_input);
    }
}

void put_in_place(const furl::Result<void>& committed) {
    must(committed);
    is_output_in_place = true;
#if !defined(_WIN32)
    std::signal(SIGPIPE, SIG_IGN);  // a reader that has left is then such a warning too
#endif
}

void flush_standard_output() {
    if (!std::cout.flush()) throw Failure("cannot write to standard output");
}

}  // namespace support
