// Rank sums from their generating function's values at roots of unity.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"
#include "engine/exact/interpolation/scheme.hpp"

namespace exactrank::engine {

std::optional<Cost> interpolation_cost(Jobs jobs);
Cost interpolation_cost_within(Jobs jobs, double bytes);
void interpolate(Jobs jobs, const Context& context, const Deliver& deliver);

/// By a scheme of the caller's choice. With a ball, the answer holds only if `is_settled`.
Answer interpolate_by(const Scheme& scheme, const Job& job, const Context& context);

}  // namespace exactrank::engine
