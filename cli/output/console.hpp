// What goes to standard error: notes, and progress with the time remaining.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "cli/run.hpp"
#include "exactrank/options.hpp"

namespace exactrank::cli {

void print_notes(const std::vector<std::string>& notes, Environment& environment);

std::string readable_duration(double seconds);

/// One line that is rewritten in place, on a terminal, once the work has lasted half a second.
class ProgressLine {
 public:
  /// Becomes the options' progress callback.
  ProgressLine(Options& options, Environment& environment);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { clear(); }

  void clear();

 private:
  void show(double fraction);

  std::ostream* err_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool visible_ = false;
};

}  // namespace exactrank::cli
