// The program's own process: its signals, console, environment and cores. The library never changes
// these, since they belong to its host.
#pragma once

#include <string>

namespace exactrank::platform {

/// From now on Ctrl-C says so and kills the process, unless the parent had it ignored. Output and
/// checkpoints appear by renaming, so nothing needs unwinding.
void die_on_interrupt();
/// From now on a write beyond the limit on a file's size fails, and does not kill the process.
void survive_file_size_limit();

bool errors_go_to_terminal();

/// Returns an empty text if the variable is not set.
std::string environment_variable(const char* name);
/// Sets the variable, unless it has a value already.
void default_environment_variable(const char* name, const char* value);

/// How many cores this process, or its parent, may run on; 0 if that cannot be told.
int allowed_cores(bool of_parent);

}  // namespace exactrank::platform
