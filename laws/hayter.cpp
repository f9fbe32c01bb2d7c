// Hayter's one-sided maximum. With equal sizes, and for any sizes below 0, the groups form a Markov
// chain, and each adds one running integral. Unequal sizes above 0 are in faces.cpp.
#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <vector>

#include "laws/integrals.hpp"
#include "laws/law.hpp"

namespace exactrank::laws {
namespace {

// Follow the density f of the lowest value so far, on the paths where none has yet risen d above
// it. The tail is the sum of the chances that each group is the first to do so.
double equal_log_tail(std::size_t groups, double d) {
  const auto k = static_cast<double>(groups);
  if (d > 30)
    return std::log(k * (k - 1) / 2) +
           log_normal_tail(d / std::numbers::sqrt2);  // overlaps are under e^−70
  const Panels panels = Panels::even(-9 - d / 2, 9, 0.25);
  const auto density = panels.sample([](double m) { return std::exp(log_normal_density(m)); });
  const auto above = panels.sample([](double m) { return std::exp(log_normal_tail(m)); });
  const auto far_above = panels.sample([d](double m) { return std::exp(log_normal_tail(m + d)); });
  Panels::Values lowest = density;
  Panels::Values crossing(lowest.size());
  for (std::size_t group = 1; group < groups; ++group) {
    Panels::Values higher = lowest;
    panels.integrate_upwards(higher);
    for (std::size_t i = 0; i < lowest.size(); ++i) {
      crossing[i] += lowest[i] * far_above[i];
      lowest[i] = lowest[i] * (above[i] - far_above[i]) + density[i] * higher[i];
    }
  }
  return std::log(panels.integrate_upwards(crossing));
}

// For d < 0 the neighbouring pairs imply all the others, so the maximum is below d just when some
// shifted variables descend. That has a chance under ½, so its complement loses nothing.
double negative_log_tail(const std::vector<int>& sizes, double d) {
  if (d < -20) return 0;
  std::vector<double> means{0};
  std::vector<double> edges;
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    if (j > 0)
      means.push_back(means.back() - d * std::sqrt((1.0 / sizes[j - 1] + 1.0 / sizes[j]) / 2));
    for (int z = -9; z <= 9; ++z) edges.push_back(means[j] + z / std::sqrt(sizes[j]));
  }
  std::ranges::sort(edges);
  const Panels panels(edges);
  Panels::Values chain(panels.points().size(), 1);
  double descending = 1;
  for (std::size_t j = 0; j < sizes.size() && descending > 1e-17; ++j) {
    const double precision = std::sqrt(sizes[j]);
    for (std::size_t i = 0; i < chain.size(); ++i) {
      chain[i] *=
          precision * std::exp(log_normal_density((panels.points()[i] - means[j]) * precision));
    }
    descending = panels.integrate_upwards(chain);
  }
  return std::log1p(-descending);
}

}  // namespace

LawPointer hayter_law(const std::vector<int>& sizes) {
  const std::function<double(double)> upper =
      is_by_faces(sizes, false)
          ? unequal_pairs_log_tail(sizes, false)
          : [groups = sizes.size()](double d) { return equal_log_tail(groups, d); };
  return std::make_shared<Law>(
      [=](double d) { return d < 0 ? negative_log_tail(sizes, d) : upper(d); }, 2, 1);
}

}  // namespace exactrank::laws
