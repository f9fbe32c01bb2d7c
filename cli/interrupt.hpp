// Signals that end the program.
#pragma once

#include <csignal>

namespace exactrank::cli {

/// From now on Ctrl-C says so and kills the process, unless the parent had it ignored. Output and
/// checkpoints appear by renaming, so nothing needs unwinding.
void die_on_interrupt();

/// Holds off the signals that ask the program to end, while a file is put in place. The library's
/// threads never take them.
class Uninterrupted {
 public:
  Uninterrupted();
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted();

 private:
  sigset_t before_{};
};

}  // namespace exactrank::cli
