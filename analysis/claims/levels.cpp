// How high each group lies. A group that is mostly in high strata must not seem high for that.
#include <vector>

#include "analysis/claims/claims.hpp"
#include "analysis/normal_theory/linear_model.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::analysis {

bool is_balanced(const Sample& sample) {
  if (sample.blocks() < 2) return true;
  const engine::Counts first = sample.margins(0).sizes;
  for (std::size_t b = 1; b < sample.blocks(); ++b) {
    if (sample.margins(b).sizes != first) return false;
  }
  return true;
}

std::vector<double> levels_of(const Sample& sample, bool by_values) try {
  connected_design(sample);
  return additive_effects(by_values ? sample : sample.in_ranks());
} catch (const InvalidInput&) {
  return {};
}

}  // namespace exactrank::analysis
