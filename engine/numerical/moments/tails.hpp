// Tails from moments. Their errors are estimates, which are held against exact counts.
#pragma once

#include <optional>
#include <vector>

#include "engine/model/job.hpp"
#include "engine/numerical/shared/answer.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine::moments {

/// The limit leaves room for the rounding of p.
inline bool is_close(const NumericalAnswer::Point& point, const Question& question) {
  return point.tail.relative_error <= 0.999 * question.loosest_error;
}

/// Returns the w_j if the statistic, on its scale, is Σ w_j d_j² in a design whose moments are
/// known.
std::optional<std::vector<double>> square_weights(const Kernel& kernel);
NumericalAnswer tails_of_squares(const Job& job, const Context& context);

/// Returns how far the lumps and steps of a sum of squares can move its tail at q, over its
/// density.
double lumps_of_squares(const Kernel& kernel, double q);

/// Whether the statistic rises with a sum of products of two variables' scores, or with its size.
bool is_correlation(const Kernel& kernel);
NumericalAnswer tails_of_correlation(const Job& job, const Context& context);

}  // namespace exactrank::engine::moments
