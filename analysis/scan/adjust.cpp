// The i-th smallest of m p-values is multiplied by m/i (Benjamini and Hochberg, 1995), by that
// times Σ 1/j (Benjamini and Yekutieli, 2001), by m − i + 1 (Holm, 1979) or by m. The first two
// are step-up procedures, which work from the largest p to keep the order. Holm's steps down
// from the smallest.
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "analysis/scan/cohort.hpp"

namespace exactrank::analysis {

void adjust_outcomes(Scan& scan, ScanAdjustment adjustment) {
  using enum ScanAdjustment;
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < scan.p.size(); ++i) {
    if (!std::isnan(scan.p[i])) order.push_back(i);
  }
  std::ranges::sort(order, {},
                    [&](std::size_t i) { return std::pair(scan.p[i], scan.log10_p[i]); });
  const auto count = static_cast<double>(order.size());
  long double harmonic = 0;
  for (std::size_t j = 1; j <= order.size(); ++j) harmonic += 1.0L / j;
  const auto factor_at = [&](double place) {
    return adjustment == benjamini_hochberg    ? count / place
           : adjustment == benjamini_yekutieli ? static_cast<double>(harmonic) * count / place
           : adjustment == holm                ? count - place + 1
           : adjustment == bonferroni          ? count
                                               : 1;
  };

  const bool upwards = adjustment == holm;
  const auto bounded = [upwards](double own, double before) {
    return upwards ? std::max(own, before) : std::min(own, before);
  };
  double p = upwards ? 0 : 1;
  double log10_p = upwards ? -HUGE_VAL : 0;
  for (std::size_t step = 0; step < order.size(); ++step) {
    const std::size_t place = upwards ? step : order.size() - 1 - step;
    const std::size_t i = order[place];
    const double factor = factor_at(static_cast<double>(place + 1));
    scan.adjusted_p[i] = p = bounded(std::min(1.0, factor * scan.p[i]), p);
    scan.log10_adjusted_p[i] = log10_p =
        bounded(std::min(0.0, std::log10(factor) + scan.log10_p[i]), log10_p);
  }
}

}  // namespace exactrank::analysis
