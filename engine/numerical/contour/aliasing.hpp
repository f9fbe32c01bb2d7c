// The trapezoid rule on L points adds Σ e^(−θrL) P(X ≤ x + rL), over r ≠ 0, to the tail at x.
// Chernoff's bound holds that down, at a smaller and a larger tilt.
#pragma once

#include <array>
#include <cstdint>

#include "engine/numerical/contour/factor.hpp"

namespace exactrank::engine {

/// Its errors are shares of e^(`log_scale` + θx), where `log_scale` is the tilted factors'.
class Aliasing {
 public:
  Aliasing(const Factors& factors, std::int64_t x, double tilt, Real log_scale, double tolerance);

  /// The least even L whose aliases are within the tolerance at that x.
  [[nodiscard]] std::int64_t shortest_period() const { return shortest_period_; }

  /// The tail at any x from the trapezoid rule's `sum`, whose other errors come to `error`.
  [[nodiscard]] BoundedTail tail(std::int64_t x, std::int64_t period, Real sum, double error) const;

 private:
  /// At the tilt θ + `shift`, E e^(−θX) is at most e^log_ratio times the scale at θ.
  struct Alias {
    double shift;
    double log_ratio;
  };

  double tilt_;
  Real log_scale_;
  std::array<Alias, 2> aliases_{};
  std::int64_t shortest_period_;
};

}  // namespace exactrank::engine
