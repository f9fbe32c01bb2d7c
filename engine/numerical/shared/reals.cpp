#include "engine/numerical/shared/reals.hpp"

#include <cmath>
#include <numbers>

#include "engine/arithmetic/words.hpp"

namespace exactrank::engine {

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

}  // namespace exactrank::engine
