// Statistics of one count, with ties or in blocks.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

std::optional<Cost> count_sweep_cost(Jobs jobs);
void sweep_counts(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
