// The tails of one group's rank sum to a hundredth, in microseconds, however the values are tied.
#pragma once

#include <optional>
#include <span>

#include "engine/numerical/rank_mixture/ranked_runs.hpp"
#include "engine/numerical/shared/reals.hpp"

namespace exactrank::engine::mixture {

inline constexpr double most_error = 0.01;

/// Returns the sum of the events' chances, with an estimate of its error. It returns nothing if
/// that would be above `most_error`. The likeliest event should come first.
std::optional<BoundedTail> chance_of(const RankedRuns& runs, std::span<const Event> events);

}  // namespace exactrank::engine::mixture
