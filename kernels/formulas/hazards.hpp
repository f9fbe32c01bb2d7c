// The Nelson-Aalen cumulative hazard, which sums the events over the number at risk.
#pragma once

#include "kernels/formulas/scores.hpp"

namespace exactrank::kernels {

/// Returns each run's cumulative hazard, less 1 if it is of events. The fractions are exact unless
/// they would be very long, as from about a thousand distinct times.
FineScores log_rank_scores(const ValueRuns& runs);

}  // namespace exactrank::kernels
