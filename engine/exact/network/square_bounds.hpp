// Bounds on Σ w_j d_j² once the highest values have been dealt too, in any way.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "engine/model/kernel.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// The largest value takes k·2^(k−1) steps.
inline constexpr std::size_t most_network_groups = 7;

/// Several states are bounded at once, in a vector that every processor has.
inline constexpr std::size_t bounded_together = 4;
using Floats [[gnu::vector_size(bounded_together * sizeof(float))]] = float;
/// A bound is rounded at most ten times, by 2^−24 of itself each time.
inline constexpr double float_error = 1e-6;

/// The cost of bounding one state, and of moving it to the next table if it is still open.
inline double network_transition_operations(std::size_t groups) {
  constexpr Price transition{15, 0.15};  // It grows with the steps of `largest`.
  return transition(static_cast<double>(groups) * std::exp2(groups));
}

/// The sum of the m lowest scores, for each m from 0.
std::vector<double> running_scores(const Block& block);

class SquareBounds {
 public:
  /// Group j has the weight `weights[j]`, and is still to get `remaining[j]` of the highest values.
  SquareBounds(std::span<const double> weights, std::span<const int> remaining,
               std::span<const double> running);

  /// A convex function is largest at a corner, where the groups take their values one after
  /// another. The best order is found over the sets of groups that come first. Every term is
  /// positive, and every sum is a whole number that a float holds, so the result is within
  /// a share `float_error`.
  template <std::size_t Groups>
  [[nodiscard]] Floats largest(const std::array<Floats, Groups>& sums) const {
    std::array<Floats, (1U << Groups)> best{};
#pragma GCC unroll 16
    for (unsigned set = 1; set < best.size(); ++set) {
#pragma GCC unroll 8
      for (unsigned j = 0; j < Groups; ++j) {
        if ((set >> j & 1) == 0) continue;
        const unsigned before = set ^ (1U << j);
        const Floats sum = sums[j] + (taken_[set] - taken_[before]);
        const Floats squares = best[before] + weights_[j] * sum * sum;
        best[set] = squares > best[set] ? squares : best[set];
      }
    }
    return best.back();
  }

  /// Each group by itself comes as near to 0 as it can.
  template <std::size_t Groups>
  [[nodiscard]] Floats least(const std::array<Floats, Groups>& sums) const {
    constexpr unsigned all = (1U << Groups) - 1;
    const Floats zero{};
    Floats squares{};
    for (unsigned j = 0; j < Groups; ++j) {
      const Floats lowest = sums[j] + taken_[1U << j];
      const Floats highest = sums[j] + (taken_[all] - taken_[all ^ (1U << j)]);
      const Floats sum = (lowest > zero ? lowest : zero) + (highest < zero ? highest : zero);
      squares += weights_[j] * sum * sum;
    }
    return squares;
  }

 private:
  std::array<float, most_network_groups> weights_{};
  /// The least that each set of groups gets.
  std::array<float, (1U << most_network_groups)> taken_{};
};

}  // namespace exactrank::engine
