// What a tally would cost.
#include <algorithm>
#include <cmath>

#include "engine/arithmetic/words.hpp"
#include "engine/model/approximate_counts.hpp"
#include "engine/tally/tally.hpp"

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
  constexpr double set_up = 3e4;
  constexpr double sorted_per_root = 3;  // Each threshold has about this times √items keys near it.
  constexpr Price sorting_a_key{100, 10};  // These grow with the words, or with their products.
  constexpr Price sorted_bytes{100, 48};
  constexpr Price exact_value{3000, 100};
  constexpr Price value_bytes{200, 8};
  const Kernel& kernel = *job.kernel;
  const double words = estimated_digits(kernel.layout().log_total());
  Cost cost{.parallel = items * (2 * kernel.traits().key_operations + words), .serial = set_up};
  const auto asked =
      static_cast<double>(job.question.alphas.size() + job.question.thresholds.size());
  const double keys = std::min(items, distinct_keys(kernel));
  const double sorted =
      job.question.whole ? keys : std::min(keys, sorted_per_root * asked * std::sqrt(items));
  cost.serial += sorted * sorting_a_key(words);
  cost.bytes = sorted * sorted_bytes(words);
  if (job.question.whole) {
    cost.serial += keys * exact_value(words * words);
    cost.bytes += keys * value_bytes(words);
  }
  return cost;
}

}  // namespace exactrank::engine
