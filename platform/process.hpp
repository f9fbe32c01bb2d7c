// The program's own process: its signals, console, environment and cores. It is all in this header,
// so that the library links none of it: there, these belong to the host.
#pragma once

#include <sched.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <string>
#include <string_view>

namespace exactrank::platform {

inline bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

/// From now on Ctrl-C says so and kills the process, unless the parent had it ignored. Output and
/// checkpoints appear by renaming, so nothing needs unwinding.
inline void die_on_interrupt() {
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  if (action.sa_handler == SIG_IGN) return;
  // A shell stops its loop only if the child dies by the signal; it then reports 130.
  action.sa_handler = [](int signal) {
    std::string_view message = "\r\33[Kexactrank: interrupted\n";
    if (!errors_go_to_terminal()) message.remove_prefix(message.find('e'));
    [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
    static_cast<void>(raise(signal));
    _exit(128 + signal);  // The first process of a container is immune to the signal.
  };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_NODEFER);
  sigaction(SIGINT, &action, nullptr);
}

/// From now on a write beyond the limit on a file's size fails, and does not kill the process.
inline void survive_file_size_limit() { static_cast<void>(std::signal(SIGXFSZ, SIG_IGN)); }

/// Returns an empty text if the variable is not set.
inline std::string environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// Sets the variable, unless it has a value already.
inline void default_environment_variable(const char* name, const char* value) {
  setenv(name, value, 0);
}

/// How many cores this process, or its parent, may run on; 0 if that cannot be told.
inline int allowed_cores([[maybe_unused]] bool of_parent) {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(of_parent ? getppid() : 0, sizeof cores, &cores) == 0)
    return CPU_COUNT(&cores);
#endif
  return 0;
}

}  // namespace exactrank::platform
