// What a test that could not have rejected would need.
#include <optional>
#include <vector>

#include "analysis/procedures.hpp"
#include "inference/calculation.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::analysis {

std::optional<int> sufficient_size(const kernels::Definition& definition, const Design& design,
                                   bool folded, const Rational& alpha, const Options& options) {
  constexpr int largest_size = 60;
  inference::Budget budget = inference::budgets::reach;
  // Shuffles tell whether the largest value is rare, unless alpha is very small.
  if (alpha * 200 < 1) budget.simulation = 0;
  if (design.as<Design::Strata>() != nullptr || definition.binary || definition.scores_values() ||
      definition.info.of_categories())
    return {};
  for (int size = 2; size <= largest_size; ++size) {
    const auto* complete = design.as<Design::Complete>();
    Design untied = design.as<Design::OneWay>() != nullptr
                        ? Design::one_way(std::vector(design.groups(), size))
                        : Design::two_way(design.groups(), size,
                                          complete != nullptr ? complete->replicates : 1);
    untied.peak = design.peak;
    untied.one_sided = design.one_sided;
    untied.two_sided = design.two_sided;
    untied.variance = design.variance;
    inference::Query query{inference::check_design(definition, untied), {.alphas = {alpha}}};
    query.design.folded = folded;
    const inference::SharedNull null = inference::side_result(definition, query, budget, options);
    if (null == nullptr) break;
    if (null->boundary(alpha)) return size;
  }
  return {};
}

}  // namespace exactrank::analysis
