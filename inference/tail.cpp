// Making, scaling and comparing tails: exactly, where they have counts.
#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>

#include "engine/arithmetic/numbers.hpp"
#include "inference/null_distribution.hpp"

std::optional<exactrank::Rational> exactrank::Tail::exact() const {
  if (total == 0) return {};
  return Rational(tail_count, total);
}

namespace exactrank::inference {

Tail exact_tail(const BigInt& count, const BigInt& total) {
  return {engine::ratio(count, total), engine::log10_ratio(count, total), Method::exact, count,
          total};
}

Tail tail_from_log(double log_p, Method method) {
  return {.p = std::exp(log_p), .log10_p = log_p / std::numbers::ln10, .method = method};
}

Tail plus(Tail tail, const Tail& other) {
  if (tail.total != 0) return exact_tail(tail.tail_count + other.tail_count, tail.total);
  const auto [less, more] = std::minmax({tail.log10_p, other.log10_p});
  tail.p += other.p;
  tail.log10_p = more + std::log10(1 + std::pow(10, less - more));
  tail.relative_error = std::max(tail.relative_error, other.relative_error);
  if (tail.simulation && other.simulation) {
    tail.simulation->low += other.simulation->low;
    tail.simulation->high += other.simulation->high;
  }
  return tail;
}

Tail times(Tail tail, std::size_t factor) {
  if (factor == 1) return tail;
  if (tail.total != 0)
    return exact_tail(std::min(tail.total, tail.tail_count * factor), tail.total);
  const auto scale = [factor](double& p) { p = std::min(1.0, p * static_cast<double>(factor)); };
  scale(tail.p);
  tail.log10_p = std::min(0.0, tail.log10_p + std::log10(factor));
  if (tail.simulation) {
    scale(tail.simulation->low);
    scale(tail.simulation->high);
  }
  return tail;
}

bool is_smaller(const Tail& a, const Tail& b) {
  const bool counted = a.total != 0 && b.total != 0;
  return counted ? a.tail_count * b.total < b.tail_count * a.total : a.log10_p < b.log10_p;
}

bool is_at_most(const Tail& tail, const Rational& alpha) {
  if (tail.total != 0) return tail.tail_count * denominator(alpha) <= numerator(alpha) * tail.total;
  // A numerical tail that may be alpha exactly meets it, as the exact one would. An estimated error
  // is too wide for that, so there the tail must surely meet it.
  const double slack =
      tail.method == Method::numerical ? *tail.relative_error * (tail.error_estimated ? -1 : 1) : 0;
  if (tail.p < std::numeric_limits<double>::min())
    return tail.log10_p * std::numbers::ln10 <= engine::log_of(alpha);
  return tail.p <= to_double(alpha) * (1 + slack);
}

}  // namespace exactrank::inference
