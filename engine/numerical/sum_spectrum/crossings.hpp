// Finding the attainable values on either side of a level or of a threshold.
#pragma once

#include <optional>
#include <span>

#include "engine/numerical/shared/answer.hpp"
#include "engine/numerical/sum_spectrum/inside.hpp"

namespace exactrank::engine::spectrum {

/// The search for the first attainable value whose tail is surely at most `alpha`, or else that
/// reaches the `threshold`.
struct Crossing {
  double alpha = 0;
  const Value* threshold = nullptr;

  double centre = 0;  ///< The next shell has about this radius,
  double width = 0;   ///< and is this share of it thick on either side.
  std::optional<NumericalAnswer::Point> found{};
};

/// Settles the crossings that lie within the reach, and measures the `others` on its first walk.
/// Returns the reach that the remaining crossings need, or 0.
double find_crossings(std::span<Crossing> crossings, std::span<Inside::Shell> others,
                      const Inside& inside, const Kernel& kernel, const Acceptance& region,
                      const Accuracy& accuracy);

}  // namespace exactrank::engine::spectrum
