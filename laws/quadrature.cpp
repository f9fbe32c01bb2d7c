// The normal law and integrals, on a log scale.
#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numbers>

#include "laws/integrals.hpp"

namespace exactrank::laws {

double log_normal_density(double z) { return -(z * z + std::log(2 * std::numbers::pi)) / 2; }

double log_normal_tail(double z) {
  if (z < 0) return std::log1p(-std::erfc(-z / std::numbers::sqrt2) / 2);
  if (z < 35) return std::log(std::erfc(z / std::numbers::sqrt2) / 2);
  const double w = 1 / (z * z);  // Mills' ratio, whose next term is below 1e-12
  return log_normal_density(z) - std::log(z) + std::log1p(w * (-1 + w * (3 + w * (-15 + w * 105))));
}

// From the peak outwards in panels that double, until the integrand has fallen by e^−40.
double log_integral(const std::function<double(double)>& f, double low, double high) {
  std::uintmax_t rounds = 200;
  const auto depth = [&f](double x) { return std::min(-f(x), 1e300); };
  const auto [peak, least_depth] =
      boost::math::tools::brent_find_minima(depth, low, high, 24, rounds);
  const double top = -least_depth;
  if (top < -1e11) return top;  // the logarithm has no digits left for the peak's width
  const auto scaled = [&](double x) { return std::exp(f(x) - top); };
  const double tolerance = std::max(1e-11, -1e-14 * top);
  double sum = 0;
  for (const double end : {low, high}) {
    double width = std::copysign(1.0, end - peak);
    while (std::abs(width) > 1e-9 && f(std::clamp(peak + width, low, high)) < top - 4) width /= 2;
    for (double from = peak; from != end && f(from) > top - 40; width *= 2) {
      const double to = std::clamp(from + width, low, high);
      // On [0, 1], since the rule's error estimate does not scale with the interval.
      const auto unit = [&](double u) { return scaled(std::lerp(from, to, u)); };
      sum += std::abs(to - from) * boost::math::quadrature::gauss_kronrod<double, 21>::integrate(
                                       unit, 0.0, 1.0, 10, tolerance);
      from = to;
    }
  }
  return top + std::log(sum);
}

}  // namespace exactrank::laws
