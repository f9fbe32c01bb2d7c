// Rank sums in a one-way design, a rank at a time.
#pragma once

#include <optional>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/rank_sum_sweep/levels.hpp"

namespace exactrank::engine {

/// The relative cost of each node of each level.
std::vector<std::vector<double>> node_loads(const std::vector<Level>& levels, const Layout& layout);

std::optional<Cost> rank_sum_sweep_cost(Jobs jobs);
void sweep_rank_sums(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
