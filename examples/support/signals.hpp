// A signal that ends the program takes its temporary files with it, on whichever thread and at whatever moment it
// comes.
#pragma once

#include <filesystem>

namespace support {

/// For every signal that would end the program and can be caught. The program still ends by that signal, so that a
/// script around it stops too.
void catch_signals(const char* program);

/// A file, or a folder whose files are noted after it. The name must be one that no other program will use.
void remove_on_signal(const std::filesystem::path& path);

/// Keeps a signal waiting while it lives: between making a file and noting it, or between renames that belong together.
class HeldSignals {
public:
    HeldSignals();
    ~HeldSignals();
    HeldSignals(const HeldSignals&) = delete;
    HeldSignals& operator=(const HeldSignals&) = delete;
};

}  // namespace support
