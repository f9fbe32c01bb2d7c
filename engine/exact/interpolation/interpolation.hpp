// Rank sums from their generating function's values at roots of unity.
#pragma once

#include "engine/exact/algorithm.hpp"
#include "engine/exact/interpolation/scheme.hpp"

namespace exactrank::engine {

/// By a scheme of the caller's choice. With a ball, the answer holds only if `is_settled`.
Answer interpolate_by(const Scheme& scheme, const Job& job, const Context& context);

}  // namespace exactrank::engine
