// Two groups in strata: the sum of the strata's counts, each over one more than its size.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "engine/numerical/contour/shortfall.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// That sum, as a form F on a grid of `unit` points to 1. Where the grid that holds every sum would
/// be finer than the accuracy needs, F is on a coarser one and is not whole.
struct StrataForm {
  /// The kernel is a squared sum of weighted ranks, and outlives this.
  explicit StrataForm(const Kernel& own);

  [[nodiscard]] FormOrder order() const;
  /// For the signs 1 and −1.
  [[nodiscard]] std::array<Shortfall, 2> shortfalls(const Context& context) const;
  [[nodiscard]] Cost cost(double tails) const;

  const Kernel* kernel;
  std::vector<Block> strata;  ///< those in which the groups can differ, unweighted
  std::vector<bool> counted;  ///< which of them get their exact counts
  double deviation = 0;       ///< of the sum
  Coordinate unit = 1;
  bool whole = true;
};

/// The sum of `repeat` copies of a stratum's count, times a weight. The stratum has one factor.
/// Unless the weight is whole, a contour's period must be a multiple of the grid's unit.
std::unique_ptr<Factor> stratum_factor(Shortfall stratum, int repeat, const Rational& weight);

}  // namespace exactrank::engine
