#include "laws/integrals.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <vector>

namespace exactrank::laws {
namespace {

/// Point i of a panel is at the cosine of this; the one after the last stands for −1.
double chebyshev_angle(std::size_t i) {
  const double place = i == Panels::order ? 0 : static_cast<double>(i) + 0.5;
  return std::numbers::pi * (1 - place / Panels::order);
}

/// ∫ T_m from cos(angle) to 1.
double chebyshev_integral(double m, double angle) {
  const auto part = [angle](double j) { return j == 0 ? 0 : (1 - std::cos(j * angle)) / (2 * j); };
  return part(m + 1) - part(m - 1);
}

}  // namespace

Panels::Panels(std::vector<double> edges) : edges_(std::move(edges)) {
  for (std::size_t panel = 0; panel < count(); ++panel) {
    for (std::size_t i = 0; i < order; ++i) {
      points_.push_back(
          std::lerp(edges_[panel], edges_[panel + 1], (1 + std::cos(chebyshev_angle(i))) / 2));
    }
  }
  for (int m = 0; m < static_cast<int>(order); ++m) {
    std::array<double, order> coefficient{};  // of T_m, for each value
    for (std::size_t j = 0; j < order; ++j)
      coefficient[j] = (m == 0 ? 1 : 2) * std::cos(m * chebyshev_angle(j)) / order;
    for (std::size_t i = 0; i <= order; ++i) {
      const double integral = chebyshev_integral(m, chebyshev_angle(i));
      for (std::size_t j = 0; j < order; ++j) integrals_[i][j] += coefficient[j] * integral;
    }
  }
}

Panels Panels::even(double low, double high, double width) {
  std::vector<double> edges{low};
  while (edges.back() < high) edges.push_back(edges.back() + width);
  return Panels(std::move(edges));
}

Panels::Values Panels::sample(const std::function<double(double)>& f) const {
  Values values(points_.size());
  std::ranges::transform(points_, values.begin(), f);
  return values;
}

// The barycentric formula, whose weights are ±√(1 − x_i²) on [−1, 1].
double Panels::interpolate(const Values& values, double x) const {
  const std::size_t panel =
      std::upper_bound(edges_.begin() + 1, edges_.end() - 1, x) - edges_.begin() - 1;
  double above = 0;
  double below = 0;
  for (std::size_t i = panel * order; i < (panel + 1) * order; ++i) {
    if (x == points_[i]) return values[i];
    const double height =
        std::sqrt((points_[i] - edges_[panel]) * (edges_[panel + 1] - points_[i]));
    const double weight = (i % 2 == 0 ? height : -height) / (x - points_[i]);
    above += weight * values[i];
    below += weight;
  }
  return above / below;
}

double Panels::integrate_panel(std::size_t panel, double* values, double beyond) const {
  std::array<double, order> old{};
  std::copy_n(values, order, old.begin());
  const double half_width = (edges_[panel + 1] - edges_[panel]) / 2;
  const auto from = [&](std::size_t i) {
    return beyond +
           half_width * std::inner_product(old.begin(), old.end(), integrals_[i].begin(), 0.0);
  };
  for (std::size_t i = 0; i < order; ++i) values[i] = from(i);
  return from(order);
}

double Panels::integrate_upwards(Values& values) const {
  double beyond = 0;
  for (std::size_t panel = count(); panel-- > 0;)
    beyond = integrate_panel(panel, &values[panel * order], beyond);
  return beyond;
}

}  // namespace exactrank::laws
