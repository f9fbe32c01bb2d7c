// The tilt that makes a lower tail typical. Every route measures its sum as a distance X ≥ 0 from
// the extreme, and weighs each allocation by e^(−θX).
#pragma once

#include <functional>

namespace exactrank::engine {

struct Cumulants {
  double log_scale = 0;  ///< This is at least ln E e^(−θX).
  double mean = 0;       ///< The mean and the variance under those weights need only be rough.
  double variance = 0;
};

struct TiltRange {
  double least = 1e-30;
  double most = 1e3;
  double pole = 0;  ///< The integrand also has the factor θ to the minus this.
};

/// Returns the θ at which the mean of X, plus pole/θ, is within a tenth of a deviation of x. That
/// is close enough, because any θ gives a right answer.
double saddle_tilt(const std::function<Cumulants(double tilt)>& cumulants_at, double x,
                   const TiltRange& range);

}  // namespace exactrank::engine
