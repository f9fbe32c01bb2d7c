// A sample of m values as independent inclusions, given that m are included.
//
// Include each value of score a with odds e^(λ − θa). Given their number, that is the sample under
// the weights e^(−θX). With p the chance and v = t·p(1 − p) for each run of t values,
//   |Π (1 − p + p·e^(iα))^t| ≤ exp(−Σ v (1 − cos α)),
// which bounds the generating function wherever it is not computed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/model/two_samples.hpp"
#include "engine/numerical/decay.hpp"
#include "engine/numerical/factor.hpp"

namespace exactrank::engine {

struct Inclusions {
  struct Run {
    std::int64_t score;  ///< less that of the m-th lowest value
    int length;
    int lowest;  ///< how many of it are among the m lowest
    double chance;
    double variance;  ///< v
  };

  /// Takes the λ for which about m are included.
  Inclusions(const TwoSamples& samples, double tilt);

  [[nodiscard]] Real log_odds(const Run& run) const {
    return offset - Real{tilt} * static_cast<Real>(run.score);
  }
  /// ln(E e^(−θX) / P(m are included))
  template <class Number>
  [[nodiscard]] Number log_scale() const;
  /// A bound on the rounding of that in `Real`.
  [[nodiscard]] double log_scale_error() const;
  [[nodiscard]] Cumulants cumulants() const;

  /// As in `TiltedFactor`, for E[e^(iφX); m are included].
  [[nodiscard]] double decay(double centre, double half_width, double enough) const {
    return windowed_decay<Run>(runs, centre, half_width, enough);
  }

  std::vector<Run> runs;
  int size;
  int chosen;
  double tilt;
  double offset = 0;    ///< λ
  double surplus = 0;   ///< the mean number included, less m
  double variance = 0;  ///< of that number
};

/// The chance that `count` of a run are included.
Real binomial_chance(int length, int count, Real log_odds);

/// ln(1 + e^x)
template <class Number>
Number log_one_plus_exp(Number x) {
  return std::max<Number>(x, 0) + std::log1p(std::exp(-std::abs(x)));
}

// A sample's weight over that of the m lowest values is e^(−θX). Every term here is positive.
template <class Number>
Number Inclusions::log_scale() const {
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
