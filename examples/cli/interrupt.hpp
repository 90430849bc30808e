// Ctrl-C ends the work at its next step, so that half-written files are removed on the way out.
#pragma once

namespace cli {

/// A second Ctrl-C ends the program at once.
void catch_interrupts();

bool interrupted();
void stop_if_interrupted();

/// Ends the program by the signal that was caught, if any, so that a script around it stops too.
void pass_on_interrupt();

}  // namespace cli
