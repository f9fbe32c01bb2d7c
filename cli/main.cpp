#include <unistd.h>

#include <iostream>

#include "cli/interrupt.hpp"
#include "cli/run.hpp"

int main(int argc, char** argv) {
  using namespace exactrank::cli;
  std::ios::sync_with_stdio(false);
  Environment environment{std::cin, std::cout, std::cerr, isatty(STDERR_FILENO) != 0};
  exit_on_interrupt(environment.committing);
  const auto [status, error] = run({argv + 1, argv + argc}, environment);
  if (status != done) std::cerr << "exactrank: " << error << '\n';
  return status;
}
