// For independent inclusions with the variances v and the scores a, the generating function is at
// most exp(−Σ v (1 − cos(ψ + φa))), whatever the angle ψ that marks their number.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <span>

namespace exactrank::engine {

/// A bound on that exponent at all φ within `half_width` of `centre`, for runs that ascend in
/// score.
///
/// It is at least V − |Σ v e^(iφa)|, and at least the sum of that over any windows of the runs. A
/// window is narrow enough for its phases to turn little within the interval of φ: with c its
/// middle, its term changes by at most Σ v |a − c| · half_width.
template <class Run>
double windowed_decay(std::span<const Run> runs, double centre, double half_width, double enough) {
  const double width = half_width > 0 ? 1 / half_width : HUGE_VAL;
  double sum = 0;
  for (auto begin = runs.begin(); begin != runs.end() && sum < enough;) {
    const auto end = std::partition_point(begin, runs.end(), [&](const Run& run) {
      return static_cast<double>(run.score - begin->score) <= width;
    });
    const double middle = static_cast<double>(begin->score + std::prev(end)->score) / 2;
    std::complex<double> turned;
    double own = 0;
    for (; begin != end; ++begin) {
      const double distance = static_cast<double>(begin->score) - middle;
      turned += std::polar(begin->variance, centre * distance);
      own += begin->variance * (1 - std::abs(distance) * half_width);
    }
    sum += std::max(0.0,
                    own * (1 - 1e-7) - std::abs(turned));  // the margin is for the phases' rounding
  }
  return sum;
}

}  // namespace exactrank::engine
