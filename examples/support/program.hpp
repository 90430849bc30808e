// How every program starts and ends: its exit status, and the files that it leaves.
#pragma once

#include <functional>
#include <furl/file.hpp>

#include "failure.hpp"
#include "signals.hpp"

namespace support {

/// Turns what `body` throws into one line and an exit status. A status other than 0 means that no output was replaced:
/// what goes wrong after `put_in_place` is only a warning.
int run_program(const char* name, const std::function<int()>& body);

/// A furl::OutputFile or a furl::FileWriter, whose temporary file no signal leaves behind.
template <class File, class... Options>
File create_output(const std::filesystem::path& path, const Options&... options) {
    const HeldSignals held;
    File file = must(File::create(path, options...));
    remove_on_signal(file.temporary_path());
    return file;
}

/// Takes the result of such a file's `commit`.
void put_in_place(const furl::Result<void>& committed);

/// Throws if what was printed did not arrive.
void flush_standard_output();

}  // namespace support
