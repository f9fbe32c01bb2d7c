// Inverting a tail, and the classical laws. Boost.Math gives their tails until they underflow;
// beyond that a series gives the logarithm.
#include "laws/law.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstdint>
#include <tuple>
#include <utility>

#include "engine/arithmetic/numbers.hpp"
#include "laws/integrals.hpp"

namespace exactrank::laws {
namespace {

using engine::log_factorial;

constexpr double smallest_direct_tail = 1e-290;

/// Σ_n Π_{i<n} ratio(i), for ratios that are soon below 1 in size.
double sum_series(const std::function<double(double)>& ratio) {
  double sum = 1;
  double term = 1;
  for (int i = 0; std::abs(term) > 1e-17 * sum; ++i) sum += term *= ratio(i);
  return sum;
}

/// At f = `base`^`power`, which may be beyond the largest double.
double log_f_tail(double numerator_df, double denominator_df, double base, int power) {
  if (base <= 0) return 0;
  const double a = denominator_df / 2;
  const double b = numerator_df / 2;
  const double odds = std::pow(base, power) * b / a;
  const double log_one_plus_odds =
      odds > 1e100 ? power * std::log(base) + std::log(b / a) : std::log1p(odds);
  const double x = 1 / (1 + odds);
  const double tail = odds < 1 ? boost::math::ibetac(b, a, odds * x) : boost::math::ibeta(a, b, x);
  if (std::min(tail, x) > smallest_direct_tail) return std::log(tail);
  return -a * log_one_plus_odds - b * std::log1p(1 / odds) + log_factorial(a + b - 1) -
         log_factorial(a) - log_factorial(b - 1) +
         std::log(sum_series([&](double i) { return x * (a + b + i) / (a + 1 + i); }));
}

}  // namespace

double Law::log_tail(double x) const {
  if (std::isinf(x)) return x > 0 ? -HUGE_VAL : 0;
  return std::min(0.0, log_tail_(x));  // rounding aside, the tail is at most 1 already
}

double Law::critical(double log_alpha) const {
  if (spread_ == 0) return HUGE_VAL;
  const auto excess = [&](double z) {
    return std::max(log_tail(centre_ + spread_ * z) - log_alpha, -1e9);
  };
  double low = 0;
  double high = 2;
  while (excess(low) < 0) high = std::exchange(low, 2 * low - 1);
  while (excess(high) > 0) low = std::exchange(high, 2 * high);
  if (std::isinf(high)) return high;
  std::uintmax_t rounds = 200;
  const auto close = [](double a, double b) { return b - a <= 1e-13 * std::max(1.0, std::abs(b)); };
  // The solver multiplies its arguments, so it works in units of the bracket.
  const double unit = std::max({1.0, -low, high});
  std::tie(low, high) = boost::math::tools::toms748_solve(
      [&](double share) { return excess(share * unit); }, low / unit, high / unit,
      [&](double a, double b) { return close(a * unit, b * unit); }, rounds);
  return centre_ + spread_ * unit * ((low + high) / 2);
}

LawPointer normal_law(double mean, double variance, bool folded) {
  const double deviation = std::sqrt(variance);
  const auto log_tail = [=](double x) {
    if (x <= mean && (folded || deviation == 0)) return 0.0;
    return log_normal_tail((x - mean) / deviation) + (folded ? std::log(2.0) : 0);
  };
  return std::make_shared<Law>(log_tail, mean, deviation);
}

LawPointer student_law(double df, bool folded) {
  const auto log_tail = [=](double t) {
    const double both = log_f_tail(1, df, folded ? t : std::abs(t), 2);
    return folded ? both : t > 0 ? both - std::log(2.0) : std::log1p(-std::exp(both) / 2);
  };
  return std::make_shared<Law>(log_tail, 0, 1);
}

LawPointer signed_square_law() {
  return std::make_shared<Law>(
      [](double x) { return log_normal_tail(std::copysign(std::sqrt(std::abs(x)), x)); }, 0, 1);
}

LawPointer chi_square_law(double df) {
  const auto log_tail = [a = df / 2](double value) {
    const double x = value / 2;
    if (x <= 0) return 0.0;
    if (const double tail = boost::math::gamma_q(a, x); tail > smallest_direct_tail)
      return std::log(tail);
    return (a - 1) * std::log(x) - x - log_factorial(a - 1) +
           std::log(sum_series([&](double i) { return (a - 1 - i) / x; }));
  };
  return std::make_shared<Law>(log_tail, df, std::sqrt(2 * df));
}

LawPointer f_law(double numerator_df, double denominator_df) {
  return std::make_shared<Law>(
      [=](double f) { return log_f_tail(numerator_df, denominator_df, f, 1); }, 1, 1);
}

LawPointer bonferroni_t_law(double tests, double df) {
  const auto log_tail = [=](double t) {
    return std::min(0.0, std::log(tests) + log_f_tail(1, df, t, 2));
  };
  return std::make_shared<Law>(log_tail, 2, 1);
}

}  // namespace exactrank::laws
