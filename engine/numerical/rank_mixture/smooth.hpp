// Two smooth approximations to the tail of a sum of ranks. Each estimates its own error, which is
// large where the sums fall in lumps.
#pragma once

#include <cmath>

#include "engine/numerical/rank_mixture/ranked_runs.hpp"

namespace exactrank::engine::mixture {

struct SmoothTail {
  double log_p = 0;
  double relative_error = HUGE_VAL;
  /// In the event, about this share of the first run is drawn. It is NaN if that is not known.
  double first_share = std::nan("");
};

/// This is for so many values drawn, or left, at most.
inline constexpr int most_of_few = 6;

// The event's sum must be on the lattice of the sums, and strictly within their range.
SmoothTail tail_of_few(const RankedRuns& runs, const Event& event);
/// This looks more closely at the lumps if that might bring its error within the `aim`. It adds
/// its operations to `work`.
SmoothTail tail_of_many(const RankedRuns& runs, const Event& event, double aim, double& work);

}  // namespace exactrank::engine::mixture
