#include "engine/simulation/tempering/cost.hpp"

#include <cmath>

namespace exactrank::engine {

ClimbingCost::ClimbingCost(const Kernel& kernel, const Modes& modes) {
  constexpr double resampling = 40;
  constexpr double weighing = 30;
  constexpr double accepting = 2;
  const LaneOperations lanes(kernel);
  const auto values = static_cast<double>(kernel.layout().observations());
  const bool one_pair = !modes.pair_followed(0).empty();
  start_ = resampling + values + (one_pair ? 3 * values : lanes.load);
  step_ = lanes.swap + (modes.needs_values() ? lanes.statistic : 0) + modes.guide_operations +
          accepting;
  look_ = weighing + modes.share_operations + (one_pair ? lanes.load : lanes.statistic);
}

// As pilots find them on real data: rungs are a little under half a deviation apart, and each has
// about two moves for each value. Each adds 0.3 to the relative variance for one allocation.
Cost TemperingCost::operator()(double log_p, double relative_error) const {
  constexpr Price rungs_to{1, 2.3};
  constexpr Price variance_after{1, 0.3};
  constexpr double quantile = 2.7;  // This is Student's, for 99% and a few dozen batches.
  const Kernel& kernel = *kernel_;
  const auto count = static_cast<double>(modes_->size());
  const auto values = static_cast<double>(kernel.layout().observations());
  const double depth =
      std::min(std::log(count * modes_->copies(0)) - log_p, kernel.layout().log_total());
  const double rungs = rungs_to(std::sqrt(2 * depth));
  const auto size = static_cast<double>(population_size(*modes_, static_cast<std::size_t>(rungs)));
  const double allocations =
      std::max(least_allocations,
               variance_after(rungs) * std::pow(quantile / std::log1p(relative_error), 2));
  const double each = rungs * ClimbingCost(kernel, *modes_).rung(2 * values);
  return {.parallel = (allocations + (count - 1) * (2 + least_batches) * size) * each,
          .serial = 2 * size * each,
          .bytes = (1 + count) * (LaneOperations(kernel).bytes + 8 * values * size)};
}

}  // namespace exactrank::engine
