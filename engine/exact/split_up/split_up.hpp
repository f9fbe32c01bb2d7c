// Tails of a two-sample rank sum, from the two halves of the values.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

std::optional<Cost> split_up_cost(Jobs jobs);
void split_up(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
