// The design and the summary of a sample.
#pragma once

#include <vector>

#include "analysis/sample.hpp"

namespace exactrank::analysis {

/// Throws `InvalidInput` for values that the statistic cannot take, and leaves out the blocks that
/// it has no use for.
void admit(Sample& sample, const kernels::Definition& definition);

/// Throws `InvalidInput` if a cell has more or fewer observations than the statistic takes.
Design design_of(const Sample& sample, const StatisticInfo& info, int peak);

/// The same design with its groups in an order that the order of a file's rows cannot change.
Design in_fixed_order(Design design, bool control_first = false);

/// `weights` are as in `CheckedDesign`.
std::vector<engine::Coordinate> summary_of(const Sample& sample, const engine::Kernel& kernel,
                                           const engine::Counts& weights);

}  // namespace exactrank::analysis
