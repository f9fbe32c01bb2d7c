// One population's climb, which gives an unbiased estimate of the tail at every threshold on its
// way.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/simulation/tempering/ladder.hpp"

namespace exactrank::engine {

/// Thresholds, and where they stand on a ladder.
struct Targets : Thresholds {
  Targets(const Kernel& kernel, std::vector<Value> values, const Ladder& ladder);

  std::vector<std::size_t> levels;  ///< where each is commonly reached
  std::vector<double> log_units;    ///< its tail is held as a multiple of e to this
};

struct BatchEstimate {
  std::vector<double> tails;        ///< in the thresholds' units
  std::vector<std::uint64_t> hits;  ///< the looks that found each reached
  std::uint64_t looks = 0;
};

/// One thread's batches.
class BatchRunner {
 public:
  BatchRunner(const Kernel& kernel, const Places& places, const Ladder& ladder,
              const Targets& targets, std::size_t size, const Context& context)
      : ladder_(&ladder),
        targets_(&targets),
        judge_(kernel, targets),
        population_(kernel, places, size, context) {}

  /// Climbs as far as the level `top`, with `patience` times the ladder's moves.
  BatchEstimate run(std::size_t top, std::size_t patience, Random random);

 private:
  const Ladder* ladder_;
  const Targets* targets_;
  Judge judge_;
  Population population_;
};

}  // namespace exactrank::engine
