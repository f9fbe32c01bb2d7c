// Lower tails by Cauchy's integral, on the circle through the saddle point.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "engine/numerical/factor.hpp"
#include "engine/numerical/strata/sieve.hpp"

namespace exactrank::engine {

/// `tolerance` bounds each neglected part, as a share of Chernoff's bound on the tail at x. Null if
/// that would take more than about `most_operations`.
std::unique_ptr<LocalTails> contour_tails(const Factors& factors, std::int64_t x, double tilt,
                                          double tolerance, double most_operations,
                                          const Context& context,
                                          const std::optional<StrataGrid>& grid = {});

}  // namespace exactrank::engine
