// What tempering is expected to take.
#include "engine/simulation/lanes/chains.hpp"
#include "engine/simulation/tempering/tempering.hpp"

#include <algorithm>
#include <cmath>

namespace exactrank::engine {

double rung_operations(const Kernel& kernel, double moves) {
  constexpr Price resampling{40, 30};  // It grows with the legs of the moves.
  const LaneOperations lanes(kernel);
  const auto copying = static_cast<double>(kernel.layout().observations());
  return copying + lanes.load + moves * lanes.step +
         resampling(static_cast<double>(legs_for(moves)));
}

// As pilots find them on real data: rungs are a little under half a deviation apart, and each has
// about two moves for each value. Each adds 0.3 to the relative variance for one allocation; twice
// that for a maximum, whose tail has several modes.
Cost tempering_cost(const Kernel& kernel, double log_p, double precision) {
  constexpr Price rungs_to{1, 2.3};
  constexpr Price variance_after{1, 0.3};
  constexpr double quantile = 2.7;  // This is Student's, for 99% and a few dozen batches.
  const auto values = static_cast<double>(kernel.layout().observations());
  const double deviate = std::sqrt(-2 * std::max(log_p, -kernel.layout().log_total()));
  const double rungs = rungs_to(deviate);
  const double variance = variance_after(rungs) * (kernel.traits().pair_maximum ? 2 : 1);
  const double allocations = std::max<double>(
      least_batches * batch_size, variance * std::pow(quantile / std::log1p(precision), 2));
  const double each = rungs * rung_operations(kernel, 2 * values);
  return {.parallel = allocations * each,
          .serial = 2 * batch_size * each,
          .bytes = 2 * (LaneOperations(kernel).bytes + 8 * values * batch_size)};
}

}  // namespace exactrank::engine
