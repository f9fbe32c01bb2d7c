
#include <iostream>

#include "cli/run.hpp"
#include "platform/console.hpp"

int main(int argc, char** argv) {
  using namespace exactrank;
  using namespace exactrank::cli;
  std::ios::sync_with_stdio(false);
  Environment environment{std::cin, std::cout, std::cerr, platform::errors_go_to_terminal()};
  const auto [status, error] = run(platform::start_console(argc, argv), environment);
  if (status != done) std::cerr << "exactrank: " << error << '\n';
  return status;
}
