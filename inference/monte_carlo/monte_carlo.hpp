// The parts of the method `monte-carlo` that a scan sets to its own precision.
#pragma once

#include <memory>
#include <vector>

#include "engine/simulation/precision.hpp"
#include "inference/method.hpp"

namespace exactrank::inference {

/// Rough tails of the thresholds, from the large-sample law; a statistic that has none is taken as
/// a standard normal. Of many thresholds, one is taken to lie where the schedule asks most.
std::vector<double> guess_log_tails(const kernels::Definition& definition, const Query& query);

std::unique_ptr<MethodPlan> plan_to_precision(Problem& problem, const engine::Precision& precision);

}  // namespace exactrank::inference
