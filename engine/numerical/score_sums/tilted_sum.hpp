// The first group's sum S of any scores, under the tilt e^(θS). Each value is then taken by itself,
// with odds e^(offset + θ·score), given that each block gives the group its size.
#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "engine/numerical/shared/inclusions.hpp"
#include "engine/numerical/shared/phasors.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine::score_sums {

struct Stratum {
  /// The scores are negated, so that a high S is a low sum of these. They ascend, and are in
  /// standard deviations of S.
  std::vector<InclusionsOf<double>::Run> runs;
  int chosen;  ///< This is neither 0 nor the size.
  int repeat;
};

/// Returns the most that S can be.
double largest_sum(const std::vector<Stratum>& strata);

/// ψ(t) is E e^((θ + it)S), over e^`log_scale()`. That scale is near E e^(θS).
class TiltedSum {
 public:
  TiltedSum(const std::vector<Stratum>& strata, double tilt);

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
  struct Tilted : InclusionsOf<double> {
    int repeat;
    std::vector<double> scores{};  ///< Each value of a run adds this to S.
    std::vector<double> chances{};
    double share = 1;  ///< This is the chance of the right number, exact for a small block.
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
