// The command line, run within the test's own process.
#pragma once

#include <sstream>
#include <string>

#include "cli/output/json.hpp"
#include "cli/request.hpp"
#include "cli/run.hpp"

namespace exactrank::testing {

struct Ran {
  int status;
  std::string out;
  std::string err;

  [[nodiscard]] cli::Json json() const { return cli::Json::parse(out); }
};

inline Ran run_line(const std::string& line, const std::string& input = {}) {
  std::istringstream in(input);
  std::ostringstream out;
  std::ostringstream err;
  cli::Environment environment{in, out, err};
  const cli::Outcome outcome = cli::run(cli::split_list(line, ' '), environment);
  return {outcome.status, out.str(), err.str() + outcome.error};
}

}  // namespace exactrank::testing
