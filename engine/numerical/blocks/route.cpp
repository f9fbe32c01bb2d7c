// The route for a form in blocks. Each block is counted exactly, and its counts are its factor.
#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/exact/count_sweep/form_sweep.hpp"
#include "engine/numerical/contour/shortfall.hpp"

namespace exactrank::engine {
namespace {

Cost blocks_cost(const Job& job) {
  constexpr double tilting_a_term = 1000;
  constexpr Price point{300, 4};  // It grows with the terms of the longest block.
  constexpr double points_per_deviation = 4;
  const Kernel& kernel = *job.kernel;
  if (kernel.layout().groups() > most_swept_groups) return {.serial = capped_exp(HUGE_VAL)};
  Cost once;
  const Form whole = *single_form(kernel);
  double variance = 0;
  double longest = 0;
  double terms = 0;
  for (const Block& block : kernel.layout().blocks) {
    once.then(form_sweep_cost(BlockForm(whole, block)));
    const double reach =
        static_cast<double>(whole.reach(block.sizes)) * block.weight * block.stretch();
    variance += block.repeat * reach * reach / block.size();
    longest = std::max(longest, reach);
    terms += reach;
  }
  return once.then(cost_of_tails(
      job, {points_per_deviation * std::sqrt(variance) * point(longest), tilting_a_term * terms}));
}

NumericalAnswer solve_blocks(const Job& job, const Context& context) {
  const Form form = single_form(*job.kernel).value();
  std::vector<BlockChances> blocks;
  for (const Block& block : job.kernel->layout().blocks)
    blocks.push_back(chances_of(form, block, context));
  return solve_product(job.question, FormOrder(*job.kernel),
                       {of_blocks(blocks, 1), of_blocks(blocks, -1)}, context);
}

}  // namespace

Route blocks_route() {
  return {"blocks", has_product_form<ProductForm::blocks>, blocks_cost, solve_blocks};
}

}  // namespace exactrank::engine
