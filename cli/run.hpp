// The program, apart from its process: tests and the MPI program call it too.
#pragma once

#include <iosfwd>
#include <ostream>
#include <string>
#include <vector>

#include "api/api.hpp"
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

/// Throws `InvalidInput`. If the words ask for help or the version, it writes that to `out` and
/// returns a request without a command.
api::Request request_from(const std::vector<std::string>& words, std::ostream& out);

/// Writes options as flags, and a choice as the whole command that would make it.
schema::Wording flag_wording(const std::vector<std::string>& words);

}  // namespace exactrank::cli
