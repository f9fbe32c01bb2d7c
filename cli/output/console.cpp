#include "cli/output/console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

namespace exactrank::cli {

void print_notes(const std::vector<std::string>& notes, Environment& environment) {
  if (!environment.writes()) return;
  for (const std::string& note : notes) environment.err << "note: " << note << '\n';
}

std::string readable_duration(double seconds) {
  if (seconds < 10) return fmt::format("{:.2g} s", std::max(seconds, 0.001));
  if (seconds < 120) return fmt::format("{:.0f} s", seconds);
  if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

ProgressLine::ProgressLine(Options& options, Environment& environment) : err_(&environment.err) {
  if (environment.shows_progress) options.progress = [this](double fraction) { show(fraction); };
}

void ProgressLine::clear() {
  if (visible_) *err_ << "\r\33[K" << std::flush;
  visible_ = false;
}

void ProgressLine::show(double fraction) {
  const double elapsed =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  if (elapsed < 0.5 || fraction <= 0) return;
  *err_ << fmt::format(
               "\r{:3.0f}% counted, about {} left\33[K", std::floor(100 * fraction),
               readable_duration(std::max(1.0, std::round(elapsed * (1 - fraction) / fraction))))
        << std::flush;
  visible_ = true;
}

}  // namespace exactrank::cli
