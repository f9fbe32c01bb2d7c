// Every statistic straight from its textbook formula, sharing nothing with the kernels.
#pragma once

#include <vector>

#include "tests/support/designs.hpp"

namespace exactrank::testing {

/// `ranks[block][group]` holds the midranks.
using Ranks = std::vector<std::vector<std::vector<Rational>>>;

/// Of the design, only the peak, the sides and the ranges' ties and zeros are read. The blocks are
/// in its order.
Value plain_value(Statistic statistic, const Ranks& ranks, const Design& design);
/// The same for the companions, which are in a file of their own.
Value plain_companion(Statistic statistic, const Ranks& ranks, const Design& design);

/// By listing every allocation.
Histogram plain_distribution(Statistic statistic, const Design& design);

}  // namespace exactrank::testing
