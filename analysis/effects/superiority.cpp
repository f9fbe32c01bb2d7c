// The probability of superiority θ is the mean of the blocks' shares, with van Elteren's weights
// mn/(m + n + 1). Its interval is Brunner and Munzel's (2000) on the logit scale, with
// Satterthwaite's degrees of freedom. That needs the variances of the placements. Where a cell is
// too small to give one, or a group's vanish, the interval is Newcombe's (2006, method 5), whose
// variance depends on θ alone; for one value in each cell, that is Wilson's interval for a
// proportion.
#include <boost/math/tools/roots.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "analysis/effects/effects.hpp"
#include "analysis/effects/placements.hpp"
#include "laws/law.hpp"

namespace exactrank::analysis {
namespace {

/// The end on this side, −1 or 1, is where |estimate − θ| reaches z of θ's own standard errors.
template <class Variance>
double score_end(double estimate, double z, int side, const Variance& variance_at) {
  const auto excess = [&](double theta) {
    return side * (theta - estimate) - z * std::sqrt(variance_at(theta));
  };
  const double end = side > 0 ? 1 : 0;
  // An estimate of 0 or 1 is a root itself, so the search starts just beside it.
  const double start = std::lerp(estimate, end, 1e-15);
  if (excess(start) >= 0) return estimate;
  return boost::math::tools::bisect(excess, std::min(start, end), std::max(start, end),
                                    boost::math::tools::eps_tolerance<double>())
      .first;
}

}  // namespace

Superiority superiority_of(const Column& a, const Column& b, double miss) {
  double weights = 0;
  double by_pair = 0;  // These two are the terms of Newcombe's variance.
  double by_shared_value = 0;
  for (std::size_t block = 0; block < a.ends.size(); ++block) {
    const auto m = static_cast<double>(size_of(a.block(block)));
    const auto n = static_cast<double>(size_of(b.block(block)));
    const double weight = m * n / (m + n + 1);
    weights += weight;
    by_pair += weight / (m + n + 1);
    by_shared_value += weight / (m + n + 1) * ((m + n) / 2 - 1);
  }
  if (weights == 0) return {};
  const OrderSum order = order_sum(a, b);
  const double estimate = std::clamp((weights + order.sum) / (2 * weights), 0.0, 1.0);
  const double log_miss = std::log(std::max(miss, 1e-300));
  if (order.has_variances && order.all_groups_vary) {
    const double t = laws::student_law(order.df, false)->critical(log_miss);
    const double factor = std::exp(std::min(
        700.0, t * std::sqrt(order.variance) / (2 * weights) / (estimate * (1 - estimate))));
    return {estimate, estimate / (estimate + (1 - estimate) * factor),
            estimate / (estimate + (1 - estimate) / factor)};
  }
  const double z = laws::normal_law(0, 1, false)->critical(log_miss);
  const auto variance_at = [&](double theta) {
    const double shared = (1 - theta) / (2 - theta) + theta / (1 + theta);
    return theta * (1 - theta) * (by_pair + by_shared_value * shared) / (weights * weights);
  };
  return {estimate, score_end(estimate, z, -1, variance_at),
          score_end(estimate, z, 1, variance_at)};
}

}  // namespace exactrank::analysis
