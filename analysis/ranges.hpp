// Ranking the blocks by their ranges, which for pairs are the sizes of their differences.
#pragma once

#include "analysis/sample.hpp"

namespace exactrank::analysis {

/// As `Design` has them.
struct RankedBlocks {
  Sample sample;
  engine::Counts ties{};
  int zeros = 0;
};

/// Where the statistic ranks no ranges, this only puts the zeros first.
RankedBlocks rank_blocks(const Sample& sample, const kernels::Definition& definition, Zeros zeros);

}  // namespace exactrank::analysis
