#include "engine/numerical/moments/series.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <cmath>
#include <cstddef>
#include <utility>

namespace exactrank::engine::moments {
namespace {

/// A law with heavier tails than any beta law's gets one that is all but a χ², or a normal law.
constexpr Real heaviest = 1 - 1e-6;

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

}  // namespace

Series Series::of_squares(std::span<const Real> moments, double degrees) {
  const double a = degrees / 2;
  const Real ratio = std::min(heaviest, moments[2] / (moments[1] * moments[1]) * a / (a + 1));
  const double b = std::max(1.0, static_cast<double>(ratio / (1 - ratio) - a));
  return {moments, a, b, 0, static_cast<double>(moments[1] * (a + b) / a)};
}

Series Series::of_sum(std::span<const Real> moments) {
  const Real kurtosis = std::min(3 * heaviest, moments[4] / (moments[2] * moments[2]));
  const double a = std::max(1.0, static_cast<double>(3 * (kurtosis - 1) / (2 * (3 - kurtosis))));
  const double reach = std::sqrt((2 * a + 1) * static_cast<double>(moments[2]));
  return {moments, a, a, -reach, reach};
}

// The means of P_n·yˡ follow from the moments by the polynomials' own recurrence.
Series::Series(std::span<const Real> moments, double a, double b, double low, double high)
    : a_(a), b_(b), low_(low), width_(high - low), beta_(boost::math::beta(a, b, InDoubles())) {
  const Real both = Real{a} + b;
  std::vector<Real> means(moments.begin(), moments.end());
  std::vector<Real> before(means.size());
  for (Real n = 0, link = 0; !means.empty(); ++n) {
    const Real s = 2 * n + both;
    const Real share =
        n == 0 ? a / both : (2 * n * (n + both - 1) + a * (both - 2)) / ((s - 2) * s);
    const Real centre = low < 0 ? 0 : width_ * share;
    const Real next =
        width_ / s * std::sqrt((n + 1) * (n + a) * (n + b) * (n + both - 1) / ((s + 1) * (s - 1)));
    coefficients_.push_back(static_cast<double>(means.front()));
    centres_.push_back(static_cast<double>(centre));
    links_.push_back(static_cast<double>(link));
    before.resize(means.size() - 1);
    for (std::size_t l = 0; l < before.size(); ++l)
      before[l] = (means[l + 1] - centre * means[l] - link * before[l]) / next;
    std::swap(means, before);
    link = next;
  }
}

// With σ = (y − low)(high − y), Jacobi's equation makes the tail of w·P_n equal σ·w·P_n′/λ_n.
Series::Tail Series::from(double y) const {
  const double x = (y - low_) / width_;
  if (!(x > 0)) return {1};
  if (x >= 1) return {};
  const double weight = boost::math::ibeta_derivative(a_, b_, x, InDoubles()) / width_;
  Tail tail{boost::math::ibetac(a_, b_, x, InDoubles()), weight};
  const std::size_t last = coefficients_.size() - 1;
  std::pair value{0.0, 1.0};
  std::pair slope{0.0, 0.0};
  for (std::size_t n = 1; n <= last; ++n) {
    const double offset = y - centres_[n - 1];
    slope = {slope.second,
             (value.second + offset * slope.second - links_[n - 1] * slope.first) / links_[n]};
    value = {value.second, (offset * value.second - links_[n - 1] * value.first) / links_[n]};
    const double eigenvalue = static_cast<double>(n) * (static_cast<double>(n) + a_ + b_ - 1);
    const double scale = coefficients_[n] * weight * width_ * width_ * x * (1 - x) / eigenvalue;
    tail.p += scale * slope.second;
    tail.density += coefficients_[n] * weight * value.second;
    // A term may be passing through 0, so this takes its amplitude, from its value and its slope.
    if (10 * n > 7 * last)
      tail.unsettled +=
          std::abs(scale) *
          std::hypot(slope.second, value.second * std::sqrt(eigenvalue / (x * (1 - x))) / width_);
  }
  return tail;
}

double Series::radial_density(double y) const {
  if (y >= width_) return 0;
  std::pair value{0.0, 1.0};
  double sum = 1;
  for (std::size_t n = 1; n < coefficients_.size(); ++n) {
    value = {value.second,
             ((y - centres_[n - 1]) * value.second - links_[n - 1] * value.first) / links_[n]};
    sum += coefficients_[n] * value.second;
  }
  return sum * std::exp((b_ - 1) * std::log1p(-y / width_) - a_ * std::log(width_)) / beta_;
}

}  // namespace exactrank::engine::moments
