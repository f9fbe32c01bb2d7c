// Progress on a terminal, with the time remaining.
#pragma once

#include <chrono>
#include <ostream>

namespace exactrank::cli {

/// One line that is rewritten in place, on a terminal, once the work has lasted half a second.
class ProgressLine {
 public:
  explicit ProgressLine(std::ostream& err) : err_(&err) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { clear(); }

  void show(double fraction);
  void clear();

 private:
  std::ostream* err_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  bool visible_ = false;
};

}  // namespace exactrank::cli
