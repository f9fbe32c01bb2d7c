// A sample of m values as independent inclusions, given that m are included.
//
// Let X be the sample's sum of scores, less the least that it can be. Include each value of score a
// with odds e^(λ − θa). Given their number, that is the sample under the weights e^(−θX). With p
// the chance and v = t·p(1 − p) for each run of t values,
//   |Π (1 − p + p·e^(iα))^t| ≤ exp(−Σ v (1 − cos α)),
// which bounds the generating function wherever it is not computed.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/model/two_samples.hpp"
#include "engine/numerical/shared/decay.hpp"
#include "engine/numerical/shared/reals.hpp"
#include "engine/numerical/shared/saddle.hpp"

namespace exactrank::engine {

/// `Score` is a whole number or a double.
template <class Score>
struct InclusionsOf {
  struct Run {
    Score score;  ///< The constructor subtracts the score of the m-th lowest value.
    int length;
    int lowest = 0;  ///< So many of its values are among the m lowest.
    double chance = 0;
    double variance = 0;  ///< This is v.
  };

  /// Takes the λ for which about m are included. The runs ascend, and hold more than m values.
  InclusionsOf(std::vector<Run> ascending, int m, double own_tilt);

  [[nodiscard]] Real log_odds(const Run& run) const {
    return offset - Real{tilt} * static_cast<Real>(run.score);
  }
  /// Returns ln(E e^(−θX) / P(m are included)).
  template <class Number>
  [[nodiscard]] Number log_scale() const;
  /// Returns a bound on the rounding of that in `Real`.
  [[nodiscard]] double log_scale_error() const;
  [[nodiscard]] Cumulants cumulants() const;

  /// Returns a g for which |E[e^(iφX); m are included]| ≤ e^(−g) at all φ within `half_width` of
  /// `centre`. Any g from `enough` up is as good as another.
  [[nodiscard]] double decay(double centre, double half_width, double enough) const {
    return windowed_decay<Run>(runs, centre, half_width, enough);
  }

  /// Returns the mean product of the included values' turns, over the outcomes with m included.
  /// Each run has a turn, and its chance in the precision of `Number`. What is left out comes to
  /// less than `tolerance`, and is in the error.
  template <class Number>
  [[nodiscard]] Rounded mean_product(std::span<const std::complex<Number>> turns,
                                     std::span<const Number> chances, double tolerance) const;

  std::vector<Run> runs;
  int size = 0;
  int chosen;
  double tilt;
  double offset = 0;    ///< This is λ.
  double surplus = 0;   ///< The mean number included exceeds m by this.
  double variance = 0;  ///< This is the variance of that number.
};

using Inclusions = InclusionsOf<std::int64_t>;

Inclusions inclusions_of(const TwoSamples& samples, double tilt);

/// By Bernstein's inequality, a number of inclusions with this variance is further than the result
/// from its mean with a chance below 2e^(−depth).
inline double usual_distance(double variance, double depth) {
  return depth / 3 + std::sqrt(depth * depth / 9 + 2 * depth * variance);
}

/// The chance that `count` of a run are included.
Real binomial_chance(int length, int count, Real log_odds);

/// ln(1 + e^x)
template <class Number>
Number log_one_plus_exp(Number x) {
  return std::max<Number>(x, 0) + std::log1p(std::exp(-std::abs(x)));
}

// A sample's weight over that of the m lowest values is e^(−θX). Every term here is positive.
template <class Score>
template <class Number>
Number InclusionsOf<Score>::log_scale() const {
  CompensatedSum sum;
  for (const Run& run : runs) {
    const auto y = static_cast<Number>(log_odds(run));
    if (run.lowest > 0) sum.add(run.lowest * log_one_plus_exp(-y));
    if (run.lowest < run.length) sum.add((run.length - run.lowest) * log_one_plus_exp(y));
  }
  return static_cast<Number>(sum.value - log_permutations(size) + log_permutations(chosen) +
                             log_permutations(size - chosen));
}

}  // namespace exactrank::engine
