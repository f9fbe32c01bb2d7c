// With q = e^(−θ + iφ) and G(q) = E q^X, the tail P(X ≤ x) is the mean over φ of G(q) q^−x/(1 − q).
// This is the trapezoid rule for that mean, on L points of which only some need be given.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/numerical/shared/reals.hpp"

namespace exactrank::engine {

class Trapezoid {
 public:
  Trapezoid() = default;
  Trapezoid(double tilt, std::int64_t period, std::size_t terms)
      : tilt_(tilt), period_(period), terms_(terms) {}

  /// Takes G at a frequency from 0 to L/2, which stands for its conjugate too. Threads may set
  /// different terms together.
  void set(std::size_t term, std::int64_t index, const Complex& value) {
    if (value == Complex()) return;
    const Real copies = 2 * index % period_ == 0 ? 1 : 2;
    terms_[term] = {index, value / Frequency{index, period_}.complement(tilt_, 1) *
                               (copies / static_cast<Real>(period_))};
  }

  /// Returns the rule's sum, without the factor e^(θx).
  [[nodiscard]] Real at_most(std::int64_t x) const {
    CompensatedSum sum;
    for (const auto& [index, value] : terms_) {
      if (value != Complex()) sum.add(times(value, Frequency{index, period_}.turn(-x)).real());
    }
    return sum.value;
  }

 private:
  struct Term {
    std::int64_t index = 0;
    Complex value{};
  };

  double tilt_ = 0;
  std::int64_t period_ = 1;
  std::vector<Term> terms_;
};

}  // namespace exactrank::engine
