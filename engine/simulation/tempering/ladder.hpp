// The ladder of tilts, and the batches of allocations that climb it.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/simulation/tempering/population.hpp"
#include "engine/simulation/thresholds.hpp"

namespace exactrank::engine {

struct Ladder {
  struct Level : Rung {
    double mean_height = 0;
    double log_normaliser = 0;
    double median = 0;    ///< of the statistic
    double log_tail = 0;  ///< from that median on, roughly
    PilotValues sample{};
  };

  /// The first level whose median reaches x; or the last.
  [[nodiscard]] std::size_t level_of(double x) const;

  Heights heights;
  std::vector<Level> levels;
  double operations = 0;  ///< that the pilot took
};

/// The pilot climbs until its median is at least `value` and has a tail of at most e^`log_tail`,
/// or it can get no higher, or has taken `most_operations`.
struct Summit {
  double value;
  double log_tail;
  double most_operations;
};

Ladder climb(const Kernel& kernel, const Places& places, const Summit& summit, Random random,
             const Context& context);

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
