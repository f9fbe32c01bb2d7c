// The command line, run within the test's own process.
#pragma once

#include <sstream>
#include <string>

#include "cli/run.hpp"
#include "report/json.hpp"
#include "schema/argument.hpp"

namespace exactrank::testing {

struct Ran {
  int status;
  std::string out;
  std::string err;

  [[nodiscard]] report::Json json() const { return report::Json::parse(out); }
};

inline Ran run_line(const std::string& line, const std::string& input = {}) {
  std::istringstream in(input);
  std::ostringstream out;
  std::ostringstream err;
  cli::Environment environment{in, out, err};
  const cli::Outcome outcome = cli::run(schema::split_list(line, ' '), environment);
  return {outcome.status, out.str(), err.str() + outcome.error};
}

}  // namespace exactrank::testing
