// What a test that could not have rejected would need.
#include <optional>
#include <vector>

#include "analysis/procedures.hpp"
#include "inference/calculation.hpp"
#include "inference/checked_design.hpp"

namespace exactrank::analysis {

std::optional<int> sufficient_size(const kernels::Definition& definition, const Design& design,
                                   bool folded, const Rational& alpha, const Options& options) {
  constexpr int largest_size = 60;
  inference::Budget budget = inference::budgets::reach;
  // Shuffles tell whether the largest value is rare, unless alpha is very small.
  if (alpha * 200 < 1) budget.simulation = 0;
  if (!design.cells.empty() || definition.binary || definition.scores_values()) return {};
  for (int size = 2; size <= largest_size; ++size) {
    Design untied = design.sizes.empty()
                        ? Design::two_way(design.treatments, size, design.replicates)
                        : Design::one_way(std::vector(design.sizes.size(), size));
    untied.peak = design.peak;
    untied.one_sided = design.one_sided;
    inference::Query query{inference::check_design(definition, untied), {.alphas = {alpha}}};
    query.design.folded = folded;
    const inference::SharedNull null = inference::side_result(definition, query, budget, options);
    if (null == nullptr) break;
    if (null->boundary(alpha)) return size;
  }
  return {};
}

}  // namespace exactrank::analysis
