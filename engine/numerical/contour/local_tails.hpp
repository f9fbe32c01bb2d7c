// The ways to find the lower tails near a point: Cauchy's integral, a sweep, a sum over a few runs,
// and power sums.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "engine/model/two_samples.hpp"
#include "engine/numerical/contour/factor.hpp"
#include "engine/numerical/strata/sieve.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// Integrates on the circle through the saddle point. `tolerance` bounds each neglected part, as a
/// share of Chernoff's bound at x. Returns null if that would take more than about
/// `most_operations`.
std::unique_ptr<LocalTails> contour_tails(const Factors& factors, std::int64_t x, double tilt,
                                          double tolerance, double most_operations,
                                          const Context& context,
                                          const std::optional<StrataGrid>& grid = {});

Cost tilted_sweep_cost(const TwoSamples& samples, std::int64_t largest);

/// Sweeps in doubles for the tails up to the excess `largest`. `samples` must outlive them.
std::unique_ptr<LocalTails> tilted_sweep(const TwoSamples& samples, std::int64_t largest,
                                         double tilt, const Context& context);

/// The cost of one tail, which is beyond any limit unless the runs are few.
Cost few_runs_cost(const TwoSamples& samples, double tilt);
/// Sums over the runs' counts. The context must outlive the tails.
std::unique_ptr<LocalTails> few_runs(const TwoSamples& samples, double tilt,
                                     const Context& context);

class PowerSumTails : public LocalTails {
 public:
  /// Null where the series would not converge well. `factors` is the samples' own factor.
  static std::unique_ptr<PowerSumTails> plan(const TwoSamples& samples, const Factors& factors,
                                             std::int64_t x, double tilt, MemoryBudget& budget);

  [[nodiscard]] virtual Cost cost() const = 0;
  /// Call this before any `at_most`.
  virtual void evaluate(const Context& context) = 0;
};

}  // namespace exactrank::engine
