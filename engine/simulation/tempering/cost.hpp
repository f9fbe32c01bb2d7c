// How tempering divides its work, and what that takes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>

#include "engine/runtime/cost.hpp"
#include "engine/simulation/tempering/modes.hpp"

namespace exactrank::engine {

/// An estimate rests on at least this many allocations: 20 batches, if it has only one mode. The
/// spread of fewer is too uncertain to stop on.
inline constexpr double least_allocations = 20 * 256;
/// Every mode has at least this many batches, so that it has a spread.
inline constexpr std::size_t least_batches = 2;

/// Returns the allocations in a population that has so many rungs to climb. With fewer, an estimate
/// is too skewed; but the sum over several modes evens that out.
inline std::size_t population_size(const Modes& modes, std::size_t rungs) {
  const std::size_t size = std::max({std::size_t{64}, 256 / modes.size(), 2 * rungs});
  return size / lane_count * lane_count;
}

/// The operations that take one allocation up a ladder.
class ClimbingCost {
 public:
  ClimbingCost(const Kernel& kernel, const Modes& modes);

  /// Returns how often to look at an allocation during a rung's moves. A look costs as much as
  /// several moves, and tells little if it follows closely on another.
  [[nodiscard]] std::size_t legs(double moves) const {
    return static_cast<std::size_t>(std::clamp(moves * step_ / (3 * look_), 1.0, 8.0));
  }
  [[nodiscard]] double rung(double moves) const {
    return start_ + moves * step_ + look_ * static_cast<double>(legs(moves));
  }

 private:
  double start_;
  double step_;
  double look_;
};

/// What tempering is expected to take on one design.
class TemperingCost {
 public:
  explicit TemperingCost(const Kernel& kernel)
      : kernel_(&kernel), modes_(modes_of(kernel, InstructionSet::baseline)) {}

  /// Returns the cost of a tail of about e^`log_p`, to this relative error.
  Cost operator()(double log_p, double relative_error) const;

 private:
  const Kernel* kernel_;
  std::unique_ptr<Modes> modes_;
};

}  // namespace exactrank::engine
