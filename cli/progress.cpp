#include "cli/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "report/phrases.hpp"

namespace exactrank::cli {

void ProgressLine::clear() {
  if (visible_) *err_ << "\r\33[K" << std::flush;
  visible_ = false;
}

void ProgressLine::show(double fraction) {
  const double elapsed =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (elapsed < 0.5 || fraction <= 0) return;
  *err_ << fmt::format("\r{:3.0f}% counted, about {} left\33[K", std::floor(100 * fraction),
                       report::duration_phrase(
                           std::max(1.0, std::round(elapsed * (1 - fraction) / fraction))))
        << std::flush;
  visible_ = true;
}

}  // namespace exactrank::cli
