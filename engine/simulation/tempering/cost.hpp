// What tempering is expected to take.
#pragma once

#include <algorithm>
#include <cstddef>

#include "engine/model/kernel.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// The allocations in a population. With fewer, a batch's estimate is too skewed.
inline constexpr std::size_t batch_size = 256;
/// The spread of fewer batches is too uncertain to stop on.
inline constexpr std::size_t least_batches = 20;

/// A look at an allocation costs as much as several moves, and tells little if it follows closely
/// on another.
inline std::size_t legs_for(double moves) {
  return static_cast<std::size_t>(std::clamp(moves / 12, 1.0, 8.0));
}

/// To take one allocation through a rung.
double rung_operations(const Kernel& kernel, double moves);

/// For a tail of about e^`log_p`, to this relative error.
Cost tempering_cost(const Kernel& kernel, double log_p, double precision);

}  // namespace exactrank::engine
