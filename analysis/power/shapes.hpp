// The continuous laws that a shift moves.
#pragma once

#include <vector>

#include "engine/arithmetic/random.hpp"
#include "exactrank/power.hpp"

namespace exactrank::analysis {

struct ShiftedLaw {
  Population population;
  double mean = 0;
  double deviation = 1;

  [[nodiscard]] double density(double x) const;
  [[nodiscard]] double below(double x) const;
  [[nodiscard]] double draw(engine::Random& random) const;
  /// Returns points at most a deviation apart, between which the density is smooth. Outside them
  /// lies a chance below 1e-17.
  [[nodiscard]] std::vector<double> knots() const;
};

}  // namespace exactrank::analysis
