// What a question asks of tempering: how high the pilots climb, and which values the batches
// follow.
#pragma once

#include <vector>

#include "engine/model/job.hpp"
#include "engine/model/precision.hpp"
#include "engine/simulation/tempering/ladder.hpp"

namespace exactrank::engine {

Summit summit_for(const Job& job, const Modes& modes, const Precision& precision);

/// Returns the question's thresholds, the candidates for its critical values, and the top of each
/// complete ladder, whose tail bounds that of any value beyond them all.
std::vector<Value> values_to_follow(const Job& job, const std::vector<Ladder>& ladders);

}  // namespace exactrank::engine
