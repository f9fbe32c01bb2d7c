#include "engine/numerical/factor.hpp"

#include <numbers>

#include "engine/arithmetic/words.hpp"

namespace exactrank::engine {

Complex power(Complex base, std::int64_t exponent) {
  Complex result = exponent % 2 == 1 ? base : 1;
  while ((exponent /= 2) > 0) {
    base = times(base, base);
    if (exponent % 2 == 1) result = times(result, base);
  }
  return result;
}

// Stirling's series, whose first term left out is below 10⁻²¹ from 100 on.
Real log_permutations(std::int64_t n) {
  Real product = 1;
  for (std::int64_t i = 2; n < 100 && i <= n; ++i) product *= static_cast<Real>(i);
  if (n < 100) return std::log(product);
  const auto x = static_cast<Real>(n);
  const Real s = 1 / (x * x);
  return (x + 0.5L) * std::log(x) - x + std::log(2 * std::numbers::pi_v<Real>) / 2 +
         (1 / 12.0L - s * (1 / 360.0L - s * (1 / 1260.0L - s / 1680))) / x;
}

Real Frequency::angle(std::int64_t multiple) const {
  auto turns = static_cast<std::int64_t>(SignedWide{index} * multiple % period);
  if (2 * turns > period) turns -= period;
  if (2 * turns <= -period) turns += period;
  return 2 * std::numbers::pi_v<Real> * static_cast<Real>(turns) / static_cast<Real>(period);
}

Complex Frequency::complement(Real tilt, std::int64_t multiple) const {
  const Real fall = -std::expm1(-tilt * static_cast<Real>(multiple));
  const Complex half = std::polar<Real>(1, angle(multiple) / 2);
  return {fall + 2 * (1 - fall) * half.imag() * half.imag(),
          -2 * (1 - fall) * half.imag() * half.real()};
}

Cumulants cumulants_of(const Factors& factors, double tilt) {
  Cumulants sum;
  for (const auto& factor : factors) {
    const Cumulants own = factor->cumulants(tilt);
    sum = {sum.log_scale + own.log_scale, sum.mean + own.mean, sum.variance + own.variance};
  }
  return sum;
}

// The integrand is E e^(−θX) e^(θx)/(1 − e^(−θ)). Counting its pole as θ^−3 keeps θ about two over
// the deviation even in the middle, so that a period of a dozen deviations will do. Any θ gives a
// right answer, so Newton's method stops within a tenth of a deviation.
double saddle_point(const Factors& factors, std::int64_t x) {
  constexpr double pole = 3;
  const double target = static_cast<double>(x) + 0.5;
  const Cumulants untilted = cumulants_of(factors, 0);
  const double gap = untilted.mean - target;
  double tilt =
      (gap + std::sqrt(gap * gap + 4 * pole * untilted.variance)) / (2 * untilted.variance);
  double low = 0;
  double high = HUGE_VAL;
  for (int round = 0; round < 200; ++round) {
    const Cumulants own = cumulants_of(factors, tilt);
    const double excess = own.mean + pole / tilt - target;
    const double slope = own.variance + pole / (tilt * tilt);
    if (excess * excess < slope / 100) break;
    (excess > 0 ? low : high) = tilt;
    // The mean falls about as a power of θ, so the step is taken on a log scale.
    tilt *= std::exp(
        std::clamp(std::log1p(excess / target) * (target + excess) / (slope * tilt), -3.0, 3.0));
    if (tilt <= low || tilt >= high) tilt = std::sqrt(low * high);
  }
  return tilt;
}

}  // namespace exactrank::engine
