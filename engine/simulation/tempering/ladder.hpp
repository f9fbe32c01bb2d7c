// The ladders of tilts, one for each mode, and the pilot runs that find them.
#pragma once

#include <cmath>
#include <vector>

#include "engine/simulation/tempering/population.hpp"
#include "engine/simulation/thresholds.hpp"

namespace exactrank::engine {

struct Ladder {
  struct Level : Rung {
    double mean_height = 0;
    double median = 0;    ///< This is the guide's.
    double log_tail = 0;  ///< The guide has about this tail at its median, with the mode's copies.
    double operations = 0;  ///< One allocation takes so many to get here.
    PilotValues sample{};
  };

  /// Returns the first level whose median reaches x; or the last.
  [[nodiscard]] std::size_t level_of(double x) const;
  [[nodiscard]] bool reaches(double x) const { return levels.back().median >= x; }
  /// Returns about ln of the guide's tail at x. That is −∞ where the ladder ends below x.
  [[nodiscard]] double log_tail(double x) const {
    return reaches(x) ? levels[level_of(x)].log_tail : -HUGE_VAL;
  }
  /// Returns ln of a bound on the mode's part of any tail beyond the ladder's end.
  [[nodiscard]] double log_beyond() const;

  Terrain terrain;
  bool capped;  ///< Its tilts have caps.
  Heights heights{};
  std::vector<Level> levels{};
  bool complete = false;  ///< The guide can get no higher.
  double operations = 0;  ///< The pilot took so many.
};

/// Says how high the pilots must climb.
struct Summit {
  /// A ladder must reach this value, unless its mode has less than `negligible` times that tail.
  double value;
  double negligible;
  /// It must also reach a tail as small as e to this.
  double log_tail;
  /// The pilots stop short if they and the first batches would take more than this.
  double most_operations;
};

/// Returns a ladder for each mode.
std::vector<Ladder> climb(const Kernel& kernel, const Places& places, const Modes& modes,
                          const Summit& summit, Random random, const Context& context);

/// Returns a ladder with caps that goes as far as this one, if `most_operations` allow.
Ladder climb_with_caps(const Ladder& old, double most_operations, Random random,
                       const Context& context);

/// Returns about ln of the whole tail at x.
double pilot_log_tail(const std::vector<Ladder>& ladders, double x);

}  // namespace exactrank::engine
