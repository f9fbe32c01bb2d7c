// How far groups lie in an order, with a variance that allows for unequal spreads.
//
// With D(u,v) the pairs in which v's value is the higher, less those in which u's is, the sum is
// Σ f(u,v) D(u,v) over u < v. Blocks have van Elteren's weights. Each value's own part in that sum
// is its placement, and the variance adds those of the placements within each cell. Source: Brunner
// and Munzel (2000), whose test this is for two groups.
#pragma once

#include <span>

#include "analysis/effects/differences.hpp"
#include "engine/model/summary.hpp"

namespace exactrank::analysis {

struct OrderSum {
  double sum = 0;
  double variance = 0;
  double df = 0;              ///< These are Satterthwaite's.
  bool has_variances = true;  ///< No cell that takes part has a single value.
  bool all_groups_vary = true;
};

/// If `by_values`, D sums the pairs' differences, and not their signs. That gives Welch's t.
OrderSum order_sum(std::span<const Column* const> columns, const engine::Form& form,
                   bool by_values);
/// This is for b over a.
OrderSum order_sum(const Column& a, const Column& b, bool by_values = false);

}  // namespace exactrank::analysis
