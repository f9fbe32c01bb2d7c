// The power of the sign test under a shift: the number of positive differences is binomial.
#include <boost/math/distributions/binomial.hpp>
#include <optional>

#include "analysis/power/experiment.hpp"

namespace exactrank::analysis {
namespace {

PowerPoint sum_binomial_tails(const Experiment& experiment, const engine::Context& context) {
  const int pairs = experiment.design.blocks;
  const std::optional<Alternative> alternative = experiment.test_options().alternative;
  const Rational& alpha = experiment.options.alpha;
  const BigInt most = (numerator(alpha) << pairs) / denominator(alpha) /
                      (alternative == Alternative::two_sided ? 2 : 1);
  // The test rejects where the rarer sign has fewer differences than this.
  int fewest = 0;
  for (BigInt ways = 1, tail = 1; tail <= most; tail += ways) {
    context.check();
    ways = ways * (pairs - fewest) / (fewest + 1);
    ++fewest;
  }
  if (fewest == 0) return {experiment.design};
  const auto power_at = [&](double positive) {
    const auto tail = [&](double own) {
      return cdf(boost::math::binomial(pairs, own), fewest - 1);
    };
    return (alternative == Alternative::greater ? 0 : tail(positive)) +
           (alternative == Alternative::less ? 0 : tail(1 - positive));
  };
  constexpr double rounding = 1e-10;
  return {experiment.design, power_at(1 - experiment.populations.law_of(0).below(0)), power_at(0.5),
          rounding};
}

}  // namespace

PowerAttempt by_signs(const Experiment& experiment) {
  if (experiment.definition.info.statistic != Statistic::sign ||
      experiment.populations.scenario().shifts.empty())
    return {};
  const double pairs = experiment.design.blocks;
  return power_attempt(
      "binomial", {.serial = pairs * pairs / 10},
      [&experiment](const auto& context) { return sum_binomial_tails(experiment, context); });
}

}  // namespace exactrank::analysis
