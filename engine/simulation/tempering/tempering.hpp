// Far tails, to a stated precision.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/model/job.hpp"
#include "engine/model/kernel.hpp"
#include "engine/runtime/context.hpp"
#include "engine/simulation/precision.hpp"

namespace exactrank::engine {

struct TemperedTail {
  double log_p;
  /// The 99% interval is within this share of p.
  double relative_error;
  /// If there are none, the threshold was not reached, and the tail is only a bound on p.
  std::uint64_t hits;
  std::uint64_t looks;
  /// If this is false, the work ran out while a few batches carried the estimate, and the interval
  /// cannot be held to 99%.
  bool steady = true;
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

/// The statistic must take two values or more. The work stays within the precision's limit. The
/// result depends on the seed, and not on the threads. With thresholds, the levels of critical
/// values get no work of their own.
TemperedAnswer temper(const Job& job, const Precision& precision, std::uint64_t seed,
                      const Context& context);

}  // namespace exactrank::engine
