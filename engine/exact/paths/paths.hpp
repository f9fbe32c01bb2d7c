// The two kinds of statistic of the path, as the algorithm `paths` counts them.
#pragma once

#include <optional>

#include "engine/model/job.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine::paths {

/// The cost of the tails of a sum, with counts of so many words. It is empty if the lattice's nodes
/// cannot be numbered in a word.
std::optional<Cost> sum_cost(const Job& job, double words);

/// These are for the largest term of two groups.
Cost largest_cost(const Job& job);
Answer count_largest(const Job& job, const Context& context);

}  // namespace exactrank::engine::paths
