// Tails and critical values of three or more groups' rank sums, from a few frequencies.
#pragma once

#include "engine/numerical/answer.hpp"
#include "engine/numerical/spectrum/accuracy.hpp"

namespace exactrank::engine::spectrum {

bool has_sum_spectrum(const Kernel& kernel);
Cost sum_tails_cost(const Job& job);
/// Throws `LimitExceeded` if the accuracy is out of reach.
NumericalAnswer solve_sum_tails(const Job& job, const Accuracy& accuracy, const Context& context);

}  // namespace exactrank::engine::spectrum
