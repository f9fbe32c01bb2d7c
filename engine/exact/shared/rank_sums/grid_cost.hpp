// When grids of rank sums can hold a job, and how large they would be.
#pragma once

#include "engine/exact/algorithm.hpp"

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

}  // namespace exactrank::engine
