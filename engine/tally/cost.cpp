#include "engine/tally/cost.hpp"

#include <algorithm>
#include <cmath>

#include "engine/arithmetic/words.hpp"
#include "engine/model/approximate_counts.hpp"

namespace exactrank::engine {

double distinct_keys(const Kernel& kernel) {
  const Layout& layout = kernel.layout();
  double log_keys = 0;
  for (const Block& block : layout.blocks) {
    log_keys += block.repeat * log_table_count(block.sizes, block.ties());
  }
  const bool complete = std::ranges::min(layout.blocks.front().sizes) > 0;
  if (kernel.traits().summary.kind == SummaryKind::rank_sums && complete &&
      kernel.traits().summary.part_count() == 1) {
    log_keys =
        std::min(log_keys, log_rank_sum_vectors(layout.blocks.front().sizes, dilation_of(layout)));
  }
  const double mirror = kernel.traits().mirror_invariant && !layout.tied() ? 2 : 1;
  return 1 +
         std::min(capped_exp(log_keys - kernel.log_symmetry()) / mirror, kernel.traits().key_count);
}

Cost tally_cost(const Job& job, double items) {
  const Kernel& kernel = *job.kernel;
  const double words = estimated_digits(kernel.layout().log_total());
  Cost cost{.parallel = items * (2 * kernel.traits().key_operations + words), .serial = 3e4};
  const auto asked =
      static_cast<double>(job.question.alphas.size() + job.question.thresholds.size());
  const double keys = std::min(items, distinct_keys(kernel));
  const double sorted = job.question.whole ? keys : std::min(keys, 3 * asked * std::sqrt(items));
  cost.serial += sorted * (100 + 10 * words);
  cost.bytes = sorted * (100 + 48 * words);
  if (job.question.whole) {  // exact values, and the caller's use of them
    cost.serial += keys * (3000 + 100 * words * words);
    cost.bytes += keys * (200 + 8 * words);
  }
  return cost;
}

}  // namespace exactrank::engine
