// Tails and critical values of two groups' sum of any scores, with a bound on their error.
#pragma once

#include "engine/model/job.hpp"
#include "engine/numerical/answer.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine::score_sums {

/// Whether the kernel sums two groups' scores, and those lie on a lattice like that of ranks, or on
/// a short one. The product forms then give more digits.
bool has_coarse_scores(const Kernel& kernel);

/// These need a squared sum.
Cost score_tails_cost(const Job& job);
/// Throws `LimitExceeded` if the accuracy is out of reach.
NumericalAnswer solve_score_tails(const Job& job, const Context& context);

}  // namespace exactrank::engine::score_sums
