// Least squares for treatments and blocks.
#pragma once

#include <vector>

#include "analysis/sample.hpp"

namespace exactrank::analysis {

/// Throws `InvalidInput` unless a chain of blocks joins every two groups, which the rest needs.
Design connected_design(const Sample& sample);

/// The effects' rows, then the residual's.
std::vector<AnovaRow> sums_of_squares(const Sample& sample);

/// Throws `InvalidInput` if there is none to estimate, unless all values are tied.
double residual_variance(const std::vector<AnovaRow>& rows, const Sample& sample);

/// In the additive model.
struct GroupEffects {
  std::vector<long double> effects;
  std::vector<std::vector<long double>> covariances;  ///< over the residual variance

  /// Of b − a with c − a.
  [[nodiscard]] double covariance(std::size_t a, std::size_t b, std::size_t c) const {
    return static_cast<double>(covariances[b][c] - covariances[a][b] - covariances[a][c] +
                               covariances[a][a]);
  }
};

/// Returns the effects alone.
std::vector<double> additive_effects(const Sample& sample);
GroupEffects group_effects(const Sample& sample);

}  // namespace exactrank::analysis
