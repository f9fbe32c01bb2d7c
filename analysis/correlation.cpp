// What two variables give to a test of their correlation.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "analysis/effects/effects.hpp"
#include "analysis/summary.hpp"
#include "engine/model/trend.hpp"
#include "laws/law.hpp"

namespace exactrank::analysis {

std::vector<engine::Coordinate> correlation_summary(const Sample& sample,
                                                    const inference::Query& query, bool negated) {
  const std::size_t grouping = query.design.grouped_by_second ? 1 : 0;
  std::vector<int> group_of(sample.block(grouping).size());
  int groups = 0;
  for_each_run(sample.block(grouping), [&](std::span<const Observation> run, int /*length*/) {
    for (const Observation& own : run) group_of[own.unit] = groups;
    ++groups;
  });
  // Two groups have rank sums, of which the second is the form.
  const engine::Form two_groups = engine::Form::of_order(2);
  const engine::Form* trend = query.kernel->traits().summary.trend();
  engine::TrendSum sum(trend == nullptr ? two_groups : *trend);
  auto above = static_cast<int>(group_of.size());
  int below = 0;
  for_each_run(sample.block(1 - grouping), [&](std::span<const Observation> run, int length) {
    sum.add_run(below - (above -= length), [&](const auto& visit) {
      for (const Observation& own : run) visit(group_of[own.unit], 1);
    });
    below += length;
  });
  const engine::Coordinate form = negated ? -sum.value() : sum.value();
  return trend == nullptr ? std::vector{-form, form} : std::vector{form};
}

// On Fisher's scale a correlation is nearly normal. A perfect one is moved in by the least step
// that it could take, about 1/N², so that its interval has some width.
void add_correlation(const Trial& trial, TestResult& result) {
  using enum Alternative;
  const double units = result.design.blocks;
  Correlation& found = result.correlation.emplace(Correlation{result.value});
  const double error = trial.definition.z_error(result.value, units);
  if (!std::isfinite(error) || trial.sample.all_tied()) return;
  const double miss = to_double(result.alpha) / (result.alternative == two_sided ? 2 : 1);
  const double reach = laws::normal_law(0, 1, false)->critical(std::log(miss)) * error;
  const double most = 1 - 2 / (units * units);
  const double z = std::atanh(std::clamp(result.value, -most, most));
  if (result.alternative != less && result.value > -most) found.low = std::tanh(z - reach);
  if (result.alternative != greater && result.value < most) found.high = std::tanh(z + reach);
  if (result.reject == (found.low > 0 || found.high < 0)) return;
  result.notes.emplace_back(
      "The test and the correlation's interval disagree, because the interval is a large-sample "
      "one. The p decides.");
}

}  // namespace exactrank::analysis
