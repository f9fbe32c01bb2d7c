// Lower tails of a two-sample rank sum where few of the sample lie outside the longest run of ties,
// and those few among many scores. The contour's bound then skips nothing, and a sweep is too long.
#pragma once

#include <cstdint>
#include <memory>

#include "engine/model/two_samples.hpp"
#include "engine/numerical/factor.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

class PowerSumTails : public LocalTails {
 public:
  /// Null where the series would not converge well. `factors` is the samples' own factor.
  static std::unique_ptr<PowerSumTails> plan(const TwoSamples& samples, const Factors& factors,
                                             std::int64_t x, double tilt, MemoryBudget& budget);

  [[nodiscard]] virtual Cost cost() const = 0;
  /// Before any `at_most`.
  virtual void evaluate(const Context& context) = 0;
};

}  // namespace exactrank::engine
