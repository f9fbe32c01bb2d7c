#include "cli/interrupt.hpp"

#include <pthread.h>
#include <unistd.h>

#include <string_view>

#include "cli/run.hpp"

namespace exactrank::cli {
namespace {

// A shell stops its loop only if the child dies by the signal; it then reports 130.
void report_and_die(int signal) {
  std::string_view message = "\r\33[Kexactrank: interrupted\n";
  if (isatty(STDERR_FILENO) == 0) message.remove_prefix(message.find('e'));
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  static_cast<void>(raise(signal));
  _exit(interrupted);  // the first process of a container is immune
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

Uninterrupted::Uninterrupted() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, &before_);
}

Uninterrupted::~Uninterrupted() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

}  // namespace exactrank::cli
