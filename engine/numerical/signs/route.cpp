// The route for pairs, each of which adds its score or takes it away.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "engine/numerical/contour/factors.hpp"
#include "engine/numerical/contour/shortfall.hpp"

namespace exactrank::engine {
namespace {

/// Each pair adds its larger score to the form, or takes it away.
Shortfall of_signs(const Layout& layout) {
  std::vector<SignedRun> runs;
  Shortfall count{.step = 0, .symmetric = true};
  for (const Block& block : layout.blocks) {
    if (block.run_count() < 2) continue;
    const Coordinate score = block.runs().back().score;
    runs.push_back({score, block.repeat});
    count.top += score * block.repeat;
    count.step = std::gcd(count.step, 2 * score);
  }
  count.step = std::max<Coordinate>(count.step, 2);
  for (SignedRun& run : runs) run.score /= count.step / 2;
  if (!runs.empty()) count.factors.push_back(signs_factor(std::move(runs)));
  return count;
}

Cost signs_cost(const Layout& layout) {
  constexpr Price point{300, 25};  // It grows with the runs.
  constexpr Cost per_run{0, 1500, 500};
  constexpr double points_per_deviation = 6;
  constexpr double decaying_values = 8 * decaying_sample;
  const auto runs = static_cast<double>(layout.blocks.size());
  double variance = 0;
  for (const Block& block : layout.blocks)
    variance += block.repeat * std::pow(block.weight * block.stretch(), 2) / 4;
  const bool decays = static_cast<double>(layout.observations()) >= decaying_values;
  return Cost{point(runs) * (decays ? few_points : points_per_deviation * std::sqrt(variance))} +=
         per_run * runs;
}

}  // namespace

Route signs_route() {
  const auto cost = [](const Job& job) {
    return cost_of_tails(job, signs_cost(job.kernel->layout()));
  };
  const auto solve = [](const Job& job, const Context& context) {
    const Layout& layout = job.kernel->layout();
    return solve_product(job.question, FormOrder(*job.kernel), {of_signs(layout), of_signs(layout)},
                         context);
  };
  return {"signs", has_product_form<ProductForm::signs>, cost, solve};
}

}  // namespace exactrank::engine
