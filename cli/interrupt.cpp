#include "cli/interrupt.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "cli/run.hpp"

namespace exactrank::cli {

void exit_on_interrupt(std::mutex& committing) {
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // a file size limit is then a write error
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals, &committing] {
    int signal = 0;
    sigwait(&signals, &signal);
    const std::lock_guard lock(committing);
    static_cast<void>(std::fputs(isatty(STDERR_FILENO) != 0 ? "\r\33[K" : "", stderr));
    static_cast<void>(std::fputs("exactrank: interrupted\n", stderr));
    std::_Exit(interrupted);
  }).detach();
}

}  // namespace exactrank::cli
