#include "analysis/effects/tilted_count.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::analysis {
namespace {

constexpr double widest_tilt = 100;

double log_ways_to_choose(double n, double k) {
  return engine::log_factorial(n) - engine::log_factorial(k) - engine::log_factorial(n - k);
}

/// Returns where the condition starts to hold, on the way from `from` to `to`.
template <class Condition>
double turning_point(double from, double to, const Condition& holds) {
  while (std::abs(to - from) > 1e-11) (holds((from + to) / 2) ? to : from) = (from + to) / 2;
  return to;
}

}  // namespace

template <class LogChance>
TiltedCount::TiltedCount(double least, double observed, double most, double deviation,
                         const LogChance& of) {
  const double reach = std::ceil(40 + 16 * deviation);
  const auto first = std::lround(std::max(least, observed - reach));
  observed_ = std::lround(observed) - first;
  for (auto x = first; x <= std::lround(std::min(most, observed + reach)); ++x)
    log_chances_.push_back(of(static_cast<double>(x)));
}

TiltedCount TiltedCount::of_first_cell(double a, double b, double c, double d) {
  const double all = log_ways_to_choose(a + b + c + d, a + c);
  return {a - std::min(a, d), a, a + std::min(b, c), std::sqrt(std::min({a, b, c, d})),
          [=](double x) {
            return log_ways_to_choose(a + b, x) + log_ways_to_choose(c + d, a + c - x) - all;
          }};
}

TiltedCount TiltedCount::of_successes(double successes, double failures) {
  const double all = successes + failures;
  return {0, successes, all, std::sqrt(std::min(successes, failures)),
          [all](double x) { return log_ways_to_choose(all, x) - all * std::numbers::ln2; }};
}

std::vector<double> TiltedCount::chances_at(double tilt) const {
  std::vector<double> chances = log_chances_;
  for (std::size_t x = 0; x < chances.size(); ++x) chances[x] += tilt * static_cast<double>(x);
  const double peak = std::ranges::max(chances);
  double all = 0;
  for (double& chance : chances) all += chance = std::exp(chance - peak);
  for (double& chance : chances) chance /= all;
  return chances;
}

double TiltedCount::tail_of(const std::vector<double>& chances, int side) const {
  const auto own = chances.begin() + static_cast<std::ptrdiff_t>(observed_);
  return side > 0 ? std::accumulate(own, chances.end(), 0.0)
                  : std::accumulate(chances.begin(), own + 1, 0.0);
}

bool TiltedCount::is_at_end(int side) const {
  return observed_ == (side > 0 ? log_chances_.size() - 1 : 0);
}

double TiltedCount::null_tail(int side) const {
  std::vector<double> chances = log_chances_;
  for (double& chance : chances) chance = std::exp(chance);
  return tail_of(chances, side);
}

double TiltedCount::estimate() const {
  if (is_at_end(1) || is_at_end(-1))
    return (is_at_end(1) ? HUGE_VAL : 0) - (is_at_end(-1) ? HUGE_VAL : 0);
  return turning_point(-widest_tilt, widest_tilt, [this](double tilt) {
    double excess = 0;
    for (double x = -static_cast<double>(observed_); const double chance : chances_at(tilt))
      excess += chance * x++;
    return excess >= 0;
  });
}

double TiltedCount::limit(int side, double alpha) const {
  if (is_at_end(side)) return side * HUGE_VAL;
  return turning_point(side * widest_tilt, -side * widest_tilt,
                       [&](double tilt) { return tail_of(chances_at(tilt), -side) > alpha; });
}

// That p jumps about as the tilt moves, so its first rise above alpha is sought from outside (Fay,
// 2010).
double TiltedCount::two_sided_limit(int side, double alpha) const {
  constexpr int steps = 64;
  if (is_at_end(side)) return side * HUGE_VAL;
  const auto is_kept = [&](double tilt) {
    const std::vector<double> chances = chances_at(tilt);
    double p = 0;
    for (const double chance : chances) p += chance <= chances[observed_] * (1 + 1e-9) ? chance : 0;
    return p > alpha;
  };
  const double outer = limit(side, alpha / 6);
  const double stride = (limit(side, alpha) - outer) / steps;
  int step = 1;
  while (step < steps && !is_kept(outer + step * stride)) ++step;
  return turning_point(outer + (step - 1) * stride, outer + step * stride, is_kept);
}

}  // namespace exactrank::analysis
