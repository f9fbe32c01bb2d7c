// Maxima over pairs, one tail at a time.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

std::optional<Cost> tail_sweep_cost(Jobs jobs);
void sweep_tails(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
