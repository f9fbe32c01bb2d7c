// What a test that could not have rejected would need.
#include <optional>
#include <vector>

#include "analysis/procedures.hpp"
#include "exactrank/errors.hpp"
#include "inference/calculation.hpp"
#include "inference/checked_design.hpp"

namespace exactrank::analysis {

inference::SharedNull if_quick(const kernels::Definition& definition, const inference::Query& query,
                               Method method, double most_operations, const Options& options) try {
  const Options resources{
      .threads = options.threads, .memory = options.memory, .cancel = options.cancel};
  inference::Calculation plan(definition, {query}, resources, method);
  return plan.outline().operations <= most_operations ? plan.run() : nullptr;
} catch (const LimitExceeded&) {
  return nullptr;
}

std::optional<int> sufficient_size(const kernels::Definition& definition, const Design& design,
                                   bool folded, const Rational& alpha, const Options& options) {
  constexpr int largest_size = 60;
  constexpr double most_operations = 2e8;  // This is about a fifth of a second.
  if (!design.cells.empty() || definition.binary || definition.scores_values()) return {};
  for (int size = 2; size <= largest_size; ++size) {
    Design untied = design.sizes.empty()
                        ? Design::two_way(design.treatments, size, design.replicates)
                        : Design::one_way(std::vector(design.sizes.size(), size));
    untied.peak = design.peak;
    untied.one_sided = design.one_sided;
    inference::Query query{inference::check_design(definition, untied), {.alphas = {alpha}}};
    query.design.folded = folded;
    inference::SharedNull null =
        if_quick(definition, query, Method::exact, most_operations, options);
    // Shuffles tell whether the largest value is rare, unless alpha is very small.
    if (null == nullptr && alpha * 200 >= 1)
      null = if_quick(definition, query, Method::monte_carlo, most_operations, options);
    if (null == nullptr) break;
    if (null->boundary(alpha)) return size;
  }
  return {};
}

}  // namespace exactrank::analysis
