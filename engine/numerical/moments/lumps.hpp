// Moments cannot see lumps. Scores that lie near a coarse lattice put their sums near it too, and
// that shows as a peak of their characteristic function.
#pragma once

#include <vector>

#include "engine/numerical/moments/shares.hpp"

namespace exactrank::engine::moments {

struct Peak {
  double frequency;
  double height;
};

struct Spectrum {
  std::vector<Peak> peaks;
  double end = 0;  ///< If the search stopped short of the scores' own lattice, it stopped here.
};

/// A set of centred scores, and its share in a mean over several sets.
struct WeightedScores {
  Shares scores;
  double weight = 1;
};

/// Finds the peaks of the mean of the sets' |E exp(iθ·score)|, for θ up to so many over the scores'
/// standard deviation. The scores' differences are multiples of `spacing`.
Spectrum spectrum_of(std::vector<WeightedScores> sets, double spacing, double reach);

}  // namespace exactrank::engine::moments
