// Untied statistics whose generating function is a product of q-binomials.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

/// For each word of a pass.
inline constexpr double pass_operations = 1.5;

std::optional<Cost> product_cost(Jobs jobs);
void multiply_out(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
