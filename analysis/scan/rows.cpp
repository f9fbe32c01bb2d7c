#include "analysis/scan/rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace exactrank::analysis {

namespace {

// The i-th smallest of m p-values is multiplied by m/i (Benjamini and Hochberg, 1995), by that
// times Σ 1/j (Benjamini and Yekutieli, 2001), by m − i + 1 (Holm, 1979) or by m. The first two
// are step-up procedures, which work from the largest p to keep the order. Holm's steps down
// from the smallest.
void adjust_rows(Scan& scan, std::size_t first, std::size_t stride, ScanAdjustment adjustment) {
  using enum ScanAdjustment;
  std::vector<std::size_t> order;
  for (std::size_t i = first; i < scan.p.size(); i += stride) {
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

}  // namespace

void make_rows(Scan& scan, std::size_t count) {
  for (const auto numbers : scan_numbers) (scan.*numbers).assign(count, std::nan(""));
  scan.method.resize(count);
  scan.error_estimated.resize(count);
  scan.tail_count.resize(count);
  scan.total.resize(count);
  scan.highest.assign(count, -1);
  scan.sizes.assign(scan.labels.size(), std::vector<int>(count));
}

void store_tail(Scan& scan, std::size_t outcome, Tail tail) {
  scan.p[outcome] = tail.p;
  scan.log10_p[outcome] = tail.log10_p;
  scan.method[outcome] = tail.method;
  scan.tail_count[outcome] = std::move(tail.tail_count);
  scan.total[outcome] = std::move(tail.total);
  scan.error_estimated[outcome] = tail.error_estimated ? 1 : 0;
  scan.relative_error[outcome] = tail.relative_error.value_or(std::nan(""));
}

void adjust_outcomes(Scan& scan, ScanAdjustment adjustment) {
  const std::size_t groups = std::max<std::size_t>(1, scan.singled_out.size());
  for (std::size_t group = 0; group < groups; ++group) adjust_rows(scan, group, groups, adjustment);
}

}  // namespace exactrank::analysis
