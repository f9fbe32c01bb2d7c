// The first group's sum S of any scores, under the tilt e^(θS). Each value is then taken by itself,
// with odds e^(offset + θ·score), given that each block gives the group its size.
#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "engine/numerical/spectrum/phasors.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine::score_sums {

struct Stratum {
  struct Run {
    double score;  ///< in standard deviations of S
    int count;
    double chance = 0;  ///< that the tilt takes one of its values
  };

  std::vector<Run> runs;
  int size;
  int chosen;  ///< This is neither 0 nor the size.
  int repeat;
};

/// ψ(t) is E e^((θ + it)S), over e^`log_scale()`. That scale is near E e^(θS).
class TiltedSum {
 public:
  TiltedSum(std::vector<Stratum> strata, double tilt);

  [[nodiscard]] double log_scale() const { return log_scale_; }
  /// This is at least ln E e^(θS).
  [[nodiscard]] double log_bound() const { return log_bound_; }

  /// Returns a bound on ln |ψ(t)|. It changes with t by at most `slope()`.
  [[nodiscard]] double log_envelope(double t) const;
  [[nodiscard]] double slope() const { return slope_; }
  [[nodiscard]] double envelope_operations() const { return envelope_operations_; }
  /// No value of the envelope is lower.
  [[nodiscard]] double least_envelope() const;

  /// Returns ψ at the multiples of `step`, eight at a time, from the octet `first` to before `end`.
  [[nodiscard]] std::vector<spectrum::PhasorOctet> values(double step, std::size_t first,
                                                          std::size_t end,
                                                          const Context& context) const;

 private:
  struct Tilted : Stratum {
    double variance = 0;  ///< of the number taken
    double share = 1;     ///< This is the chance of the right number, exact for a small block.
    bool exact = false;
    bool dealt = true;  ///< Dealing its values is quicker than an integral over its runs.
  };

  std::vector<Tilted> strata_;
  double log_scale_ = 0;
  double log_bound_ = 0;
  double slope_ = 0;
  double envelope_operations_ = 0;
};

/// The operations of the envelope, for each run.
inline constexpr double envelope_a_run = 25;
/// The operations of one octet of ψ, for a block.
double octet_operations(int size, int chosen, std::size_t runs);

}  // namespace exactrank::engine::score_sums
