// The laws of distances between distribution functions, which in large samples are functions of
// Brownian bridges.
#include <algorithm>
#include <cmath>
#include <complex>
#include <memory>
#include <numbers>

#include "laws/law.hpp"

namespace exactrank::laws {
namespace {

/// Returns ln of e^(−sx)/s times the generating function of Σ χ²/(j(j + 1)). The terms past the
/// last are taken by their mean and variance.
std::complex<double> bridge_exponent(std::complex<double> s, double df, double x) {
  constexpr double last = 60;
  std::complex<double> sum = s / (last + 1) + s * s / (3 * std::pow(last + 1, 3));
  for (int j = 1; j <= static_cast<int>(last); ++j)
    sum -= std::log(1.0 - 2.0 * s / (j * (j + 1.0))) / 2.0;
  return df * sum - s * x - std::log(s);
}

/// The contour crosses the real axis at the saddle point, and bends so that the integrand soon
/// fades.
double bridge_log_tail(double df, double x) {
  if (x <= df / 25) return 0;
  const auto height = [=](double s) { return bridge_exponent(s, df, x).real(); };
  double low = 0;
  double high = 1;
  while (high - low > 1e-3 * std::min(high, 1 - low)) {
    const double third = (high - low) / 3;
    height(low + third) < height(high - third) ? high -= third : low += third;
  }
  const double saddle = (low + high) / 2;
  const double width =
      1 / std::sqrt(1 / (saddle * saddle) + df * (0.5 / std::pow(1 - saddle, 2) + 0.1));
  const double bend = 0.1 / df;
  constexpr double step = 0.2;
  const double peak = height(saddle);
  double sum = 0.5;
  for (int i = 1; i < 2000; ++i) {
    const double y = i * step;
    const std::complex<double> s = saddle + width * std::complex(bend * y * y, y);
    const std::complex<double> term =
        std::exp(bridge_exponent(s, df, x) - peak) * std::complex(1.0, -2 * bend * y);
    sum += term.real();
    if (std::abs(term) < 1e-10) break;
  }
  return std::min(0.0, peak + std::log(sum * step * width / std::numbers::pi));
}

}  // namespace

LawPointer kolmogorov_law(double variance, bool two_sided) {
  const auto log_tail = [=](double x) {
    const double exponent = -2 * x * x / variance;
    if (x <= 0 || (two_sided && exponent > -0.05)) return 0.0;
    double sum = 0;
    for (int j = 40; two_sided && j > 0; --j) sum = 2 * std::exp(exponent * (j * j - 1)) - sum;
    return std::min(0.0, exponent + (two_sided ? std::log(sum) : 0));
  };
  return std::make_shared<Law>(log_tail, 0.8 * std::sqrt(variance), 0.3 * std::sqrt(variance));
}

LawPointer anderson_darling_law(double df) {
  return std::make_shared<Law>([df](double x) { return bridge_log_tail(df, x); }, df,
                               std::sqrt(0.58 * df));
}

}  // namespace exactrank::laws
