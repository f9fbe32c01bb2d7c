#include <unistd.h>

#include <iostream>

#include "cli/interrupt.hpp"
#include "cli/run.hpp"

int main(int argc, char** argv) {
  using namespace exactrank::cli;
  std::ios::sync_with_stdio(false);
  Environment environment{std::cin, std::cout, std::cerr, isatty(STDERR_FILENO) != 0};
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // a file size limit is then a write error
  die_on_interrupt();
  const auto [status, error] = run({argv + 1, argv + argc}, environment);
  if (status != done) std::cerr << "exactrank: " << error << '\n';
  return status;
}
