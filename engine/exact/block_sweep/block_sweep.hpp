// Rank sums over complete blocks, a block at a time.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

std::optional<Cost> block_sweep_cost(Jobs jobs);
void sweep_blocks(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
