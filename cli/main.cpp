
#include <iostream>

#include "cli/run.hpp"
#include "platform/process.hpp"

int main(int argc, char** argv) {
  using namespace exactrank;
  using namespace exactrank::cli;
  std::ios::sync_with_stdio(false);
  Environment environment{std::cin, std::cout, std::cerr, platform::errors_go_to_terminal()};
  platform::survive_file_size_limit();
  platform::die_on_interrupt();
  const auto [status, error] = run({argv + 1, argv + argc}, environment);
  if (status != done) std::cerr << "exactrank: " << error << '\n';
  return status;
}
