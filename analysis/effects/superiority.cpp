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
#include "laws/law.hpp"

namespace exactrank::analysis {
namespace {

/// A value's placement is the share of the other cell that lies below it.
struct Placements {
  Placements(std::span<const Column::Run> own, std::span<const Column::Run> other)
      : size(static_cast<double>(size_of(own))) {
    const auto others = static_cast<double>(size_of(other));
    auto next = other.begin();
    double below = 0;
    double seen = 0;
    double sum = 0;
    for (const auto& [value, whole_count] : own) {
      while (next != other.end() && next->value < value)
        below += static_cast<double>(next++->count);
      const double tied =
          next != other.end() && next->value == value ? static_cast<double>(next->count) : 0;
      const auto count = static_cast<double>(whole_count);
      const double step = seen == 0 ? 0 : (below + tied / 2 - sum / seen) / others;
      squares += step * step * count * seen / (seen + count);
      seen += count;
      sum += count * (below + tied / 2);
    }
    mean = sum / (size * others);
  }

  double size;
  double mean = 0;
  double squares = 0;  ///< These are summed about the mean, by Welford's updates.
};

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
  double sum = 0;
  std::array<double, 2> group_variances{};
  double squared_variances = 0;  // Each is divided by its degrees of freedom.
  double by_pair = 0;            // These two are the terms of Newcombe's variance.
  double by_shared_value = 0;
  bool has_variances = true;
  for (std::size_t block = 0; block < a.ends.size(); ++block) {
    if (a.block(block).empty() || b.block(block).empty()) continue;
    const Placements first(a.block(block), b.block(block));
    const Placements second(b.block(block), a.block(block));
    const double pairs = first.size * second.size;
    const double weight = pairs / (first.size + second.size + 1);
    weights += weight;
    sum += weight * second.mean;
    by_pair += weight * weight / pairs;
    by_shared_value += weight * weight / pairs * ((first.size + second.size) / 2 - 1);
    for (std::size_t j = 0; const Placements& own : {first, second}) {
      has_variances = has_variances && own.size > 1;
      if (!has_variances) break;
      const double part = weight * weight * own.squares / (own.size - 1) / own.size;
      group_variances.at(j++) += part;
      squared_variances += part * part / (own.size - 1);
    }
  }
  if (weights == 0) return {};
  const double variance = group_variances[0] + group_variances[1];
  const double estimate = std::min(1.0, sum / weights);
  const double log_miss = std::log(std::max(miss, 1e-300));
  if (has_variances && std::ranges::min(group_variances) > 0) {
    const double t =
        laws::student_law(variance * variance / squared_variances, false)->critical(log_miss);
    const double factor =
        std::exp(std::min(700.0, t * std::sqrt(variance) / weights / (estimate * (1 - estimate))));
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
