// Every statistic straight from its textbook formula, sharing nothing with the kernels.
#pragma once

#include "tests/support/designs.hpp"

namespace exactrank::testing {

/// `ranks[block][group]` holds the midranks.
using Ranks = std::vector<std::vector<std::vector<Rational>>>;

Value plain_value(Statistic statistic, const Ranks& ranks, int peak);

/// By listing every allocation.
Histogram plain_distribution(Statistic statistic, const Design& design);

}  // namespace exactrank::testing
