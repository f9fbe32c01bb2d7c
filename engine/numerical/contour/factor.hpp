// A count X ≥ 0 that is a sum of independent ones, whose generating function is therefore a
// product.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/numerical/shared/reals.hpp"
#include "engine/numerical/shared/saddle.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

/// e^(iφa) for the ascending scores a, as products of entries of two short tables.
template <class Run>
std::vector<Complex> turns_of(const std::vector<Run>& runs, Frequency frequency) {
  const std::int64_t first = runs.front().score;
  const std::int64_t span = runs.back().score - first + 1;
  const auto side = static_cast<std::int64_t>(std::sqrt(span)) + 1;
  const bool tabled = std::ssize(runs) > 2 * side;
  std::vector<Complex> coarse;
  std::vector<Complex> fine;
  for (std::int64_t i = 0; tabled && i < side; ++i) {
    coarse.push_back(frequency.turn(first + i * side));
    fine.push_back(frequency.turn(i));
  }
  std::vector<Complex> turns;
  turns.reserve(runs.size());
  for (const Run& run : runs) {
    const std::int64_t a = run.score - first;
    turns.push_back(tabled ? times(coarse[a / side], fine[a % side]) : frequency.turn(run.score));
  }
  return turns;
}

/// A factor under the weights e^(−θX):  E e^(−θX + iφX) = e^log_scale · at(φ),  with |at| ≤ 1.
class TiltedFactor {
 public:
  virtual ~TiltedFactor() = default;

  /// What is left out of it comes to less than `tolerance`, and is in the error.
  [[nodiscard]] virtual Rounded at(Frequency frequency, double tolerance) const = 0;
  /// A g for which |at| ≤ e^(−g) at all φ within `half_width` of `centre`. Any g from `enough` up
  /// is as good as another.
  [[nodiscard]] virtual double decay(double /*centre*/, double /*half_width*/,
                                     double /*enough*/) const {
    return 0;
  }

  Real log_scale = 0;
  double log_scale_error = 0;
  double operations = 0;  ///< of one `at`
};

class Factor {
 public:
  virtual ~Factor() = default;

  /// The largest X. The least is 0.
  [[nodiscard]] virtual std::int64_t range() const = 0;
  [[nodiscard]] virtual Cumulants cumulants(double tilt) const = 0;
  /// As in `Cumulants`; closer, if the factor has a costlier way.
  [[nodiscard]] virtual double log_scale(double tilt) const { return cumulants(tilt).log_scale; }
  [[nodiscard]] virtual std::unique_ptr<TiltedFactor> tilted(double tilt) const = 0;
};

using Factors = std::vector<std::unique_ptr<const Factor>>;
using TiltedFactors = std::vector<std::unique_ptr<TiltedFactor>>;

Cumulants cumulants_of(const Factors& factors, double tilt);

/// The θ > 0 at which the integrand of P(X ≤ x) has its saddle.
double saddle_point(const Factors& factors, std::int64_t x);

/// The lower tails of X, most accurately near the x that it was made for.
class LocalTails {
 public:
  virtual ~LocalTails() = default;

  /// P(X ≤ x), for 0 ≤ x < range. The error may be infinite.
  [[nodiscard]] virtual BoundedTail at_most(std::int64_t x) const = 0;
};

}  // namespace exactrank::engine
