#include "engine/numerical/contour/aliasing.hpp"

#include <algorithm>
#include <cmath>

namespace exactrank::engine {

Aliasing::Aliasing(const Factors& factors, std::int64_t x, double tilt, Real log_scale,
                   double tolerance)
    : tilt_(tilt), log_scale_(log_scale) {
  // For a normal X, the best shift for a tolerance of 1e-14 is about 7 over its deviation.
  const double step = 7 / std::sqrt(cumulants_of(factors, tilt).variance + 1);
  double period = 2;
  for (const int side : {0, 1}) {
    double shortest = side == 0 ? HUGE_VAL : static_cast<double>(x + 1);  // nothing lies below 0
    for (const double multiple : {1.0, 0.25}) {
      const double other =
          side == 0 ? std::max(0.0, tilt - multiple * step) : tilt + multiple * step;
      double other_scale = 0;
      for (const auto& factor : factors) other_scale += factor->log_scale(other);
      const Alias alias{other - tilt, other_scale + 1e-3 - static_cast<double>(log_scale)};
      const double needed =
          (alias.log_ratio + alias.shift * static_cast<double>(x) - std::log(tolerance)) /
          std::abs(alias.shift);
      if (multiple == 1 || needed < shortest) aliases_[side] = alias;
      shortest = std::min(shortest, needed);
    }
    period = std::max(period, shortest);
  }
  shortest_period_ = 2 * static_cast<std::int64_t>(std::ceil(period / 2));
}

BoundedTail Aliasing::tail(std::int64_t x, std::int64_t period, Real sum, double error) const {
  for (const Alias& alias : aliases_) {
    if (alias.shift > 0 && x < period) continue;
    const double fall = std::abs(alias.shift) * static_cast<double>(period);
    error += std::exp(alias.log_ratio + alias.shift * static_cast<double>(x) - fall) /
             -std::expm1(-fall);
  }
  if (!(error < sum)) return {0, HUGE_VAL};
  const Real exponent = Real{tilt_} * static_cast<Real>(x);
  return {log_scale_ + exponent + std::log(sum),
          static_cast<double>(error / (sum - error) + 4 * real_epsilon * exponent)};
}

}  // namespace exactrank::engine
