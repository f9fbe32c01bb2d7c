#pragma once

#include <mutex>

namespace exactrank::cli {

/// From now on Ctrl-C ends the process at once, unless `committing` is held. Call it before any
/// other thread starts. Output and checkpoints appear by renaming, so nothing needs unwinding.
void exit_on_interrupt(std::mutex& committing);

}  // namespace exactrank::cli
