// Tails of a one-way sum of squares, by settling each state as soon as its outcome is certain.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

std::optional<Cost> network_cost(Jobs jobs);
void sweep_network(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
