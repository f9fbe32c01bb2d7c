// The environment and the cores of a process on a cluster. It is all in this header, so that the
// library links none of it.
#pragma once

#include <sched.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

namespace exactrank::platform {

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
