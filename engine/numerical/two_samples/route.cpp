// The route for the rank sum of two groups, with any ties.
#include <algorithm>
#include <array>

#include "engine/numerical/contour/local_tails.hpp"
#include "engine/numerical/contour/shortfall.hpp"

namespace exactrank::engine {
namespace {

/// Where nothing decays, a tail takes the cheapest of a transform, a sweep and a sum over the runs.
Cost two_samples_cost(const TwoSamples& samples) {
  constexpr Cost per_run{1e4, 2000, 150};
  constexpr Cost per_value{0, 20, 30};
  constexpr Cost per_deviation{5000, 0, 480};  // A transform has ten frequencies to each.
  const double values = samples.size();
  Cost cost = per_run * static_cast<double>(samples.runs().size());
  cost += per_value * values;
  if (samples.chosen() * (1 - std::ranges::max(samples.runs()) / values) >= decaying_sample)
    return cost;
  const std::array ways{per_deviation * samples.deviation(),
                        tilted_sweep_cost(samples, samples.range() / 2),
                        few_runs_cost(samples, 2 / (samples.deviation() + 1))};
  return cost += *std::ranges::min_element(ways, {}, &Cost::operations);
}

}  // namespace

Route two_samples_route() {
  const auto cost = [](const Job& job) {
    return cost_of_tails(job, two_samples_cost(two_sample_form(*job.kernel).value().samples));
  };
  const auto solve = [](const Job& job, const Context& context) {
    const TwoSampleForm form = two_sample_form(*job.kernel).value();
    return solve_product(job.question, FormOrder(*job.kernel),
                         {of_two_samples(form, 1), of_two_samples(form, -1)}, context);
  };
  return {"two-samples", has_product_form<ProductForm::two_samples>, cost, solve};
}

}  // namespace exactrank::engine
