// Far tails, to a stated precision.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/model/job.hpp"
#include "engine/model/kernel.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"
#include "engine/simulation/precision.hpp"

namespace exactrank::engine {

struct TemperedTail {
  double log_p;
  /// The 99% interval is within this share of p.
  double relative_error;
  /// If there are none, the tail is that of the highest value seen, and so only a bound.
  std::uint64_t hits;
  std::uint64_t looks;
};

struct TemperedAnswer {
  struct Critical {
    Value value;
    Value below;  ///< the last value that was seen before it
    TemperedTail level;
  };
  std::vector<TemperedTail> tails;                 ///< for each threshold
  std::vector<std::optional<Critical>> criticals;  ///< for each alpha
};

/// The statistic must take two values or more. The result depends on the seed, and not on the
/// threads. With thresholds, the levels of critical values get no work of their own.
TemperedAnswer temper(const Job& job, const Precision& precision, std::uint64_t seed,
                      const Context& context);

/// The allocations in a population. With fewer, a batch's estimate is too skewed.
inline constexpr std::size_t batch_size = 256;
/// The spread of fewer batches is too uncertain to stop on.
inline constexpr std::size_t least_batches = 20;

/// A look at an allocation costs as much as several moves, and tells little if it follows closely
/// on another.
inline std::size_t legs_for(double moves) {
  return static_cast<std::size_t>(std::clamp(moves / 12, 1.0, 8.0));
}

/// Returns the operations that take one allocation through a rung.
double rung_operations(const Kernel& kernel, double moves);

/// Returns the cost of a tail of about e^`log_p`, to this relative error.
Cost tempering_cost(const Kernel& kernel, double log_p, double precision);

}  // namespace exactrank::engine
