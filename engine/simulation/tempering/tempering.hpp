// Far tails, to a stated precision.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/model/job.hpp"
#include "engine/model/kernel.hpp"
#include "engine/model/precision.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

struct TemperedAnswer {
  struct Critical {
    Value value;
    Value below;  ///< the last value that was seen before it
    WeightedTail level;
  };
  std::vector<WeightedTail> tails;                 ///< for each threshold
  std::vector<std::optional<Critical>> criticals;  ///< for each alpha
};

/// The statistic must take two values or more. The work stays within the precision's limit. The
/// result depends on the seed, and not on the threads. With thresholds, the levels of critical
/// values get no work of their own.
TemperedAnswer temper(const Job& job, const Precision& precision, std::uint64_t seed,
                      const Context& context);

}  // namespace exactrank::engine
