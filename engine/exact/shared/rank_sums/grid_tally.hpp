// Answering a job from a grid of sorted rank sums.
#pragma once

#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/shared/rank_sums/region.hpp"

namespace exactrank::engine {

/// The grid's counts are the job's sizes, sorted; one unit of its sums is `spacing` in scores.
/// If the key `outside` is given, it gets all the allocations that the grid leaves out.
Answer tally_grid(const Job& job, const Grid& grid, int digit_bits, Coordinate spacing,
                  const Context& context, const std::vector<Coordinate>& outside = {});

/// The allocations that the grid stands for.
BigInt grid_total(const Grid& grid, int digit_bits);

}  // namespace exactrank::engine
