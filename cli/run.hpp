// The program, apart from its process: tests and the MPI program call it too.
#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "exactrank/cluster.hpp"

namespace exactrank::cli {

enum ExitStatus { done = 0, failed = 1, bad_input = 2, beyond_limits = 3 };

struct Environment {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  bool shows_progress = false;
  Cluster* cluster = nullptr;
};

struct Outcome {
  ExitStatus status = done;
  std::string error{};
};

/// `words` are the arguments after the program's name.
Outcome run(const std::vector<std::string>& words, Environment& environment);

}  // namespace exactrank::cli
