// Every statistic straight from its textbook formula, sharing nothing with the kernels.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "tests/support/designs.hpp"

namespace exactrank::testing {

/// `ranks[block][group]` holds the midranks.
using Ranks = std::vector<std::vector<std::vector<Rational>>>;

/// Of the design, only the peak, the sides, the ranges' ties and zeros, and the runs' values and
/// censoring are read. The blocks are in its order.
Value plain_value(Statistic statistic, const Ranks& ranks, const Design& design);
/// The same for the companions, which are in a file of their own.
Value plain_companion(Statistic statistic, const Ranks& ranks, const Design& design);

/// Each of a block's midranks with its score. The design lists its runs from `first_run` on.
std::map<Rational, Rational> plain_scores(Statistic statistic,
                                          const std::vector<Rational>& midranks,
                                          const Design& design, std::size_t first_run);
/// From the two variables' midranks.
Value plain_correlation(Statistic statistic, const std::vector<Rational>& x,
                        const std::vector<Rational>& y);

/// By listing every allocation.
Histogram plain_distribution(Statistic statistic, const Design& design);

}  // namespace exactrank::testing
