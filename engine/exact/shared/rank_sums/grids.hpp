// Grids of rank sums: when they can hold a job, how large they are, and how they are read.
#pragma once

#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/shared/rank_sums/region.hpp"
#include "engine/exact/shared/rows/row_sum.hpp"

namespace exactrank::engine {

/// A grid's sums are 32-bit, and a mirror image needs twice the largest.
inline constexpr double largest_grid_sum = 1e9;

/// A region's record of one row, by the number of groups.
inline constexpr Price row_bytes{17, 4};

/// Whether the kernel's summary is one vector of rank sums, of few enough groups.
bool has_plain_rank_sums(const Kernel& kernel);

/// The estimated number of cells stored for groups with these counts, which ascend.
double node_cells(const Counts& counts, double dilation, bool mirrored);

/// The mean length of a row is the range of the first group's sum, less what corners cut off.
double row_length(const Counts& counts, double dilation);

/// The cost of `tally_grid`, for a grid that stands for this many sorted vectors.
Cost grid_tally_cost(const Job& job, double sorted_vectors, bool mirrored);

/// Adds to the cells `first` … `first + size − 1` of `sum` the counts of the vectors
/// `start + cell · (−1, 0, …, 0, 1)`. Their groups have `counts`: the grid's, in any order.
void add_line(const Grid& grid, const Sums& counts, const Sums& start, int first, int size,
              RowSum& sum);

/// Answers a job from a grid for its sorted sizes. One unit of the grid's sums is `spacing` in
/// scores. If the key `outside` is given, it gets all the allocations that the grid leaves out.
Answer tally_grid(const Job& job, const Grid& grid, int digit_bits, Coordinate spacing,
                  const Context& context, const std::vector<Coordinate>& outside = {});

/// Returns the number of allocations that the grid stands for.
BigInt grid_total(const Grid& grid, int digit_bits);

}  // namespace exactrank::engine
