// One effect size for an outcome, with its direction.
#pragma once

#include <vector>

#include "analysis/evidence.hpp"

namespace exactrank::analysis {

struct Effect {
  Measure size;
  int highest = -1;  ///< as in `Scan`
};

/// The name depends only on the statistic and the number of groups.
Effect effect_of(const kernels::Definition& definition, const Sample& sample,
                 const Evidence& evidence);

/// The place of the one largest; −1 if several are.
int place_of_highest(const std::vector<double>& levels);

}  // namespace exactrank::analysis
