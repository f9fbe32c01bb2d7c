// What the t test, or the F test, would answer: its power is a tail of a noncentral law.
#include <algorithm>
#include <boost/math/distributions/non_central_f.hpp>
#include <boost/math/distributions/non_central_t.hpp>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include "analysis/power/experiment.hpp"

namespace exactrank::analysis {

std::optional<double> normal_theory_power(const Experiment& experiment) {
  const StatisticInfo& info = experiment.definition.info;
  const std::vector<double> shifts = experiment.populations.normal_shifts();
  if (shifts.empty() || info.compares_spread) return {};
  double distance = 0;
  for (int b = 0; b < experiment.design.blocks; ++b) {
    const engine::Counts sizes = experiment.design.sizes(b);
    const double mean = std::inner_product(sizes.begin(), sizes.end(), shifts.begin(), 0.0) /
                        std::max(1, std::reduce(sizes.begin(), sizes.end()));
    for (std::size_t j = 0; j < sizes.size(); ++j)
      distance += sizes[j] * std::pow(shifts[j] - mean, 2);
  }
  const auto between = static_cast<double>(shifts.size() - 1);
  const double within = experiment.observations() - experiment.design.blocks - between;
  if (within < 1) return {};
  if (distance == 0) return to_double(experiment.options.alpha);  // Boost's complement errs here.
  const double log_alpha = std::log(to_double(experiment.options.alpha));
  const double critical = laws::f_law(between, within)->critical(log_alpha);
  // So far out, the test fails only if the mean or the spread strays by eight deviations. Further
  // out Boost's series underflow, or need more terms than they can count.
  const double certain = 8 + std::sqrt(between * critical) * (1 + 8 / std::sqrt(within));
  distance = std::min({distance, certain * certain, 1e7});
  const std::optional<Alternative> alternative = experiment.test_options().alternative;
  if (between > 1 || alternative == Alternative::two_sided)
    return cdf(complement(boost::math::non_central_f(between, within, distance), critical));
  // In a trend, or against a control, the later group is the one that is greater.
  const bool of_first = info.alternatives.front() == Alternative::two_sided && !info.has_control;
  const bool as_claimed =
      (shifts[0] > shifts[1]) == (of_first == (alternative == Alternative::greater));
  return cdf(
      complement(boost::math::non_central_t(within, std::sqrt(distance) * (as_claimed ? 1 : -1)),
                 laws::student_law(within, false)->critical(log_alpha)));
}

}  // namespace exactrank::analysis
