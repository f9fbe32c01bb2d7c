#include "engine/numerical/contour/factor.hpp"

namespace exactrank::engine {

Cumulants cumulants_of(const Factors& factors, double tilt) {
  Cumulants sum;
  for (const auto& factor : factors) {
    const Cumulants own = factor->cumulants(tilt);
    sum = {sum.log_scale + own.log_scale, sum.mean + own.mean, sum.variance + own.variance};
  }
  return sum;
}

// The integrand is E e^(−θX) e^(θx)/(1 − e^(−θ)). Counting its pole as θ^−3 keeps θ about two over
// the deviation even in the middle, so that a period of a dozen deviations will do.
double saddle_point(const Factors& factors, std::int64_t x) {
  return saddle_tilt([&factors](double tilt) { return cumulants_of(factors, tilt); },
                     static_cast<double>(x) + 0.5, {.pole = 3});
}

}  // namespace exactrank::engine
