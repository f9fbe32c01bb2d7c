// Each weight is an estimate, in nanoseconds with AVX2, for the step beside it.
#include "engine/simulation/lanes/cost.hpp"

#include <cmath>

#include "engine/simulation/lanes/lanes.hpp"

namespace exactrank::engine {

LaneOperations::LaneOperations(const Kernel& kernel) {
  const Kernel::Traits& traits = kernel.traits();
  const auto groups = static_cast<double>(kernel.layout().groups());
  const auto values = static_cast<double>(kernel.layout().observations());
  const double pairs = groups * (groups - 1) / 2;
  double runs = 0;
  for (const Block& block : kernel.layout().blocks)
    runs += static_cast<double>(block.repeat) * static_cast<double>(block.run_count());
  const double statistic =
      traits.weighted_sums
          ? 0.3 * (groups + static_cast<double>(traits.weighted_sums->contrasts.size()))
      : traits.pair_maximum ? 1 + 0.8 * pairs
                            : 6 + traits.key_operations;
  draw = values * (0.8 + 0.1 * groups);
  bytes = values * (sizeof(Ints) + 40);
  if (traits.summary.kind == SummaryKind::rank_sums) {
    load = 0.8 * values + statistic;
    step = 6 + statistic;
    return;
  }
  if (traits.summary.kind == SummaryKind::placements) {
    load = 0.3 * values + 5 * runs + statistic;
    step = 10 + 5 * std::log2(runs) + statistic;
    bytes += 4 * runs * 5 * sizeof(Reals);
    return;
  }
  const auto forms = static_cast<double>(traits.summary.forms.size());
  const double per_pair = kernel.layout().tied() && traits.pair_maximum ? 2 : 1;
  load = 0.1 * values * groups + runs * (0.4 * groups + 0.25 * per_pair * pairs) +
         0.2 * pairs * forms + statistic;
  step = 4 + groups * (1 + 0.2 * std::log2(runs)) + statistic +
         (traits.pair_maximum ? 0.6 * per_pair * pairs : 0.7 * groups * forms);
  bytes += 4 * pairs * sizeof(Reals) + 2 * runs * groups * sizeof(Ints);
}

}  // namespace exactrank::engine
