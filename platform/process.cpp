#include "platform/process.hpp"

#include <sched.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <string_view>

namespace exactrank::platform {
namespace {

// A shell stops its loop only if the child dies by the signal; it then reports 130.
void report_and_die(int signal) {
  std::string_view message = "\r\33[Kexactrank: interrupted\n";
  if (!errors_go_to_terminal()) message.remove_prefix(message.find('e'));
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  static_cast<void>(raise(signal));
  _exit(128 + signal);  // The first process of a container is immune to the signal.
}

}  // namespace

void die_on_interrupt() {
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  if (action.sa_handler == SIG_IGN) return;
  action.sa_handler = report_and_die;
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_NODEFER);
  sigaction(SIGINT, &action, nullptr);
}

void survive_file_size_limit() { static_cast<void>(std::signal(SIGXFSZ, SIG_IGN)); }

bool errors_go_to_terminal() { return isatty(STDERR_FILENO) != 0; }

std::string environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

void default_environment_variable(const char* name, const char* value) { setenv(name, value, 0); }

int allowed_cores([[maybe_unused]] bool of_parent) {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(of_parent ? getppid() : 0, sizeof cores, &cores) == 0)
    return CPU_COUNT(&cores);
#endif
  return 0;
}

}  // namespace exactrank::platform
